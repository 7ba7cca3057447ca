import { OBJECT, THROWABLE } from '../jvm/descriptors.js';
import { Modifier } from '../jvm/modifiers.js';
import { Opcode } from '../jvm/opcodes.js';
import { intArray } from '../jvm/slab.js';
import type { MethodWithCode } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import type { FrameHints, Label } from '../model/instruction.js';
import { type Block, FlowGraph } from './flow-graph.js';
import { JoinResolver } from './join-resolver.js';
import type { LocalTypes } from './local-types.js';
import { SweepQueue } from './sweep-queue.js';
import type { TypeFacts } from './type-facts.js';
import { TypeInterpreter, typesOfMethod } from './type-interpreter.js';
import type { TypeStack } from './type-stack.js';
import {
  describeType,
  type FrameType,
  isReference,
  isWide,
  Join,
  RETURN_ADDRESS,
  TOP,
  Uninitialized,
  type VerifierType,
} from './verifier-types.js';

/** The verifier's types before each reachable instruction of a method. Throws `InvalidCodeError` for bad code. */
export class TypeFlow {
  readonly graph: FlowGraph;
  readonly code: CodeChunk;
  readonly facts: TypeFacts;
  /** By position; unset where the code is unreachable. */
  readonly stacks: TypeStack[];
  readonly locals: LocalTypes[];
  /** By position, how many values the instruction takes from the stack. */
  readonly taken: Int32Array;
  /** The locals that the descriptor gives. */
  readonly entryLocals: LocalTypes;
  maxStack = 0;
  private readonly interpreter: TypeInterpreter;
  private readonly emptyStack: TypeStack;
  private readonly queue: SweepQueue;
  private resolver: JoinResolver | undefined = undefined;
  private labelsByPosition: Map<number, Label[]> | undefined = undefined;
  // Each join under its block and its place in the frame: a slot, or minus the depth on the stack.
  private joinsByPlace: Map<number, Join> | undefined = undefined;

  constructor(method: MethodWithCode, facts: TypeFacts) {
    this.graph = new FlowGraph(facts.model.name, method);
    this.code = method.code;
    this.facts = facts;
    this.stacks = new Array<TypeStack>(this.code.length);
    this.locals = new Array<LocalTypes>(this.code.length);
    this.taken = intArray(this.code.length);
    this.interpreter = new TypeInterpreter(this.graph);
    this.emptyStack = this.interpreter.stack;
    this.queue = new SweepQueue(this.graph.ordered.length);
    this.entryLocals = this.storeParameters();
    this.enter(this.graph.blocks[0], this.emptyStack, this.entryLocals);
    for (let rank = this.queue.take(); rank >= 0; rank = this.queue.take()) this.run(this.graph.ordered[rank]);
  }

  /** The type that a frame or a descriptor states for a value. Throws `UndecidedTypeError` where none is known. */
  resolve(type: VerifierType): FrameType {
    if (!(type instanceof Join)) return type;
    return (this.resolver ??= new JoinResolver(this.graph, this.facts, this.interpreter.joins)).resolve(type);
  }

  /** The number of values on the stack that the instruction leaves alone. */
  floorAt(position: number): number {
    return this.stacks[position].depth - this.taken[position];
  }

  private storeParameters(): LocalTypes {
    const { method, className } = this.graph;
    let slot = 0;
    if (!(method.modifiers & Modifier.STATIC)) {
      this.interpreter.store(
        slot++,
        method.name === '<init>' && className !== OBJECT ? new Uninitialized(className, -1) : className,
      );
    }
    for (const type of typesOfMethod(method.descriptor).parameters) {
      this.interpreter.store(slot, type);
      slot += isWide(type) ? 2 : 1;
    }
    return this.interpreter.locals;
  }

  private run(block: Block): void {
    const { interpreter, code } = this;
    interpreter.stack = this.stacks[block.start];
    interpreter.locals = this.locals[block.start];
    this.enterHandlers(block);
    for (let position = block.start; position < block.end; position++) {
      const before = interpreter.locals;
      if (position > block.start) {
        this.stacks[position] = interpreter.stack;
        this.locals[position] = before;
      }
      interpreter.execute(position);
      this.taken[position] = interpreter.taken;
      if (interpreter.stack.words > this.maxStack) this.maxStack = interpreter.stack.words;
      // A handler sees the locals before each instruction, and HotSpot also checks those after a constructor call.
      if (
        interpreter.locals !== before &&
        (position + 1 < block.end || code.opcodeAt(position) === Opcode.INVOKESPECIAL)
      ) {
        this.enterHandlers(block);
      }
    }
    const { stack, locals } = interpreter;
    const isSubroutineCall = code.opcodeAt(block.end - 1) === Opcode.JSR;
    for (const successor of block.successors) {
      const isSubroutine = isSubroutineCall && successor === block.successors[0];
      this.enter(successor, isSubroutine ? stack.push(RETURN_ADDRESS) : stack, locals);
    }
  }

  private enterHandlers({ catches }: Block): void {
    for (const { target, catchType } of catches) {
      this.enter(this.graph.blockAt(target), this.emptyStack.push(catchType ?? THROWABLE), this.interpreter.locals);
    }
  }

  private enter(block: Block, stack: TypeStack, locals: LocalTypes): void {
    const oldStack = this.stacks[block.start];
    const oldLocals = this.locals[block.start];
    if (stack === oldStack && locals === oldLocals) return;
    if (oldStack !== undefined && block.entrances > 1) {
      if (stack !== oldStack) stack = this.mergeStacks(block, oldStack, stack);
      locals = oldLocals.merge(locals, (slot, mine, theirs) => this.merge(block, slot, mine, theirs));
      if (stack === oldStack && locals === oldLocals) return;
    }
    this.stacks[block.start] = stack;
    this.locals[block.start] = locals;
    this.maxStack = Math.max(this.maxStack, stack.words);
    this.queue.add(block.rank);
  }

  private mergeStacks(block: Block, mine: TypeStack, theirs: TypeStack): TypeStack {
    if (mine.depth !== theirs.depth) {
      throw this.graph.fault(block.start, `paths meet with ${mine.depth} and with ${theirs.depth} values on the stack`);
    }
    const merged: VerifierType[] = [];
    for (; mine !== theirs; mine = mine.below, theirs = theirs.below) {
      const type = mine.top === theirs.top ? mine.top : this.merge(block, -mine.depth, mine.top, theirs.top);
      if (type === TOP) {
        throw this.graph.fault(
          block.start,
          `${describeType(mine.top)} and ${describeType(theirs.top)} meet on the stack`,
        );
      }
      merged.push(type);
    }
    return mine.pushAll(merged.reverse());
  }

  private merge(block: Block, place: number, mine: VerifierType, theirs: VerifierType): VerifierType {
    if (!isReference(mine) || !isReference(theirs)) return TOP;
    const key = place * this.graph.blocks.length + block.index;
    let join = (this.joinsByPlace ??= new Map<number, Join>()).get(key);
    if (join === undefined) {
      join = new Join(block.start, () => this.hintAt(block.start, place));
      this.joinsByPlace.set(key, join);
      this.interpreter.joins.push(join);
    }
    for (const input of [mine, theirs])
      if (input !== join && typeof input !== 'number') join.inputs.add(input as string | Join);
    return join;
  }

  private hintAt(position: number, place: number): string | undefined {
    const hints: FrameHints | undefined = this.code.hints;
    if (hints === undefined) return undefined;
    for (const label of (this.labelsByPosition ??= groupLabels(this.code)).get(position) ?? []) {
      const hint = place >= 0 ? hints.local(label, place) : hints.stack(label, this.stacks[position].depth + place);
      if (hint !== undefined) return hint;
    }
    return undefined;
  }
}

function groupLabels(code: CodeChunk): Map<number, Label[]> {
  const groups = new Map<number, Label[]>();
  for (let label = 0; label < code.labelCount; label++) {
    const position = code.positionOf(label);
    if (groups.get(position)?.push(label) === undefined) groups.set(position, [label]);
  }
  return groups;
}
