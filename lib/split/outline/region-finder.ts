import { fallsThrough, OPCODES } from '../../jvm/opcode-table.js';
import { accessAt } from '../slots.js';
import type { Survey } from '../survey.js';
import type { CollapsedCode } from './collapsed-code.js';
import { type Candidate, describeRegion, type Footprint } from './describe-region.js';
import { NEVER, type Region, RETURNS } from './region.js';
import { Ties } from './ties.js';

const MOST_STACK_INPUTS = 6;
const MOST_SLOTS = 120;
const MOST_TRIES = 12;
// Room for loading the inputs and returning the result.
const FRAMING_SIZE = 2 * MOST_STACK_INPUTS + 4;
const SEVERAL = -3;
const END_FIELDS = 7;
// Code that would nest deeper is partitioned instead. The first is a quarter of the JVM's default thread stack.
// The second is low because the rest of any method is a region, and a chain of those would make recursion costly.
const MOST_STACK_WORDS = 32768;
const MOST_TAIL_DEPTH = 4;

/** Finds the longest region that starts at a given place, in code where earlier regions have become calls. */
export class RegionFinder {
  /** The bytes that the last search looked at. */
  scanned = 0;
  allowsDeepCalls = false;
  private readonly survey: Survey;
  private readonly collapsed: CollapsedCode;
  private readonly ties: Ties;
  private readonly mostLocalInputs: number;
  // Each holds the number of the last search that jumped to the block, or used or wrote the slot.
  private readonly targetMarks: Int32Array;
  private readonly usedMarks: Int32Array;
  private readonly writtenMarks: Int32Array;
  // Nearly every instruction is a possible end, so each is a row of a candidate's fields, and not an object.
  private readonly ends: Int32Array;
  private search = 0;
  // The jump targets outside the code scanned so far. Their XOR is the target itself whenever there is just one.
  private exitCount = 0;
  private exitXor = 0;
  private backwardExits = 0;

  constructor(survey: Survey, collapsed: CollapsedCode, budget: number) {
    // If the method is partitioned later, one part must hold a call and the loads of all its arguments.
    this.mostLocalInputs = Math.max(8, budget / 20);
    this.survey = survey;
    this.collapsed = collapsed;
    this.ties = new Ties(survey);
    this.targetMarks = new Int32Array(survey.graph.blocks.length);
    this.usedMarks = new Int32Array(survey.graph.maxLocals);
    this.writtenMarks = new Int32Array(survey.graph.maxLocals);
    this.ends = new Int32Array(END_FIELDS * Math.min(budget, survey.code.length));
  }

  /** A region that makes a method of at most `limit` bytes, within the budget, and saves at least `leastGain`. */
  find(start: number, limit: number, leastGain: number): Region | undefined {
    const footprint: Footprint = { start, used: [], written: [] };
    const { ends } = this;
    // Whether the locals allow a cut is costly to tell, so only a few of each sort of end are tried.
    const tries = [0, 0, 0, 0];
    for (let at = this.scan(footprint, limit - FRAMING_SIZE, leastGain) - END_FIELDS; at >= 0; at -= END_FIELDS) {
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
      const region = describeRegion(this.survey, this.collapsed, footprint, candidate);
      if (region === undefined || candidate.size - region.callSize < leastGain) continue;
      if (this.allowsDeepCalls || region.localInputs.length <= this.mostLocalInputs) return region;
    }
    return undefined;
  }

  private endsLoop(end: number): boolean {
    const { code } = this.survey;
    return code.targetCountAt(end - 1) > 0 && code.targetAt(end - 1, 0) < end;
  }

  /** Puts into `ends` every end at which control flow and the stack allow a cut, and gives how much of it is filled. */
  private scan(footprint: Footprint, limit: number, leastSize: number): number {
    const { collapsed, ends } = this;
    const { code, flow, graph } = this.survey;
    const { always, inside } = this.ties;
    const { start, used, written } = footprint;
    this.search++;
    this.exitCount = this.exitXor = this.backwardExits = 0;
    let floor = flow.stacks[start].depth;
    const lowestFloor = floor - MOST_STACK_INPUTS;
    let filled = 0;
    let size = 0;
    let bound = 0;
    let tiedUpTo = start;
    let returns = false;
    for (let position = start, blockEnd = start; position < code.length;) {
      if (always !== undefined && always.first[position] < start) break;
      const region = collapsed.regionAt(position);
      if (position >= blockEnd) {
        const block = graph.blockAt(position);
        blockEnd = block.end;
        if (position === block.start && position > start) {
          if (inside.first[block.index] < start) break;
          tiedUpTo = Math.max(tiedUpTo, inside.last[block.index]);
          if (this.targetMarks[block.index] === this.search) this.countExit(position, -1);
        }
        if (region === undefined) floor = Math.min(floor, this.survey.floorAt(position));
      }
      const end = region?.end ?? position + 1;
      const bytes = collapsed.sizeAt(position);
      let falls = true;
      size += bytes;
      bound += bytes;
      if (region === undefined) {
        const access = accessAt(code, position);
        if (access !== undefined) this.noteSlot(footprint, code.operandAt(position), access.writes);
        // In its new slot, the variable may lose its one-byte instructions.
        if (access !== undefined && bytes === 1) bound++;
        if (always !== undefined) tiedUpTo = Math.max(tiedUpTo, always.last[position]);
        floor = Math.min(floor, flow.floors[position]);
        if (end === blockEnd) {
          this.noteTargets(start, position);
          returns ||= OPCODES[code.opcodeAt(position)].flow === 'return';
          falls = fallsThrough(code.opcodeAt(position));
        }
      } else {
        if (!this.allowsDeepCalls && (region.stackWords > MOST_STACK_WORDS || region.tailDepth >= MOST_TAIL_DEPTH))
          break;
        for (const { slot } of region.localInputs) this.noteSlot(footprint, slot, false);
        if (region.output !== undefined && region.output.slot >= 0) this.noteSlot(footprint, region.output.slot, true);
        falls = region.exit === end;
        if (region.exit >= 0 && !falls) this.noteTarget(start, position, region.exit);
        floor = Math.min(floor, region.floor);
        returns ||= region.exit === RETURNS;
      }
      if (bound > limit || floor < lowestFloor || used.length > MOST_SLOTS) break;
      if (this.backwardExits > (returns ? 0 : 1)) break;
      position = end;
      if (size <= leastSize || tiedUpTo >= end) continue;
      const exit = soleExit(this.exitCount, this.exitXor, falls ? end : undefined, returns);
      const stackOutputs = exit < 0 ? 0 : flow.stacks[exit].depth - floor;
      if (exit === SEVERAL || stackOutputs > 1) continue;
      ends[filled++] = end;
      ends[filled++] = exit;
      ends[filled++] = size;
      ends[filled++] = floor;
      ends[filled++] = stackOutputs;
      ends[filled++] = used.length;
      ends[filled++] = written.length;
    }
    this.scanned = size;
    return filled;
  }

  private noteSlot({ used, written }: Footprint, slot: number, writes: boolean): void {
    const { usedMarks, writtenMarks, search } = this;
    if (usedMarks[slot] !== search) used.push(slot);
    if (writes && writtenMarks[slot] !== search) written.push(slot);
    usedMarks[slot] = search;
    if (writes) writtenMarks[slot] = search;
  }

  private noteTargets(start: number, position: number): void {
    const { code } = this.survey;
    for (let index = code.targetCountAt(position) - 1; index >= 0; index--)
      this.noteTarget(start, position, code.targetAt(position, index));
  }

  private noteTarget(start: number, position: number, target: number): void {
    const { index } = this.survey.graph.blockAt(target);
    if ((target >= start && target <= position) || this.targetMarks[index] === this.search) return;
    this.targetMarks[index] = this.search;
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
  return returns || jumpCount > 1 || (jumpCount === 1 && jumpTarget !== exit) ? SEVERAL : exit;
}
