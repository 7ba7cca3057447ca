import { countWhile } from '../support/binary-search.js';
import { ClasswrightError, type SourcePlace } from '../jvm/errors.js';
import { OPCODES, PRIMITIVE_ARRAY_ELEMENTS, SYMBOL_FORMS } from '../jvm/opcode-table.js';
import { Opcode } from '../jvm/opcodes.js';
import { byteArray, intArray, shortArray } from '../support/slab.js';
import type { Attribute } from './attributes.js';
import type { CallSite, ClassConstant, Constant, MemberRef, PoolSymbol } from './constants.js';
import { checkInstruction } from './instruction-check.js';
import type {
  CodeElement,
  FrameHints,
  Handler,
  Instruction,
  Label,
  LocalVariable,
  SwitchTable,
} from './instruction.js';

const UNPLACED = -1;
const MOST_SPARE_WORDS = 256;
const NO_WORDS = new Int32Array(0);
const HAS_SYMBOL = Uint8Array.from(OPCODES, ({ form }) => Number(SYMBOL_FORMS.has(form) || form === 'switch'));
const SIMPLE_INSTRUCTIONS = OPCODES.map((_, opcode): Instruction => Object.freeze({ kind: 'simple', opcode }));

/**
 * @internal A record that some code is known to be valid, which lets the writer skip data flow analysis. It holds only
 * for a method with this header, and only as long as no instruction is added.
 */
export interface Proof {
  readonly method: { readonly modifiers: number; readonly name: string; readonly descriptor: string };
  readonly length: number;
  readonly maxStack: number;
  /** If the code is known to have no jumps, the slots of local variables that it needs. */
  readonly straightSlots?: number;
}

/** @internal A name that a generator gave to a stretch of code. */
export interface Mark {
  readonly name: string;
  /** The mark that it lies in. */
  readonly outer: Mark | undefined;
}

/** @internal The code from this label up to the next change is under this mark, or under none. */
export interface MarkChange {
  readonly label: Label;
  readonly mark: Mark | undefined;
}

/**
 * The code of one method (JVMS 4.7.3): instructions, labels, exception handlers and debug information. Operands are
 * symbols and labels. Pool indexes, byte offsets, `max_stack` and frames are worked out when the class is written.
 *
 * Instructions can only be appended. To edit a chunk, iterate over it and add what you want to its {@link emptyCopy}.
 *
 * @example Removing every `nop` from a class
 * ```ts
 * import { readFileSync } from 'node:fs';
 * import { Opcode, readClass, writeClass } from 'classwright';
 *
 * const model = readClass(readFileSync('Parser.class'));
 * for (const method of model.methods) {
 *   if (method.code === undefined) continue;
 *   const edited = method.code.emptyCopy();
 *   for (const element of method.code) {
 *     if (element.kind !== 'simple' || element.opcode !== Opcode.NOP) edited.add(element);
 *   }
 *   method.code = edited;
 * }
 * const bytes = writeClass(model);
 * ```
 */
export class CodeChunk implements Iterable<CodeElement> {
  /** The exception table. */
  handlers: Handler[] = [];
  /** Debug names of the local variables. */
  localVariables: LocalVariable[] = [];
  /** Attributes of the code other than frames, line numbers and local variables. */
  attributes: Attribute[] = [];
  /** @internal Classes to try for the frames of this code. */
  hints: FrameHints | undefined = undefined;
  /** @internal What the reader needs to tell whether the code is still as it was read. */
  origin: object | undefined = undefined;
  /** @internal Set by the builder or the splitter when it knows that the code is valid. */
  proof: Proof | undefined = undefined;
  /**
   * @internal Pairs of a position and the source line that starts there, by position. A class file may start several
   * lines at one instruction. HotSpot then reports the first for that instruction and the last for those that follow,
   * and a debugger shows the last, so all of them are kept.
   */
  lines: number[] = [];
  /** @internal In the order of the code. Marks are not written to the class file. They use labels, so they survive edits. */
  marks: MarkChange[] | undefined = undefined;

  // Each instruction takes one int, with the opcode in its low byte. Above that are the low 24 bits of the main operand,
  // which is a value, a slot, a label or an index into `symbols`.
  private words: Int32Array;
  // Most code needs neither of these. By position, they have the second operand, and the multiple of 2 ** 24 that must be
  // added to those 24 bits, read as a signed number, to get the main operand.
  private extras: Uint16Array | undefined = undefined;
  private highBytes: Uint8Array | undefined = undefined;
  private count = 0;
  private symbols: (PoolSymbol | SwitchTable)[] = [];
  private labelPositions: number[] = [];

  /** @param capacity How many instructions to make room for at first. The chunk grows as needed. */
  constructor(capacity = 16) {
    this.words = capacity === 0 ? NO_WORDS : intArray(capacity);
  }

  /** The number of instructions. An instruction's position is its index among them. */
  get length(): number {
    return this.count;
  }

  /** @internal */
  get labelCount(): number {
    return this.labelPositions.length;
  }

  /** Makes a label. Place it by adding `{ kind: 'label', label }`, before or after the jumps to it. */
  newLabel(): Label {
    return this.labelPositions.push(UNPLACED) - 1;
  }

  /** The position of the instruction that a label stands before, or -1 if it is not placed. */
  positionOf(label: Label): number {
    return this.labelPositions[label] ?? UNPLACED;
  }

  /**
   * Makes a chunk with no instructions, but with the handlers, local variables and attributes of this one. It has the
   * same labels, none of them placed, so the elements of this chunk can be added to it as they are.
   */
  emptyCopy(): CodeChunk {
    const copy = new CodeChunk(this.count);
    copy.labelPositions = this.labelPositions.map(() => UNPLACED);
    copy.handlers = [...this.handlers];
    copy.localVariables = [...this.localVariables];
    copy.attributes = [...this.attributes];
    copy.hints = this.hints;
    copy.marks = this.marks?.slice();
    return copy;
  }

  /** @internal A read-only view of the same code that has forgotten its stored frames and the class file it came from. */
  withoutHints(): CodeChunk {
    const view = new CodeChunk(0);
    ({ handlers: view.handlers, localVariables: view.localVariables, attributes: view.attributes } = this);
    ({
      lines: view.lines,
      marks: view.marks,
      words: view.words,
      extras: view.extras,
      highBytes: view.highBytes,
      count: view.count,
      symbols: view.symbols,
      labelPositions: view.labelPositions,
    } = this);
    return view;
  }

  /**
   * Appends an instruction, places a label or starts a source line. Types are not checked until the class is written.
   *
   * @throws `ClasswrightError` if the opcode does not suit the element's kind, an operand is out of range, or the
   *   label is placed already or belongs to other code
   */
  add(element: CodeElement): void {
    if (element.kind === 'label') return this.place(element.label);
    checkInstruction(element);
    switch (element.kind) {
      case 'line':
        return this.markLine(element.line);
      case 'simple':
        return this.emit(element.opcode);
      case 'immediate':
        return this.emit(element.opcode, element.value);
      case 'local':
        return this.emit(element.opcode, element.slot);
      case 'increment':
        return this.emit(element.opcode, element.slot, element.amount);
      case 'jump':
        return this.emit(element.opcode, element.target);
      case 'primitiveArray':
        return this.emit(element.opcode, PRIMITIVE_ARRAY_ELEMENTS.indexOf(element.elementDescriptor));
      case 'constant':
        return this.emitSymbol(element.opcode, element.constant);
      case 'switch':
        return this.emitSymbol(element.opcode, element.table);
      case 'field':
      case 'method':
        return this.emitSymbol(element.opcode, element.member);
      case 'callSite':
        return this.emitSymbol(element.opcode, element.callSite);
      case 'type':
        return this.emitSymbol(element.opcode, { kind: 'class', name: element.className });
      case 'multiArray':
        return this.emitSymbol(element.opcode, { kind: 'class', name: element.className }, element.dimensions);
    }
  }

  /**
   * Returns one instruction.
   *
   * @param position Its index among the instructions, which is not its byte offset
   * @throws `ClasswrightError` if there is no instruction at that position
   */
  instructionAt(position: number): Instruction {
    if (!(position >= 0 && position < this.count)) throw new ClasswrightError(`there is no instruction ${position}`);
    const opcode = this.opcodeAt(position);
    const operand = this.operandAt(position);
    const { form } = OPCODES[opcode];
    // The common forms come first.
    switch (form) {
      case 'none':
      case 'alias':
        return SIMPLE_INSTRUCTIONS[opcode];
      case 'load':
      case 'store':
      case 'ret':
        return { kind: 'local', opcode, slot: operand };
      case 'method':
      case 'field':
        return { kind: form, opcode, member: this.memberAt(position) };
      case 'immediate':
        return { kind: form, opcode, value: operand };
      case 'increment':
        return { kind: form, opcode, slot: operand, amount: this.extraAt(position) };
      case 'jump':
        return { kind: form, opcode, target: operand };
      case 'primitiveArray':
        return { kind: form, opcode, elementDescriptor: PRIMITIVE_ARRAY_ELEMENTS[operand] };
      case 'constant':
        return { kind: form, opcode, constant: this.constantAt(position) };
      case 'switch':
        return { kind: form, opcode, table: this.tableAt(position) };
      case 'callSite':
        return { kind: form, opcode, callSite: this.symbolAt(position) as CallSite };
      case 'type':
        return { kind: form, opcode, className: this.classAt(position) };
      case 'multiArray':
        return { kind: form, opcode, className: this.classAt(position), dimensions: this.extraAt(position) };
    }
  }

  /** The labels, line numbers and instructions, in order. */
  [Symbol.iterator](): Iterator<CodeElement> {
    return new ElementIterator(this);
  }

  /** @internal Puts a label before the instruction at a position; by default, before the next one to be added. */
  place(label: Label, position: number = this.count): void {
    if (this.labelPositions[label] !== UNPLACED) {
      throw new ClasswrightError(`label ${label} is placed already, or belongs to other code`);
    }
    this.labelPositions[label] = position;
  }

  /** @internal A new label before the next instruction. */
  here(): Label {
    return this.labelPositions.push(this.count) - 1;
  }

  /** @internal Starts a source line, in place of any other that starts at the same position. */
  markLine(line: number, position: number = this.count): void {
    const { lines } = this;
    while (lines.length > 0 && lines[lines.length - 2] === position) lines.length -= 2;
    lines.push(position, line);
  }

  /** @internal The source line of an instruction. */
  lineAt(position: number): number | undefined {
    const { lines } = this;
    if (lines.length === 0) return undefined;
    const count = countWhile(lines.length / 2, (index) => lines[2 * index] <= position);
    return count === 0 ? undefined : lines[2 * count - 1];
  }

  /** @internal The mark of the next instruction to be added. */
  get mark(): Mark | undefined {
    return this.marks?.at(-1)?.mark;
  }

  /** @internal */
  setMark(mark: Mark | undefined): void {
    if (mark !== this.mark) (this.marks ??= []).push({ label: this.here(), mark });
  }

  /** @internal The innermost mark over a position. */
  markAt(position: number): Mark | undefined {
    const { marks } = this;
    if (marks === undefined) return undefined;
    return marks[countWhile(marks.length, (index) => this.positionOf(marks[index].label) <= position) - 1]?.mark;
  }

  /** @internal The marks and the source line of an instruction, for an error; by default, of the next to be added. */
  sourceAt(position: number = this.count): SourcePlace {
    const marks: string[] = [];
    for (let mark = this.markAt(position); mark !== undefined; mark = mark.outer) marks.push(mark.name);
    const sourceLine = this.lineAt(position);
    return { ...(marks.length > 0 && { marks: marks.reverse() }), ...(sourceLine !== undefined && { sourceLine }) };
  }

  /** @internal Gives the next instruction the mark and the source line of one in other code. */
  markLike(from: CodeChunk, position: number): void {
    if (from.marks !== undefined || this.marks !== undefined) this.setMark(from.markAt(position));
    const { lines } = from;
    const end = lines.length === 0 ? 0 : 2 * countWhile(lines.length / 2, (index) => lines[2 * index] <= position);
    if (end === 0) return;
    let row = end - 2;
    while (row > 0 && lines[row - 2] === position) row -= 2;
    if (row < end - 2 || lines[row + 1] !== this.lines.at(-1) || this.lines.at(-4) === this.count)
      this.markLine(lines[row + 1]);
    for (row += 2; row < end; row += 2) this.lines.push(this.count, lines[row + 1]);
  }

  /** @internal Appends an instruction whose operand is a number: a value, slot, label or array type. Unchecked. */
  emit(opcode: number, operand = 0, extra = 0): void {
    const position = this.count++;
    if (position === this.words.length) this.resize(position < 512 ? 4 * position + 16 : 2 * position);
    const word = (this.words[position] = opcode | (operand << 8));
    if (extra !== 0) (this.extras ??= shortArray(this.words.length))[position] = extra;
    if (word >> 8 !== operand)
      (this.highBytes ??= byteArray(this.words.length))[position] = (operand - (word >> 8)) >> 24;
  }

  private resize(capacity: number): void {
    this.words = copyInto(intArray(capacity), this.words);
    this.extras &&= copyInto(shortArray(capacity), this.extras);
    this.highBytes &&= copyInto(byteArray(capacity), this.highBytes);
  }

  /** @internal Removes the instructions and labels of a scratch chunk, which has nothing else. */
  clear(): void {
    this.count = this.symbols.length = this.labelPositions.length = 0;
    this.extras = this.highBytes = undefined;
  }

  /** @internal Frees the unused capacity of finished code, if there is much of it. */
  trim(): void {
    if (this.words.length - this.count > MOST_SPARE_WORDS + this.count / 8) this.resize(this.count);
  }

  /** @internal Appends an instruction whose operand is a symbol or a switch table. Unchecked. */
  emitSymbol(opcode: number, symbol: PoolSymbol | SwitchTable, extra = 0): void {
    const { symbols } = this;
    if (symbols.length === 0 || symbols[symbols.length - 1] !== symbol) symbols.push(symbol);
    this.emit(opcode, symbols.length - 1, extra);
  }

  /** @internal Appends an instruction of other code, with its labels as they are. */
  emitCopy(from: CodeChunk, position: number): void {
    const opcode = from.opcodeAt(position);
    const operand = from.operandAt(position);
    if (HAS_SYMBOL[opcode] === 1) this.emitSymbol(opcode, from.symbols[operand], from.extraAt(position));
    else this.emit(opcode, operand, from.extraAt(position));
  }

  /** @internal */
  opcodeAt(position: number): number {
    return this.words[position] & 0xff;
  }

  /** @internal */
  operandAt(position: number): number {
    const low = this.words[position] >> 8;
    return this.highBytes === undefined ? low : (low + (this.highBytes[position] << 24)) | 0;
  }

  /**
   * @internal The amount of `iinc`, or the dimensions of `multianewarray`. For another symbol it may be the index that
   * the symbol was read from, which spares a look-up if that pool is written again.
   */
  extraAt(position: number): number {
    if (this.extras === undefined) return 0;
    return this.opcodeAt(position) === Opcode.IINC ? (this.extras[position] << 16) >> 16 : this.extras[position];
  }

  /** @internal */
  symbolAt(position: number): PoolSymbol {
    return this.symbols[this.operandAt(position)] as PoolSymbol;
  }

  /** @internal */
  constantAt(position: number): Constant {
    return this.symbolAt(position) as Constant;
  }

  /** @internal */
  memberAt(position: number): MemberRef {
    return this.symbolAt(position) as MemberRef;
  }

  /** @internal */
  classAt(position: number): string {
    return (this.symbolAt(position) as ClassConstant).name;
  }

  /** @internal */
  tableAt(position: number): SwitchTable {
    return this.symbols[this.operandAt(position)] as SwitchTable;
  }

  /** @internal How many jump targets the instruction has. A switch counts one for each case and one for its default. */
  targetCountAt(position: number): number {
    const { form } = OPCODES[this.opcodeAt(position)];
    return form === 'jump' ? 1 : form === 'switch' ? this.tableAt(position).targets.length + 1 : 0;
  }

  /** @internal The position of one of those targets. Index 0 is the default of a switch. */
  targetAt(position: number, index: number): number {
    if (OPCODES[this.opcodeAt(position)].form === 'jump') return this.positionOf(this.operandAt(position));
    const { targets, defaultTarget } = this.tableAt(position);
    return this.positionOf(index === 0 ? defaultTarget : targets[index - 1]);
  }

  /** @internal */
  forEachTarget(position: number, visit: (target: number) => void): void {
    const count = this.targetCountAt(position);
    for (let index = 0; index < count; index++) visit(this.targetAt(position, index));
  }
}

function copyInto<Items extends Int32Array | Uint16Array | Uint8Array>(copy: Items, items: Items): Items {
  copy.set(copy.length < items.length ? items.subarray(0, copy.length) : items);
  return copy;
}

/** Walks the labels, line numbers and instructions that a chunk has when the walk starts. */
class ElementIterator implements IterableIterator<CodeElement> {
  private readonly code: CodeChunk;
  private readonly length: number;
  private readonly linesEnd: number;
  // Linked lists of the labels at each position. The array holds the head of the list for each position, and then the
  // successor of each label. A link is a label plus one, so that 0 can end a list.
  private readonly links: Int32Array;
  private position = 0;
  private link: number;
  private nextLine = 0;

  constructor(code: CodeChunk) {
    const { length, labelCount } = code;
    this.code = code;
    this.length = length;
    this.linesEnd = code.lines.length;
    const links = (this.links = intArray(length + 1 + labelCount));
    for (let label = labelCount - 1; label >= 0; label--) {
      const position = code.positionOf(label);
      if (position < 0) continue;
      links[length + 1 + label] = links[position];
      links[position] = label + 1;
    }
    this.link = links[0];
  }

  next(): IteratorResult<CodeElement> {
    // The result object is made in one place only, so that V8 can optimise it away.
    const value = this.take();
    return { done: value === undefined, value } as IteratorResult<CodeElement>;
  }

  [Symbol.iterator](): this {
    return this;
  }

  private take(): CodeElement | undefined {
    const { code, position, link, nextLine } = this;
    if (link > 0) {
      this.link = this.links[this.length + link];
      return { kind: 'label', label: link - 1 };
    }
    if (nextLine < this.linesEnd && code.lines[nextLine] === position) {
      this.nextLine += 2;
      return { kind: 'line', line: code.lines[nextLine + 1] };
    }
    if (position === this.length) return undefined;
    this.link = this.links[++this.position];
    return code.instructionAt(position);
  }
}
