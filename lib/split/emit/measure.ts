// Measures code by counting bytes and stack words, which is much cheaper than inferring types.
import { goesOn, slotsEndAt } from '../../analysis/flow-graph.js';
import { longestLength } from '../../classfile/write/code-layout.js';
import { parseMethodDescriptor, wordsOf } from '../../jvm/descriptors.js';
import { OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { MethodWithCode } from '../../model/class-model.js';
import { CodeChunk } from '../../model/code-chunk.js';
import { type CallSite, isWideConstant, type MemberRef } from '../../model/constants.js';

let spareChunk: CodeChunk | undefined;

/**
 * An upper bound of the bytes that `emit` produces. Plans are sized with the same functions that later write the code.
 */
export function bytesOf(emit: (out: CodeChunk) => void): number {
  // `emit` may measure other code in turn, so the chunk is not spare while it runs.
  const out = spareChunk ?? new CodeChunk();
  spareChunk = undefined;
  emit(out);
  let bytes = 0;
  for (let position = 0; position < out.length; position++) bytes += longestLength(out, position);
  out.clear();
  spareChunk = out;
  return bytes;
}

/**
 * If a new method has no jumps or handlers, records its `max_stack` so that the writer skips data flow analysis: it
 * needs no frames, and the verifier will still check it. Returns an upper bound of its bytes, or undefined for any
 * other method.
 */
export function spareAnalysis(method: MethodWithCode): number | undefined {
  const { code } = method;
  if (code.handlers.length > 0) return undefined;
  let [words, maxStack, slots, length] = [0, 0, 0, longestLength(code, code.length - 1)];
  for (let position = 0; position < code.length - 1; position++) {
    if (!goesOn(code.opcodeAt(position))) return undefined;
    words += stackChangeAt(code, position);
    maxStack = Math.max(maxStack, words);
    slots = Math.max(slots, slotsEndAt(code, position));
    length += longestLength(code, position);
  }
  code.proof = { method, length: code.length, maxStack, straightSlots: slots };
  // The hints would keep the analysis of the whole method in memory.
  code.hints = undefined;
  return length;
}

/** The words that an instruction adds to the stack. */
export function stackChangeAt(code: CodeChunk, position: number): number {
  const opcode = code.opcodeAt(position);
  const { form, wordChange } = OPCODES[opcode];
  switch (form) {
    case 'none':
    case 'load':
      return wordChange;
    case 'constant':
      return isWideConstant(code.constantAt(position)) ? 2 : 1;
    case 'field': {
      const words = wordsOf(code.memberAt(position).descriptor);
      return wordChange + (opcode === Opcode.GETFIELD || opcode === Opcode.GETSTATIC ? words : -words);
    }
    case 'method':
    case 'callSite': {
      const { descriptor } = code.symbolAt(position) as MemberRef | CallSite;
      const { parameterWords, returnType } = parseMethodDescriptor(descriptor);
      return wordChange + wordsOf(returnType) - parameterWords;
    }
    case 'multiArray':
      return wordChange - code.extraAt(position);
    default:
      return wordChange;
  }
}
