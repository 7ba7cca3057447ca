import { OPCODES } from '../jvm/opcode-table.js';
import type { Block, FlowGraph } from './flow-graph.js';
import { SweepQueue } from './sweep-queue.js';

/** Live variable analysis: which locals may be read again before they are overwritten. A long or double is its first slot. */
export class Liveness {
  private readonly graph: FlowGraph;
  private readonly width: number;
  // A bit for each slot, `width` words for each block.
  private readonly atStarts: Int32Array;
  private readonly scratch: Int32Array;
  private scratchPosition = -1;

  constructor(graph: FlowGraph) {
    this.graph = graph;
    this.width = (graph.maxLocals + 31) >> 5;
    this.atStarts = new Int32Array((graph.blockCount + 1) * this.width);
    this.scratch = new Int32Array(this.width);
    this.solve();
  }

  /** Whether the value that a slot has before an instruction may be read later. Reads in exception handlers count. */
  isLive(slot: number, position: number): boolean {
    const block = this.graph.blockAt(position);
    if (position === this.graph.startOf(block))
      return (this.atStarts[block * this.width + (slot >> 5)] & (1 << slot)) !== 0;
    if (position !== this.scratchPosition) this.walkBack(block, position);
    return (this.scratch[slot >> 5] & (1 << slot)) !== 0;
  }

  private solve(): void {
    const { graph } = this;
    const { ordered } = graph;
    const last = ordered.length - 1;
    // One backward pass is enough for code without loops. Only blocks with a back edge have to be visited again.
    const queue = new SweepQueue(ordered.length);
    for (let rank = last; rank >= 0; rank--) {
      this.update(ordered[rank]);
      if (this.goesBack(ordered[rank])) queue.add(last - rank);
    }
    let next = queue.take();
    if (next < 0) return;
    const { firsts, sources } = predecessorsIn(graph);
    for (; next >= 0; next = queue.take()) {
      const block = ordered[last - next];
      if (!this.update(block)) continue;
      for (let at = firsts[block]; at < firsts[block + 1]; at++) queue.add(last - graph.rankOf(sources[at] as Block));
    }
  }

  private goesBack(block: Block): boolean {
    const { graph } = this;
    for (let index = graph.edgeCountOf(block) - 1; index >= 0; index--)
      if (graph.rankOf(graph.edgeOf(block, index)) <= graph.rankOf(block)) return true;
    return false;
  }

  /** Works out anew what is live at the start of a block, and returns whether that has changed. */
  private update(block: Block): boolean {
    const base = block * this.width;
    this.walkBack(block, this.graph.startOf(block));
    let hasChanged = false;
    for (let word = 0; word < this.width; word++) {
      hasChanged ||= this.atStarts[base + word] !== this.scratch[word];
      this.atStarts[base + word] = this.scratch[word];
    }
    return hasChanged;
  }

  /** Leaves in `scratch` what is live before a position of the block. */
  private walkBack(block: Block, to: number): void {
    const { scratch, graph } = this;
    for (let word = 0; word < this.width; word++) scratch[word] = 0;
    for (let index = graph.successorCountOf(block) - 1; index >= 0; index--)
      this.addLiveAt(graph.successorOf(block, index));
    for (let position = graph.endOf(block) - 1; position >= to; position--) {
      const { form } = OPCODES[graph.code.opcodeAt(position)];
      const slot = graph.code.operandAt(position);
      if (form === 'store') scratch[slot >> 5] &= ~(1 << slot);
      else if (form === 'load' || form === 'increment') scratch[slot >> 5] |= 1 << slot;
    }
    for (const { target } of graph.catchesOf(block)) this.addLiveAt(graph.blockAt(target));
    this.scratchPosition = to;
  }

  private addLiveAt(block: Block): void {
    for (let word = 0; word < this.width; word++) this.scratch[word] |= this.atStarts[block * this.width + word];
  }
}

/** The reachable blocks with an edge to a block `b` are those in `sources` from `firsts[b]` up to `firsts[b + 1]`. */
function predecessorsIn(graph: FlowGraph): { firsts: Int32Array; sources: Int32Array } {
  const forEachEdge = (visit: (from: Block, to: Block) => void): void => {
    for (const block of graph.ordered)
      for (let index = graph.edgeCountOf(block) - 1; index >= 0; index--) visit(block, graph.edgeOf(block, index));
  };
  const firsts = new Int32Array(graph.blockCount + 1);
  forEachEdge((_, to) => firsts[to]++);
  for (let block = 1; block < firsts.length; block++) firsts[block] += firsts[block - 1];
  const sources = new Int32Array(firsts[graph.blockCount]);
  forEachEdge((from, to) => (sources[--firsts[to]] = from));
  return { firsts, sources };
}
