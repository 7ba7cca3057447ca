import type { Block, Catch, FlowGraph } from '../analysis/flow-graph.js';
import { OPCODES } from '../jvm/opcode-table.js';
import { Opcode } from '../jvm/opcodes.js';
import type { CodeChunk } from '../model/code-chunk.js';
import { accessAt } from './emit/slots.js';
import { canTrap, effectiveCatches } from './traps.js';

/**
 * A synchronized block: one `monitorenter`, and all the code that runs while its lock is held.
 *
 *     dup; astore 1; monitorenter          // from `setUp` to `enter`; `slot` is 1
 *     ...
 *     aload 1; monitorexit; goto done      // one of the `exits`
 *     astore 2; aload 1; monitorexit       // the `unlocker`, which catches everything
 *     aload 2; athrow
 */
export interface Monitor {
  readonly outer: Monitor | undefined;
  /** The local that keeps the locked object. */
  readonly slot: number;
  /** The position of the `monitorenter`. `setUp` is that of the `dup` or `aload` that pushes its operand. */
  readonly enter: number;
  readonly setUp: number;
  /** The positions of its `monitorexit`s, each after a load of the slot. */
  readonly exits: number[];
  /** The lowest and the highest position of any instruction of the block. */
  first: number;
  last: number;
  /** Whether a handler catches everything wherever the old code can trap while the lock is held. */
  isGuarded: boolean;
  /**
   * The catch-all handler that releases the lock, as a row that comes last in the exception table. Added code that can
   * throw while the lock is held is put under it. It is undefined if the original can throw without releasing the lock,
   * since that behaviour must be kept.
   */
  unlocker: Catch | undefined;
}

export interface Monitors {
  readonly all: readonly Monitor[];
  /** The innermost monitor that is held before an instruction. */
  heldAt(position: number): Monitor | undefined;
}

/** Pairs each `monitorenter` with its exits. Undefined if locking is not plainly nested, as javac's is (JVMS 3.14). */
export function findMonitors(graph: FlowGraph): Monitors | undefined {
  return new MonitorFinder(graph).find();
}

class MonitorFinder implements Monitors {
  readonly all: Monitor[] = [];
  private readonly graph: FlowGraph;
  /** By block, the innermost monitor that is held. */
  private readonly held: (Monitor | undefined)[];
  private readonly reached = new Set<Block>();
  private readonly pending: Block[] = [];

  constructor(graph: FlowGraph) {
    this.graph = graph;
    this.held = new Array<undefined>(graph.blockCount + 1);
  }

  heldAt(position: number): Monitor | undefined {
    return this.held[this.graph.blockAt(position)];
  }

  find(): Monitors | undefined {
    const { graph, all } = this;
    if (!this.explore(0, undefined)) return undefined;
    // A handler whose range cannot throw has not been reached yet. It will be reachable once that range calls a part.
    for (const block of this.reached) {
      for (const { target } of effectiveCatches(graph.catchesOf(block)))
        if (!this.reached.has(graph.blockAt(target)) && !this.explore(target, this.held[block])) return undefined;
    }
    for (const { outer, first, last } of all.toReversed()) {
      if (outer !== undefined) [outer.first, outer.last] = [Math.min(outer.first, first), Math.max(outer.last, last)];
    }
    for (const row of graph.catches) {
      const monitor = this.heldAt(row.target);
      if (monitor === undefined || row.catchType !== undefined || !monitor.isGuarded) continue;
      if (unlocksAtOnce(graph.code, row.target)) monitor.unlocker ??= { ...row, row: graph.code.handlers.length };
    }
    this.reached.clear();
    return this;
  }

  // `explore`, `reach` and `walk` return false as soon as they find locking that is not properly nested.
  private explore(position: number, monitor: Monitor | undefined): boolean {
    this.reach(position, monitor);
    for (const block of this.pending) if (!this.walk(block)) return false;
    this.pending.length = 0;
    return true;
  }

  private reach(position: number, monitor: Monitor | undefined): boolean {
    const block = this.graph.blockAt(position);
    if (!this.reached.has(block)) {
      this.held[block] = monitor;
      this.reached.add(block);
      this.pending.push(block);
    }
    return this.held[block] === monitor;
  }

  private walk(block: Block): boolean {
    const { graph } = this;
    const { code } = graph;
    const catches = effectiveCatches(graph.catchesOf(block));
    let monitor = this.held[block];
    // The monitor with which the handlers were last reached; null before the first time.
    let throwsUnder: Monitor | undefined | null = null;
    for (let position = graph.startOf(block), end = graph.endOf(block); position < end; position++) {
      const opcode = code.opcodeAt(position);
      if (throwsUnder !== monitor && canTrap(opcode)) {
        if (monitor !== undefined && !catchesAll(catches)) monitor.isGuarded = false;
        for (const { target } of catches) if (!this.reach(target, monitor)) return false;
        throwsUnder = monitor;
      }
      if (monitor !== undefined) {
        monitor.first = Math.min(monitor.first, position);
        monitor.last = Math.max(monitor.last, position);
        if (OPCODES[opcode].flow === 'return' || overwritesLock(code, position, monitor)) return false;
      }
      if (opcode === Opcode.MONITORENTER) {
        monitor = enter(graph, position, monitor);
        if (monitor === undefined) return false;
        this.all.push(monitor);
      } else if (opcode === Opcode.MONITOREXIT) {
        if (!follows(graph, position, Opcode.ALOAD) || code.operandAt(position - 1) !== monitor?.slot) return false;
        monitor.exits.push(position);
        monitor = monitor.outer;
      }
    }
    return graph.successorsOf(block).every((next) => this.reach(graph.startOf(next), monitor));
  }
}

/**
 * Whether an instruction that can throw may be added at a position, under these handlers, without making HotSpot find
 * the monitors unbalanced. HotSpot does not compile a method with unbalanced monitors.
 */
export function mayTrapUnder(monitors: Monitors, position: number, catches: readonly Catch[]): boolean {
  const held = monitors.heldAt(position);
  const effective = effectiveCatches(catches);
  if (held?.isGuarded && !catchesAll(effective)) return false;
  return effective.every(({ target }) => monitors.heldAt(target) === held);
}

export function catchesAll(catches: readonly Catch[]): boolean {
  return catches.some(({ catchType }) => catchType === undefined);
}

/**
 * Whether a handler reaches a `monitorexit` before any instruction that can throw. An `aastore` is allowed, since an
 * earlier round of splitting may have added a store to the carrier.
 */
function unlocksAtOnce(code: CodeChunk, position: number): boolean {
  for (; OPCODES[code.opcodeAt(position)].flow === 'next'; position++) {
    const opcode = code.opcodeAt(position);
    if (opcode === Opcode.MONITOREXIT) return true;
    if (canTrap(opcode) && opcode !== Opcode.AASTORE) return false;
  }
  return false;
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
    isGuarded: true,
    unlocker: undefined,
  };
}

/** Whether the instruction always runs right after one with the given opcode. */
function follows(graph: FlowGraph, position: number, opcode: number): boolean {
  return position > 0 && graph.code.opcodeAt(position - 1) === opcode && !graph.isTargetAt(position);
}

function overwritesLock(code: CodeChunk, position: number, innermost: Monitor): boolean {
  if (!accessAt(code, position)?.writes) return false;
  for (let monitor: Monitor | undefined = innermost; monitor !== undefined; monitor = monitor.outer) {
    if (monitor.slot === code.operandAt(position)) return true;
  }
  return false;
}
