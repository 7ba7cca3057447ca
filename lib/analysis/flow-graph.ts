import { countParameterWords, dottedName, wordsOf } from '../jvm/descriptors.js';
import { type CodePlace, InvalidCodeError } from '../jvm/errors.js';
import { Modifier } from '../jvm/modifiers.js';
import { fallsThrough, OPCODES } from '../jvm/opcode-table.js';
import { Opcode } from '../jvm/opcodes.js';
import { byteArray, intArray } from '../support/slab.js';
import type { MethodModel, MethodWithCode } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import type { Label } from '../model/instruction.js';

/** A row of the exception table (JVMS 4.7.3), with positions in place of labels. */
export interface Catch {
  /** The index in the table. If two rows match an exception, the JVM takes the lower. */
  readonly row: number;
  readonly start: number;
  readonly end: number;
  readonly target: number;
  readonly catchType: string | undefined;
}

/**
 * A basic block: consecutive instructions that are entered only at the first, and are all under the same handlers. It
 * is a number, from 0 up in the order of the code, because a million objects would take hundreds of megabytes.
 */
export type Block = number & { readonly brand: 'block' };

/** The block at which a method starts. */
export const ENTRY = 0 as Block;

// The fields of a block's record. RANK holds the rank plus one. FLAGS holds the two bits below, and above them the
// number of entrances.
const START = 0;
const FIRST_EDGE = 1;
const RANK = 2;
const FLAGS = 3;
const FIELDS = 4;
const IS_TARGET = 1;
const IS_HANDLER = 2;
const ONE_ENTRANCE = 4;

// A window is 256 positions, so that one byte for each position is enough to find its block.
const WINDOW_BITS = 8;

const NO_CATCHES: readonly Catch[] = [];

// Liveness and the types of locals are kept for each block, and a question about one instruction walks its block. So a
// longer run of instructions is divided into several blocks.
const LONGEST_BLOCK = 128;

/** How many local variable slots a method's parameters take, `this` included. */
export function parameterWordsOf({ modifiers, descriptor }: MethodModel): number {
  return countParameterWords(descriptor) + (modifiers & Modifier.STATIC ? 0 : 1);
}

// By opcode, how many slots the local variable that it uses takes.
const SLOT_WORDS = Uint8Array.from(OPCODES, ({ form, pops, pushes }) =>
  form === 'load' || form === 'store' ? wordsOf(pops + pushes) : Number(form === 'increment' || form === 'ret'),
);

const GOES_ON = Uint8Array.from(OPCODES, ({ flow }) => Number(flow === 'next'));

/** Whether an instruction always continues with the next one: it is no jump, switch, return or `athrow`. */
export function goesOn(opcode: number): boolean {
  return GOES_ON[opcode] === 1;
}

/** The least `max_locals` that an instruction needs. It is 0 if the instruction uses no local variable. */
export function slotsEndAt(code: CodeChunk, position: number): number {
  const words = SLOT_WORDS[code.opcodeAt(position)];
  return words === 0 ? 0 : code.operandAt(position) + words;
}

/** The slots of local variables that some code needs, or undefined if it does not run straight through. */
export function countStraightSlots(code: CodeChunk): number | undefined {
  let slots = 0;
  for (let position = 0; position < code.length - 1; position++) {
    if (!goesOn(code.opcodeAt(position))) return undefined;
    slots = Math.max(slots, slotsEndAt(code, position));
  }
  return slots;
}

/**
 * The control flow graph of a method.
 *
 * @throws InvalidCodeError from the constructor, if a label is not placed or control falls off the end of the code.
 */
export class FlowGraph {
  readonly className: string;
  readonly method: MethodWithCode;
  readonly code: CodeChunk;
  /** The number of blocks. An empty block follows them, which stands for the end of the code. */
  readonly blockCount: number;
  /** The reachable blocks in reverse postorder. */
  readonly ordered: ArrayLike<Block> & Iterable<Block>;
  /** The rows of the exception table that cover something. */
  readonly catches: readonly Catch[];
  maxLocals: number;
  hasSubroutines = false;
  /** The block of the first position in each window of the code. */
  private readonly windowBlocks: Int32Array;
  /** By position, how many blocks after that one its own comes. */
  private readonly blockSteps: Uint8Array;
  private readonly records: Int32Array;
  /** The successors of all blocks, one block after the other. */
  private readonly edges: Int32Array;
  /** The rows that cover each block. It is undefined if there are no rows. */
  private readonly covering: (readonly Catch[])[] | undefined;

  constructor(className: string, method: MethodWithCode) {
    const { code } = method;
    this.className = className;
    this.method = method;
    this.code = code;
    this.maxLocals = parameterWordsOf(method);
    if (code.length === 0) throw this.fault(0, 'the method has no instructions');
    this.windowBlocks = intArray((code.length >> WINDOW_BITS) + 1);
    this.blockSteps = byteArray(code.length + 1);
    this.catches = code.handlers.length === 0 ? NO_CATCHES : this.resolveHandlers();
    const marks = this.markStarts();
    const mostBlocks = Math.min(code.length, marks + Math.ceil(code.length / LONGEST_BLOCK));
    this.records = intArray(FIELDS * (mostBlocks + 2));
    this.blockCount = this.findBlocks();
    this.edges = intArray(marks + this.blockCount);
    this.findEdges();
    this.covering = this.catches.length === 0 ? undefined : this.cover();
    this.ordered = this.order() as unknown as Block[];
  }

  get hasDeadCode(): boolean {
    return this.ordered.length < this.blockCount;
  }

  blockAt(position: number): Block {
    return (this.windowBlocks[position >> WINDOW_BITS] + this.blockSteps[position]) as Block;
  }

  startOf(block: Block): number {
    return this.records[FIELDS * block + START];
  }

  endOf(block: Block): number {
    return this.records[FIELDS * (block + 1) + START];
  }

  /** The block's place in reverse postorder, or -1 if it cannot be reached. */
  rankOf(block: Block): number {
    return this.records[FIELDS * block + RANK] - 1;
  }

  /** How many edges lead to it from reachable code. An exception edge counts twice, since types always merge there. */
  entrancesOf(block: Block): number {
    return this.records[FIELDS * block + FLAGS] >> 2;
  }

  /** Whether a jump or a handler of reachable code leads to the block. */
  isTarget(block: Block): boolean {
    return (this.records[FIELDS * block + FLAGS] & IS_TARGET) !== 0;
  }

  /** Whether a row of the exception table leads to the block, even one for dead code. */
  isHandler(block: Block): boolean {
    return (this.records[FIELDS * block + FLAGS] & IS_HANDLER) !== 0;
  }

  /** How many different blocks it jumps or falls to. Exception handlers are not among them. */
  successorCountOf(block: Block): number {
    return this.records[FIELDS * (block + 1) + FIRST_EDGE] - this.records[FIELDS * block + FIRST_EDGE];
  }

  /** One of those blocks. The target of a jump comes before the block that it falls to. */
  successorOf(block: Block, index: number): Block {
    return this.edges[this.records[FIELDS * block + FIRST_EDGE] + index] as Block;
  }

  successorsOf(block: Block): Block[] {
    const successors: Block[] = [];
    for (let index = 0; index < this.successorCountOf(block); index++) successors.push(this.successorOf(block, index));
    return successors;
  }

  /** The rows that cover a block, in the table's order. Neighbouring blocks with the same rows share one array. */
  catchesOf(block: Block): readonly Catch[] {
    return this.covering === undefined ? NO_CATCHES : this.covering[block];
  }

  /** How many edges leave a block: those to its successors, and then one to the handler of each row that covers it. */
  edgeCountOf(block: Block): number {
    return this.successorCountOf(block) + this.catchesOf(block).length;
  }

  /** The block that one of those edges leads to. */
  edgeOf(block: Block, index: number): Block {
    const row = index - this.successorCountOf(block);
    return row < 0 ? this.successorOf(block, index) : this.blockAt(this.catchesOf(block)[row].target);
  }

  /** Calls `visit` with the position of each reachable jump or switch, once for each of its targets. */
  forEachJump(visit: (source: number, target: number) => void): void {
    const { code, ordered } = this;
    for (let rank = 0; rank < ordered.length; rank++) {
      const source = this.endOf(ordered[rank]) - 1;
      for (let index = 0, count = code.targetCountAt(source); index < count; index++)
        visit(source, code.targetAt(source, index));
    }
  }

  /** The position of the last instruction of each reachable block for which the test holds, in reverse postorder. */
  findLastInstructions(test: (position: number) => boolean): number[] {
    const found: number[] = [];
    for (const block of this.ordered) if (test(this.endOf(block) - 1)) found.push(this.endOf(block) - 1);
    return found;
  }

  catchesAt(position: number): readonly Catch[] {
    return this.catchesOf(this.blockAt(position));
  }

  startsBlock(position: number): boolean {
    return this.startOf(this.blockAt(position)) === position;
  }

  /** Whether a jump or a handler of reachable code leads to this very instruction. */
  isTargetAt(position: number): boolean {
    return this.isTarget(this.blockAt(position)) && this.startsBlock(position);
  }

  isReachable(position: number): boolean {
    return this.rankOf(this.blockAt(position)) >= 0;
  }

  placeOf(position: number): CodePlace {
    const { name, descriptor } = this.method;
    return {
      className: dottedName(this.className),
      method: name,
      descriptor,
      position,
      ...this.code.sourceAt(position),
    };
  }

  fault(position: number, problem: string): InvalidCodeError {
    return new InvalidCodeError(problem, this.placeOf(position));
  }

  private resolveHandlers(): Catch[] {
    const resolve = (label: Label): number => {
      if (this.code.positionOf(label) < 0) throw this.fault(0, `label ${label} of a handler is not placed`);
      return this.code.positionOf(label);
    };
    return this.code.handlers
      .map(({ start, end, target, catchType }, row) => {
        return { row, start: resolve(start), end: resolve(end), target: resolve(target), catchType };
      })
      .filter(({ start, end }) => start < end);
  }

  /** Puts a 1 into `blockSteps` wherever a block must start, and returns how often it did so. */
  private markStarts(): number {
    const { code, blockSteps: marks } = this;
    let count = 3 * this.catches.length;
    for (const { start, end, target } of this.catches) marks[start] = marks[end] = marks[target] = 1;
    for (let position = 0; position < code.length; position++) {
      const opcode = code.opcodeAt(position);
      this.maxLocals = Math.max(this.maxLocals, slotsEndAt(code, position));
      // A monitor instruction ends its block as a jump does, so that a whole block runs under the same locks.
      if (goesOn(opcode) && opcode !== Opcode.MONITORENTER && opcode !== Opcode.MONITOREXIT) continue;
      if (opcode === Opcode.JSR || opcode === Opcode.RET) this.hasSubroutines = true;
      marks[position + 1] = 1;
      count += 1 + code.targetCountAt(position);
      for (let index = code.targetCountAt(position) - 1; index >= 0; index--) {
        const target = code.targetAt(position, index);
        if (target < 0) throw this.fault(position, 'a jump goes to a label that is not placed');
        marks[target] = 1;
      }
    }
    return count;
  }

  /** Overwrites those marks with each position's block, and returns the number of blocks. */
  private findBlocks(): number {
    const { code, records, windowBlocks, blockSteps: marks } = this;
    let block = 0;
    marks[0] = 0;
    marks[code.length] = 1;
    for (let position = 1, start = 0; position <= code.length; position++) {
      if (marks[position] === 1 || position - start === LONGEST_BLOCK)
        records[FIELDS * ++block + START] = start = position;
      if (position % (1 << WINDOW_BITS) === 0) windowBlocks[position >> WINDOW_BITS] = block;
      marks[position] = block - windowBlocks[position >> WINDOW_BITS];
    }
    records[FIELDS * (block + 1) + START] = code.length;
    return block;
  }

  private findEdges(): void {
    const { code, records, edges, blockCount } = this;
    let count = 0;
    for (let block = ENTRY; block < blockCount; block++) {
      const last = this.endOf(block) - 1;
      const targetCount = code.targetCountAt(last);
      const first = (records[FIELDS * block + FIRST_EDGE] = count);
      if (targetCount === 1) {
        edges[count++] = this.blockAt(code.targetAt(last, 0));
      } else if (targetCount > 1) {
        const targets = new Set<Block>();
        code.forEachTarget(last, (target) => targets.add(this.blockAt(target)));
        for (const target of targets) edges[count++] = target;
      }
      if (fallsThrough(code.opcodeAt(last)) && (count === first || edges[first] !== block + 1))
        edges[count++] = block + 1;
    }
    records[FIELDS * blockCount + FIRST_EDGE] = records[FIELDS * (blockCount + 1) + FIRST_EDGE] = count;
  }

  /** Finds the rows of the exception table that cover each block. */
  private cover(): (readonly Catch[])[] {
    const byStart = this.catches.toSorted((a, b) => a.start - b.start);
    const ends = new Set(this.catches.map(({ end }) => end));
    for (const { target } of this.catches) this.records[FIELDS * this.blockAt(target) + FLAGS] |= IS_HANDLER;
    const covering = new Array<readonly Catch[]>(this.blockCount + 1);
    let open: Catch[] = [];
    for (let block = ENTRY, next = 0; block <= this.blockCount; block++) {
      const start = this.startOf(block);
      if (ends.has(start) || byStart[next]?.start === start) {
        open = open.filter(({ end }) => end > start);
        while (byStart[next]?.start === start) open.push(byStart[next++]);
        open.sort((a, b) => a.row - b.row);
      }
      covering[block] = open;
    }
    return covering;
  }

  /** Sorts the reachable blocks into reverse postorder by a depth-first search, and counts the edges into each. */
  private order(): Int32Array {
    const { code, records, blockCount } = this;
    // The search keeps its stack at the start of this array, and puts finished blocks in from the end. Until a block
    // has its rank, that field counts the edges that the search has taken from it.
    const ordered = intArray(blockCount);
    let finished = blockCount;
    records[FLAGS] += ONE_ENTRANCE;
    for (let depth = 0; depth >= 0;) {
      const block = ordered[depth] as Block;
      const last = this.endOf(block) - 1;
      const edge = records[FIELDS * block + RANK]++;
      if (edge === this.edgeCountOf(block)) {
        for (let index = code.targetCountAt(last) - 1; index >= 0; index--)
          records[FIELDS * this.blockAt(code.targetAt(last, index)) + FLAGS] |= IS_TARGET;
        ordered[--finished] = block;
        depth--;
        continue;
      }
      const target = this.edgeOf(block, edge);
      if (target === blockCount) throw this.fault(last, 'control falls off the end of the code');
      if (this.entrancesOf(target) === 0) ordered[++depth] = target;
      const flags = records[FIELDS * target + FLAGS] + ONE_ENTRANCE;
      records[FIELDS * target + FLAGS] =
        edge < this.successorCountOf(block) ? flags : (flags + ONE_ENTRANCE) | IS_TARGET;
    }
    for (let at = finished; at < blockCount; at++) records[FIELDS * ordered[at] + RANK] = at - finished + 1;
    return finished === 0 ? ordered : ordered.subarray(finished);
  }
}
