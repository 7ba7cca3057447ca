// The static constraints on code (JVMS 4.9.1). They hold for every instruction, even one that is never reached.
import { PoolTag, tagsOf } from '../../classfile/pool-tags.js';
import { dimensionsOf, parseMethodDescriptor, wordsOf } from '../../jvm/descriptors.js';
import { LIMITS } from '../../jvm/limits.js';
import { OPCODES, PRIMITIVE_ARRAY_ELEMENTS } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import { type Findings, reject } from '../findings.js';
import { FIELD, INTERFACE_METHOD, METHOD } from './checked-pool.js';
import { type MethodCode, tableOf } from './method-code.js';
import { Since } from './since.js';

const CALL_SITE = tagsOf('callSite');
const TWO_WORD_CONSTANTS = tagsOf('long', 'double', 'dynamic');
const OLD_CONSTANTS = tagsOf('int', 'float', 'string');
const ONE_WORD_CONSTANTS = OLD_CONSTANTS | tagsOf('class', 'methodHandle', 'methodType', 'dynamic');

/** By opcode, how many locals a load, a store, `iinc` or `ret` touches. */
export const LOCAL_WORDS = Uint8Array.from(OPCODES, ({ form, pops, pushes }) =>
  ['load', 'store', 'increment', 'ret'].includes(form) ? wordsOf(pops + pushes) : 0,
);

export function checkOperands(code: MethodCode, findings: Findings): void {
  const { bytes, lengths, length, pool } = code;
  for (let offset = 0; offset < length; offset += lengths[offset]) {
    const opcode = code.opcodeAt(offset);
    findings.offset = offset;
    if (LOCAL_WORDS[opcode] > 0 && code.slotAt(offset) + LOCAL_WORDS[opcode] > code.maxLocals)
      reject(`it uses local ${code.slotAt(offset) + LOCAL_WORDS[opcode] - 1}, but max_locals is ${code.maxLocals}`);
    if (lengths[offset] === 1) continue;
    switch (OPCODES[opcode].form) {
      case 'switch':
        checkSwitch(code, offset);
        checkTargets(code, offset);
        break;
      case 'jump':
        checkTargets(code, offset);
        break;
      case 'constant':
        checkConstant(code, offset);
        break;
      case 'field':
        pool.expect(code.indexAt(offset), FIELD);
        break;
      case 'method':
      case 'callSite':
        checkCall(code, offset, opcode);
        break;
      case 'type':
      case 'multiArray':
        checkDimensions(opcode, dimensionsOf(pool.className(code.indexAt(offset))), bytes[offset + 3]);
        break;
      case 'primitiveArray':
        if ((PRIMITIVE_ARRAY_ELEMENTS[bytes[offset + 1]] ?? '?') === '?')
          reject(`${bytes[offset + 1]} is not an element type of newarray`);
    }
  }
  findings.offset = -1;
}

function checkTargets(code: MethodCode, offset: number): void {
  for (const target of code.targetsOf(offset))
    if (!code.startsAt(target)) reject(`it jumps to offset ${target}, where no instruction starts`);
}

function checkSwitch(code: MethodCode, offset: number): void {
  const table = tableOf(offset);
  if (code.pool.version < Since.INVOKEDYNAMIC && code.bytes.subarray(offset + 1, table).some(Boolean))
    reject('the padding of the switch is not zero');
  if (code.bytes[offset] === Opcode.TABLESWITCH) return;
  for (let at = table + 16; at < offset + code.lengths[offset]; at += 8)
    if (code.s4(at) <= code.s4(at - 8)) reject('the keys of the switch do not ascend');
}

function checkConstant(code: MethodCode, offset: number): void {
  const { pool } = code;
  const words = code.bytes[offset] === Opcode.LDC2_W ? 2 : 1;
  const oneWord = pool.version < Since.JAVA_5 ? OLD_CONSTANTS : ONE_WORD_CONSTANTS;
  const index = pool.expect(code.indexAt(offset), words === 2 ? TWO_WORD_CONSTANTS : oneWord);
  if (pool.tagAt(index) === PoolTag.dynamic && wordsOf(pool.descriptorOf(index)) !== words)
    reject('ldc2_w loads the dynamic constants of type long and double, and no others');
}

function checkCall(code: MethodCode, offset: number, opcode: number): void {
  const { pool, bytes } = code;
  const index = code.indexAt(offset);
  if (opcode === Opcode.INVOKEDYNAMIC) {
    pool.expect(index, CALL_SITE);
    if (bytes[offset + 3] !== 0 || bytes[offset + 4] !== 0) reject('the last two bytes of invokedynamic must be 0');
  } else if (opcode === Opcode.INVOKEINTERFACE) {
    const words = 1 + parseMethodDescriptor(pool.descriptorOf(pool.expect(index, INTERFACE_METHOD))).parameterWords;
    if (bytes[offset + 3] !== words || bytes[offset + 4] !== 0)
      reject(`the last two bytes of this invokeinterface must be ${words} and 0`);
  } else {
    const takesEither = opcode !== Opcode.INVOKEVIRTUAL && pool.version >= Since.INTERFACE_METHOD_BODIES;
    pool.expect(index, takesEither ? METHOD | INTERFACE_METHOD : METHOD);
  }
  const name = pool.nameOf(index);
  if (name[0] === '<' && (opcode !== Opcode.INVOKESPECIAL || name !== '<init>'))
    reject(`${OPCODES[opcode].mnemonic} cannot call ${name}`);
}

function checkDimensions(opcode: number, dimensions: number, filled: number): void {
  if (opcode === Opcode.NEW && dimensions > 0) reject('new cannot make an array');
  if (opcode === Opcode.ANEWARRAY && dimensions >= LIMITS.array_dimensions.maximum)
    reject(`an array cannot have ${dimensions + 1} dimensions`);
  if (opcode === Opcode.MULTIANEWARRAY && (filled === 0 || filled > dimensions))
    reject(`multianewarray cannot make ${filled} dimensions of a type that has ${dimensions}`);
}
