import { countParameterWords, dottedName, wordsOf } from '../jvm/descriptors.js';
import { type CodePlace, InvalidCodeError } from '../jvm/errors.js';
import { Modifier } from '../jvm/modifiers.js';
import { fallsThrough, OPCODES } from '../jvm/opcode-table.js';
import { Opcode } from '../jvm/opcodes.js';
import { intArray } from '../jvm/slab.js';
import type { MethodModel, MethodWithCode } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import type { Label } from '../model/instruction.js';

/** A row of the exception table, by positions. */
export interface Catch {
  /** The row's number; lower ones win. */
  readonly row: number;
  readonly start: number;
  readonly end: number;
  readonly target: number;
  readonly catchType: string | undefined;
}

/** Instructions that are entered only at the first, and are all under the same handlers. */
export class Block {
  readonly index: number;
  readonly start: number;
  end: number;
  /** Without handlers, and without repeats. */
  successors: readonly Block[] = NO_BLOCKS;
  /** In the table's order. Neighbours with the same handlers share the array. */
  catches: readonly Catch[] = NO_CATCHES;
  /** The place in reverse postorder, or -1 if the block cannot be reached. */
  rank = -1;
  /** The ways in from reachable code. A handler counts as more than one. */
  entrances = 0;
  /** Whether a jump or a handler of reachable code leads here. */
  isTarget = false;
  /** Whether a row of the exception table leads here, even one for dead code. */
  isHandler = false;

  constructor(index: number, start: number) {
    this.index = index;
    this.start = start;
    this.end = start;
  }
}

const NO_CATCHES: readonly Catch[] = [];
const NO_BLOCKS: readonly Block[] = [];

// Questions about a place inside a block walk the block, so none is allowed to be long.
const LONGEST_BLOCK = 128;

/** The words of a method's parameters, `this` included. */
export function parameterWordsOf({ modifiers, descriptor }: MethodModel): number {
  return countParameterWords(descriptor) + (modifiers & Modifier.STATIC ? 0 : 1);
}

// By opcode, the words of the local variable that it touches.
const SLOT_WORDS = Uint8Array.from(OPCODES, ({ form, pops, pushes }) =>
  form === 'load' || form === 'store' ? wordsOf(pops + pushes) : Number(form === 'increment' || form === 'ret'),
);

/** The slot after the last that an instruction touches; 0 if it touches none. */
export function slotsEndAt(code: CodeChunk, position: number): number {
  const words = SLOT_WORDS[code.opcodeAt(position)];
  return words === 0 ? 0 : code.operandAt(position) + words;
}

/** The basic blocks of a method. */
export class FlowGraph {
  readonly className: string;
  readonly method: MethodWithCode;
  readonly code: CodeChunk;
  readonly blocks: Block[] = [];
  /** The reachable blocks in reverse postorder. */
  readonly ordered: Block[];
  /** The rows of the exception table that cover something. */
  readonly catches: Catch[];
  maxLocals: number;
  hasSubroutines = false;
  private readonly blockIndexes: Int32Array;

  constructor(className: string, method: MethodWithCode) {
    this.className = className;
    this.method = method;
    this.code = method.code;
    this.maxLocals = parameterWordsOf(method);
    if (this.code.length === 0) throw this.fault(0, 'the method has no instructions');
    this.blockIndexes = intArray(this.code.length + 1);
    this.catches = this.resolveHandlers();
    this.findBlocks();
    this.connect();
    if (this.catches.length > 0) this.cover();
    this.ordered = this.order();
  }

  get hasDeadCode(): boolean {
    return this.ordered.length < this.blocks.length - 1;
  }

  blockAt(position: number): Block {
    return this.blocks[this.blockIndexes[position]];
  }

  isReachable(position: number): boolean {
    return this.blockAt(position).rank >= 0;
  }

  placeOf(position: number): CodePlace {
    const { name, descriptor } = this.method;
    return { className: dottedName(this.className), method: name, descriptor, position };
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

  private findBlocks(): void {
    const { code, blocks, blockIndexes: marks } = this;
    let position = 0;
    const markTarget = (target: number): void => {
      if (target < 0) throw this.fault(position, 'a jump goes to a label that is not placed');
      marks[target] = 1;
    };
    for (const { start, end, target } of this.catches) marks[start] = marks[end] = marks[target] = 1;
    for (; position < code.length; position++) {
      const opcode = code.opcodeAt(position);
      this.maxLocals = Math.max(this.maxLocals, slotsEndAt(code, position));
      if (OPCODES[opcode].flow === 'next') continue;
      if (opcode === Opcode.JSR || opcode === Opcode.RET) this.hasSubroutines = true;
      marks[position + 1] = 1;
      code.forEachTarget(position, markTarget);
    }
    // The marks become block numbers in place. The end of the code gets an empty block, which nothing may reach.
    let block = new Block(0, 0);
    blocks.push(block);
    for (position = 0; position <= code.length; position++) {
      if (
        position > 0 &&
        (marks[position] === 1 || position === code.length || position - block.start === LONGEST_BLOCK)
      ) {
        block.end = position;
        blocks.push((block = new Block(blocks.length, position)));
      }
      marks[position] = block.index;
    }
  }

  private connect(): void {
    const { code, blocks } = this;
    const lastSource = intArray(blocks.length).fill(-1);
    // A list that has grown has room to spare, so each block gets an exact copy.
    const found: Block[] = [];
    let [index, count] = [0, 0];
    const link = (position: number): void => {
      const target = this.blockAt(position);
      if (lastSource[target.index] !== index) found[count++] = target;
      lastSource[target.index] = index;
    };
    for (; index < blocks.length - 1; index++, count = 0) {
      const source = blocks[index];
      code.forEachTarget(source.end - 1, link);
      if (fallsThrough(code.opcodeAt(source.end - 1))) link(source.end);
      if (count > 0) source.successors = count === 1 ? [found[0]] : found.slice(0, count);
    }
  }

  private cover(): void {
    const byStart = this.catches.toSorted((a, b) => a.start - b.start);
    const ends = new Set(this.catches.map(({ end }) => end));
    for (const { target } of this.catches) this.blockAt(target).isHandler = true;
    let open: Catch[] = [];
    let next = 0;
    for (const block of this.blocks) {
      if (ends.has(block.start) || byStart[next]?.start === block.start) {
        open = open.filter(({ end }) => end > block.start);
        while (byStart[next]?.start === block.start) open.push(byStart[next++]);
        open.sort((a, b) => a.row - b.row);
      }
      block.catches = open;
    }
  }

  private order(): Block[] {
    const finished: Block[] = [];
    const path = [this.blocks[0]];
    const edgesTaken = [0];
    const markTarget = (position: number): void => void (this.blockAt(position).isTarget = true);
    path[0].entrances = 1;
    while (path.length > 0) {
      const block = path[path.length - 1];
      const edge = edgesTaken[path.length - 1]++;
      const { successors, catches } = block;
      if (edge === successors.length + catches.length) {
        this.code.forEachTarget(block.end - 1, markTarget);
        finished.push(block);
        path.pop();
        edgesTaken.pop();
        continue;
      }
      const isHandler = edge >= successors.length;
      const target = isHandler ? this.blockAt(catches[edge - successors.length].target) : successors[edge];
      if (target.start === this.code.length) throw this.fault(block.end - 1, 'control falls off the end of the code');
      if (target.entrances === 0) {
        path.push(target);
        edgesTaken.push(0);
      }
      target.entrances += isHandler ? 2 : 1;
      target.isTarget ||= isHandler;
    }
    finished.reverse().forEach((block, rank) => (block.rank = rank));
    return finished;
  }
}
