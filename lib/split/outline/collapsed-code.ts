import { OPCODES } from '../../jvm/opcode-table.js';
import type { MethodAnalysis } from '../method-analysis.js';
import type { Region } from './region.js';

const STARTS = 1;
const ENDS = 2;

/** A view of a method's code in which each region that has been chosen so far counts as a single call. */
export class CollapsedCode {
  /** An upper bound of its bytes. */
  size: number;
  private readonly analysis: MethodAnalysis;
  private readonly jumpPenalty: number;
  // For each position, whether a region starts or ends there. It saves a map lookup at most positions.
  private readonly marks: Uint8Array;
  private readonly byStart = new Map<number, Region>();
  private readonly byEnd = new Map<number, Region>();

  /** `jumpPenalty` is the bytes to add for each jump, which may need widening. */
  constructor(analysis: MethodAnalysis, jumpPenalty: number) {
    this.analysis = analysis;
    this.jumpPenalty = jumpPenalty;
    this.marks = new Uint8Array(analysis.code.length + 1);
    const isJump = (position: number): boolean => OPCODES[analysis.code.opcodeAt(position)].form === 'jump';
    const jumpCount = jumpPenalty === 0 ? 0 : analysis.graph.findLastInstructions(isJump).length;
    this.size = analysis.sizeOf(0, analysis.code.length) + jumpCount * jumpPenalty;
  }

  /** The outermost region that starts at a position. */
  regionAt(position: number): Region | undefined {
    return this.marks[position] & STARTS ? this.byStart.get(position) : undefined;
  }

  regionEndingAt(position: number): Region | undefined {
    return this.marks[position] & ENDS ? this.byEnd.get(position) : undefined;
  }

  /** The bytes of the instruction or call at a position. */
  sizeAt(position: number): number {
    const region = this.regionAt(position);
    if (region !== undefined)
      return region.callSize + (region.exit >= 0 && region.exit !== region.end ? this.jumpPenalty : 0);
    const isJump = this.jumpPenalty > 0 && OPCODES[this.analysis.code.opcodeAt(position)].form === 'jump';
    return this.analysis.sizeOf(position, position + 1) + (isJump ? this.jumpPenalty : 0);
  }

  after(position: number): number {
    return this.regionAt(position)?.end ?? position + 1;
  }

  collapse(region: Region): void {
    this.marks[region.start] |= STARTS;
    this.marks[region.end] |= ENDS;
    this.byStart.set(region.start, region);
    this.byEnd.set(region.end, region);
    this.size += this.sizeAt(region.start) - region.size;
  }
}
