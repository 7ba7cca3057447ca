import { type Kind, kindOf, OBJECT, wordsOf } from '../../jvm/descriptors.js';
import { PRIMITIVE_ARRAY_ELEMENTS } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { typedOpcode } from '../../model/emit.js';
import { COMPUTED_INT_SIZE, emitComputedInt } from '../pool/computed-ints.js';
import { emitLoad } from '../slots.js';

/** A place in the carrier. `home` is a local's slot, or one of the numbers below. */
export interface Cell {
  readonly kind: Kind;
  readonly home: number;
}

/** Says where to go on, for a part whose own result is the method's. */
export const STATE_CELL: Cell = { kind: 'I', home: -1 };

export function resultCell(returnType: string): Cell {
  return { kind: kindOf(returnType), home: -2 };
}

export function stackCell(kind: Kind, depth: number): Cell {
  return { kind, home: -3 - depth };
}

export function arrayDescriptorOf(kind: Kind): string {
  return kind === 'A' ? `[L${OBJECT};` : `[${kind}`;
}

/**
 * The arrays, one for each kind, in which values travel between the pieces of a method. Each invocation makes its own,
 * so recursion and threads need no care.
 */
export class Carrier {
  // A deep stack has millions of cells, too many for a map.
  private readonly arrays = new Map<Kind, { length: number; indexesByKey: number[] }>();

  get kinds(): Kind[] {
    return [...this.arrays.keys()];
  }

  reserve({ kind, home }: Cell): void {
    let array = this.arrays.get(kind);
    if (array === undefined) this.arrays.set(kind, (array = { length: 0, indexesByKey: [] }));
    array.indexesByKey[keyOf(home)] ??= array.length++;
  }

  has({ kind, home }: Cell): boolean {
    return this.arrays.get(kind)?.indexesByKey[keyOf(home)] !== undefined;
  }

  emitNewArray(out: CodeChunk, kind: Kind): void {
    emitComputedInt(out, this.arrays.get(kind)?.length ?? 0);
    if (kind === 'A') out.emitSymbol(Opcode.ANEWARRAY, { kind: 'class', name: OBJECT });
    else out.emit(Opcode.NEWARRAY, PRIMITIVE_ARRAY_ELEMENTS.indexOf(kind));
  }

  /** Pushes the array and the index. A deep stack has more indexes than the constant pool could hold. */
  emitAddress(out: CodeChunk, { kind, home }: Cell, arraySlot: number): void {
    emitLoad(out, 'A', arraySlot);
    emitComputedInt(out, this.arrays.get(kind)?.indexesByKey[keyOf(home)] as number);
  }

  /** Stores the value that is on the stack. */
  emitPut(out: CodeChunk, cell: Cell, arraySlot: number): void {
    this.emitAddress(out, cell, arraySlot);
    out.emit(wordsOf(cell.kind) === 2 ? Opcode.DUP2_X2 : Opcode.DUP2_X1);
    out.emit(Opcode.POP2);
    out.emit(typedOpcode(Opcode.IASTORE, cell.kind));
  }
}

function keyOf(home: number): number {
  return home < 0 ? -2 * home - 1 : 2 * home;
}

/** The most bytes that an index below a bound takes. */
export function indexSize(bound: number): number {
  return bound <= 128 ? 2 : bound <= 32768 ? 3 : COMPUTED_INT_SIZE;
}
