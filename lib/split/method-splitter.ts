import { TypeFlow } from '../analysis/type-flow.js';
import { CodeLayout } from '../classfile/write/code-layout.js';
import { countWhile } from '../support/binary-search.js';
import type { Kind } from '../jvm/descriptors.js';
import { JIT_LIMIT, MAX_U2 } from '../jvm/limits.js';
import type { MethodWithCode } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import { rewriteCode } from './emit/code-copier.js';
import type { Cut, SubMethods } from './emit/sub-methods.js';
import { Hindrances } from './hindrances.js';
import { goalOf, type Lengths } from './lengths.js';
import { MethodAnalysis } from './method-analysis.js';
import { CallingConvention } from './outline/calling-convention.js';
import { OutlinePlanner } from './outline/outline-planner.js';
import { outline } from './outline/outline-writer.js';
import type { Region } from './outline/region.js';
import { CutRules } from './partition/cut-rules.js';
import { partition } from './partition/partition.js';
import { planPieces } from './partition/piece-planner.js';
import { Plan } from './partition/plan.js';
import { castElements } from './prepare/array-elements.js';
import { widenOwnArrays } from './prepare/own-arrays.js';
import { shareUnlocks } from './prepare/shared-unlocks.js';
import { divideSwitches } from './prepare/switches.js';
import * as Threshold from './thresholds.js';
import type { LoadedClasses } from './types/loaded-classes.js';

// The bytes of an `invokestatic`, which is the shortest call.
const CALL_BYTES = 3;

/** A method's code at some stage of splitting, with the parts that have been cut from it. */
export interface Outcome extends Cut {
  /** An upper bound of the bytes in `code`. */
  readonly length: number;
  /** An estimate of the thread stack that the parts need, in words. */
  readonly stackWords: number;
  readonly carried: ReadonlyMap<Kind, number>;
  /** What kept code in the host. */
  readonly hindrances: Hindrances;
  /** Whether outlining and partitioning missed the target, so that tiny or deeply nested regions were tried. */
  readonly neededSqueezing: boolean;
}

/** The outcome of doing nothing to some code. */
export function unsplit(code: CodeChunk, length: number, hindrances = new Hindrances()): Outcome {
  return { code, parts: [], length, stackWords: 0, carried: new Map(), hindrances, neededSqueezing: false };
}

/** What one run of the general algorithm aims at, and what it is allowed. */
interface SplitterOptions {
  readonly lengths: Lengths;
  /** Whether to cast what is read from an array that could not cross a cut otherwise. */
  readonly castsElements: boolean;
  /** The most arguments that a part may have, `this` included. */
  readonly mostArguments: number;
}

/**
 * The general algorithm. It brings one method, which has no subroutines, down to a target by the first of three means
 * that gets there: outlining, partitioning and squeezing. `docs/splitting.md` describes them.
 */
export class MethodSplitter {
  private readonly hindrances = new Hindrances();
  private readonly method: MethodWithCode;
  private readonly original: TypeFlow;
  private readonly subMethods: SubMethods;
  private readonly loaded: LoadedClasses;
  private readonly lengths: Lengths;
  private readonly options: SplitterOptions;
  private hasSqueezed = false;

  constructor(original: TypeFlow, subMethods: SubMethods, loaded: LoadedClasses, options: SplitterOptions) {
    this.method = original.graph.method;
    this.original = original;
    this.subMethods = subMethods;
    this.loaded = loaded;
    this.lengths = options.lengths;
    this.options = options;
  }

  /** @param length The bytes of the original. */
  split(length: number): Outcome {
    const outcome = this.shorten(unsplit(this.original.code, length, this.hindrances), this.original);
    return { ...outcome, neededSqueezing: this.hasSqueezed };
  }

  /** `flow` has the types of `from.code`. This recurses only on a host that has become a good deal shorter. */
  private shorten(from: Outcome, flow: TypeFlow): Outcome {
    const { analysis, planner } = this.prepare(flow);
    this.hindrances.notePins(analysis);
    if (this.isHeldByFinalStores && this.gatherBetweenPins(analysis, planner))
      return this.outline(from, analysis, planner.regions);
    // Outlined code allocates nothing at run time, so outlining is tried alone first.
    const largeRegions = this.findRegions(analysis, planner);
    if (planner.size <= this.lengths.target) return this.outline(from, analysis, planner.regions);
    // Partitioning works on code of any shape, and the host that it leaves can be shortened in turn.
    const partitioned = this.partition(from, analysis, largeRegions);
    if (partitioned.length <= this.lengths.target) return partitioned;
    // Many tiny parts, or a long chain of calls, are worth having only to get under a limit.
    return this.squeeze(from, analysis, planner, partitioned);
  }

  /** Rewrites whatever would stand in the way of a cut, and sets up the search for regions in the result. */
  private prepare(flow: TypeFlow): { analysis: MethodAnalysis; planner: OutlinePlanner } {
    const { budget } = this.lengths;
    let analysis = this.analyseReachable(flow);
    const rewrite = (code: CodeChunk | undefined): MethodAnalysis =>
      code === undefined ? analysis : this.analyse(code);
    analysis = rewrite(widenOwnArrays(analysis));
    if (this.options.castsElements) analysis = rewrite(castElements(analysis));
    analysis = rewrite(shareUnlocks(analysis, Threshold.LONGEST_UNCUT * budget));
    const divided = divideSwitches(analysis, budget);
    analysis = rewrite(divided?.code);
    const convention = new CallingConvention(analysis, this.subMethods);
    return { analysis, planner: new OutlinePlanner(analysis, convention, this.lengths, divided?.starts ?? []) };
  }

  /** Whether the stores to final fields, which must stay, are enough to miss the target and the JIT's limit. */
  private get isHeldByFinalStores(): boolean {
    return this.hindrances.leastPinnedBytes > Math.max(this.lengths.target, JIT_LIMIT);
  }

  /**
   * In an initialiser with thousands of final stores, all that can move is the code between them. One search finds it,
   * with the largest gain that is estimated to bring the host under its ceiling. Returns whether that is the end of the
   * matter, because partitioning and squeezing would have little left to move.
   *
   *     iload_1; bipush 31; imul; ...; putstatic a    becomes    iload_1; invokestatic clinit_s0; putstatic a
   */
  private gatherBetweenPins({ pins, code }: MethodAnalysis, planner: OutlinePlanner): boolean {
    const { target, budget, ceiling } = this.lengths;
    const bounds = [-1, ...[...pins.keys()].sort((a, b) => a - b), code.length];
    const measureGaps = (): number[] => bounds.slice(1).map((end, index) => planner.sizeOf(bounds[index] + 1, end));
    const savedBy = (leastGain: number, gaps: readonly number[]): number =>
      gaps.reduce((sum, bytes) => (bytes - CALL_BYTES >= leastGain ? sum + bytes - CALL_BYTES : sum), 0);
    const gaps = measureGaps();
    const isEnough = (gain: number): boolean => planner.size - savedBy(gain, gaps) <= ceiling;
    const leastGain = [Threshold.SMALL_SIZE, Threshold.LEAST_SMALL_GAIN].find(isEnough) ?? 1;
    planner.gather({ goal: target, leastGain, limit: budget, allowsDeepCalls: false });
    const ifPartitioned = planner.size - savedBy(Threshold.SMALL_SIZE, measureGaps());
    return (
      planner.size <= (leastGain > 1 ? ceiling : MAX_U2) && ifPartitioned > Threshold.WORTH_REPEATING * planner.size
    );
  }

  /**
   * Has the planner gather large regions, and then small ones if those may be enough to reach the target. Returns the
   * regions to outline before partitioning, in case they are not.
   */
  private findRegions(analysis: MethodAnalysis, planner: OutlinePlanner): readonly Region[] {
    const { target, budget } = this.lengths;
    const goal = goalOf(this.lengths);
    planner.gather({ goal, leastGain: Threshold.LARGE_GAIN * budget, allowsDeepCalls: false });
    const large = isWorthOutliningFirst(analysis, planner) ? [...planner.regions] : [];
    if (
      planner.size > target &&
      planner.size < Math.max(Threshold.SEARCHED_TARGETS * target, Threshold.SEARCHED_CLOSELY)
    ) {
      const leastGain = Math.max(Threshold.SMALL_GAIN * budget, Threshold.LEAST_SMALL_GAIN);
      planner.gather({ goal, leastGain, allowsDeepCalls: false });
    }
    return large;
  }

  /** Outlines some regions and partitions the rest. Returns the code as merely outlined if partitioning gains little. */
  private partition(from: Outcome, analysis: MethodAnalysis, regions: readonly Region[]): Outcome {
    const outlined = regions.length === 0 && analysis.code === from.code ? from : this.outline(from, analysis, regions);
    const cut = this.cutIntoParts(regions.length === 0 ? analysis : this.analyse(outlined.code), outlined.parts.length);
    if (cut === undefined) return outlined;
    const partitioned = advance(outlined, cut);
    if (partitioned.length <= this.lengths.target) return partitioned;
    const hasShrunk = partitioned.length < Threshold.WORTH_REPEATING * Math.min(outlined.length, from.length);
    return hasShrunk ? this.shorten(partitioned, this.flowOf(partitioned.code)) : outlined;
  }

  /** Outlines whatever saves a byte. Returns `best` unless that brings the host under a limit that `best` is over. */
  private squeeze(from: Outcome, analysis: MethodAnalysis, planner: OutlinePlanner, best: Outcome): Outcome {
    const { target, budget, ceiling } = this.lengths;
    this.hasSqueezed = true;
    if (this.isHeldByFinalStores && best.length <= ceiling) return best;
    for (let leastGain = Threshold.LARGE_GAIN * budget; leastGain > 1; leastGain *= Threshold.LARGE_GAIN)
      planner.gather({ goal: target, leastGain, allowsDeepCalls: true });
    planner.gather({ goal: target, leastGain: 1, allowsDeepCalls: true });
    const squeezed = this.outline(from, analysis, planner.regions);
    const crossesLimit = [target, JIT_LIMIT].some((limit) => squeezed.length <= limit && best.length > limit);
    return crossesLimit || (best.length > ceiling && squeezed.length < best.length) ? squeezed : best;
  }

  private outline(from: Outcome, analysis: MethodAnalysis, regions: readonly Region[]): Outcome {
    if (regions.length === 0) return advance(from, { code: analysis.code, parts: [] });
    const stackWords = regions.reduce((most, region) => Math.max(most, region.stackWords), 0);
    return advance(from, outline(analysis, regions, this.subMethods, from.parts.length), stackWords);
  }

  private cutIntoParts(analysis: MethodAnalysis, firstIndex: number): Cut | undefined {
    // A constructor that overwrites slot 0 may keep its uninitialised `this` in any slot, and that cannot be carried.
    if (this.method.name === '<init>' && analysis.writtenSlots.has(0)) return undefined;
    const rules = CutRules.prepare(analysis, this.lengths.budget, (code) => this.analyse(code));
    const plan = new Plan(rules, planPieces(rules, this.lengths.budget));
    this.hindrances.notePlan(plan);
    return partition(plan, this.lengths, this.subMethods, firstIndex);
  }

  private analyse(code: CodeChunk): MethodAnalysis {
    return this.analyseReachable(this.flowOf(code));
  }

  private analyseReachable(flow: TypeFlow): MethodAnalysis {
    const reachable = flow.graph.hasDeadCode ? this.flowOf(rewriteCode(flow, () => false)) : flow;
    return new MethodAnalysis(reachable, this.loaded, this.options.mostArguments);
  }

  private flowOf(code: CodeChunk): TypeFlow {
    return new TypeFlow({ ...this.method, code }, this.original.facts, this.original.emptyStack);
  }
}

function advance(from: Outcome, cut: Cut, stackWords = 0): Outcome {
  const carried = new Map(from.carried);
  cut.carried?.forEach((cells, kind) => carried.set(kind, cells + (carried.get(kind) ?? 0)));
  return {
    ...from,
    code: cut.code,
    parts: [...from.parts, ...cut.parts],
    length: new CodeLayout(cut.code).length,
    stackWords: from.stackWords + stackWords,
    carried,
  };
}

/**
 * Outlining before partitioning means analysing the method again. For a long method, that pays only if the regions are
 * a good share of it, or if one of them holds a loop, which runs faster in one piece.
 */
function isWorthOutliningFirst(analysis: MethodAnalysis, { size, regions }: OutlinePlanner): boolean {
  if (size < Threshold.SEARCHED_CLOSELY || size < Threshold.WORTH_OUTLINING * analysis.sizeOf(0, analysis.code.length))
    return true;
  const loopHeads = analysis.loopHeads();
  const countBefore = (position: number): number =>
    countWhile(loopHeads.length, (index) => loopHeads[index] < position);
  return regions.some(({ start, end }) => countBefore(start) < countBefore(end));
}
