// A fast path for a builder's long runs of simple statements. Code that is known to be valid and has no jumps or stores
// can be cut wherever the operand stack is empty, with no type inference and no search.
import { goesOn } from '../../analysis/flow-graph.js';
import { longestLength } from '../../classfile/write/code-layout.js';
import { classOfDescriptor, type Kind, kindOf, parseMethodDescriptor, wordsOf } from '../../jvm/descriptors.js';
import { Modifier } from '../../jvm/modifiers.js';
import { OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import { isProven, type MethodWithCode } from '../../model/class-model.js';
import { CodeChunk } from '../../model/code-chunk.js';
import { emitLoad } from '../emit/slots.js';
import { stackChangeAt } from '../emit/measure.js';
import type { Cut, SubMethods } from '../emit/sub-methods.js';
import { asksForItsCaller } from '../hazards.js';
import { goalOf, type Lengths } from '../lengths.js';
import { MOST_ARGUMENTS } from '../thresholds.js';

// Each slot is a bit of a 32-bit number. One argument is left for the marker parameter.
const MOST_SLOTS = MOST_ARGUMENTS - 1;

// By opcode, whether it may go into a part, and whether it may end the method.
const MOVES = OPCODES.map(
  ({ form, mnemonic }, opcode) =>
    goesOn(opcode) && form !== 'store' && form !== 'increment' && !mnemonic.startsWith('monitor'),
);
const ENDS = OPCODES.map(({ flow }) => flow === 'return' || flow === 'throw');

/** Consecutive whole statements that fit into one part. */
interface Run {
  readonly start: number;
  readonly end: number;
  readonly size: number;
  readonly maxStack: number;
  /** A bit for each slot that it loads. */
  readonly slots: number;
}

interface Parameter {
  readonly slot: number;
  readonly kind: Kind;
  readonly descriptor: string;
}

/** A quick first test. Initialisers are excluded, since their final stores and `super(...)` calls must stay in them. */
export function mayBeStatements(method: MethodWithCode): boolean {
  return isProven(method) && method.name[0] !== '<' && method.code.localVariables.length === 0;
}

/** Moves runs of statements into sub-methods, and the calls of those in turn if they are too many. */
export class StatementCutter {
  private readonly method: MethodWithCode;
  private readonly lengths: Lengths;
  private readonly subMethods: SubMethods;
  private readonly isStatic: boolean;
  private readonly parameters: Parameter[] = [];
  private readonly parts: MethodWithCode[] = [];
  /** A bit for each slot that a sub-method can be given. */
  private passable: number;

  constructor(method: MethodWithCode, lengths: Lengths, subMethods: SubMethods, canName: (name: string) => boolean) {
    this.method = method;
    this.lengths = lengths;
    this.subMethods = subMethods;
    this.isStatic = (method.modifiers & Modifier.STATIC) !== 0;
    let slot = (this.passable = this.isStatic ? 0 : 1);
    for (const type of parseMethodDescriptor(method.descriptor).parameters) {
      const kind = kindOf(type);
      if (slot < MOST_SLOTS && (kind !== 'A' || canName(classOfDescriptor(type)))) {
        this.parameters.push({ slot, kind, descriptor: kind === 'A' ? type : kind });
        this.passable |= 1 << slot;
      }
      slot += wordsOf(type);
    }
  }

  /** Returns undefined if the code is not plain statements, or if cutting between them does not reach the target. */
  cut(): (Cut & { length: number; originalLength: number }) | undefined {
    const goal = goalOf(this.lengths);
    let { code } = this.method;
    let runs = this.findRuns(code);
    const originalLength = lengthOf(runs);
    let length = originalLength;
    while (runs !== undefined && length > goal) {
      code = this.moveOut(code, runs, length - goal);
      runs = this.findRuns(code);
      // Give up unless each round halves the code, since the calls would otherwise nest deeply.
      if (lengthOf(runs) > Math.max(goal, length / 2)) return undefined;
      length = lengthOf(runs);
    }
    return runs && { code, parts: this.parts, length, originalLength };
  }

  /** Groups the statements into runs. The statement that ends the method is a run of its own, the last. */
  private findRuns(code: CodeChunk): Run[] | undefined {
    const room = this.lengths.budget - 1;
    const runs: Run[] = [];
    let run = { start: 0, end: 0, size: 0, maxStack: 0, slots: 0 };
    let [words, size, maxStack, slots] = [0, 0, 0, 0];
    for (let position = 0; position < code.length; position++) {
      const opcode = code.opcodeAt(position);
      const isLast = position === code.length - 1;
      if (OPCODES[opcode].form === 'load') slots |= 1 << Math.min(code.operandAt(position), MOST_SLOTS);
      else if (isLast ? !ENDS[opcode] : !MOVES[opcode] || asksForItsCaller(code, position)) return undefined;
      words += stackChangeAt(code, position);
      maxStack = Math.max(maxStack, words);
      size += longestLength(code, position);
      if (size > room) return undefined;
      if (words > 0 && !isLast) continue;
      if (slots & ~this.passable) return undefined;
      if (isLast || run.size + size > room) {
        runs.push(run);
        run = { start: run.end, end: run.end, size: 0, maxStack: 0, slots: 0 };
      }
      run.end = position + 1;
      run.size += size;
      run.maxStack = Math.max(run.maxStack, maxStack);
      run.slots |= slots;
      size = maxStack = slots = 0;
    }
    return [...runs, run];
  }

  /** Turns runs into calls, from the first on, until `excess` bytes are saved. Returns the new host. */
  private moveOut(code: CodeChunk, runs: readonly Run[], excess: number): CodeChunk {
    const host = new CodeChunk();
    let next = 0;
    for (; excess > 0 && next < runs.length - 1; next++) {
      const call = host.length;
      this.emitCall(host, code, runs[next]);
      excess -= runs[next].size;
      for (let position = call; position < host.length; position++) excess += longestLength(host, position);
    }
    copy(code, runs[next].start, code.length, host);
    return host;
  }

  private emitCall(host: CodeChunk, code: CodeChunk, run: Run): void {
    const { start, end, maxStack, slots } = run;
    const inputs = this.parameters.filter(({ slot }) => slots & (1 << slot));
    const descriptors = inputs.map(({ descriptor }) => descriptor);
    const callee = this.subMethods.name(this.parts.length, descriptors, 'V', this.isStatic);
    const newSlots = [0];
    let free = this.isStatic ? 0 : 1;
    host.markLike(code, start);
    if (!this.isStatic) emitLoad(host, 'A', 0);
    for (const { slot, kind } of inputs) {
      emitLoad(host, kind, slot);
      newSlots[slot] = free;
      free += wordsOf(kind);
    }
    this.subMethods.emitCall(host, callee);

    const body = new CodeChunk(end - start + 1);
    copy(code, start, end, body, newSlots);
    body.emit(Opcode.RETURN);
    const part = this.subMethods.declare(callee, body);
    body.proof = { method: part, length: body.length, maxStack, straightSlots: free };
    this.parts.push(part);
  }
}

function lengthOf(runs: readonly Run[] = []): number {
  return runs.reduce((sum, { size }) => sum + size, 0);
}

function copy(code: CodeChunk, start: number, end: number, out: CodeChunk, newSlots?: readonly number[]): void {
  for (let position = start; position < end; position++) {
    const opcode = code.opcodeAt(position);
    out.markLike(code, position);
    if (newSlots !== undefined && OPCODES[opcode].form === 'load') out.emit(opcode, newSlots[code.operandAt(position)]);
    else out.emitCopy(code, position);
  }
}
