import type { TypeFacts } from '../analysis/type-facts.js';
import { type EncodedClass, encodeClass, type EncodeOptions } from '../classfile/class-writer.js';
import { CodeLayout, SHORT_JUMP_REACH } from '../classfile/code-layout.js';
import { storedCodeLength } from '../classfile/stored-code.js';
import { dottedName } from '../jvm/descriptors.js';
import type { Diagnostic } from '../jvm/diagnostics.js';
import { MAX_U2 } from '../jvm/limits.js';
import { type ClassModel, hasCode, type MethodModel } from '../model/class-model.js';
import { type Attempt, ClassSplitter } from './class-splitter.js';

// Half of the JVM's default thread stack, in bytes.
const THREAD_STACK_BUDGET = 512 * 1024;

/** One method that was split, and what it became. */
export interface Split {
  /** The class, named as in Java source. */
  readonly className: string;
  readonly method: string;
  readonly descriptor: string;
  /** The bytes of code before the split. */
  readonly originalLength: number;
  /** The bytes of code that stayed in the method. */
  readonly length: number;
  /** The sub-methods, each with the class that holds it and its bytes of code. */
  readonly parts: readonly { className: string; name: string; descriptor: string; length: number }[];
}

export interface FitOptions extends EncodeOptions {
  /** The most bytes of code that a method should have. */
  readonly splitLength: number;
  /** The same for the static initialiser. */
  readonly initializerLength: number;
  /** Whether code may move into companion classes when the constant pool is full. */
  readonly companions?: boolean;
  /** Whether fields may lose `final` when their stores alone put an initialiser over the JVM's limit. */
  readonly dropFinal?: boolean;
}

export interface FittedClasses {
  /** The main class first. `bytes` is undefined for one that is over a limit. */
  readonly classes: readonly { readonly model: ClassModel; readonly bytes: Uint8Array | undefined }[];
  /** Errors and warnings. */
  readonly diagnostics: readonly Diagnostic[];
  readonly splits: readonly Split[];
}

/** Makes `facts.model` fit the JVM's limits as far as it can, and writes it. The model is not changed. */
export function fitClass(facts: TypeFacts, options: FitOptions): FittedClasses {
  const targetOf = ({ name }: MethodModel): number =>
    name === '<clinit>' ? options.initializerLength : options.splitLength;
  const splitter = new ClassSplitter(facts, options.dropFinal ?? false);
  for (const method of facts.model.methods) {
    const target = targetOf(method);
    const stored = storedCodeLength(method);
    if ((stored === undefined ? seemsLonger(method, target) : stored > target) && hasCode(method))
      splitter.split(method, target, stored);
  }
  // The length of `ldc` depends on the pool, so only writing shows on which side of the target some methods fall.
  for (;;) {
    const { model } = splitter;
    const encoded = encodeClass(model === facts.model ? facts : facts.about(model), options);
    const attemptCount = splitter.attempts.size;
    const tooDeep = encoded.violations.filter(({ limit }) => limit === 'max_stack').map(({ method }) => method);
    facts.model.methods.forEach((method, index) => {
      const target = Math.min(targetOf(method), tooDeep.includes(method.name) ? SHORT_JUMP_REACH : MAX_U2);
      const isUntried = model.methods[index] === method && !splitter.attempts.has(method);
      if (encoded.codeLengths[index] > target && isUntried && hasCode(method))
        splitter.split(method, target, encoded.codeLengths[index]);
    });
    if (splitter.attempts.size === attemptCount)
      return report(model, encoded, [...splitter.attempts.values()], targetOf);
  }
}

/** A quick test that spares writing the class twice. */
function seemsLonger({ code }: MethodModel, target: number): boolean {
  return code !== undefined && code.length * 5 > target && new CodeLayout(code, undefined, () => 0).length > target;
}

function report(
  model: ClassModel,
  encoded: EncodedClass,
  attempts: readonly Attempt[],
  targetOf: (method: MethodModel) => number,
): FittedClasses {
  const classes = [{ model, bytes: encoded.bytes }];
  if (attempts.length === 0) return { classes, diagnostics: encoded.violations, splits: [] };
  const className = dottedName(model.name);
  const lengths = new Map(model.methods.map((method, index) => [method, encoded.codeLengths[index]]));
  const lengthOf = (method: MethodModel): number => lengths.get(method) ?? 0;
  const diagnostics = encoded.violations.filter(({ limit }) => limit !== 'code_length');
  const splits: Split[] = [];
  for (const { method, parts, originalLength, stackWords, reason } of attempts) {
    const { name, descriptor } = method;
    for (const each of [method, ...parts]) {
      const overrun = { className, method: each.name, value: lengthOf(each), remedy: reason };
      if (overrun.value > MAX_U2)
        diagnostics.push({ severity: 'error', limit: 'code_length', maximum: MAX_U2, ...overrun });
      else if (overrun.value > targetOf(method))
        diagnostics.push({ severity: 'warning', limit: 'split_length', maximum: targetOf(method), ...overrun });
    }
    if (stackWords * 8 > THREAD_STACK_BUDGET) {
      const remedy = `Its sub-methods nest deeply and may need about that many bytes; run it with a larger -Xss. ${reason}`;
      diagnostics.push({
        severity: 'warning',
        limit: 'thread_stack',
        className,
        method: name,
        value: stackWords * 8,
        maximum: THREAD_STACK_BUDGET,
        remedy,
      });
    }
    if (parts.length === 0) continue;
    const described = parts.map((part) => ({
      className,
      name: part.name,
      descriptor: part.descriptor,
      length: lengthOf(part),
    }));
    splits.push({ className, method: name, descriptor, originalLength, length: lengthOf(method), parts: described });
  }
  return { classes, diagnostics, splits };
}
