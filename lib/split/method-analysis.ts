import { Liveness } from '../analysis/liveness.js';
import { type Block, ENTRY, type FlowGraph } from '../analysis/flow-graph.js';
import type { TypeFlow } from '../analysis/type-flow.js';
import { isReference, NULL, TOP, Uninitialized } from '../analysis/verifier-types.js';
import { longestLength } from '../classfile/write/code-layout.js';
import { wordsOf } from '../jvm/descriptors.js';
import { Modifier } from '../jvm/modifiers.js';
import { addTo, pushTo } from '../support/multimap.js';
import { Opcode } from '../jvm/opcodes.js';
import type { ClassModel } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import { asksForItsCaller } from './hazards.js';
import { findMonitors, type Monitors } from './monitors.js';
import { accessAt } from './emit/slots.js';
import type { LoadedClasses } from './types/loaded-classes.js';
import { StandIns } from './types/stand-ins.js';

const NO_SLOTS: readonly number[] = [];

/**
 * Why an instruction must stay in the host: it stores to a final field, uses `this` before `super(...)`, is a
 * `monitorenter` or `monitorexit` that cannot be paired, or asks who called the method.
 */
export type Pin = 'finalStore' | 'construction' | 'monitor' | 'callerQuery';

/**
 * What the splitter needs to know about a method's code. The code must have no `jsr` and no unreachable instruction.
 */
export class MethodAnalysis {
  readonly flow: TypeFlow;
  readonly graph: FlowGraph;
  readonly code: CodeChunk;
  readonly liveness: Liveness;
  readonly standIns: StandIns;
  /** The most arguments that a part may have, `this` included. */
  readonly mostArguments: number;
  /** By position, an upper bound of the bytes before the instruction, with no jump widened. */
  readonly offsets: Int32Array;
  readonly pins = new Map<number, Pin>();
  /**
   * For each object that `new` creates, and for `this` in a constructor: the positions that use it while it is
   * uninitialised.
   */
  readonly constructions = new Map<Uninitialized, number[]>();
  readonly writtenSlots = new Set<number>();
  /** The slots that hold a reference at some time. */
  readonly referenceSlots = new Set<number>();
  /** The synchronized blocks. Undefined if there are none, or if they cannot be paired and so are all pinned. */
  readonly monitors: Monitors | undefined;
  /**
   * For each block, the lowest and the highest position that jumps or throws to it. The block's own start counts too.
   */
  readonly firstSources: Int32Array;
  readonly lastSources: Int32Array;
  private foundExpiries: Map<number, Set<number>> | undefined = undefined;

  constructor(flow: TypeFlow, loaded: LoadedClasses, mostArguments: number) {
    const { code, graph } = flow;
    this.flow = flow;
    this.graph = graph;
    this.code = code;
    this.mostArguments = mostArguments;
    this.liveness = new Liveness(graph);
    this.standIns = new StandIns(flow, loaded);
    flow.entryLocals.toArray().forEach((type, slot) => typeof type !== 'number' && this.referenceSlots.add(slot));
    this.offsets = new Int32Array(code.length + 1);
    this.firstSources = new Int32Array(graph.blockCount + 1);
    for (let block = ENTRY; block <= graph.blockCount; block++) this.firstSources[block] = graph.startOf(block);
    const finals = finalFieldsOf(flow.facts.model, graph.method.name);
    const locking: number[] = [];
    for (let position = 0; position < code.length; position++) {
      const opcode = code.opcodeAt(position);
      this.offsets[position + 1] = this.offsets[position] + longestLength(code, position);
      if (flow.hasUninitialized) this.noteConstructions(position);
      if (accessAt(code, position)?.writes) this.noteWrite(position);
      if (opcode === Opcode.MONITORENTER || opcode === Opcode.MONITOREXIT) locking.push(position);
      if (asksForItsCaller(code, position)) this.pins.set(position, 'callerQuery');
      if (finals.size > 0 && (opcode === Opcode.PUTFIELD || opcode === Opcode.PUTSTATIC)) {
        const { owner, name } = code.memberAt(position);
        if (owner === graph.className && finals.has(name)) this.pins.set(position, 'finalStore');
      }
    }
    this.lastSources = this.firstSources.slice();
    this.noteSources();
    this.monitors = locking.length > 0 ? findMonitors(graph) : undefined;
    if (this.monitors === undefined) for (const position of locking) this.pins.set(position, 'monitor');
  }

  /** See {@link findExpiries}. */
  get expiries(): ReadonlyMap<number, ReadonlySet<number>> {
    return (this.foundExpiries ??= this.referenceSlots.size === 0 ? new Map() : findExpiries(this.flow));
  }

  sizeOf(start: number, end: number): number {
    return this.offsets[end] - this.offsets[start];
  }

  /** How many values at the bottom of the stack an instruction leaves untouched. It is 0 at the start of a handler. */
  floorAt(position: number): number {
    const { graph } = this;
    return graph.isHandler(graph.blockAt(position)) && graph.startsBlock(position) ? 0 : this.flow.floors[position];
  }

  /** The lowest position that jumps or throws to this one, or else this one. */
  firstSourceOf(position: number): number {
    const block = this.graph.blockAt(position);
    return this.graph.startOf(block) === position ? this.firstSources[block] : position;
  }

  lastSourceOf(position: number): number {
    const block = this.graph.blockAt(position);
    return this.graph.startOf(block) === position ? this.lastSources[block] : position;
  }

  /** The positions that a later instruction jumps or throws to, ascending. */
  loopHeads(): number[] {
    const { graph, lastSources } = this;
    const heads: number[] = [];
    for (let block = ENTRY; block < graph.blockCount; block++)
      if (lastSources[block] > graph.startOf(block)) heads.push(graph.startOf(block));
    return heads;
  }

  /** Whether a slot may be keeping an object from being collected. */
  holdsObject(slot: number, position: number): boolean {
    if (!this.referenceSlots.has(slot)) return false;
    const type = this.flow.localsAt(position).get(slot);
    return type !== NULL && isReference(type);
  }

  /** The slot whose object a store of a long or double overwrites with its second word, if there is one. */
  displacedSlotAt(position: number): number | undefined {
    const [, second] = this.storedSlotsAt(position);
    return second !== undefined && this.holdsObject(second, position) ? second : undefined;
  }

  /** The slots that an instruction stores into. */
  storedSlotsAt(position: number): readonly number[] {
    const access = accessAt(this.code, position);
    if (access === undefined || access.reads) return NO_SLOTS;
    const slot = this.code.operandAt(position);
    return wordsOf(access.kind) === 2 ? [slot, slot + 1] : [slot];
  }

  isBeforeSuper(position: number): boolean {
    if (!this.flow.hasUninitialized) return false;
    const first = this.flow.localsAt(position).get(0);
    return first instanceof Uninitialized && first.position < 0;
  }

  /**
   * Whether code at this position can move into an instance method, with `this` still in slot 0. That is preferred
   * because calling a static method waits for the class to be initialised, which the original code did not do.
   */
  hasThis(position: number): boolean {
    return (
      !(this.graph.method.modifiers & Modifier.STATIC) && !this.writtenSlots.has(0) && !this.isBeforeSuper(position)
    );
  }

  private noteWrite(position: number): void {
    const slot = this.code.operandAt(position);
    const opcode = this.code.opcodeAt(position);
    this.writtenSlots.add(slot);
    if (opcode === Opcode.ASTORE) this.referenceSlots.add(slot);
    if (opcode === Opcode.LSTORE || opcode === Opcode.DSTORE) this.writtenSlots.add(slot + 1);
  }

  private noteConstructions(position: number): void {
    const { flow, code } = this;
    const opcode = code.opcodeAt(position);
    const pushes = opcode === Opcode.NEW || opcode === Opcode.ALOAD;
    let stack = flow.stackAt(pushes ? position + 1 : position);
    for (let count = pushes ? 1 : stack.depth - flow.floors[position]; count > 0; count--, stack = stack.below) {
      if (!(stack.top instanceof Uninitialized)) continue;
      pushTo(this.constructions, stack.top, position);
      if (stack.top.position < 0) this.pins.set(position, 'construction');
    }
  }

  private noteSources(): void {
    const note = (source: number, target: number): void => {
      const block = this.graph.blockAt(target);
      this.firstSources[block] = Math.min(this.firstSources[block], source);
      this.lastSources[block] = Math.max(this.lastSources[block], source);
    };
    this.graph.forEachJump(note);
    for (const { start, end, target } of this.graph.catches)
      for (const source of [start, end - 1]) note(source, target);
  }
}

/**
 * By position, the slots that expire there: they hold an object on one of the paths that meet, and not on another.
 * From there on the interpreter ignores such a slot, so its object can be collected although nothing overwrites it.
 *
 *     ifeq L
 *     invokestatic make; astore 1; ...
 *  L: invokestatic System.gc       // slot 1 has expired
 */
function findExpiries(flow: TypeFlow): Map<number, Set<number>> {
  const { graph, code } = flow;
  const expiries = new Map<number, Set<number>>();
  // Comparing with the last edge into a block, and not with the block, skips the slots that were seen already.
  const lastSeen = flow.blockLocals.slice();
  const note = (slot: number, join: Block): void => {
    if (flow.blockLocals[join].get(slot) === TOP) addTo(expiries, graph.startOf(join), slot);
  };
  for (const block of graph.ordered) {
    const end = graph.endOf(block);
    for (let edge = 0; edge < graph.edgeCountOf(block); edge++) {
      const join = graph.edgeOf(block, edge);
      if (graph.entrancesOf(join) < 2) continue;
      const locals = graph.isHandler(join) ? flow.blockLocals[block] : flow.localsAt(end - 1);
      if (locals !== lastSeen[join]) {
        locals.merge(lastSeen[join], (slot, type) => {
          if (type !== NULL && isReference(type)) note(slot, join);
          return type;
        });
      }
      lastSeen[join] = locals;
      for (let position = graph.isHandler(join) ? graph.startOf(block) : end - 1; position < end; position++)
        if (code.opcodeAt(position) === Opcode.ASTORE) note(code.operandAt(position), join);
    }
  }
  return expiries;
}

/**
 * The final fields whose stores must stay in this initialiser. From class version 53 on, the JVM allows them nowhere
 * else (JVMS 6.5 putfield). Older classes may move them, but would lose something: the memory model's guarantees cover
 * only a constructor's own stores, and HotSpot treats a static final as a constant only if nothing but `<clinit>`
 * stores to it.
 */
function finalFieldsOf({ fields }: ClassModel, methodName: string): Set<string> {
  const isStatic = methodName === '<clinit>';
  if (!isStatic && methodName !== '<init>') return new Set();
  const wanted = Modifier.FINAL | (isStatic ? Modifier.STATIC : 0);
  return new Set(
    fields
      .filter(({ modifiers }) => (modifiers & (Modifier.FINAL | Modifier.STATIC)) === wanted)
      .map(({ name }) => name),
  );
}
