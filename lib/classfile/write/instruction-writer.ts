import { dimensionsOf, parseMethodDescriptor } from '../../jvm/descriptors.js';
import type { LimitChecker } from '../../diagnostics/diagnostic.js';
import { invertJump, OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { type CallSite, isWideConstant, type MemberRef } from '../../model/constants.js';
import type { Label } from '../../model/instruction.js';
import type { AttributeWriter } from './attribute-writer.js';
import type { ByteWriter } from './byte-writer.js';
import { type CodeLayout, hasOneEncoding, needsWide } from './code-layout.js';

/** The opcode with which an instruction starts, in the encoding that a layout gives it. */
export function encodedOpcode(code: CodeChunk, layout: CodeLayout, position: number): number {
  const opcode = code.opcodeAt(position);
  const length = layout.lengthAt(position);
  const { form } = OPCODES[opcode];
  switch (form) {
    case 'load':
    case 'store':
    case 'increment':
    case 'ret':
      if (length > 1) return needsWide(code, position) ? Opcode.WIDE : opcode;
      return (
        code.operandAt(position) +
        (form === 'load'
          ? Opcode.ILOAD_0 + 4 * (opcode - Opcode.ILOAD)
          : Opcode.ISTORE_0 + 4 * (opcode - Opcode.ISTORE))
      );
    case 'constant':
      return length === 2 ? Opcode.LDC : isWideConstant(code.constantAt(position)) ? Opcode.LDC2_W : Opcode.LDC_W;
    case 'jump':
      return length === 3
        ? opcode
        : length === 8
          ? invertJump(opcode)
          : opcode === Opcode.GOTO
            ? Opcode.GOTO_W
            : Opcode.JSR_W;
    default:
      return opcode;
  }
}

/** Writes the `code` array of a Code attribute (JVMS 6.5). */
export function writeInstructions(out: AttributeWriter, code: CodeChunk, layout: CodeLayout): void {
  const { pool, limits } = out;
  for (let position = 0; position < code.length; position++) {
    const length = layout.lengthAt(position);
    if (length === 0) continue;
    const opcode = code.opcodeAt(position);
    out.u1(hasOneEncoding(opcode) ? opcode : encodedOpcode(code, layout, position));
    if (length === 1) continue;
    const operand = code.operandAt(position);
    const violationCount = limits.violations.length;
    switch (OPCODES[opcode].form) {
      case 'method':
      case 'callSite':
        out.u2(pool.operandAt(code, position));
        finishCall(out, opcode, code.symbolAt(position) as MemberRef | CallSite, limits);
        break;
      case 'type':
        if (opcode === Opcode.ANEWARRAY && dimensionsOf(code.classAt(position)) === 255)
          limits.check('array_dimensions', 256);
        out.u2(pool.operandAt(code, position));
        break;
      case 'field':
      case 'constant':
        writeSized(out, pool.operandAt(code, position), length - 1);
        break;
      case 'multiArray':
        out.u2(pool.operandAt(code, position));
        out.u1(code.extraAt(position));
        break;
      case 'immediate':
      case 'primitiveArray':
        writeSized(out, operand, length - 1);
        break;
      case 'jump':
        writeJump(out, layout.offsetOf(operand) - layout.offsets[position], length);
        break;
      case 'switch':
        writeSwitch(out, code, layout, position);
        break;
      default:
        if (length > 3) out.u1(opcode);
        writeSized(out, operand, length > 3 ? 2 : 1);
        if (opcode === Opcode.IINC) writeSized(out, code.extraAt(position), length > 3 ? 2 : 1);
    }
    if (limits.violations.length > violationCount) limits.locate(violationCount, code.sourceAt(position));
  }
}

function writeSized(out: ByteWriter, value: number, size: number): void {
  if (size === 1) out.u1(value);
  else out.u2(value);
}

function finishCall(out: ByteWriter, opcode: number, callee: MemberRef | CallSite, limits: LimitChecker): void {
  // A descriptor of 255 parameter words has at least 128 characters.
  if (opcode === Opcode.INVOKEINTERFACE || callee.descriptor.length > 128) {
    const hasReceiver = opcode !== Opcode.INVOKESTATIC && opcode !== Opcode.INVOKEDYNAMIC;
    const words = parseMethodDescriptor(callee.descriptor).parameterWords + (hasReceiver ? 1 : 0);
    if (words > 255) limits.check('parameter_words', words, `a call of ${callee.name}`);
    if (opcode === Opcode.INVOKEINTERFACE) out.u2(words << 8);
  }
  if (opcode === Opcode.INVOKEDYNAMIC) out.u2(0);
}

function writeJump(out: ByteWriter, distance: number, length: number): void {
  if (length === 3) return out.u2(distance);
  if (length === 5) return out.u4(distance);
  out.u2(8);
  out.u1(Opcode.GOTO_W);
  out.u4(distance - 3);
}

function writeSwitch(out: ByteWriter, code: CodeChunk, layout: CodeLayout, position: number): void {
  const offset = layout.offsets[position];
  const distanceTo = (label: Label): number => layout.offsetOf(label) - offset;
  const opcode = code.opcodeAt(position);
  const { keys, targets, defaultTarget } = code.tableAt(position);
  for (let padding = 3 - (offset & 3); padding > 0; padding--) out.u1(0);
  out.u4(distanceTo(defaultTarget));
  if (opcode === Opcode.TABLESWITCH) out.u4(keys[0]);
  out.u4(opcode === Opcode.TABLESWITCH ? keys[keys.length - 1] : keys.length);
  targets.forEach((target, index) => {
    if (opcode === Opcode.LOOKUPSWITCH) out.u4(keys[index]);
    out.u4(distanceTo(target));
  });
}
