import { type Block, ENTRY } from '../../analysis/flow-graph.js';
import type { MethodAnalysis } from '../method-analysis.js';

/**
 * For each position or block: if a region contains it, the region must contain so many instructions before it, and so
 * many after it. Most of the distances are 0, and the pages of memory that hold only those are never used.
 */
class Extent {
  readonly before: Int32Array;
  readonly after: Int32Array;

  constructor(length: number) {
    this.before = new Int32Array(length);
    this.after = new Int32Array(length);
  }

  widen(index: number, before: number, after: number): void {
    if (before > this.before[index]) this.before[index] = before;
    if (after > this.after[index]) this.after[index] = after;
  }
}

/**
 * The instructions that must end up in the same method, such as a `new` and its constructor call, or a jump and its
 * target. The extent of a pinned instruction starts at -1, so no region can contain it.
 */
export class Extents {
  /** The extents of instructions, by position. Undefined if the method has no pins, allocations or locks. */
  readonly always: Extent | undefined;
  /**
   * The extents of block starts, by block. They do not apply to a region's first instruction, which any code may jump
   * to.
   */
  readonly inside: Extent;

  constructor({ code, graph, firstSources, lastSources, pins, constructions, monitors }: MethodAnalysis) {
    const hasAny = pins.size + constructions.size > 0 || monitors !== undefined;
    this.always = hasAny ? new Extent(code.length) : undefined;
    this.inside = new Extent(graph.blockCount);
    const widenBlock = (block: Block, first: number, last: number): void =>
      this.inside.widen(block, graph.startOf(block) - first, last - graph.startOf(block));
    for (let block = ENTRY; block < graph.blockCount; block++)
      widenBlock(block, firstSources[block], lastSources[block]);
    const widenAll = (positions: readonly number[], first: number, last: number): void => {
      for (const position of positions) this.always?.widen(position, position - first, last - position);
    };
    widenAll([...pins.keys()], -1, 0);
    for (const positions of constructions.values()) widenAll(positions, positions[0], positions[positions.length - 1]);
    // The JIT pairs `monitorenter` and `monitorexit` by tracing the object through locals, so the loads of it stay with
    // them.
    for (const { setUp, enter, exits, first, last } of monitors?.all ?? [])
      widenAll([setUp, enter - 1, enter, ...exits, ...exits.map((exit) => exit - 1)], first, last);
    // A handler covers all of a region or none of it, unless it lies wholly inside.
    for (const { start, end, target } of graph.catches) {
      for (const boundary of end < code.length ? [start, end] : [start]) {
        widenBlock(graph.blockAt(boundary), Math.min(start, target), Math.max(end - 1, target));
      }
    }
  }
}
