import { parameterWordsOf } from '../analysis/flow-graph.js';
import type { TypeFacts } from '../analysis/type-facts.js';
import { type Diagnostic, LimitChecker } from '../jvm/diagnostics.js';
import { type FieldModel, hasCode, type MethodModel } from '../model/class-model.js';
import { AttributeTable, type ClassOutput } from './attribute-writer.js';
import { ByteWriter } from './byte-writer.js';
import { writeCode } from './code-writer.js';
import { PoolWriter } from './pool-writer.js';

const MAGIC = 0xcafebabe;

export interface EncodeOptions {
  /** Encode every method anew, with frames worked out from its code, where an unchanged one would be copied. */
  readonly recomputeFrames?: boolean;
}

export interface EncodedClass {
  /** Undefined if there are violations. */
  readonly bytes: Uint8Array | undefined;
  readonly violations: readonly Diagnostic[];
  /** The bytes of code in each method of the model, in order; 0 for one without code. */
  readonly codeLengths: readonly number[];
  /** `constant_pool_count`, even where it is over the limit. */
  readonly poolCount: number;
}

/** Writes `facts.model` as it is (JVMS 4.1), and checks every limit on the way. */
export function encodeClass(facts: TypeFacts, options: EncodeOptions = {}): EncodedClass {
  void options;
  const { model } = facts;
  const limits = new LimitChecker(model.name);
  const output = { out: new ByteWriter(), pool: new PoolWriter(limits), limits };
  const { out, pool } = output;
  out.u2(model.modifiers);
  out.u2(pool.class(model.name));
  out.u2(model.superClass === undefined ? 0 : pool.class(model.superClass));

  limits.check('interfaces_count', model.interfaces.length);
  out.u2(model.interfaces.length);
  for (const name of model.interfaces) out.u2(pool.class(name));
  limits.check('fields_count', model.fields.length);
  out.u2(model.fields.length);
  for (const field of model.fields) startMember(output, field).addAll(field.attributes);
  limits.check('methods_count', model.methods.length);
  out.u2(model.methods.length);
  const codeLengths = model.methods.map((method) => writeMethod(output, method, facts));

  const attributes = new AttributeTable(output);
  attributes.addAll(model.attributes);
  attributes.addList('BootstrapMethods', pool.bootstraps, ([method, ...constants]) => {
    for (const value of [method, constants.length, ...constants]) out.u2(value);
  });
  limits.check('constant_pool_count', pool.count);
  const { violations } = limits;
  if (violations.length > 0) return { bytes: undefined, violations, codeLengths, poolCount: pool.count };

  const file = new ByteWriter(10 + pool.entries.length + out.length);
  file.u4(MAGIC);
  file.u2(model.minorVersion);
  file.u2(model.version);
  file.u2(pool.count);
  file.bytes(pool.entries.view());
  file.bytes(out.view());
  return { bytes: file.view(), violations, codeLengths, poolCount: pool.count };
}

function startMember(output: ClassOutput, { modifiers, name, descriptor }: FieldModel): AttributeTable {
  output.out.u2(modifiers);
  output.out.u2(output.pool.utf8(name));
  output.out.u2(output.pool.descriptor(descriptor));
  return new AttributeTable(output);
}

function writeMethod(output: ClassOutput, method: MethodModel, facts: TypeFacts): number {
  let codeLength = 0;
  output.limits.method = method.name;
  output.limits.check('parameter_words', parameterWordsOf(method));
  const attributes = startMember(output, method);
  if (hasCode(method)) attributes.add('Code', () => (codeLength = writeCode(output, method, facts)));
  attributes.addAll(method.attributes);
  output.limits.method = undefined;
  return codeLength;
}
