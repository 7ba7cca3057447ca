// Decodes the code of a request, which has labels in place of offsets and so may have any length.
import { FlowGraph } from '../../analysis/flow-graph.js';
import { TOP } from '../../analysis/verifier-types.js';
import { append, entryLocalsOf, type Frame, FrameTable, type LocalList } from '../../classfile/read/frame-table.js';
import { ClasswrightError } from '../../jvm/errors.js';
import { MAX_U2 } from '../../jvm/limits.js';
import { OPCODES, plainFormOf, PRIMITIVE_ARRAY_ELEMENTS } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { MethodHeader } from '../../model/class-model.js';
import { CodeChunk } from '../../model/code-chunk.js';
import type { Instruction, Label, SwitchTable } from '../../model/instruction.js';
import { asDescriptor, constantOf, dynamicOf, memberOf } from './sent-constants.js';
import { asInteger, asList, asText, mistake } from './values.js';

/** Code whose instructions and tables all come as elements. */
export class SentCode extends FrameTable {
  protected readonly code: CodeChunk;
  private readonly labels = new Map<number, Label>();
  /** The labels that must be placed, by their numbers. Debug ranges at other labels are dropped. */
  private readonly needed = new Set<number>();
  private readonly lines: [Label, number][] = [];
  private readonly frames = new Map<number, Frame>();
  private locals: LocalList | undefined;

  constructor(className: string, method: MethodHeader, capacity: number) {
    super();
    this.code = new CodeChunk(capacity);
    this.locals = entryLocalsOf(className, method);
  }

  add([head, ...operands]: readonly unknown[]): void {
    const { code } = this;
    if (typeof head === 'number') {
      code.add(this.instructionOf(head, operands));
    } else if (head === 'label') {
      code.place(this.label(operands[0]));
    } else if (head === 'line') {
      this.lines.push([this.label(operands[1]), asInteger(operands[0], 'a line') & MAX_U2]);
    } else if (head === 'handler') {
      const [start, end, target] = [0, 1, 2].map((index) => this.target(operands[index]));
      code.handlers.push({ start, end, target, catchType: optionalText(operands[3], 'the caught class') });
    } else if (head === 'variable') {
      this.addVariable(operands);
    } else if (head === 'frame') {
      this.addFrame(operands, code.length);
    } else {
      throw mistake('its first item', 'an opcode, label, line, handler, variable or frame', head);
    }
  }

  finish(className: string, method: MethodHeader): CodeChunk {
    const { code } = this;
    this.placeMissingLabels(className, method);
    code.lines = this.lines
      .map(([label, line]) => [code.positionOf(label), line])
      .filter(([position]) => position >= 0)
      .sort((a, b) => a[0] - b[0])
      .flat();
    code.localVariables = code.localVariables.filter(
      ({ start, end }) => code.positionOf(start) >= 0 && code.positionOf(start) <= code.positionOf(end),
    );
    const finished = this.tidy(code);
    if (this.frames.size > 0) this.attachTo(finished, className, method);
    return finished;
  }

  /** May give code that means the same and has the same labels. */
  protected tidy(code: CodeChunk): CodeChunk {
    return code;
  }

  /**
   * ASM accepts a jump to a label that is never placed, as long as the jump is dead code. Such labels get a place after
   * the method's end, which must then be unreachable.
   */
  private placeMissingLabels(className: string, method: MethodHeader): void {
    const { code } = this;
    const missing = [...this.needed].filter((number) => code.positionOf(this.label(number)) < 0);
    if (missing.length === 0) return;
    const refuse = (number: number): never => {
      throw new ClasswrightError(`label ${number} is used and never placed`);
    };
    const ofHandlers = new Set(code.handlers.flatMap(({ start, end }) => [start, end]));
    for (const number of missing) {
      if (ofHandlers.has(this.label(number))) refuse(number);
      code.place(this.label(number));
      code.add({ kind: 'simple', opcode: Opcode.ATHROW });
    }
    const graph = new FlowGraph(className, { ...method, attributes: [], code });
    for (const number of missing) if (graph.isReachable(code.positionOf(this.label(number)))) refuse(number);
  }

  protected frameAt(label: Label): Frame | undefined {
    return this.frames.get(this.code.positionOf(label));
  }

  private instructionOf(encoding: number, operands: readonly unknown[]): Instruction {
    const { opcode, slot } = plainFormOf(encoding);
    const integer = (index: number): number => asInteger(operands[index], 'an operand');
    const kind = opcode in OPCODES ? OPCODES[opcode].form : 'alias';
    switch (kind) {
      case 'none':
        return { kind: 'simple', opcode };
      case 'load':
      case 'store':
      case 'ret':
        return { kind: 'local', opcode, slot: slot ?? integer(0) };
      // Generators count on an operand being cut to its width, as in `bipush 255` for a byte.
      case 'immediate':
        return { kind, opcode, value: signed(integer(0), opcode === Opcode.BIPUSH ? 8 : 16) };
      case 'increment':
        return { kind, opcode, slot: integer(0), amount: signed(integer(1), 16) };
      case 'jump':
        return { kind, opcode, target: this.target(operands[0]) };
      case 'primitiveArray':
        return { kind, opcode, elementDescriptor: PRIMITIVE_ARRAY_ELEMENTS[integer(0)] };
      case 'constant':
        return { kind, opcode, constant: constantOf(operands[0]) };
      case 'switch':
        return { kind, opcode, table: this.tableOf(operands) };
      case 'field':
      case 'method':
        return { kind, opcode, member: memberOf(kind === 'field', operands) };
      case 'callSite':
        return { kind, opcode, callSite: { kind, ...dynamicOf(false, operands) } };
      case 'type':
        return { kind, opcode, className: asText(operands[0], 'the class') };
      case 'multiArray':
        return { kind, opcode, className: asDescriptor(operands[0], true), dimensions: integer(1) };
      case 'alias':
        throw mistake('the opcode', "an instruction's", encoding);
    }
  }

  private tableOf([defaultTarget, keys, targets]: readonly unknown[]): SwitchTable {
    return {
      keys: asList(keys, 'the keys') as number[],
      targets: asList(targets, 'the targets').map((each) => this.target(each)),
      defaultTarget: this.target(defaultTarget),
    };
  }

  private addVariable([name, descriptor, signature, start, end, slot]: readonly unknown[]): void {
    this.code.localVariables.push({
      start: this.label(start),
      end: this.label(end),
      slot: asInteger(slot, 'the slot'),
      name: asText(name, 'the name'),
      descriptor: asText(descriptor, 'the descriptor'),
      signature: optionalText(signature, 'the signature'),
    });
  }

  protected addFrame([dropped, locals, stack]: readonly unknown[], position: number): void {
    const typesIn = (types: unknown): Frame['stack'] =>
      asList(types, 'the types').map((type) => (typeof type === 'string' || typeof type === 'number' ? type : TOP));
    if (dropped === null) this.locals = undefined;
    for (let count = asInteger(dropped ?? 0, 'the count'); count > 0 && this.locals; count--) {
      this.locals = this.locals.before;
    }
    this.locals = typesIn(locals).reduce(append, this.locals);
    this.frames.set(position, { locals: this.locals, stack: typesIn(stack) });
  }

  protected target(sent: unknown): Label {
    this.needed.add(sent as number);
    return this.label(sent);
  }

  protected label(sent: unknown): Label {
    const number = asInteger(sent, 'a label');
    let label = this.labels.get(number);
    if (label === undefined) this.labels.set(number, (label = this.code.newLabel()));
    return label;
  }
}

function signed(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

function optionalText(value: unknown, what: string): string | undefined {
  return value === null || value === undefined ? undefined : asText(value, what);
}
