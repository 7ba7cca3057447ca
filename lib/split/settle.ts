import type { TypeFacts } from '../analysis/type-facts.js';
import { type EncodedClass, encodeClass } from '../classfile/write/class-writer.js';
import { CodeLayout, SHORT_JUMP_REACH } from '../classfile/write/code-layout.js';
import { storedCodeOf } from '../classfile/read/stored-code.js';
import { MAX_U2 } from '../jvm/limits.js';
import { type ClassModel, hasCode, type MethodModel } from '../model/class-model.js';
import { type Attempt, ClassSplitter } from './class-splitter.js';

export interface Targets {
  /** The most bytes of code that a method should have. */
  readonly splitLength: number;
  /** The same for the static initialiser. */
  readonly initializerLength: number;
  /** Whether fields may lose `final` when their stores alone keep an initialiser over its target. */
  readonly dropFinal?: boolean;
}

/** One class with its long methods split, and written. */
export interface Settled extends EncodedClass {
  readonly model: ClassModel;
  readonly attempts: readonly Attempt[];
}

export function targetOf({ name }: MethodModel, options: Targets): number {
  return Math.min(MAX_U2, name === '<clinit>' ? options.initializerLength : options.splitLength);
}

/** Splits each method of `facts.model` that is over its target, and writes the result. */
export function settle(facts: TypeFacts, options: Targets): Settled {
  const splitter = new ClassSplitter(facts, options.dropFinal ?? false);
  for (const method of facts.model.methods) {
    const target = targetOf(method, options);
    const stored = storedCodeOf(method)?.length;
    if ((stored === undefined ? seemsLonger(method, target) : stored > target) && hasCode(method))
      splitter.split(method, target, stored);
  }
  // The length of `ldc` depends on the pool, so only writing shows on which side of the target some methods fall.
  for (;;) {
    const { model, attempts } = splitter;
    const encoded = encodeClass(model === facts.model ? facts : facts.about(model));
    const attemptCount = attempts.size;
    const tooDeep = encoded.violations.filter(({ limit }) => limit === 'max_stack').map(({ method }) => method);
    facts.model.methods.forEach((method, index) => {
      const target = Math.min(targetOf(method, options), tooDeep.includes(method.name) ? SHORT_JUMP_REACH : MAX_U2);
      const length = encoded.codeLengths[index];
      if (length > target && model.methods[index] === method && !attempts.has(method) && hasCode(method))
        splitter.split(method, target, length);
    });
    const { bytes, violations, codeLengths, poolCount } = encoded;
    if (attempts.size === attemptCount)
      return { bytes, violations, codeLengths, poolCount, model, attempts: [...attempts.values()] };
  }
}

/** A quick test that spares writing the class twice. */
function seemsLonger({ code }: MethodModel, target: number): boolean {
  if (code === undefined || code.length * 5 <= target) return false;
  return code.length > target || new CodeLayout(code, undefined, () => 0).length > target;
}
