import { countStraightSlots } from '../analysis/flow-graph.js';
import type { TypeFacts } from '../analysis/type-facts.js';
import { TypeFlow } from '../analysis/type-flow.js';
import type { VerifierType } from '../analysis/verifier-types.js';
import { CodeLayout, longestLength } from '../classfile/write/code-layout.js';
import { InvalidCodeError, UndecidedTypeError } from '../jvm/errors.js';
import { JIT_LIMIT, MAX_U2 } from '../jvm/limits.js';
import { Modifier } from '../jvm/modifiers.js';
import type { MethodWithCode } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import { methodNamesOf } from './emit/fresh-names.js';
import { addHandlerStubs } from './emit/handler-stubs.js';
import { spareAnalysis } from './emit/measure.js';
import { SubMethods } from './emit/sub-methods.js';
import { withoutFinal } from './finals.js';
import type { FitOptions } from './fit-options.js';
import { describeTemplate } from './hazards.js';
import { type Lengths, lengthsFor } from './lengths.js';
import { MethodSplitter, type Outcome, unsplit } from './method-splitter.js';
import { findMonitors } from './monitors.js';
import { mayBeStatements, StatementCutter } from './outline/statements.js';
import { OTHER_ARGUMENTS } from './partition/piece.js';
import { isOldInterface } from './prepare/old-interfaces.js';
import { withoutShadowedHandlers } from './prepare/shadowed-handlers.js';
import { inlineSubroutines } from './prepare/subroutines.js';
import { INITIALIZER_AIM, INITIALIZER_CEILING, MOST_ARGUMENTS } from './thresholds.js';
import { type Assumptions, classesInSignatures, innermostClassOf, LoadedClasses } from './types/loaded-classes.js';
import { StandIns } from './types/stand-ins.js';

/** What the long methods of one class share. Most classes have none, so nothing is worked out before it is needed. */
export class DeclaringClass {
  readonly facts: TypeFacts;
  readonly options: FitOptions;
  private names: ReturnType<typeof methodNamesOf> | undefined = undefined;
  private signatureClasses: ReadonlySet<string> | undefined = undefined;

  constructor(facts: TypeFacts, options: FitOptions) {
    this.facts = facts;
    this.options = options;
  }

  get isInterface(): boolean {
    return (this.facts.model.modifiers & Modifier.INTERFACE) !== 0;
  }

  /** The names that a new part must not have, those of the parts so far included. */
  get methodNames(): ReturnType<typeof methodNamesOf> {
    return (this.names ??= methodNamesOf(this.facts));
  }

  get classesInSignatures(): ReadonlySet<string> {
    return (this.signatureClasses ??= classesInSignatures(this.facts.model));
  }
}

/** How a method is split. Each flag is set by one strategy, and `STRATEGIES` says what it costs. */
interface Settings extends Assumptions {
  readonly lengths?: Lengths;
  readonly castsElements?: boolean;
  readonly movesFinalStores?: boolean;
  readonly omitsMarker?: boolean;
  readonly mostArguments?: number;
}

/** A method that is over its target, and the best split of it so far. */
export class LongMethod {
  readonly kind = 'method';
  readonly owner: DeclaringClass;
  readonly original: MethodWithCode;
  /** The method as it is now, which is the original until it is split. */
  host: MethodWithCode;
  /** The most bytes that the host should have. */
  target: number;
  /** Undefined until the method is split, and if it is kept whole. */
  outcome: Outcome | undefined = undefined;
  isCutBetweenStatements = false;
  /** By how many bytes the host came out too long, although it was planned to fit. */
  hostOverrun = 0;
  /** By how many bytes the longest part came out too long. */
  partOverrun = 0;
  /** What was wrong with the split code, if that is why the method is whole. */
  fault: string | undefined = undefined;
  private reasonKeptWhole: string | undefined = undefined;
  private settings: Settings = {};
  /** The changes of settings that were tried and not kept, since each alone was not enough. */
  private readonly declined: Settings[] = [];
  private mayLeaveRoom = true;
  private knownLength: number | undefined;
  private knownFlow: TypeFlow | undefined = undefined;
  private knownAim: Lengths | undefined = undefined;

  /** @param length Its bytes of code, if it has been encoded. */
  constructor(owner: DeclaringClass, original: MethodWithCode, target: number, length: number | undefined) {
    this.owner = owner;
    this.original = this.host = original;
    this.target = target;
    this.knownLength = length;
  }

  /** The bytes of the original. If it has never been encoded, each `ldc` counts as three. */
  get originalLength(): number {
    const { code } = this.original;
    return (this.knownLength ??= new CodeLayout(code, runsStraight(code) ? undefined : this.flow.graph).length);
  }

  get parts(): readonly MethodWithCode[] {
    return this.outcome?.parts ?? [];
  }

  /** Whether it has been neither split nor kept whole yet. */
  get isUnsplit(): boolean {
    return this.outcome === undefined && this.reasonKeptWhole === undefined;
  }

  get isChanged(): boolean {
    return this.host !== this.original;
  }

  get missesTarget(): boolean {
    return this.outcome !== undefined && this.outcome.length > this.target;
  }

  get missesJvmLimit(): boolean {
    return this.outcome !== undefined && this.outcome.length > MAX_U2;
  }

  /** The lengths that are worth getting under: the target, and the limits of the JIT and the JVM if they are higher. */
  get limits(): number[] {
    return [this.target, JIT_LIMIT, MAX_U2].filter((limit) => limit >= this.target);
  }

  /** The classes whose values kept code in the host, since they cannot be cast back from `Object`. */
  get uncarried(): string[] {
    return [...(this.outcome?.hindrances.uncarried.keys() ?? [])];
  }

  /** Whether it has more host variables than one part may take as arguments. */
  get hasManyHostVariables(): boolean {
    return (this.outcome?.hindrances.hostVariables ?? 0) > MOST_ARGUMENTS - OTHER_ARGUMENTS;
  }

  /** Whether its host variables go to more than one part each, on average. Only then could longer parts save arguments. */
  get repeatsArguments(): boolean {
    const { hostArguments = 0, hostVariables = 0 } = this.outcome?.hindrances ?? {};
    return hostArguments > hostVariables;
  }

  get hasDeclinedSeveral(): boolean {
    return this.declined.length > 1;
  }

  get storesFinals(): boolean {
    return (this.outcome?.hindrances.finalStores ?? 0) > 0;
  }

  get mayDropFinal(): boolean {
    return this.owner.options.dropFinal === true && !this.owner.isInterface;
  }

  /** Whether the fields that it stores to must lose `final`. */
  get dropsFinal(): boolean {
    return this.settings.movesFinalStores === true && this.mayDropFinal;
  }

  /** Whether it is a static initialiser that is cut further than its target needs, to leave room for instrumentation. */
  get leavesRoom(): boolean {
    return this.mayLeaveRoom && this.original.name === '<clinit>' && this.originalLength > MAX_U2;
  }

  /** What to tell the user if it is still too long. */
  get reason(): string {
    const { outcome, owner } = this;
    if (outcome === undefined) return this.reasonKeptWhole ?? '';
    return outcome.hindrances.explain(outcome.length - this.target, !owner.isInterface && !owner.options.dropFinal);
  }

  /** It is worth a try only for a method that has more instructions than its target has bytes. */
  get mayBeStatements(): boolean {
    const { original, owner } = this;
    if (original.code.length <= this.target || owner.isInterface) return false;
    return mayBeStatements(original) && describeTemplate(owner.facts.model, original) === undefined;
  }

  /** Whether it only seemed too long, because of unreachable code, which is never written. */
  fitsWithoutDeadCode(): boolean {
    const { code } = this.original;
    if (this.knownLength !== undefined || runsStraight(code) || !this.flow.graph.hasDeadCode) return false;
    return new CodeLayout(code, this.flow.graph, () => 0).length <= this.target;
  }

  reasonToLeaveWhole(): string | undefined {
    const { owner, original, originalLength, flow } = this;
    if (isOldInterface(owner.facts.model)) return 'An interface can have sub-methods only from class version 52 on.';
    const template = describeTemplate(owner.facts.model, original);
    if (template !== undefined)
      return `It is ${template}, so its code is copied into other classes, which could not call its parts; move some of the code into a method of its own.`;
    if (originalLength <= JIT_LIMIT && !flow.graph.hasSubroutines && findMonitors(flow.graph) === undefined)
      return 'Its monitorenter and monitorexit instructions are not plainly nested, so the JIT might refuse it if it were split.';
    return undefined;
  }

  /**
   * Whether values of a class that no descriptor may name keep the method from its target. After a split, that is
   * known. Before one, it is estimated from chains like this, in which each call consumes the `Hidden` that the call
   * before it left on the stack. No cut can come between them, so all of the calls stay together.
   *
   *     invokestatic first()Hidden
   *     ...
   *     invokestatic next(Hidden, int)Hidden
   *     ...
   *     invokestatic next(Hidden, int)Hidden
   */
  isHeldByUnnamedClass(): boolean {
    if (this.settings.namesAnyClass) return false;
    if (!this.isUnsplit) return this.outcome?.neededSqueezing === true && this.uncarried.length > 0;
    const { flow } = this;
    // Stand-ins need the types at every instruction. Such code has those only after it is rewritten for its first split.
    if (flow.graph.hasDeadCode || flow.graph.hasSubroutines) return false;
    const standIns = new StandIns(flow, new LoadedClasses(flow, this.owner.classesInSignatures, {}));
    const isUnnamed = (type: VerifierType): boolean => typeof type === 'string' && !standIns.canPass(type);
    if (![...flow.uses.keys()].some(isUnnamed)) return false;
    const { target } = this.aim;
    // The depth on the stack of the chain's current value, or 0 if the next one has yet to be found.
    let depth = 0;
    for (let position = 0, chainBytes = 0; position < flow.code.length; position++) {
      if (flow.depthAt(position) < depth) depth = chainBytes = 0;
      else if (depth === 0 && isUnnamed(flow.stackAt(position).top)) depth = flow.depthAt(position);
      if (depth === 0) chainBytes = 0;
      if (depth === 0 || flow.floors[position] >= depth) continue;
      chainBytes += longestLength(flow.code, position);
      if (chainBytes > target) return true;
      depth = 0;
    }
    return false;
  }

  /** Does nothing if the code turns out to be more than plain statements, or if the cut does not reach the target. */
  cutBetweenStatements(): void {
    const { original, owner } = this;
    // The parts take only parameters of the method itself, whose classes its own descriptor names already.
    const canName = (className: string): boolean => innermostClassOf(className) !== owner.facts.model.name;
    const cut = new StatementCutter(original, this.aim, this.newSubMethods(canName, false), canName).cut();
    if (cut === undefined) return;
    this.knownLength ??= cut.originalLength;
    this.adopt({ ...unsplit(cut.code, cut.length), parts: cut.parts });
    this.isCutBetweenStatements = true;
  }

  /** Splits the original, with some settings changed. */
  split(changes: Settings): void {
    this.splitIf(() => true, changes);
  }

  /** The same, but the new split and its settings are kept only if they bring the host under one more of `limits`. */
  splitIfUnder(limits: readonly number[], changes: Settings): void {
    const before = this.outcome?.length ?? Infinity;
    this.splitIf((after) => limits.some((limit) => after <= limit && before > limit), changes);
  }

  /** Splits the original with all the changes that were declined, and keeps that if the host is then within the JVM's limit. */
  splitWithDeclinedChanges(): void {
    const changes = this.declined.splice(0).reduce((all, each) => ({ ...all, ...each }));
    this.splitIfUnder([MAX_U2], changes);
  }

  /** Splits the original no further than a target needs. */
  splitTo(target: number): void {
    this.target = target;
    this.mayLeaveRoom = false;
    this.knownAim = undefined;
    this.split({ lengths: this.aim });
  }

  /** The lengths of the last plan, less twice what came out too long, but no less than half. */
  lengthsWithMargin(): Lengths {
    const lengths = this.settings.lengths ?? this.aim;
    const reduce = (bytes: number, overrun: number): number => Math.max(Math.ceil(bytes / 2), bytes - 2 * overrun);
    const target = reduce(lengths.target, this.hostOverrun);
    return { ...lengths, target, budget: Math.min(target, reduce(lengths.budget, this.partOverrun)) };
  }

  keepWhole(reason: string): void {
    this.adopt(undefined);
    this.reasonKeptWhole = reason;
  }

  /**
   * Keeps the method whole, because its split code is invalid or cannot be given frames.
   *
   * @throws InvalidCodeError the same error, if the whole method is over the JVM's limit.
   */
  withdraw(error: InvalidCodeError): void {
    if (this.originalLength > MAX_U2) throw error;
    if (error instanceof UndecidedTypeError) return this.keepWhole(error.message);
    this.keepWhole('It was kept whole, since its parts did not verify.');
    this.fault = error.message;
  }

  private get flow(): TypeFlow {
    return (this.knownFlow ??= new TypeFlow(withoutShadowedHandlers(this.original), this.owner.facts));
  }

  private get aim(): Lengths {
    const { code } = this.original;
    return (this.knownAim ??= this.leavesRoom
      ? lengthsFor(code, Math.min(this.target, INITIALIZER_AIM), INITIALIZER_CEILING)
      : lengthsFor(code, this.target, MAX_U2));
  }

  private splitIf(isBetter: (length: number) => boolean, changes: Settings): void {
    const settings = { ...this.settings, ...changes };
    // An error in the original code is the caller's, so it must be thrown from outside the `try`.
    const flow = settings.movesFinalStores ? this.flowWithoutFinals() : this.flow;
    const { names } = this.owner.methodNames;
    for (const { name } of this.parts) names.delete(name);
    try {
      const outcome = this.plan(flow, settings);
      if (isBetter(outcome.length)) {
        this.settings = settings;
        this.adopt(outcome);
        if (this.isChanged) this.finish(outcome);
      } else {
        this.declined.push(changes);
      }
    } catch (error) {
      if (!(error instanceof InvalidCodeError)) throw error;
      this.withdraw(error);
    }
    for (const { name } of this.parts) names.add(name);
    this.knownFlow = undefined;
  }

  private plan(flow: TypeFlow, settings: Settings): Outcome {
    const { original, originalLength, owner } = this;
    const { lengths = this.aim, castsElements = false, omitsMarker = false, mostArguments = MOST_ARGUMENTS } = settings;
    const whole = unsplit(original.code, originalLength);
    if (flow.graph.hasSubroutines) {
      const code = inlineSubroutines(flow);
      whole.hindrances.hasTangledSubroutines = code === undefined;
      if (code === undefined) return whole;
      flow = new TypeFlow({ ...original, code }, flow.facts);
    }
    const loaded = new LoadedClasses(flow, owner.classesInSignatures, settings);
    const subMethods = this.newSubMethods((className) => loaded.canName(className), omitsMarker);
    const splitter = new MethodSplitter(flow, subMethods, loaded, { lengths, castsElements, mostArguments });
    const outcome = splitter.split(originalLength);
    // Rewriting the code can be enough to get under a limit, even if no part is cut from it.
    const hasGained = [this.aim.target, MAX_U2].some((limit) => outcome.length <= limit && originalLength > limit);
    return outcome.parts.length > 0 || hasGained ? outcome : { ...outcome, code: whole.code, length: whole.length };
  }

  private adopt(outcome: Outcome | undefined): void {
    const { original } = this;
    this.outcome = outcome;
    this.host =
      outcome === undefined || outcome.code === original.code ? original : { ...original, code: outcome.code };
    this.knownFlow = undefined;
    this.isCutBetweenStatements = false;
    this.hostOverrun = this.partOverrun = 0;
    for (const { name } of this.parts) this.owner.methodNames.names.add(name);
  }

  /** Readies the new methods for the writer and the JIT, which can make them longer than planned. */
  private finish({ parts, length }: Outcome): void {
    const className = this.owner.facts.model.name;
    // Overruns count from the target that a strategy has raised, if one has, but not from one that a margin has lowered.
    const target = Math.max(this.aim.target, this.settings.lengths?.target ?? 0);
    const overrunOf = (method: MethodWithCode): number => Math.max(0, finishMethod(className, method) - target);
    const hostOverrun = overrunOf(this.host);
    this.hostOverrun = length <= target ? hostOverrun : 0;
    this.partOverrun = parts.reduce((most, part) => Math.max(most, overrunOf(part)), 0);
  }

  private newSubMethods(canName: (className: string) => boolean, omitsMarker: boolean): SubMethods {
    const { facts, methodNames } = this.owner;
    const needsMarker = !methodNames.isComplete && !omitsMarker;
    return new SubMethods({ model: facts.model, takenNames: methodNames.names, needsMarker, canName }, this.original);
  }

  /** An analysis of an initialiser in which the fields that it stores to are not final. */
  private flowWithoutFinals(): TypeFlow {
    const { facts } = this.owner;
    const fields = withoutFinal(facts.model.name, facts.model.fields, this.original);
    return new TypeFlow(withoutShadowedHandlers(this.original), facts.about({ ...facts.model, fields }));
  }
}

/** Whether every instruction but the last just passes control to the next, so that all of them are reachable. */
function runsStraight(code: CodeChunk): boolean {
  return countStraightSlots(code) !== undefined;
}

/** Returns an upper bound of the method's bytes. */
function finishMethod(className: string, method: MethodWithCode): number {
  const length = spareAnalysis(method) ?? new CodeLayout(method.code).length;
  if (length > JIT_LIMIT || method.code.handlers.length === 0) return length;
  addHandlerStubs(className, method);
  return new CodeLayout(method.code).length;
}
