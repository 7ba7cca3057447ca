// Chooses the exception handlers of code that a hook adds. By default that code is covered by the handlers of the
// instruction beside it. Those are wrong where a lock is taken or released, and where a handler covers itself:
//
//   monitorenter
//   <hook>          the lock is held, but the handler that releases it starts only below
//   try: ...
//
// An exception in the hook would leak the lock or release it twice, and HotSpot would refuse to compile the method.
import type { Catch, FlowGraph } from '../../analysis/flow-graph.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import type { Handler, Label } from '../../model/instruction.js';
import { pushTo } from '../../support/multimap.js';
import { catchesAll, Locks, slotOfLock } from './locks.js';

/** Code that has just been added beside an instruction of the old code. */
export interface Addition {
  readonly position: number;
  readonly isAfter: boolean;
  /** Its position in the new code. */
  readonly start: number;
  /** How many of the first rows of the exception table are its own. */
  readonly ownRows: number;
}

export class Coverage {
  private readonly graph: FlowGraph;
  private readonly out: CodeChunk;
  private readonly locks: Locks;
  /**
   * For each row of the old exception table, the ranges to take out of it, as pairs of a start and an end, in order.
   */
  private readonly holes = new Map<Handler, Label[]>();

  constructor(graph: FlowGraph, out: CodeChunk) {
    this.graph = graph;
    this.out = out;
    this.locks = new Locks(graph);
  }

  /** Gives the code the right handlers, with one of its own to release a lock if no other does. */
  cover({ position, isAfter, ownRows, ...addition }: Addition): void {
    const { graph, out, locks } = this;
    const start = out.newLabel();
    out.place(start, addition.start);
    const held = isAfter ? locks.heldAfter(position) : locks.heldBefore(position);
    const coversItself = (row: Catch): boolean => catchesAll(row) && row.start <= row.target && row.target <= position;
    const rows = graph.catchesAt(position);
    const wrong = rows.filter((row) => coversItself(row) || locks.isInside(row, held));
    const next = rows.find((row) => catchesAll(row) && !wrong.includes(row));
    if (held?.slot !== undefined && (next === undefined || locks.heldBefore(next.target) !== held)) {
      const [end, onward] = [out.here(), out.newLabel()];
      out.emit(Opcode.GOTO, onward);
      out.handlers.splice(ownRows, 0, { start, end, target: out.here(), catchType: undefined });
      out.emit(Opcode.ALOAD, held.slot);
      out.emit(Opcode.MONITOREXIT);
      out.emit(Opcode.ATHROW);
      out.place(onward);
    }
    for (const { row } of wrong)
      for (const bound of [start, out.here()]) pushTo(this.holes, graph.code.handlers[row], bound);
  }

  /**
   * HotSpot pairs a `monitorenter` with its `monitorexit` by the variable that is stored or loaded just before each. If
   * a hook has come between the two instructions, this repeats the store or the load. `positions` says where the old
   * instructions have gone.
   */
  rejoin(position: number, positions: Int32Array): void {
    const { out, graph } = this;
    const slot = slotOfLock(graph, position);
    const isStored = graph.code.opcodeAt(position - 1) === Opcode.ASTORE;
    const count = isStored ? 2 : 1;
    const first = positions[position - count];
    if (slot === undefined || first < 0 || positions[position - 1] < 0 || first + count === out.length) return;
    out.emit(isStored ? Opcode.DUP : Opcode.POP);
    out.emit(isStored ? Opcode.ASTORE : Opcode.ALOAD, slot);
  }

  finish(): void {
    const { out, holes } = this;
    if (holes.size === 0) return;
    const pieces = out.handlers.flatMap((handler) => {
      const bounds = [handler.start, ...(holes.get(handler) ?? []), handler.end];
      if (bounds.length === 2) return [handler];
      return bounds.flatMap((start, index) => (index % 2 === 0 ? [{ ...handler, start, end: bounds[index + 1] }] : []));
    });
    out.handlers = pieces.filter(({ start, end }) => out.positionOf(start) < out.positionOf(end));
  }
}
