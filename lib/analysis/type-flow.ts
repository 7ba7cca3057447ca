import { intArray, shortArray } from '../support/slab.js';
import type { MethodWithCode } from '../model/class-model.js';
import type { Block } from './flow-graph.js';
import { FrameFlow, type Trace } from './frame-flow.js';
import type { LocalTypes } from './local-types.js';
import type { TypeFacts } from './type-facts.js';
import type { TypeStack } from './type-stack.js';
import type { Join, VerifierType } from './verifier-types.js';

// In a longer method, and wherever the stack is deep, stacks are kept only at the starts of blocks. The others are worked
// out again when they are needed.
const LONGEST_WITH_ALL_STACKS = 1 << 18;

/** A `FrameFlow` that also gives the types before every reachable instruction, which the splitter and patches need. */
export class TypeFlow extends FrameFlow {
  /** By position, how many values at the bottom of the stack the instruction does not touch. For `iadd` on five, it is 3. */
  readonly floors: Int32Array;
  /** For each class or join, the classes that instructions require its values to be assignable to, except `Object`. */
  readonly uses: ReadonlyMap<string | Join, ReadonlySet<string>>;
  /** By position, the stacks that are kept. */
  private readonly stacks: readonly (TypeStack | undefined)[] | undefined;
  /** By position, how many values the instruction takes from the stack. */
  private readonly taken: Uint16Array;
  /** The stacks in the block that was last run again, which starts at {@link replayedFrom}. */
  private readonly replayed: TypeStack[] = [];
  private replayedFrom = 0;
  private readonly lastChanges: Readonly<Trace['lastChanges']>;

  /** @param emptyStack That of another flow, to share its `TypeStack` objects. That saves memory if the stack is deep. */
  constructor(method: MethodWithCode, facts: TypeFacts, emptyStack?: TypeStack) {
    const { length } = method.code;
    const trace: Trace = {
      stacks: length > LONGEST_WITH_ALL_STACKS ? undefined : new Array<TypeStack>(length),
      taken: shortArray(length),
      floors: intArray(length),
      lastChanges: [],
      uses: new Map(),
    };
    super(method, facts, emptyStack, trace);
    this.stacks = trace.stacks;
    ({ taken: this.taken, floors: this.floors, lastChanges: this.lastChanges, uses: this.uses } = trace);
  }

  /** The operand stack before a reachable instruction. */
  stackAt(position: number): TypeStack {
    return this.stacks?.[position] ?? this.findStackAt(position);
  }

  /** The number of values on that stack, which is quicker to get. It is 0 where the code cannot be reached. */
  depthAt(position: number): number {
    return position < this.floors.length ? this.floors[position] + this.taken[position] : 0;
  }

  /** The type on top of the stack after an instruction that pushes a value and continues with the next. */
  resultAt(position: number): VerifierType {
    return this.stackAt(position + 1).top;
  }

  /** The types of the locals before an instruction. */
  localsAt(position: number): LocalTypes {
    const block = this.graph.blockAt(position);
    let change = this.lastChanges[block];
    while (change !== undefined && change.position >= position) change = change.earlier;
    return change?.locals ?? this.blockLocals[block];
  }

  /** The deepest value that the instruction takes from the stack, such as the receiver of a call. */
  firstOperandAt(position: number): VerifierType {
    const stack = this.stackAt(position);
    return stack.drop(stack.depth - this.floors[position] - 1).top;
  }

  private findStackAt(position: number): TypeStack {
    if (position < this.replayedFrom || position >= this.replayedFrom + this.replayed.length) {
      const block = this.graph.blockAt(position);
      if (this.graph.startOf(block) === position) return this.blockStacks[block];
      this.replay(block);
    }
    return this.replayed[position - this.replayedFrom];
  }

  /** Runs a block again from the types that the analysis ended with, so the interpreter learns nothing new. */
  private replay(block: Block): void {
    const { interpreter, graph, replayed } = this;
    const start = (this.replayedFrom = graph.startOf(block));
    replayed.length = graph.endOf(block) - start;
    interpreter.stack = this.blockStacks[block];
    interpreter.locals = this.blockLocals[block];
    for (let index = 0; index < replayed.length; index++) {
      replayed[index] = interpreter.stack;
      interpreter.execute(start + index);
    }
  }
}
