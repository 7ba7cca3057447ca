// Which locks the code holds at each instruction. Unlike the splitter's pairing of monitors, this never gives up on odd
// code.
import { type Block, type Catch, ENTRY, type FlowGraph } from '../../analysis/flow-graph.js';
import { Opcode } from '../../jvm/opcodes.js';

export interface Lock {
  readonly outer: Lock | undefined;
  /** The variable that keeps the object, if the code shows one. */
  readonly slot: number | undefined;
}

export class Locks {
  // By position, the innermost lock before and after the instruction.
  private readonly before = new Map<number, Lock | undefined>();
  private readonly after = new Map<number, Lock | undefined>();

  constructor(graph: FlowGraph) {
    const { code } = graph;
    // Each block takes its locks from the first path that reaches it. For a handler that is the start of its range.
    const reached = new Map<Block, Lock | undefined>([[ENTRY, undefined]]);
    for (const [block, entering] of reached) {
      let lock = entering;
      for (const { target } of rowsThatApply(graph.catchesOf(block)))
        if (!reached.has(graph.blockAt(target))) reached.set(graph.blockAt(target), lock);
      for (let position = graph.startOf(block); position < graph.endOf(block); position++) {
        if (lock) this.before.set(position, lock);
        if (code.opcodeAt(position) === Opcode.MONITORENTER) lock = { outer: lock, slot: slotOfLock(graph, position) };
        if (code.opcodeAt(position) === Opcode.MONITOREXIT) lock = lock?.outer;
        if (lock) this.after.set(position, lock);
      }
      for (const successor of graph.successorsOf(block)) if (!reached.has(successor)) reached.set(successor, lock);
    }
  }

  heldBefore(position: number): Lock | undefined {
    return this.before.get(position);
  }

  heldAfter(position: number): Lock | undefined {
    return this.after.get(position);
  }

  /** Whether a handler lies inside a synchronized block whose lock is not among those `held`. */
  isInside({ target }: Catch, held: Lock | undefined): boolean {
    const expected = this.heldBefore(target);
    while (held !== undefined && held !== expected) held = held.outer;
    return held !== expected;
  }
}

export const catchesAll = ({ catchType }: Catch): boolean => catchType === undefined;

/** The rows up to the first that catches everything. */
function rowsThatApply(rows: readonly Catch[]): readonly Catch[] {
  return rows.slice(0, rows.findIndex(catchesAll) + 1 || rows.length);
}

/** Compilers hand `monitorenter` its object by `dup; astore` or by `aload`, and `monitorexit` by `aload`. */
export function slotOfLock(graph: FlowGraph, position: number): number | undefined {
  const { code } = graph;
  if (graph.isTargetAt(position)) return undefined;
  const isStored = code.opcodeAt(position - 1) === Opcode.ASTORE && code.opcodeAt(position - 2) === Opcode.DUP;
  return isStored || code.opcodeAt(position - 1) === Opcode.ALOAD ? code.operandAt(position - 1) : undefined;
}
