import type { FlowGraph } from '../analysis/flow-graph.js';
import { OPCODES } from '../jvm/opcode-table.js';
import { Opcode } from '../jvm/opcodes.js';
import type { CodeChunk } from '../model/code-chunk.js';
import { accessAt } from './slots.js';

/** One `monitorenter`, with everything that runs while it holds. */
export interface Monitor {
  readonly outer: Monitor | undefined;
  /** The local that keeps the locked object. */
  readonly slot: number;
  /** The position of the `monitorenter`, and of the first instruction of those that hand it the object. */
  readonly enter: number;
  readonly setUp: number;
  /** The positions of its `monitorexit`s, each after a load of the slot. */
  readonly exits: number[];
  /** The lowest and highest position of all of it. */
  first: number;
  last: number;
}

export interface Monitors {
  readonly all: readonly Monitor[];
  /** By position, the innermost monitor that is held before the instruction. */
  readonly held: readonly (Monitor | undefined)[];
}

// The code that unlocks cannot throw, so a handler around it need not expect the lock to be held.
const UNLOCKING = new Set<number>([Opcode.ASTORE, Opcode.ALOAD, Opcode.MONITOREXIT, Opcode.GOTO]);

/** Pairs each `monitorenter` with its exits. Undefined if locking is not plainly nested, as javac's is (JVMS 3.14). */
export function findMonitors(graph: FlowGraph): Monitors | undefined {
  const { code } = graph;
  const all: Monitor[] = [];
  const held = new Array<Monitor | undefined>(code.length);
  const reached = new Set([graph.blocks[0]]);
  const reach = (position: number, monitor: Monitor | undefined): boolean => {
    const block = graph.blockAt(position);
    if (!reached.has(block)) held[position] = monitor;
    reached.add(block);
    return held[position] === monitor;
  };
  for (const block of reached) {
    const catchAll = block.catches.findIndex(({ catchType }) => catchType === undefined);
    const catches = catchAll < 0 ? block.catches : block.catches.slice(0, catchAll + 1);
    let monitor = held[block.start];
    // The monitor with which the handlers were last reached; null before the first time.
    let throwsUnder: Monitor | undefined | null = null;
    for (let position = block.start; position < block.end; position++) {
      const opcode = code.opcodeAt(position);
      held[position] = monitor;
      if (throwsUnder !== monitor && !UNLOCKING.has(opcode)) {
        for (const { target } of catches) if (!reach(target, monitor)) return undefined;
        throwsUnder = monitor;
      }
      if (monitor !== undefined) {
        monitor.first = Math.min(monitor.first, position);
        monitor.last = Math.max(monitor.last, position);
        if (OPCODES[opcode].flow === 'return' || overwritesLock(code, position, monitor)) return undefined;
      }
      if (opcode === Opcode.MONITORENTER) {
        monitor = enter(graph, position, monitor);
        if (monitor === undefined) return undefined;
        all.push(monitor);
      } else if (opcode === Opcode.MONITOREXIT) {
        if (!follows(graph, position, Opcode.ALOAD) || code.operandAt(position - 1) !== monitor?.slot) return undefined;
        monitor.exits.push(position);
        monitor = monitor.outer;
      }
    }
    for (const { start } of block.successors) if (!reach(start, monitor)) return undefined;
  }
  for (const { outer, first, last } of all.toReversed()) {
    if (outer !== undefined) [outer.first, outer.last] = [Math.min(outer.first, first), Math.max(outer.last, last)];
  }
  return { all, held };
}

function enter(graph: FlowGraph, position: number, outer: Monitor | undefined): Monitor | undefined {
  const isStored = follows(graph, position, Opcode.ASTORE) && follows(graph, position - 1, Opcode.DUP);
  if (!isStored && !follows(graph, position, Opcode.ALOAD)) return undefined;
  const setUp = position - (isStored ? 2 : 1);
  return {
    outer,
    slot: graph.code.operandAt(position - 1),
    enter: position,
    setUp,
    exits: [],
    first: setUp,
    last: position,
  };
}

/** Whether the instruction always runs right after one with the given opcode. */
function follows(graph: FlowGraph, position: number, opcode: number): boolean {
  const block = graph.blockAt(position);
  return position > 0 && graph.code.opcodeAt(position - 1) === opcode && !(block.isTarget && block.start === position);
}

function overwritesLock(code: CodeChunk, position: number, innermost: Monitor): boolean {
  if (!accessAt(code, position)?.writes) return false;
  for (let monitor: Monitor | undefined = innermost; monitor !== undefined; monitor = monitor.outer) {
    if (monitor.slot === code.operandAt(position)) return true;
  }
  return false;
}
