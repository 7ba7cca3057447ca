import { Opcode } from '../../jvm/opcodes.js';
import { countWhile } from '../../support/binary-search.js';
import { intArray } from '../../support/slab.js';
import type { MethodModel } from '../../model/class-model.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { emitInt } from '../../model/emit.js';
import { replaceInstructions } from '../emit/edit-code.js';

/** The most bytes that {@link emitComputedInt} takes. */
const COMPUTED_INT_SIZE = 10;

/** Pushes an int without a pool entry. The JIT folds the arithmetic. */
function emitComputedInt(out: CodeChunk, value: number): void {
  const low = (value << 16) >> 16;
  if (low !== value) {
    emitInt(out, (value - low) >> 16);
    emitInt(out, 16);
    out.emit(Opcode.ISHL);
  }
  emitInt(out, low);
  if (low !== value) out.emit(Opcode.IADD);
}

/** The operand of each `ldc` of an int in some methods, in order. */
function intsIn(methods: readonly MethodModel[]): Int32Array {
  // There can be millions. Only the part of this array that is written takes up memory.
  const values = intArray(methods.reduce((sum, { code }) => sum + (code?.length ?? 0), 0));
  let count = 0;
  for (const { code } of methods) {
    for (let position = 0; code !== undefined && position < code.length; position++) {
      const constant = code.opcodeAt(position) === Opcode.LDC ? code.constantAt(position) : undefined;
      if (constant?.kind === 'int') values[count++] = constant.value;
    }
  }
  return values.subarray(0, count);
}

/** How many pool entries the ints in some methods take. */
export function countInts(methods: readonly MethodModel[]): number {
  const sorted = intsIn(methods).sort();
  return sorted.reduce((count, value, index) => (index > 0 && value === sorted[index - 1] ? count : count + 1), 0);
}

function countUses(method: MethodModel): Map<number, number> {
  const uses = new Map<number, number>();
  for (const value of intsIn([method])) uses.set(value, (uses.get(value) ?? 0) + 1);
  return uses;
}

/** Tells how often some methods use an int. A sorted list of them is far quicker to make than a map. */
function usesIn(methods: readonly MethodModel[]): (value: number) => number {
  const sorted = intsIn(methods).sort();
  const countBelow = (limit: number): number => countWhile(sorted.length, (index) => sorted[index] < limit);
  return (value) => countBelow(value + 1) - countBelow(value);
}

/**
 * Frees up to `count` pool entries by computing ints that only one of `methods` uses, and returns how many it freed.
 * It gives new code to the methods in `changeable`, each of which may grow by as many bytes as `roomIn` says.
 */
export function computeInts<Method extends MethodModel>(
  methods: readonly MethodModel[],
  changeable: Iterable<Method>,
  roomIn: (method: Method) => number,
  count: number,
): number {
  const allUses = usesIn(methods);
  let freed = 0;
  for (const method of changeable) {
    if (freed >= count) break;
    const computed = new Set<number>();
    let left = roomIn(method);
    for (const [value, uses] of countUses(method)) {
      // An ldc takes at least two bytes.
      if (freed + computed.size < count && uses === allUses(value) && (left -= uses * (COMPUTED_INT_SIZE - 2)) >= 0)
        computed.add(value);
    }
    if (computed.size === 0 || method.code === undefined) continue;
    freed += computed.size;
    method.code = replaceInstructions(method.code, (instruction, out) => {
      const constant = instruction.kind === 'constant' ? instruction.constant : undefined;
      if (constant?.kind !== 'int' || !computed.has(constant.value)) return false;
      emitComputedInt(out, constant.value);
      return true;
    });
  }
  return freed;
}
