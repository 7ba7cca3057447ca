// The tables of lines and variables (JVMS 4.7.12 to 4.7.14). HotSpot refuses a class for a bad one.
import type { ByteReader } from '../../classfile/read/byte-reader.js';
import { wordsOf } from '../../jvm/descriptors.js';
import { abbreviate } from '../../support/text.js';
import { reject } from '../findings.js';
import type { MethodCode } from './method-code.js';
import { Since } from './since.js';

interface Variable {
  readonly key: string;
  readonly fail: (problem: string) => never;
}

/**
 * @param needsBoundaries Whether a variable's range must start and end at instructions. Only type checking demands it.
 */
export function checkDebugTables(code: MethodCode, needsBoundaries: boolean): void {
  if (code.attributes.size === 0) return;
  forEachRow(code, 'LineNumberTable', (row) => {
    const offset = row.u2();
    if (offset >= code.length) reject(`line ${row.u2()} starts at offset ${offset}, outside the code`);
    row.skip(2);
  });
  const variables = readVariables(code, 'LocalVariableTable', needsBoundaries);
  const generic = readVariables(code, 'LocalVariableTypeTable', false);
  // HotSpot looks for duplicate rows only if the LocalVariableTable is not empty.
  if (variables.length === 0 || code.pool.version < Since.JAVA_5) return;
  const known = distinct(variables);
  for (const key of distinct(generic))
    if (!known.has(key)) reject('the LocalVariableTypeTable has a variable that the LocalVariableTable lacks');
}

function distinct(variables: readonly Variable[]): Set<string> {
  const keys = new Set<string>();
  for (const { key, fail } of variables) if (keys.size === keys.add(key).size) fail('is listed twice');
  return keys;
}

function forEachRow(code: MethodCode, table: string, read: (row: ByteReader) => void): void {
  for (const body of code.attributes.get(table) ?? []) {
    for (let count = body.u2(); count > 0; count--) read(body);
    body.expectEnd();
  }
}

function readVariables(code: MethodCode, table: string, needsBoundaries: boolean): Variable[] {
  const { pool, length } = code;
  const variables: Variable[] = [];
  forEachRow(code, table, (row) => {
    const start = row.u2();
    const end = start + row.u2();
    const nameIndex = row.u2();
    const name = pool.legal(nameIndex, 'field name');
    const type = row.u2();
    const words = table === 'LocalVariableTable' ? wordsOf(pool.legal(type, 'field descriptor')) : 1;
    const slot = row.u2();
    pool.text(type);
    const fail = (problem: string): never => reject(`in the ${table}, ${abbreviate(name)} ${problem}`);
    if (start >= length || end > length || (needsBoundaries && !(code.startsAt(start) && code.isBoundary(end))))
      fail(`ranges from offset ${start} to ${end}, which does not start and end at instructions`);
    if (slot + words > code.maxLocals) fail(`is in local ${slot}, but max_locals is ${code.maxLocals}`);
    variables.push({ key: String.fromCharCode(start, end, nameIndex, slot), fail });
  });
  return variables;
}
