import { THROWABLE } from '../jvm/descriptors.js';
import { pushTo } from '../support/multimap.js';
import { Opcode } from '../jvm/opcodes.js';
import type { MethodWithCode } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import type { FrameHints, Label } from '../model/instruction.js';
import { type Block, ENTRY, FlowGraph } from './flow-graph.js';
import { JoinResolver } from './join-resolver.js';
import type { LocalTypes } from './local-types.js';
import { SweepQueue } from './sweep-queue.js';
import type { TypeFacts } from './type-facts.js';
import { TypeInterpreter } from './type-interpreter.js';
import { DEEPEST_KEPT, TypeStack } from './type-stack.js';
import {
  describeType,
  type FrameType,
  isReference,
  Join,
  RETURN_ADDRESS,
  TOP,
  type VerifierType,
} from './verifier-types.js';

/** The types of the locals after an instruction that changes them. The changes in one block form a list, latest first. */
export interface LocalsChange {
  readonly position: number;
  readonly locals: LocalTypes;
  readonly earlier: LocalsChange | undefined;
}

/** Where the analysis records the types at each instruction, for a `TypeFlow`, which describes these fields. */
export interface Trace {
  readonly stacks: TypeStack[] | undefined;
  readonly taken: Uint16Array;
  readonly floors: Int32Array;
  /** By block. */
  readonly lastChanges: (LocalsChange | undefined)[];
  readonly uses: Map<string | Join, Set<string>>;
}

/**
 * Infers the verifier's types at the start of each reachable block of a method, by data flow analysis (JVMS 4.10.2.2).
 * That is all that a StackMapTable needs. Where different classes meet, it records a `Join` and picks its class later.
 *
 * @throws InvalidCodeError from the constructor, if an operand has the wrong kind or the stacks of two paths disagree.
 */
export class FrameFlow {
  readonly graph: FlowGraph;
  readonly code: CodeChunk;
  readonly facts: TypeFacts;
  /** By block; unset where it is unreachable. */
  readonly blockStacks: TypeStack[];
  readonly blockLocals: LocalTypes[];
  readonly emptyStack: TypeStack;
  /** The types of the locals when the method starts: `this` and the parameters. */
  readonly entryLocals: LocalTypes;
  maxStack = 0;
  protected readonly interpreter: TypeInterpreter;
  private readonly queue: SweepQueue;
  private resolver: JoinResolver | undefined = undefined;
  private labelsByPosition: Map<number, Label[]> | undefined = undefined;
  // The key combines the join's block with its place in the frame, which is a slot, or minus the depth on the stack.
  private joinsByPlace: Map<number, Join> | undefined = undefined;

  constructor(method: MethodWithCode, facts: TypeFacts, emptyStack: TypeStack = new TypeStack(), trace?: Trace) {
    this.graph = new FlowGraph(facts.model.name, method);
    this.code = method.code;
    this.facts = facts;
    this.blockStacks = new Array<TypeStack>(this.graph.blockCount + 1);
    this.blockLocals = new Array<LocalTypes>(this.graph.blockCount + 1);
    if (trace !== undefined) trace.lastChanges.length = this.graph.blockCount + 1;
    this.emptyStack = emptyStack;
    this.interpreter = new TypeInterpreter(this.graph, emptyStack);
    this.interpreter.uses = trace?.uses;
    this.queue = new SweepQueue(this.graph.ordered.length);
    this.entryLocals = this.interpreter.locals;
    this.enter(ENTRY, this.emptyStack, this.entryLocals);
    for (let rank = this.queue.take(); rank >= 0; rank = this.queue.take()) this.run(this.graph.ordered[rank], trace);
    this.interpreter.finish();
  }

  /**
   * The type to write into a frame or a descriptor for a value. Only a join differs from its own type.
   *
   * @throws UndecidedTypeError if no class is known to be right for the join.
   */
  resolve(type: VerifierType): FrameType {
    if (!(type instanceof Join)) return type;
    return this.joinResolver.resolve(type);
  }

  /** The same, but it returns undefined instead of throwing. */
  tryResolve(type: VerifierType): FrameType | undefined {
    return type instanceof Join ? this.joinResolver.tryResolve(type) : type;
  }

  get joins(): readonly Join[] {
    return this.interpreter.joins;
  }

  private get joinResolver(): JoinResolver {
    return (this.resolver ??= new JoinResolver(this.graph, this.facts, this.joins));
  }

  /** Whether any value is an object whose constructor has not run. */
  get hasUninitialized(): boolean {
    return this.interpreter.creations !== undefined;
  }

  private run(block: Block, trace: Trace | undefined): void {
    const { interpreter, code, graph } = this;
    const end = graph.endOf(block);
    let change: LocalsChange | undefined;
    interpreter.stack = this.blockStacks[block];
    interpreter.locals = this.blockLocals[block];
    this.enterHandlers(block);
    for (let position = graph.startOf(block); position < end; position++) {
      const { stack, locals } = interpreter;
      interpreter.execute(position);
      if (interpreter.stack.words > this.maxStack) this.maxStack = interpreter.stack.words;
      if (trace !== undefined) {
        if (trace.stacks !== undefined && stack.depth <= DEEPEST_KEPT) trace.stacks[position] = stack;
        trace.taken[position] = interpreter.taken;
        trace.floors[position] = stack.depth - interpreter.taken;
        if (interpreter.locals !== locals) change = { position, locals: interpreter.locals, earlier: change };
      }
      // A handler sees the locals before each instruction, and HotSpot also checks those after a constructor call.
      if (interpreter.locals !== locals && (position + 1 < end || code.opcodeAt(position) === Opcode.INVOKESPECIAL))
        this.enterHandlers(block);
    }
    if (trace !== undefined) trace.lastChanges[block] = change;
    const { locals } = interpreter;
    const stack = interpreter.stack.interned();
    const isSubroutineCall = code.opcodeAt(end - 1) === Opcode.JSR;
    for (let index = 0, count = graph.successorCountOf(block); index < count; index++) {
      const entering = isSubroutineCall && index === 0 ? stack.push(RETURN_ADDRESS).interned() : stack;
      this.enter(graph.successorOf(block, index), entering, locals);
    }
  }

  private enterHandlers(block: Block): void {
    const catches = this.graph.catchesOf(block);
    for (let index = 0; index < catches.length; index++) {
      const { target, catchType } = catches[index];
      this.enter(this.graph.blockAt(target), this.emptyStack.push(catchType ?? THROWABLE), this.interpreter.locals);
    }
  }

  private enter(block: Block, stack: TypeStack, locals: LocalTypes): void {
    const oldStack = this.blockStacks[block];
    const oldLocals = this.blockLocals[block];
    if (oldStack !== undefined && stack.is(oldStack)) stack = oldStack;
    if (stack === oldStack && locals === oldLocals) return;
    if (oldStack !== undefined && this.graph.entrancesOf(block) > 1) {
      if (stack !== oldStack) stack = this.mergeStacks(block, oldStack, stack);
      if (locals !== oldLocals) locals = this.mergeLocals(block, oldLocals, locals);
      if (stack.is(oldStack) && locals === oldLocals) return;
    }
    this.blockStacks[block] = stack;
    this.blockLocals[block] = locals;
    this.maxStack = Math.max(this.maxStack, stack.words);
    this.queue.add(this.graph.rankOf(block));
  }

  private mergeLocals(block: Block, mine: LocalTypes, theirs: LocalTypes): LocalTypes {
    return mine.merge(theirs, (slot, own, other) => this.merge(block, slot, own, other));
  }

  private mergeStacks(block: Block, mine: TypeStack, theirs: TypeStack): TypeStack {
    if (mine.depth !== theirs.depth) {
      throw this.graph.fault(
        this.graph.startOf(block),
        `paths meet with ${mine.depth} and with ${theirs.depth} values on the stack`,
      );
    }
    const merged: VerifierType[] = [];
    for (; !mine.is(theirs); mine = mine.below, theirs = theirs.below) {
      const type = mine.top === theirs.top ? mine.top : this.merge(block, -mine.depth, mine.top, theirs.top);
      if (type === TOP) {
        throw this.graph.fault(
          this.graph.startOf(block),
          `${describeType(mine.top)} and ${describeType(theirs.top)} meet on the stack`,
        );
      }
      merged.push(type);
    }
    return mine.pushAll(merged.reverse()).interned();
  }

  private merge(block: Block, place: number, mine: VerifierType, theirs: VerifierType): VerifierType {
    if (!isReference(mine) || !isReference(theirs)) return TOP;
    const key = place * this.graph.blockCount + block;
    let join = (this.joinsByPlace ??= new Map<number, Join>()).get(key);
    if (join === undefined) {
      join = new Join(this.graph.startOf(block), () => this.hintAt(block, place));
      this.joinsByPlace.set(key, join);
      this.interpreter.joins.push(join);
    }
    for (const input of [mine, theirs])
      if (input !== join && typeof input !== 'number') join.inputs.add(input as string | Join);
    return join;
  }

  private hintAt(block: Block, place: number): string | undefined {
    const hints: FrameHints | undefined = this.code.hints;
    if (hints === undefined) return undefined;
    for (const label of (this.labelsByPosition ??= groupLabels(this.code)).get(this.graph.startOf(block)) ?? []) {
      const hint = place >= 0 ? hints.local(label, place) : hints.stack(label, this.blockStacks[block].depth + place);
      if (hint !== undefined) return hint;
    }
    return undefined;
  }
}

function groupLabels(code: CodeChunk): Map<number, Label[]> {
  const groups = new Map<number, Label[]>();
  for (let label = 0; label < code.labelCount; label++) {
    pushTo(groups, code.positionOf(label), label);
  }
  return groups;
}
