import { intArray } from '../support/slab.js';

/**
 * The work list of a data flow analysis. It holds the ranks of blocks, from 0 to `size - 1`, and hands them out in
 * ascending sweeps. A rank that is lower than the last one taken waits for the next sweep. Otherwise, in a method with
 * many loops, a change in each loop would send the analysis through all of the code after it again.
 */
export class SweepQueue {
  private readonly size: number;
  // A bit for each rank.
  private readonly queued: Int32Array;
  // A binary heap of sweep * size + rank.
  private readonly heap: number[] = [];
  private cursor = -1;
  private sweepStart = 0;

  constructor(size: number) {
    this.size = size;
    this.queued = intArray((size + 31) >> 5);
  }

  add(rank: number): void {
    if (this.queued[rank >> 5] & (1 << rank)) return;
    this.queued[rank >> 5] |= 1 << rank;
    const { heap } = this;
    const key = this.sweepStart + rank + (rank > this.cursor ? 0 : this.size);
    let at = heap.length;
    for (; at > 0 && heap[(at - 1) >> 1] > key; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
    heap[at] = key;
  }

  /** The next rank, or -1 when none is left. */
  take(): number {
    const { heap } = this;
    if (heap.length === 0) return -1;
    const first = heap[0];
    const last = heap.pop() as number;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1] < heap[child]) child++;
      if (heap[child] >= last) break;
      heap[at] = heap[child];
    }
    if (heap.length > 0) heap[at] = last;
    this.cursor = first % this.size;
    this.sweepStart = first - this.cursor;
    this.queued[this.cursor >> 5] &= ~(1 << this.cursor);
    return this.cursor;
  }
}
