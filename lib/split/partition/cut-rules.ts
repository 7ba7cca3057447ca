import type { TypeStack } from '../../analysis/type-stack.js';
import { describeType, type FrameType, Uninitialized, type VerifierType } from '../../analysis/verifier-types.js';
import { KINDS } from '../../jvm/descriptors.js';
import { fallsThrough } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import type { MethodAnalysis } from '../method-analysis.js';
import { mayTrapUnder, type Monitor } from '../monitors.js';
import { allocateLate } from '../prepare/late-allocation.js';
import { EXPIRIES_PER_BYTE, KEPT_HANDLERS, LONGEST_UNCUT, SHORT_HANDLER, SMALL_SIZE } from '../thresholds.js';
import type { StandIns } from '../types/stand-ins.js';
import { findUncarried, hostParameters, makeHostVariables } from './host-variables.js';
import type { LiveRange } from './live-range.js';
import { TrafficSizes } from './traffic.js';

/**
 * The lock that the host holds at some instruction, or that it is before `super(...)`. A piece lies within one context,
 * and each context has its own dispatcher, since the verifier and the JIT do not let such paths meet.
 */
export type Context = Monitor | 'beforeSuper' | undefined;

/** A stretch of code that cannot be cut because it uses a value whose class cannot be cast back from `Object`. */
export interface Obstacle {
  readonly className: string;
  readonly first: number;
  readonly last: number;
}

/** Where a method may be cut for partitioning, and what must stay in the host. */
export class CutRules {
  readonly analysis: MethodAnalysis;
  /** The slots that stay in the host and go to parts as parameters, with their types. */
  readonly hostVariables: ReadonlyMap<number, FrameType>;
  /** The positions of the loads and stores of confined variables, which never leave their piece, and their slots. */
  readonly confinedAccesses = new Set<number>();
  readonly confinedSlots = new Set<number>();
  /** By position, 1 if no cut may come before the instruction. */
  readonly uncut: Int32Array;
  /** By position, 1 if the instruction stays in the host. */
  readonly stays: Uint8Array;
  /** The synchronized blocks that are too long for a part, so that the host locks and unlocks. */
  readonly hostMonitors: ReadonlySet<Monitor>;
  /** The positions of the handlers that unlock those. */
  readonly unlockers = new Set<number>();
  readonly obstacles: Obstacle[] = [];
  /** By position, the slots whose cells are emptied there because their variables expire. See `findExpiries`. */
  readonly expiries = new Map<number, number[]>();
  private readonly longest: number;
  private readonly longRanges: LiveRange[] = [];
  private readonly sizes = new Map<number, TrafficSizes>();

  /** Rewrites the code, where that helps, so that little of it has to stay together. No part may exceed `budget`. */
  static prepare(analysis: MethodAnalysis, budget: number, analyse: (code: CodeChunk) => MethodAnalysis): CutRules {
    const allocated = allocateLate(analysis, (LONGEST_UNCUT * budget) / 2);
    if (allocated !== undefined) analysis = analyse(allocated);
    const rules = new CutRules(analysis, budget, new Map());
    const moved = rules.longRanges.length === 0 ? undefined : makeHostVariables(analysis, rules.longRanges);
    return moved === undefined ? rules : new CutRules(analyse(moved.code), budget, moved.hostVariables);
  }

  private constructor(analysis: MethodAnalysis, budget: number, moved: ReadonlyMap<number, FrameType>) {
    const { code, monitors, pins } = analysis;
    this.analysis = analysis;
    this.longest = LONGEST_UNCUT * budget;
    this.hostVariables = new Map([...hostParameters(analysis), ...moved]);
    this.uncut = new Int32Array(code.length + 2);
    this.stays = new Uint8Array(code.length);
    this.hostMonitors = new Set(monitors?.all.filter(({ first, last }) => analysis.sizeOf(first, last) > this.longest));
    for (const position of pins.keys()) this.pin(position);
    this.bindHostVariables(moved);
    this.bindMonitors();
    this.bindShortHandlers(budget);
    this.bindUncarriedVariables();
    this.bindStacks();
    for (let position = 0, open = 0; position <= code.length; position++) {
      // Skipping the write leaves the page of memory untouched, which matters for a very long method.
      if (open === 0 && this.uncut[position] === 0) continue;
      open += this.uncut[position];
      this.uncut[position] = open > 0 ? 1 : 0;
    }
    this.keepUnmovableStretches();
    this.chooseExpiries(budget);
  }

  contextAt(position: number): Context {
    return this.analysis.isBeforeSuper(position) ? 'beforeSuper' : this.hostMonitorAt(position);
  }

  /** The innermost lock that the host holds before an instruction. */
  hostMonitorAt(position: number): Monitor | undefined {
    let monitor = this.analysis.monitors?.heldAt(position);
    while (monitor !== undefined && !this.hostMonitors.has(monitor)) monitor = monitor.outer;
    return monitor;
  }

  /** For a part whose variables take at most so many words. */
  sizesFor(words: number): TrafficSizes {
    const { graph, flow } = this.analysis;
    // Sizes differ only in whether slots need `wide`. Besides its variables, a part has the arrays, `this`, the state
    // and the marker.
    const slot = words + KINDS.length + 3 > 0xff ? 0xffff : 0xff;
    if (!this.sizes.has(slot)) this.sizes.set(slot, new TrafficSizes(graph.maxLocals + flow.maxStack + 2, slot));
    return this.sizes.get(slot) as TrafficSizes;
  }

  // Forbids cuts after `first` up to `last`. Until the constructor sums them, `uncut` holds +1 and -1 at the ends of
  // each range.
  private keepTogether(first: number, last: number): void {
    this.uncut[first + 1]++;
    this.uncut[last + 1]--;
  }

  /**
   * Keeps an instruction in the host. Short code for its operands stays too, so that they need not pass through the
   * carrier.
   */
  private pin(position: number): void {
    const { analysis } = this;
    const start = analysis.graph.startOf(analysis.graph.blockAt(position));
    let first = position;
    for (let at = position; at >= start && analysis.sizeOf(at, position) <= SMALL_SIZE; at--) {
      if (analysis.flow.depthAt(at) < analysis.flow.depthAt(first)) first = at;
      if (analysis.flow.depthAt(at) <= analysis.floorAt(position)) break;
    }
    this.stays.fill(1, first, position + 1);
  }

  /** Keeps in the host the stores of host variables, and the loads of those whose class no descriptor may name. */
  private bindHostVariables(moved: ReadonlyMap<number, FrameType>): void {
    const { code, standIns } = this.analysis;
    const unpassed = new Map([...this.hostVariables].filter(([, type]) => standIns.of(type)?.canPass === false));
    for (let position = 0; moved.size + unpassed.size > 0 && position < code.length; position++) {
      const [opcode, slot] = [code.opcodeAt(position), code.operandAt(position)];
      if (opcode === Opcode.ASTORE && moved.has(slot)) this.pin(position);
      if (opcode !== Opcode.ALOAD || !unpassed.has(slot) || (slot === 0 && this.analysis.hasThis(position))) continue;
      this.stays[position] = 1;
      this.noteObstacle(unpassed.get(slot) as FrameType, position, position + 1);
    }
  }

  private bindMonitors(): void {
    for (const monitor of this.analysis.monitors?.all ?? []) {
      if (!this.hostMonitors.has(monitor)) {
        this.keepTogether(monitor.first, monitor.last);
        continue;
      }
      this.pin(monitor.setUp);
      this.stays.fill(1, monitor.setUp, monitor.enter + 1);
      for (const exit of monitor.exits) this.stays.fill(1, exit - 1, exit + 1);
      if (monitor.unlocker === undefined) continue;
      const { target } = monitor.unlocker;
      const unlock = Math.min(...monitor.exits.filter((exit) => exit >= target));
      this.unlockers.add(target);
      this.stays.fill(1, target, Math.max(unlock + 1, this.endOfShortHandler(target)));
    }
  }

  /**
   * Keeps short `finally` handlers in the host. If calling a part overflows the thread's stack, calling another part to
   * run the handler would overflow it again.
   */
  private bindShortHandlers(budget: number): void {
    const { analysis } = this;
    let room = KEPT_HANDLERS * budget;
    for (const { start, end, target, catchType } of analysis.graph.catches) {
      if (catchType !== undefined || this.stays[target] === 1 || analysis.sizeOf(start, end) <= this.longest) continue;
      const handlerEnd = this.endOfShortHandler(target);
      if (analysis.sizeOf(target, handlerEnd) > room) continue;
      room -= analysis.sizeOf(target, handlerEnd);
      this.stays.fill(1, target, handlerEnd);
    }
  }

  /** The position after a short handler's code. For a long handler, returns `target`, which is an empty range. */
  private endOfShortHandler(target: number): number {
    const { analysis } = this;
    for (let end = target + 1; end <= analysis.code.length && analysis.sizeOf(target, end) <= SHORT_HANDLER; end++) {
      if (fallsThrough(analysis.code.opcodeAt(end - 1))) continue;
      const source = analysis.firstSourceOf(end);
      if (source < target || source >= end) return end;
    }
    return target;
  }

  private bindUncarriedVariables(): void {
    const { analysis } = this;
    for (const range of findUncarried(analysis, this.hostVariables)) {
      const { slot, first, last, loads, stores, isParameter } = range;
      const types = loads.map((load) => analysis.flow.resultAt(load));
      const obstacle = types.find((type) => !analysis.standIns.canCarry(type));
      if (analysis.sizeOf(first, last) > this.longest || isParameter) this.longRanges.push(range);
      if (obstacle !== undefined) this.noteObstacle(obstacle, first, last);
      // A parameter starts out in the host's frame, so the code that uses it must stay there.
      if (isParameter) this.stays[0] = 1;
      this.keepTogether(first, last);
      this.confinedSlots.add(slot);
      for (const position of [...loads, ...stores]) this.confinedAccesses.add(position);
    }
  }

  /** No edge between pieces may have a value on the stack that cannot be carried. */
  private bindStacks(): void {
    const { analysis } = this;
    const { flow, code, standIns } = analysis;
    const obstacleOf = obstacleFinder(standIns, flow.emptyStack);
    let lasting: VerifierType | undefined;
    for (let position = 1, since = 0; position <= code.length; position++) {
      const obstacle = position < code.length ? obstacleOf(flow.stackAt(position)) : undefined;
      if (obstacle === undefined) {
        if (lasting !== undefined) this.noteObstacle(lasting, since, position);
        since = position;
      } else {
        this.keepTogether(Math.min(position - 1, analysis.firstSourceOf(position)), analysis.lastSourceOf(position));
      }
      lasting = obstacle && (lasting ?? obstacle);
    }
  }

  private noteObstacle(type: VerifierType, first: number, last: number): void {
    if (!(type instanceof Uninitialized))
      this.obstacles.push({ className: describeType(this.analysis.flow.resolve(type)), first, last });
  }

  /** Emptying a cell takes bytes and can trap, so it is left out where a part would overflow or a lock be unguarded. */
  private chooseExpiries(budget: number): void {
    const { graph, monitors, expiries } = this.analysis;
    for (const [position, slots] of expiries) {
      const catches = graph.catchesAt(position);
      if (monitors !== undefined && !mayTrapUnder(monitors, position, catches)) continue;
      if (this.unlockers.has(position) || catches.some(({ target }) => target === position)) continue;
      const carried = [...slots].filter((slot) => !this.hostVariables.has(slot));
      this.expiries.set(position, carried.slice(0, Math.ceil(EXPIRIES_PER_BYTE * budget)));
    }
  }

  private keepUnmovableStretches(): void {
    const { uncut, stays } = this;
    for (let start = 0, end = 1; start < stays.length; start = end++) {
      let isUnmovable = stays[start] === 1;
      for (; uncut[end] === 1; end++) isUnmovable ||= stays[end] === 1 || this.contextAt(end) !== this.contextAt(start);
      if (isUnmovable) stays.fill(1, start, end);
    }
  }
}

/**
 * Returns a function that finds the deepest value on a stack that cannot be carried. Consecutive stacks share their
 * lower cells, so it examines only the cells that differ from the previous call's.
 */
function obstacleFinder(standIns: StandIns, emptyStack: TypeStack): (stack: TypeStack) => VerifierType | undefined {
  let last = emptyStack;
  let lastFound: TypeStack | undefined;
  return (stack) => {
    // A handler's shallow stack is not remembered in the middle of code with a deep one, or the deep one would be
    // walked again.
    const isAside = last.depth > stack.depth + 256 && stack.depth < 256;
    let found: TypeStack | undefined;
    let known = isAside ? emptyStack : last;
    for (let cell = stack; !cell.is(known);) {
      if (known.depth > cell.depth) {
        known = known.below;
      } else {
        if (!standIns.canCarry(cell.top)) found = cell;
        cell = cell.below;
      }
    }
    if (lastFound !== undefined && lastFound.depth <= known.depth) found = lastFound;
    if (!isAside) {
      last = stack;
      lastFound = found;
    }
    return found?.top;
  };
}
