import { TypeFlow } from '../analysis/type-flow.js';
import { CodeLayout } from '../classfile/write/code-layout.js';
import { JIT_LIMIT, MAX_U2 } from '../jvm/limits.js';
import { countWhile } from '../jvm/binary-search.js';
import { OPCODES } from '../jvm/opcode-table.js';
import type { MethodWithCode } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import { rewriteCode } from './code-copier.js';
import { OutlinePlanner } from './outline/outline-planner.js';
import { outline } from './outline/outline-writer.js';
import type { Region } from './outline/region.js';
import { partition } from './partition/partition.js';
import { Terrain } from './partition/terrain.js';
import { inlineSubroutines } from './prepare/subroutines.js';
import { divideSwitches } from './prepare/switches.js';
import type { Cut, SubMethods } from './sub-methods.js';
import { type Pin, Survey } from './survey.js';

// In a part of at most this many bytes, no jump needs widening and the operand stack stays within its limit.
const LARGEST_PART = 32000;

// HotSpot stops inlining once a method and what it has inlined come to 8,000 bytes (`DesiredMethodLimit`).
const LARGEST_CALLING_PART = 3000;

// Smaller regions are unlikely to make up nearly all of a longer method, and looking for them takes time.
const SEARCHED_CLOSELY = 32000;

/** How far the splitting of a method has come. */
export interface Outcome extends Cut {
  /** An upper bound of the bytes in `code`. */
  readonly length: number;
  /** An estimate of the thread stack that the sub-methods need, in words. */
  readonly stackWords: number;
}

/** What stood in the way of the target. */
export interface Hindrances {
  readonly pins: Set<Pin>;
  readonly uncarriedClasses: Set<string>;
  hasTangledSubroutines: boolean;
}

/** Brings one method down to a target, by the cheapest means that gets there. */
export class MethodSplitter {
  readonly hindrances: Hindrances = { pins: new Set(), uncarriedClasses: new Set(), hasTangledSubroutines: false };
  private readonly method: MethodWithCode;
  private readonly original: TypeFlow;
  private readonly subMethods: SubMethods;
  private readonly target: number;
  private readonly budget: number;

  constructor(original: TypeFlow, subMethods: SubMethods, target: number) {
    this.method = original.graph.method;
    this.original = original;
    this.subMethods = subMethods;
    this.target = target;
    this.budget = Math.min(
      target,
      target <= JIT_LIMIT && isFullOfCalls(original.code) ? LARGEST_CALLING_PART : LARGEST_PART,
    );
  }

  /** An outcome without parts means that nothing could be moved. */
  split(length: number): Outcome {
    const flow = this.original;
    const start = { code: flow.code, parts: [], length, stackWords: 0 };
    if (!flow.graph.hasSubroutines) return this.shorten(start, flow);
    const inlined = inlineSubroutines(flow);
    this.hindrances.hasTangledSubroutines = inlined === undefined;
    return inlined === undefined ? start : this.shorten(start, this.analyse(inlined));
  }

  // It recurses only on code that is a good deal shorter.
  private shorten(from: Outcome, flow: TypeFlow): Outcome {
    const { budget, target } = this;
    let survey = this.survey(flow);
    const divided = divideSwitches(survey, budget);
    if (divided !== undefined) survey = new Survey(this.analyse(divided.code));

    // Outlining allocates nothing, so it comes first: large regions, then smaller ones if that finishes the job.
    const planner = new OutlinePlanner(survey, target <= JIT_LIMIT ? budget : target, budget, divided?.starts ?? []);
    planner.gather(budget / 4);
    const largeRegions = isWorthOutliningFirst(survey, planner) ? [...planner.regions] : [];
    if (planner.size > target && planner.size < Math.max(4 * target, SEARCHED_CLOSELY))
      planner.gather(Math.max(budget / 16, 8));
    if (planner.size <= target) return this.outline(from, survey, planner.regions);

    planner.target = target;
    let best = largeRegions.length === 0 && survey.code === from.code ? from : this.outline(from, survey, largeRegions);
    const partitioned = this.partition(best, largeRegions.length === 0 ? survey : this.survey(this.analyse(best.code)));
    if (partitioned !== undefined && partitioned.length <= target) return partitioned;
    if (partitioned !== undefined && partitioned.length < 0.9 * Math.min(best.length, from.length)) {
      best = this.shorten(partitioned, this.analyse(partitioned.code));
      if (best.length <= target) return best;
    }

    for (const pin of survey.pins.values()) this.hindrances.pins.add(pin);
    // A store that stays takes three bytes, and its value at least one more.
    const pinnedSize = 4 * [...survey.pins.values()].filter((pin) => pin === 'finalStore').length;
    if (best.length <= MAX_U2 && pinnedSize > Math.max(target, JIT_LIMIT)) return best;

    // Many tiny sub-methods, or a long chain of calls, are worth it only to get under a limit.
    planner.allowDeepCalls();
    for (let gain = budget / 4; gain >= 1; gain /= 4) planner.gather(gain);
    planner.gather(1);
    const squeezed = this.outline(from, survey, planner.regions);
    const crossesLimit = [target, JIT_LIMIT].some((limit) => squeezed.length <= limit && best.length > limit);

    return crossesLimit || (best.length > MAX_U2 && squeezed.length < best.length) ? squeezed : best;
  }

  private outline(from: Outcome, survey: Survey, regions: readonly Region[]): Outcome {
    const cut =
      regions.length === 0
        ? { code: survey.code, parts: [] }
        : outline(survey, regions, this.subMethods, from.parts.length);
    return this.advance(
      from,
      cut,
      regions.reduce((most, { stackWords }) => Math.max(most, stackWords), 0),
    );
  }

  private partition(from: Outcome, survey: Survey): Outcome | undefined {
    // Such a constructor may keep its uninitialised `this` anywhere.
    if (this.method.name === '<init>' && survey.writtenSlots.has(0)) return undefined;
    const terrain = Terrain.prepare(survey, this.budget, (code) => this.analyse(code));
    for (const className of terrain.obstacles) this.hindrances.uncarriedClasses.add(className);
    const cut = partition(terrain, { target: this.target, budget: this.budget }, this.subMethods, from.parts.length);
    return cut && this.advance(from, cut);
  }

  private advance(from: Outcome, { code, parts }: Cut, stackWords = 0): Outcome {
    return {
      code,
      parts: [...from.parts, ...parts],
      length: new CodeLayout(code).length,
      stackWords: from.stackWords + stackWords,
    };
  }

  private survey(flow: TypeFlow): Survey {
    return new Survey(flow.graph.hasDeadCode ? this.analyse(rewriteCode(flow, () => false)) : flow);
  }

  private analyse(code: CodeChunk): TypeFlow {
    return new TypeFlow({ ...this.method, code }, this.original.facts, this.original.emptyStack);
  }
}

/**
 * What is left after outlining is analysed again to be partitioned. In a long method, a few regions do not repay that,
 * unless one holds a loop, which runs faster whole.
 */
function isWorthOutliningFirst(survey: Survey, { size, regions }: OutlinePlanner): boolean {
  if (size < SEARCHED_CLOSELY || size < 0.75 * survey.sizeOf(0, survey.code.length)) return true;
  const loopHeads = survey.graph.blocks.map(({ start }) => start).filter((start) => survey.lastSourceOf(start) > start);
  const countBefore = (position: number): number =>
    countWhile(loopHeads.length, (index) => loopHeads[index] < position);
  return regions.some(({ start, end }) => countBefore(start) < countBefore(end));
}

function isFullOfCalls(code: CodeChunk): boolean {
  let calls = 0;
  for (let position = 0; position < code.length; position++)
    if (OPCODES[code.opcodeAt(position)].form === 'method') calls++;
  return 16 * calls > code.length;
}
