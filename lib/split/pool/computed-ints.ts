import { Opcode } from '../../jvm/opcodes.js';
import type { ClassModel } from '../../model/class-model.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { emitInt } from '../../model/emit.js';
import { replaceInNewCode } from '../edit-code.js';

/** The most bytes that {@link emitComputedInt} takes. */
export const COMPUTED_INT_SIZE = 10;

/** Pushes an int without a pool entry. The JIT folds the arithmetic. */
export function emitComputedInt(out: CodeChunk, value: number): void {
  const low = (value << 16) >> 16;
  if (low !== value) {
    emitInt(out, (value - low) >> 16);
    emitInt(out, 16);
    out.emit(Opcode.ISHL);
  }
  emitInt(out, low);
  if (low !== value) out.emit(Opcode.IADD);
}

/** Frees up to `count` pool entries by computing the first so many int constants. */
export function computeInts(model: ClassModel, count: number): ClassModel {
  const computed = new Set<number>();
  const methods = model.methods.map((method) =>
    replaceInNewCode(method, (instruction, out) => {
      if (instruction.kind !== 'constant' || instruction.constant.kind !== 'int') return false;
      const { value } = instruction.constant;
      if (computed.size < count) computed.add(value);
      if (computed.has(value)) emitComputedInt(out, value);
      return computed.has(value);
    }),
  );
  return { ...model, methods };
}
