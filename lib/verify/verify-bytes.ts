import { type Hierarchy, ModelHierarchy } from '../analysis/hierarchy.js';
import { ByteReader } from '../classfile/read/byte-reader.js';
import { readClass } from '../classfile/read/class-reader.js';
import { dottedName } from '../jvm/descriptors.js';
import { Machine } from './code/machine.js';
import { TypeChecker } from './code/type-checker.js';
import { TypeInferrer } from './code/type-inferrer.js';
import { Findings } from './findings.js';
import { readHeader, parseClass } from './format/parsed-class.js';
import { checkDebugTables } from './format/debug-tables.js';
import { MethodCode } from './format/method-code.js';
import { checkOperands } from './format/operands.js';
import { Since } from './format/since.js';
import { Ancestry, unlessCorrupt } from './types/ancestry.js';
import { checkOverride, checkSupertypes } from './types/inheritance.js';
import { PoolTypes } from './types/pool-types.js';
import { TypeTable } from './types/type-table.js';
import type { Verification } from './verification.js';

export interface VerifyBytesOptions {
  readonly hierarchy?: Hierarchy;
  /** Class files that were written with this one. They hide classes of the same name in the hierarchy. */
  readonly siblings?: readonly Uint8Array[];
  /** Whether to check the code of the method with an index; by default, that of all. The rest is always checked. */
  readonly checksCode?: (index: number) => boolean;
}

/** Checks whether the JVM would load and link a class file. Malformed bytes give a fault, never an exception. */
export function verifyBytes(bytes: Uint8Array, options: VerifyBytesOptions = {}): Verification {
  const findings = new Findings();
  const input = new ByteReader(bytes, 0, bytes.length, 'the header');
  const header = findings.attempt(undefined, () => readHeader(input));
  const className = header && dottedName(header.name);
  const parsed = header && findings.attempt(undefined, () => parseClass(input, header));
  if (parsed === undefined) return { className, faults: findings.faults, undecided: [] };

  const ancestry = new Ancestry(parsed, withSiblings(options));
  const { version } = parsed.pool;
  let found = verifyParsed(ancestry, options, version < Since.STACK_MAP_FRAMES);
  // At class version 50, a class that fails type checking is verified again by type inference (JVMS 4.10). HotSpot does
  // not fall back if the StackMapTable cannot be parsed.
  if (version === Since.STACK_MAP_FRAMES && found.faults.length > 0 && !found.isMalformed)
    found = verifyParsed(ancestry, options, true);
  return { className, faults: found.faults, undecided: found.undecided };
}

function withSiblings({ hierarchy, siblings = [] }: VerifyBytesOptions): Hierarchy | undefined {
  const models = siblings.flatMap((bytes) => unlessCorrupt(() => readClass(bytes)) ?? []);
  return models.length === 0 ? hierarchy : new ModelHierarchy(models, hierarchy);
}

function verifyParsed(ancestry: Ancestry, { checksCode }: VerifyBytesOptions, infers: boolean): Findings {
  const { pool, methods } = ancestry.own;
  const findings = new Findings();
  const types = new PoolTypes(new TypeTable(ancestry, findings, infers));
  findings.attempt(undefined, () => checkSupertypes(ancestry, findings));
  for (const [index, method] of methods.entries()) {
    findings.attempt(method, () => {
      checkOverride(method, ancestry);
      if (method.code === undefined || checksCode?.(index) === false) return;
      const code = new MethodCode(method.code, pool, findings);
      const machine = new Machine(method, code, types, findings);
      checkOperands(code, findings);
      checkDebugTables(code, !infers);
      (infers ? new TypeInferrer(machine) : new TypeChecker(machine)).run();
    });
  }
  return findings;
}
