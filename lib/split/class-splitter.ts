import type { TypeFacts } from '../analysis/type-facts.js';
import { TypeFlow } from '../analysis/type-flow.js';
import { pinSerialVersion } from '../classfile/serial-version.js';
import { CodeLayout } from '../classfile/write/code-layout.js';
import type { Kind } from '../jvm/descriptors.js';
import { InvalidCodeError, UndecidedTypeError } from '../jvm/errors.js';
import { JIT_LIMIT, MAX_U2 } from '../jvm/limits.js';
import { Modifier } from '../jvm/modifiers.js';
import { Version } from '../jvm/versions.js';
import type { ClassModel, FieldModel, MethodModel, MethodWithCode } from '../model/class-model.js';
import { methodNamesOf } from './emit/fresh-names.js';
import { SubMethods } from './emit/sub-methods.js';
import { withoutFinal } from './finals.js';
import { Hindrances } from './hindrances.js';
import { isKotlinInline } from './kotlin.js';
import { lengthsFor } from './lengths.js';
import { findMonitors } from './monitors.js';
import { mayBeStatements, StatementCutter } from './outline/statements.js';
import { type Job, type Result, splitMethod } from './split-method.js';
import { INITIALIZER_AIM, INITIALIZER_CEILING } from './thresholds.js';
import { classesInSignatures, innermostClassOf } from './types/loaded-classes.js';

/** What came of trying to split a method. */
export interface Attempt {
  readonly original: MethodWithCode;
  readonly originalLength: number;
  /** The method as it is now: the original, if nothing changed. */
  readonly method: MethodModel;
  readonly parts: readonly MethodModel[];
  /** An estimate of the thread stack that the sub-methods need, in words. */
  readonly stackWords: number;
  /** The cells of its carriers, by kind. */
  readonly carried: ReadonlyMap<Kind, number>;
  /** The classes whose values kept code in the host. */
  readonly uncarried: readonly string[];
  /** What to tell the user if it is still too long. */
  readonly reason: string;
  /** Whether it needs the fields that it stores to lose `final`. */
  readonly dropsFinal: boolean;
  /** What was wrong with the split code, if that is why the method is whole. */
  readonly fault?: string;
  /** Whether it was cut between statements with no search, which can make twice the parts. */
  readonly tookShortCut?: boolean;
}

/** What splitting may do to a class. */
export interface Liberties {
  /** Whether fields may lose `final` when their stores alone keep an initialiser over its target. */
  readonly dropFinal?: boolean;
  /** Whether an initialiser that is over the JVM's limit is cut no further than it must be. */
  readonly savesPool?: boolean;
  /** Whether even a run of plain statements is searched for the longest regions. */
  readonly alwaysSearches?: boolean;
  /** Whether the class comes from a builder that has no hierarchy, and so takes its user's word on classes. */
  readonly isBuilt?: boolean;
}

/** Splits methods of one class, and keeps the class that results. */
export class ClassSplitter {
  /** By the original method. */
  readonly attempts = new Map<MethodModel, Attempt>();
  private readonly facts: TypeFacts;
  private readonly liberties: Liberties;
  private methodNames: ReturnType<typeof methodNamesOf> | undefined = undefined;
  private inSignatures: Job['inSignatures'] | undefined = undefined;

  constructor(facts: TypeFacts, liberties: Liberties) {
    this.facts = facts;
    this.liberties = liberties;
  }

  /** The class with each split method in its old place, and the sub-methods at the end. */
  get model(): ClassModel {
    const { model } = this.facts;
    if (this.attempts.size === 0) return model;
    const attempts = [...this.attempts.values()];
    if (attempts.every(({ original, method }) => method === original)) return model;
    const methods = [
      ...model.methods.map((method) => this.attempts.get(method)?.method ?? method),
      ...attempts.flatMap(({ parts }) => parts),
    ];
    const fields = attempts.reduce(
      (each: FieldModel[], { dropsFinal, original }) => (dropsFinal ? withoutFinal(model.name, each, original) : each),
      model.fields,
    );
    const split = { ...model, fields, methods };
    return fields === model.fields ? split : pinSerialVersion(model, split, this.facts.hierarchy);
  }

  /** Without a known length, the method is left alone unless it is over the target whatever the pool is like. */
  split(original: MethodWithCode, target: number, knownLength?: number): void {
    const direct = knownLength === undefined ? this.cutStatements(original, target) : undefined;
    if (direct !== undefined) return void this.attempts.set(original, direct);
    const flow = new TypeFlow(original, this.facts);
    const isPlainlyLong = knownLength !== undefined || (original.code.length > target && !flow.graph.hasDeadCode);
    if (!isPlainlyLong && new CodeLayout(original.code, flow.graph, () => 0).length <= target) return;
    const length = knownLength ?? new CodeLayout(original.code, flow.graph).length;
    const whole = untouched(original, length, this.reasonToLeave(flow, length) ?? '');
    this.attempts.set(original, whole);
    if (whole.reason !== '') return;
    try {
      this.attempts.set(original, this.cut(whole, flow, target));
    } catch (error) {
      if (!(error instanceof InvalidCodeError)) throw error;
      this.withdraw(whole, error);
    }
  }

  /** Keeps a method whole, since its split code is wrong or has no frames. Throws the error if it does not fit so. */
  withdraw({ original, originalLength }: Attempt, error: InvalidCodeError): void {
    if (originalLength > MAX_U2) throw error;
    const whole = untouched(original, originalLength, error.message);
    const unverified = { ...whole, reason: 'It was kept whole, since its parts did not verify.', fault: error.message };
    this.attempts.set(original, error instanceof UndecidedTypeError ? whole : unverified);
  }

  private get isInterface(): boolean {
    return (this.facts.model.modifiers & Modifier.INTERFACE) !== 0;
  }

  private reasonToLeave({ graph }: TypeFlow, length: number): string | undefined {
    if (this.isInterface && this.facts.model.version < Version.INTERFACE_METHOD_BODIES)
      return 'An interface can have sub-methods only from class version 52 on.';
    if (length <= MAX_U2 && isKotlinInline(graph.method))
      return 'It is a Kotlin inline function, whose callers get a copy of its code and could not call its parts.';
    if (length <= JIT_LIMIT && !graph.hasSubroutines && findMonitors(graph) === undefined)
      return 'Its monitorenter and monitorexit instructions are not plainly nested, so the JIT might refuse it if it were split.';
    return undefined;
  }

  /** The short way, for a long run of plain statements. */
  private cutStatements(original: MethodWithCode, target: number): Attempt | undefined {
    // More instructions than the target has bytes show that it is too long, with no layout.
    if (original.code.length <= target || this.liberties.alwaysSearches) return undefined;
    if (this.isInterface || !mayBeStatements(original)) return undefined;
    // It names only the classes of the method's own declaration.
    const canName = (name: string): boolean => innermostClassOf(name) !== this.facts.model.name;
    const subMethods = new SubMethods({ ...this.surroundings, canName }, original);
    const cut = new StatementCutter(original, lengthsFor(original.code, target, MAX_U2), subMethods, canName).cut();
    if (cut === undefined) return undefined;
    const result = { ...cut, stackWords: 0, carried: new Map(), hindrances: new Hindrances() };
    return {
      ...untouched(original, cut.originalLength, ''),
      ...this.accept(original, result, target),
      tookShortCut: true,
    };
  }

  /** Splits a method so that nothing else changes, and then takes each liberty that is allowed and helps. */
  private cut(whole: Attempt, flow: TypeFlow, target: number): Attempt {
    const { original, originalLength } = whole;
    let job = this.jobFor(flow, originalLength, target);
    let best = splitMethod(job);
    if (job.mayAssumeClasses && best.length > job.lengths.target && best.hindrances.uncarried.size > 0) {
      job = { ...job, assumesClasses: true };
      best = splitMethod(job);
    }
    const retry = (changes: Partial<Job>, limits: readonly number[]): boolean => {
      const result = splitMethod({ ...job, ...changes });
      const helps = limits.some((limit) => result.length <= limit && best.length > limit);
      if (helps) [job, best] = [{ ...job, ...changes }, result];
      return helps;
    };
    const limits = [target, JIT_LIMIT, MAX_U2].filter((limit) => limit >= target);
    if (best.length > target && [...best.hindrances.uncarried.keys()].some((name) => name[0] === '['))
      retry({ castsElements: true }, limits);
    let dropsFinal = false;
    if (best.length > target && best.hindrances.finalStores > 0) {
      // An old class may store a static final anywhere. That is slower to use, and so only better than no class.
      const isOld =
        original.name === '<clinit>' && this.facts.model.version < Version.FINAL_STORES_IN_INITIALISERS_ONLY;
      if (this.liberties.dropFinal && !this.isInterface)
        dropsFinal = retry({ flow: this.withFreeStores(original) }, limits);
      else if (isOld && best.length > MAX_U2) retry({ flow: this.withFreeStores(original) }, [MAX_U2]);
    }
    if (best.length > MAX_U2 && job.around.needsMarker)
      retry({ around: { ...job.around, needsMarker: false } }, [MAX_U2]);
    return { ...whole, ...this.accept(original, best, target), dropsFinal };
  }

  private get surroundings(): Job['around'] {
    const { names, isComplete } = (this.methodNames ??= methodNamesOf(this.facts));
    return { model: this.facts.model, takenNames: names, needsMarker: !isComplete };
  }

  private jobFor(flow: TypeFlow, length: number, target: number): Job {
    const inSignatures = (this.inSignatures ??= classesInSignatures(this.facts.model));
    const leavesRoom = flow.graph.method.name === '<clinit>' && length > MAX_U2 && !this.liberties.savesPool;
    const lengths = leavesRoom
      ? lengthsFor(flow.code, Math.min(target, INITIALIZER_AIM), INITIALIZER_CEILING)
      : lengthsFor(flow.code, target, MAX_U2);
    // Such a method never was whole in a class that did without some dependency.
    const mayAssumeClasses = length > MAX_U2 || this.liberties.isBuilt === true;
    return { flow, length, lengths, around: this.surroundings, inSignatures, assumesClasses: false, mayAssumeClasses };
  }

  /** An analysis to which the fields that an initialiser stores are not final. */
  private withFreeStores(initializer: MethodWithCode): TypeFlow {
    const { model } = this.facts;
    return new TypeFlow(
      initializer,
      this.facts.about({ ...model, fields: withoutFinal(model.name, model.fields, initializer) }),
    );
  }

  private accept(original: MethodWithCode, result: Result, target: number): Partial<Attempt> {
    const { code, parts, length, stackWords, carried, hindrances } = result;
    for (const { name } of parts) this.methodNames?.names.add(name);
    const reason = hindrances.explain(length - target, !this.isInterface && !this.liberties.dropFinal);
    const method = code === original.code ? original : { ...original, code };
    return { method, parts, stackWords, carried, uncarried: [...hindrances.uncarried.keys()], reason };
  }
}

function untouched(original: MethodWithCode, originalLength: number, reason: string): Attempt {
  const nothing = { parts: [], stackWords: 0, carried: new Map(), uncarried: [], dropsFinal: false };
  return { original, originalLength, method: original, reason, ...nothing };
}
