import { fallsThrough, OPCODES } from '../../jvm/opcode-table.js';
import { accessAt } from '../emit/slots.js';
import type { MethodAnalysis } from '../method-analysis.js';
import { LONGEST_EPILOGUE, MOST_STACK_WORDS, MOST_TAIL_DEPTH } from '../thresholds.js';
import type { CallingConvention } from './calling-convention.js';
import type { CollapsedCode } from './collapsed-code.js';
import { type Candidate, describeRegion, type Footprint } from './describe-region.js';
import { Epilogues } from './epilogues.js';
import { NEVER, type Region, RETURNS } from './region.js';
import { Extents } from './extents.js';

const MOST_STACK_INPUTS = 6;
const MOST_SLOTS = 120;
const MOST_TRIES = 12;
// In place of an exit: the code continues at more than one position, and so is no region.
const SEVERAL = -3;
// A candidate's numbers in `ends` are the first seven fields of `Candidate`, in order, then an upper bound of its bytes
// in a sub-method, and then 1 if it contains a return.
const END_FIELDS = 9;

/** What a search for regions wants. */
export interface Search {
  /** The bytes that a region must save. */
  readonly leastGain: number;
  /**
   * Whether calls may nest deeply and take many arguments. That is allowed only when nothing else reaches the target.
   */
  readonly allowsDeepCalls: boolean;
}

/** Finds the longest region that starts at a given place, in code where earlier regions have become calls. */
export class RegionFinder {
  /** The bytes that the last search looked at. */
  scanned = 0;
  private readonly analysis: MethodAnalysis;
  private readonly collapsed: CollapsedCode;
  private readonly convention: CallingConvention;
  private readonly epilogues: Epilogues;
  private readonly extents: Extents;
  private readonly mostLocalInputs: number;
  // For each block or slot, the number of the last search that jumped to it, used it or wrote it. So nothing needs
  // clearing.
  private readonly targetMarks: Int32Array;
  private readonly usedMarks: Int32Array;
  private readonly writtenMarks: Int32Array;
  // The candidates of the current search, END_FIELDS numbers each. Nearly every instruction is one, so objects would be
  // slow.
  private readonly ends: Int32Array;
  private search = 0;
  // How many slots the scanned code reads before it writes them. Nearly all of those become arguments.
  private inputCount = 0;
  // The `framingSize` of the last region, as an estimate for the next.
  private lastFraming = 0;
  // How many jump targets lie outside the code scanned so far. If there is just one, the XOR of them all is its
  // position.
  private exitCount = 0;
  private exitXor = 0;
  private backwardExits = 0;

  constructor(analysis: MethodAnalysis, collapsed: CollapsedCode, convention: CallingConvention, budget: number) {
    // If the method is partitioned afterwards, a call and the loads of all its arguments must fit into one part.
    this.mostLocalInputs = Math.max(8, budget / 20);
    this.analysis = analysis;
    this.collapsed = collapsed;
    this.convention = convention;
    this.epilogues = new Epilogues(analysis, LONGEST_EPILOGUE * budget);
    this.extents = new Extents(analysis);
    this.targetMarks = new Int32Array(analysis.graph.blockCount + 1);
    this.usedMarks = new Int32Array(analysis.graph.maxLocals);
    this.writtenMarks = new Int32Array(analysis.graph.maxLocals);
    this.ends = new Int32Array(END_FIELDS * Math.min(budget, analysis.code.length));
  }

  /** A region that makes a method of at most `limit` bytes, which is within the budget. */
  find(start: number, limit: number, search: Search): Region | undefined {
    const { leastGain, allowsDeepCalls } = search;
    const footprint: Footprint = { start, used: [], written: [] };
    const { ends } = this;
    // Checking a candidate's variables is slow. So the ends are sorted into four kinds, and only the last few of each
    // are tried: no result on the stack, one result there, no stores at all, and the end of a loop.
    const tries = [0, 0, 0, 0];
    for (let at = this.scan(footprint, limit, search) - END_FIELDS; at >= 0; at -= END_FIELDS) {
      if (ends[at + 7] > limit - Math.min(this.lastFraming, limit / 8)) continue;
      const sort = this.endsLoop(ends[at]) ? 3 : ends[at + 6] === 0 ? 2 : ends[at + 4];
      if (tries[sort]++ >= MOST_TRIES) continue;
      const candidate: Candidate = {
        end: ends[at],
        exit: ends[at + 1],
        size: ends[at + 2],
        floor: ends[at + 3],
        stackOutputs: ends[at + 4],
        usedCount: ends[at + 5],
        writtenCount: ends[at + 6],
      };
      // No call is shorter than three bytes.
      if (candidate.size - 3 < leastGain) break;
      const region = this.describe(footprint, candidate, ends[at + 8] === 1);
      if (region === undefined || candidate.size - region.callSize < leastGain) continue;
      this.lastFraming = region.framingSize;
      if (ends[at + 7] + region.framingSize > limit) continue;
      if (allowsDeepCalls || region.localInputs.length <= this.mostLocalInputs) return region;
    }
    return undefined;
  }

  /**
   * If a candidate has too many results, or both returns and continues, it is tried again with a copy of the epilogue.
   */
  private describe(footprint: Footprint, candidate: Candidate, returns: boolean): Region | undefined {
    const { analysis, collapsed, convention } = this;
    const { end, exit, floor } = candidate;
    const plain =
      returns && exit >= 0 ? undefined : describeRegion(analysis, collapsed, convention, footprint, candidate);
    const epilogue = plain === undefined && exit >= end ? this.epilogues.at(exit) : undefined;
    if (epilogue === undefined || epilogue.floor < floor) return plain;
    const ending = { ...candidate, exit: RETURNS, stackOutputs: 0, epilogue };
    const region = describeRegion(analysis, collapsed, convention, footprint, ending);
    return region !== undefined && region.slotWords.size <= MOST_SLOTS ? region : undefined;
  }

  private endsLoop(end: number): boolean {
    const { code } = this.analysis;
    return code.targetCountAt(end - 1) > 0 && code.targetAt(end - 1, 0) < end;
  }

  /**
   * Scans forward from the start, and records in `ends` each position at which the control flow and the operand stack
   * would let a region end. Returns the number of array elements filled.
   */
  private scan(footprint: Footprint, limit: number, { leastGain, allowsDeepCalls }: Search): number {
    const { collapsed, ends } = this;
    const { code, flow, graph, mostArguments } = this.analysis;
    const { always, inside } = this.extents;
    const { start, used, written } = footprint;
    this.search++;
    this.exitCount = this.exitXor = this.backwardExits = this.inputCount = 0;
    let floor = flow.depthAt(start);
    const lowestFloor = floor - MOST_STACK_INPUTS;
    let filled = 0;
    let size = 0;
    let bound = 0;
    let mustReach = start;
    let returns = false;
    for (let position = start, blockEnd = start; position < code.length;) {
      if (always !== undefined && position - always.before[position] < start) break;
      const region = collapsed.regionAt(position);
      if (position >= blockEnd) {
        const block = graph.blockAt(position);
        blockEnd = graph.endOf(block);
        if (position === graph.startOf(block) && position > start) {
          if (position - inside.before[block] < start) break;
          mustReach = Math.max(mustReach, position + inside.after[block]);
          if (this.targetMarks[block] === this.search) this.countExit(position, -1);
        }
        if (region === undefined) floor = Math.min(floor, this.analysis.floorAt(position));
      }
      const end = region?.end ?? position + 1;
      const bytes = collapsed.sizeAt(position);
      let falls = true;
      size += bytes;
      bound += bytes;
      if (region === undefined) {
        const access = accessAt(code, position);
        if (access !== undefined) this.noteSlot(footprint, code.operandAt(position), access.writes);
        const displaced = access?.writes ? this.analysis.displacedSlotAt(position) : undefined;
        if (displaced !== undefined) this.noteSlot(footprint, displaced, true);
        // The variable may get a slot above 3, which has no one-byte load or store.
        if (access !== undefined && bytes === 1) bound++;
        if (always !== undefined) mustReach = Math.max(mustReach, position + always.after[position]);
        floor = Math.min(floor, flow.floors[position]);
        if (end === blockEnd) {
          this.noteTargets(start, position);
          returns ||= OPCODES[code.opcodeAt(position)].flow === 'return';
          falls = fallsThrough(code.opcodeAt(position));
        }
      } else {
        if (!allowsDeepCalls && (region.stackWords > MOST_STACK_WORDS || region.tailDepth >= MOST_TAIL_DEPTH)) break;
        for (const { slot } of region.localInputs) this.noteSlot(footprint, slot, false);
        for (const slot of region.released) this.noteSlot(footprint, slot, true);
        if (region.output !== undefined && region.output.slot >= 0) this.noteSlot(footprint, region.output.slot, true);
        falls = region.exit === end;
        if (region.exit >= 0 && !falls) this.noteTarget(start, position, region.exit);
        floor = Math.min(floor, region.floor);
        returns ||= region.exit === RETURNS;
      }
      if (bound > limit || floor < lowestFloor || used.length > MOST_SLOTS) break;
      // `this` and the marker parameter may come on top.
      if (this.inputCount > mostArguments - 2) break;
      if (this.backwardExits > (returns ? 0 : 1)) break;
      position = end;
      if (size <= leastGain || mustReach >= end) continue;
      const exit = soleExit(this.exitCount, this.exitXor, falls ? end : undefined, returns);
      const stackOutputs = exit < 0 ? 0 : flow.depthAt(exit) - floor;
      if (exit === SEVERAL || stackOutputs > 1) continue;
      if (returns && exit >= 0 && (exit < end || this.epilogues.at(exit) === undefined)) continue;
      ends[filled++] = end;
      ends[filled++] = exit;
      ends[filled++] = size;
      ends[filled++] = floor;
      ends[filled++] = stackOutputs;
      ends[filled++] = used.length;
      ends[filled++] = written.length;
      ends[filled++] = bound;
      ends[filled++] = Number(returns);
    }
    this.scanned = size;
    return filled;
  }

  private noteSlot({ used, written }: Footprint, slot: number, writes: boolean): void {
    const { usedMarks, writtenMarks, search } = this;
    if (usedMarks[slot] !== search) used.push(slot);
    if (usedMarks[slot] !== search && !writes) this.inputCount++;
    if (writes && writtenMarks[slot] !== search) written.push(slot);
    usedMarks[slot] = search;
    if (writes) writtenMarks[slot] = search;
  }

  private noteTargets(start: number, position: number): void {
    const { code } = this.analysis;
    for (let index = code.targetCountAt(position) - 1; index >= 0; index--)
      this.noteTarget(start, position, code.targetAt(position, index));
  }

  private noteTarget(start: number, position: number, target: number): void {
    const block = this.analysis.graph.blockAt(target);
    if ((target >= start && target <= position) || this.targetMarks[block] === this.search) return;
    this.targetMarks[block] = this.search;
    this.countExit(target, 1);
    if (target < start) this.backwardExits++;
  }

  private countExit(target: number, change: number): void {
    this.exitCount += change;
    this.exitXor ^= target;
  }
}

function soleExit(jumpCount: number, jumpTarget: number, fallsTo: number | undefined, returns: boolean): number {
  const exit = fallsTo ?? (jumpCount > 0 ? jumpTarget : undefined);
  if (exit === undefined) return returns ? RETURNS : NEVER;
  return jumpCount > 1 || (jumpCount === 1 && jumpTarget !== exit) ? SEVERAL : exit;
}
