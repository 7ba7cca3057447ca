import { fallsThrough, OPCODES } from '../../jvm/opcode-table.js';
import { accessAt } from '../slots.js';
import type { Survey } from '../survey.js';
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
  /** By position, the outermost region that starts there. */
  readonly regionAt: (Region | undefined)[];
  /** The bytes that the last search looked at. */
  scanned = 0;
  allowsDeepCalls = false;
  private readonly survey: Survey;
  private readonly ties: Ties;
  private readonly jumpPenalty: number;
  private readonly mostLocalInputs: number;
  // Each holds the number of the last search that met the jump target, or used or wrote the slot.
  private readonly targetMarks: Int32Array;
  private readonly usedMarks: Int32Array;
  private readonly writtenMarks: Int32Array;
  // Nearly every instruction is a possible end, so each is a row of a candidate's fields, and not an object.
  private readonly ends: number[] = [];
  private search = 0;

  /** `jumpPenalty` is the bytes to add for each jump, which may need widening. */
  constructor(survey: Survey, jumpPenalty: number, budget: number) {
    // If the method is partitioned later, one part must hold a call and the loads of all its arguments.
    this.mostLocalInputs = Math.max(8, budget / 20);
    this.survey = survey;
    this.ties = new Ties(survey);
    this.jumpPenalty = jumpPenalty;
    this.regionAt = new Array<Region | undefined>(survey.code.length);
    this.targetMarks = new Int32Array(survey.code.length + 1);
    this.usedMarks = new Int32Array(survey.graph.maxLocals);
    this.writtenMarks = new Int32Array(survey.graph.maxLocals);
  }

  /** The bytes of the instruction or call at a position. */
  sizeAt(position: number): number {
    const region = this.regionAt[position];
    if (region !== undefined)
      return region.callSize + (region.exit >= 0 && region.exit !== region.end ? this.jumpPenalty : 0);
    const isJump = this.jumpPenalty > 0 && OPCODES[this.survey.code.opcodeAt(position)].form === 'jump';
    return this.survey.sizeOf(position, position + 1) + (isJump ? this.jumpPenalty : 0);
  }

  after(position: number): number {
    return this.regionAt[position]?.end ?? position + 1;
  }

  /** A region that makes a method of at most `limit` bytes and saves at least `leastGain`. */
  find(start: number, limit: number, leastGain: number): Region | undefined {
    const footprint: Footprint = { start, used: [], written: [] };
    const { ends } = this;
    // Whether the locals allow a cut is costly to tell, so only a few of each sort of end are tried.
    const tries = [0, 0, 0];
    for (let at = this.scan(footprint, limit - FRAMING_SIZE, leastGain) - END_FIELDS; at >= 0; at -= END_FIELDS) {
      const sort = ends[at + 6] === 0 ? 2 : ends[at + 4];
      if (tries[sort]++ >= MOST_TRIES) continue;
      const [end, exit, size, floor, stackOutputs, usedCount, writtenCount] = ends.slice(at, at + END_FIELDS);
      const candidate: Candidate = { end, exit, size, floor, stackOutputs, usedCount, writtenCount };
      const region = describeRegion(this.survey, this.regionAt, footprint, candidate);
      if (region === undefined || candidate.size - region.callSize < leastGain) continue;
      if (this.allowsDeepCalls || region.localInputs.length <= this.mostLocalInputs) return region;
    }
    return undefined;
  }

  /** Puts into `ends` every end at which control flow and the stack allow a cut, and gives how much of it is filled. */
  private scan({ start, used, written }: Footprint, limit: number, leastSize: number): number {
    const { code, flow, floors } = this.survey;
    const { always, inside } = this.ties;
    const { targetMarks, usedMarks, writtenMarks } = this;
    const search = ++this.search;
    const { ends } = this;
    let filled = 0;
    let position = start;
    let [size, bound, tiedUpTo, floor, returns] = [0, 0, start, flow.stacks[start].depth, false];
    const lowestFloor = floor - MOST_STACK_INPUTS;
    // The jump targets outside the code so far. Their XOR is the target itself whenever there is just one.
    let [exitCount, exitXor, backwardExits] = [0, 0, 0];
    const noteTarget = (target: number): void => {
      if ((target >= start && target <= position) || targetMarks[target] === search) return;
      targetMarks[target] = search;
      exitCount++;
      exitXor ^= target;
      if (target < start) backwardExits++;
    };
    const noteSlot = (slot: number, writes: boolean): void => {
      if (usedMarks[slot] !== search) used.push(slot);
      if (writes && writtenMarks[slot] !== search) written.push(slot);
      usedMarks[slot] = search;
      if (writes) writtenMarks[slot] = search;
    };
    while (position < code.length && (always === undefined || always.first[position] >= start)) {
      if (position > start) {
        if (inside.first[position] < start) break;
        tiedUpTo = Math.max(tiedUpTo, inside.last[position]);
      }
      if (targetMarks[position] === search) {
        exitCount--;
        exitXor ^= position;
      }
      const region = this.regionAt[position];
      const end = region?.end ?? position + 1;
      const bytes = this.sizeAt(position);
      let falls: boolean;
      size += bytes;
      bound += bytes;
      if (region === undefined) {
        const opcode = code.opcodeAt(position);
        const access = accessAt(code, position);
        if (access !== undefined) noteSlot(code.operandAt(position), access.writes);
        // In its new slot, the variable may lose its one-byte instructions.
        if (access !== undefined && bytes === 1) bound++;
        if (OPCODES[opcode].flow !== 'next') code.forEachTarget(position, noteTarget);
        if (always !== undefined) tiedUpTo = Math.max(tiedUpTo, always.last[position]);
        floor = Math.min(floor, floors[position]);
        returns ||= OPCODES[opcode].flow === 'return';
        falls = fallsThrough(opcode);
      } else {
        if (!this.allowsDeepCalls && (region.stackWords > MOST_STACK_WORDS || region.tailDepth >= MOST_TAIL_DEPTH))
          break;
        for (const { slot } of region.localInputs) noteSlot(slot, false);
        if (region.output !== undefined && region.output.slot >= 0) noteSlot(region.output.slot, true);
        falls = region.exit === end;
        if (region.exit >= 0 && !falls) noteTarget(region.exit);
        floor = Math.min(floor, region.floor);
        returns ||= region.exit === RETURNS;
      }
      if (bound > limit || floor < lowestFloor || used.length > MOST_SLOTS || backwardExits + Number(returns) > 1)
        break;
      position = end;
      if (size <= leastSize || tiedUpTo >= end) continue;
      const exit = soleExit(exitCount, exitXor, falls ? end : undefined, returns);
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
}

function soleExit(jumpCount: number, jumpTarget: number, fallsTo: number | undefined, returns: boolean): number {
  const exit = fallsTo ?? (jumpCount > 0 ? jumpTarget : undefined);
  if (exit === undefined) return returns ? RETURNS : NEVER;
  return returns || jumpCount > 1 || (jumpCount === 1 && jumpTarget !== exit) ? SEVERAL : exit;
}
