import type { TypeFlow } from '../analysis/type-flow.js';
import { describeType, Join, type VerifierType } from '../analysis/verifier-types.js';
import { storedCodeOf } from '../classfile/read/stored-code.js';
import { CodeLayout } from '../classfile/write/code-layout.js';
import { encodedOpcode } from '../classfile/write/instruction-writer.js';
import { UndecidedTypeError } from '../jvm/errors.js';
import { OPCODES } from '../jvm/opcode-table.js';
import { Opcode } from '../jvm/opcodes.js';
import { formatMember, fromDescriptor, fromInternalName } from '../jvm/type-names.js';
import type { MethodWithCode } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import type { Instruction, Label } from '../model/instruction.js';
import { formatAttribute, formatSymbol } from './values.js';

// max_stack, max_locals and code_length come before the instructions.
const CODE_HEADER_BYTES = 8;
const MOST_STACK_TYPES = 8;
const COMMENT_COLUMN = 60;

/** The operands of an instruction. */
function formatOperands(instruction: Instruction, nameOf: (label: Label) => string): string {
  switch (instruction.kind) {
    case 'simple':
      return '';
    case 'immediate':
      return String(instruction.value);
    case 'constant':
      return formatSymbol(instruction.constant);
    case 'local':
      return String(instruction.slot);
    case 'increment':
      return `${instruction.slot}, ${instruction.amount}`;
    case 'jump':
      return nameOf(instruction.target);
    case 'switch': {
      const { keys, targets, defaultTarget } = instruction.table;
      return [
        ...keys.map((key, index) => `${key} -> ${nameOf(targets[index])}`),
        `default -> ${nameOf(defaultTarget)}`,
      ].join(', ');
    }
    case 'field':
    case 'method':
      return formatSymbol(instruction.member);
    case 'callSite':
      return formatSymbol(instruction.callSite);
    case 'type':
      return fromInternalName(instruction.className);
    case 'primitiveArray':
      return fromDescriptor(instruction.elementDescriptor);
    case 'multiArray':
      return `${fromInternalName(instruction.className)}, ${instruction.dimensions}`;
  }
}

/**
 * Lists one method's code. Code that was read and not changed is shown with the offsets and opcodes that it has in its
 * class file. Any other code has no constant pool yet, so its offsets assume the three-byte `ldc_w` for every constant.
 */
export class CodePrinter {
  private readonly code: CodeChunk;
  private readonly offsets: ArrayLike<number>;
  private readonly encodedOpcodeAt: (position: number) => number;
  private readonly labelNames = new Map<number, string>();
  private readonly lineNumbers = new Map<number, number>();

  constructor(method: MethodWithCode) {
    const code = (this.code = method.code);
    const stored = storedCodeOf(method);
    if (stored === undefined) {
      const layout = new CodeLayout(code);
      this.offsets = layout.offsets;
      this.encodedOpcodeAt = (position) =>
        layout.widened.has(position) ? code.opcodeAt(position) : encodedOpcode(code, layout, position);
    } else {
      const { bytes } = stored;
      this.offsets = stored.decode().offsets;
      this.encodedOpcodeAt = (position) => bytes[CODE_HEADER_BYTES + this.offsets[position]];
    }
    const marked = new Set<number>();
    for (let position = 0; position < code.length; position++)
      code.forEachTarget(position, (target) => marked.add(target));
    for (const { start, end, target } of code.handlers)
      for (const label of [start, end, target]) marked.add(code.positionOf(label));
    marked.delete(-1);
    [...marked].sort((a, b) => a - b).forEach((position, index) => this.labelNames.set(position, `L${index}`));
    for (let at = 0; at < code.lines.length; at += 2) this.lineNumbers.set(code.lines[at], code.lines[at + 1]);
  }

  /** The bytes of code. */
  get length(): number {
    return this.offsets[this.code.length];
  }

  /** Lists the instructions, handlers, local variables and attributes. With `flow`, each instruction shows the stack before it. */
  all(flow?: TypeFlow): string[] {
    const { code, nameOf } = this;
    const offsetOf = (label: Label): number => this.offsets[code.positionOf(label)];
    const endLabel = this.labelNames.get(code.length);
    return [
      ...this.range(0, code.length, (position) => flow && formatStackAt(flow, position)),
      ...(endLabel ? [`${endLabel}:`] : []),
      ...code.handlers.map(
        ({ start, end, target, catchType }) =>
          `catch ${catchType === undefined ? 'any' : fromInternalName(catchType)} from ${nameOf(start)} to ${nameOf(end)} at ${nameOf(target)}`,
      ),
      ...code.localVariables.map(
        (each) =>
          `local ${each.slot} is ${formatMember(each)} from offset ${offsetOf(each.start)} to ${offsetOf(each.end)}`,
      ),
      ...code.attributes.map(formatAttribute),
    ];
  }

  /** Lists `count` instructions from a position on, each marked with `<-- here`, and a few before and after them. */
  excerpt(position: number, count = 1): string[] {
    const end = Math.min(this.code.length, position + count + 2);
    return this.range(Math.max(0, position - 4), end, (each) =>
      each >= position && each < position + count ? '<-- here' : undefined,
    );
  }

  private range(start: number, end: number, commentAt: (position: number) => string | undefined): string[] {
    const lines: string[] = [];
    for (let position = start; position < end; position++) {
      if (this.labelNames.has(position)) lines.push(`${this.labelNames.get(position)}:`);
      if (this.lineNumbers.has(position)) lines.push(`  // line ${this.lineNumbers.get(position)}`);
      const text = `${String(this.offsets[position]).padStart(7)}: ${this.instructionAt(position)}`;
      const comment = commentAt(position);
      lines.push(comment === undefined ? text : `${text.padEnd(COMMENT_COLUMN)} // ${comment}`);
    }
    return lines;
  }

  private instructionAt(position: number): string {
    const instruction = this.code.instructionAt(position);
    const encoded = this.encodedOpcodeAt(position);
    const mnemonic = encoded === Opcode.WIDE ? `${OPCODES[instruction.opcode].mnemonic}_w` : OPCODES[encoded].mnemonic;
    const hasOperands = this.offsets[position + 1] - this.offsets[position] > 1;
    return hasOperands ? `${mnemonic} ${formatOperands(instruction, this.nameOf)}` : mnemonic;
  }

  private readonly nameOf = (label: Label): string =>
    this.labelNames.get(this.code.positionOf(label)) ?? '(not placed)';
}

function formatStackAt(flow: TypeFlow, position: number): string {
  if (!flow.graph.isReachable(position)) return 'unreachable';
  const stack = flow.stackAt(position);
  const hidden = Math.max(0, stack.depth - MOST_STACK_TYPES);
  const names = stack.above(hidden).map((type) => describeResolved(flow, type));
  return `[${[...(hidden > 0 ? [`... ${hidden} more`] : []), ...names].join(', ')}]`;
}

function describeResolved(flow: TypeFlow, type: VerifierType): string {
  try {
    return describeType(type instanceof Join ? flow.resolve(type) : type);
  } catch (error) {
    if (error instanceof UndecidedTypeError) return describeType(type);
    throw error;
  }
}
