import type { TypeFacts } from '../analysis/type-facts.js';
import { TypeFlow } from '../analysis/type-flow.js';
import { CodeLayout } from '../classfile/write/code-layout.js';
import { UndecidedTypeError } from '../jvm/errors.js';
import { MAX_U2 } from '../jvm/limits.js';
import { Modifier } from '../jvm/modifiers.js';
import { Opcode } from '../jvm/opcodes.js';
import { Version } from '../jvm/versions.js';
import type { ClassModel, FieldModel, MethodModel, MethodWithCode } from '../model/class-model.js';
import { type Hindrances, MethodSplitter } from './method-splitter.js';
import { SubMethods } from './sub-methods.js';

/** What came of trying to split a method. */
export interface Attempt {
  readonly original: MethodModel;
  readonly originalLength: number;
  /** The method as it is now: the original, if nothing moved. */
  readonly method: MethodModel;
  readonly parts: readonly MethodModel[];
  /** An estimate of the thread stack that the sub-methods need, in words. */
  readonly stackWords: number;
  /** What to tell the user if it is still too long. */
  readonly reason: string;
}

/** Splits methods of one class, and keeps the class that results. */
export class ClassSplitter {
  /** By the method as it is now. */
  readonly attempts = new Map<MethodModel, Attempt>();
  private readonly facts: TypeFacts;
  private readonly mayDropFinal: boolean;
  private fields: FieldModel[];
  private takenNames: Set<string> | undefined = undefined;

  constructor(facts: TypeFacts, mayDropFinal: boolean) {
    this.facts = facts;
    this.mayDropFinal = mayDropFinal;
    this.fields = facts.model.fields;
  }

  /** The class with each split method in its old place, and the sub-methods at the end. */
  get model(): ClassModel {
    const { model } = this.facts;
    const attempts = [...this.attempts.values()];
    if (attempts.every(({ parts }) => parts.length === 0)) return model;
    const replacements = new Map(attempts.map(({ original, method }) => [original, method]));
    const methods = [
      ...model.methods.map((method) => replacements.get(method) ?? method),
      ...attempts.flatMap(({ parts }) => parts),
    ];
    return { ...model, fields: this.fields, methods };
  }

  /** Without a known length, the method is left alone unless it is over the target whatever the pool is like. */
  split(original: MethodWithCode, target: number, knownLength?: number): void {
    const flow = new TypeFlow(original, this.facts);
    const isPlainlyLong = knownLength !== undefined || (original.code.length > target && !flow.graph.hasDeadCode);
    if (!isPlainlyLong && new CodeLayout(original.code, flow.graph, () => 0).length <= target) return;
    const originalLength = knownLength ?? new CodeLayout(original.code, flow.graph).length;
    const untouched = { original, originalLength, method: original, parts: [], stackWords: 0 };
    let attempt: Attempt;
    if (this.isInterface && this.facts.model.version < Version.INTERFACE_METHOD_BODIES) {
      attempt = { ...untouched, reason: 'An interface can have sub-methods only from class version 52 on.' };
    } else {
      try {
        attempt = { ...untouched, ...this.cut(flow, target, originalLength) };
      } catch (error) {
        // The method may need no new frames as it is, and then only a target is missed.
        if (!(error instanceof UndecidedTypeError) || originalLength > MAX_U2) throw error;
        attempt = { ...untouched, reason: error.message };
      }
    }
    this.attempts.set(attempt.method, attempt);
  }

  private get isInterface(): boolean {
    return (this.facts.model.modifiers & Modifier.INTERFACE) !== 0;
  }

  private cut(
    flow: TypeFlow,
    target: number,
    originalLength: number,
  ): Pick<Attempt, 'method' | 'parts' | 'stackWords' | 'reason'> {
    const { method } = flow.graph;
    const { model } = this.facts;
    this.takenNames ??= new Set(model.methods.map(({ name }) => name));
    const splitter = new MethodSplitter(flow, new SubMethods(model, method, this.takenNames), target);
    const { code, parts, length, stackWords } = splitter.split(originalLength);
    if (length > target && this.mayDropFinal && !this.isInterface && splitter.hindrances.pins.has('finalStore')) {
      this.dropFinal(method);
      return this.cut(
        new TypeFlow(method, this.facts.about({ ...model, fields: this.fields })),
        target,
        originalLength,
      );
    }
    for (const { name } of parts) this.takenNames.add(name);
    const reason = explain(splitter.hindrances, !this.isInterface);
    return { method: parts.length === 0 ? method : { ...method, code }, parts, stackWords, reason };
  }

  private dropFinal({ code }: MethodWithCode): void {
    const stored = new Set<string>();
    for (let position = 0; position < code.length; position++) {
      const opcode = code.opcodeAt(position);
      const isStore = opcode === Opcode.PUTFIELD || opcode === Opcode.PUTSTATIC;
      if (isStore && code.memberAt(position).owner === this.facts.model.name) stored.add(code.memberAt(position).name);
    }
    this.fields = this.fields.map((field) =>
      stored.has(field.name) ? { ...field, modifiers: field.modifiers & ~Modifier.FINAL } : field,
    );
  }
}

function explain({ pins, uncarriedClasses, hasTangledSubroutines }: Hindrances, offersDropFinal: boolean): string {
  const reasons: string[] = [];
  if (hasTangledSubroutines)
    reasons.push('Its jsr subroutines cannot be inlined; compile it for a newer class version.');
  if (pins.has('finalStore')) {
    const remedy = offersDropFinal
      ? 'the dropFinal option (--drop-final) takes final off them'
      : 'store fewer of them here';
    reasons.push(`Stores to final fields must stay in their initialiser; ${remedy}.`);
  }
  if (pins.has('monitor'))
    reasons.push('Its monitorenter and monitorexit instructions are not plainly nested, so all of them must stay.');
  if (uncarriedClasses.size > 0) {
    reasons.push(
      `Values of ${[...uncarriedClasses].slice(0, 3).join(', ')} live through much of it, and a cast to that type is not ` +
        'known to be safe; pass the hierarchy option (--class-path), or hold them as a public class.',
    );
  }
  return (
    reasons.join(' ') || 'The calls, their operands and what cannot be cut take more than that; raise splitLength.'
  );
}
