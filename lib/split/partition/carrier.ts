// The carrier's invariant, which `checkPlan` asserts. Whenever control passes from one piece to another:
// 1. Each value on the stack is in the cell for its depth and kind, null included.
// 2. Each live variable is in the cell for its slot and kind, unless it is a host variable.
// 3. A cell holds no object that the original has dropped: a piece empties the stack cells that it loads, and the cell
//    of each slot that it stores into is written by those stores or emptied on entry.
import { type Kind, kindOf, OBJECT, wordsOf } from '../../jvm/descriptors.js';
import { PRIMITIVE_ARRAY_ELEMENTS } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import type { Constant } from '../../model/constants.js';
import { emitInt, typedOpcode } from '../../model/emit.js';
import { emitLoad } from '../emit/slots.js';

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

/** The index of each cell of one kind. A deep stack has millions, too many for a map. */
interface CellArray {
  length: number;
  readonly bySlot: number[];
  readonly others: number[];
}

/**
 * The arrays, one for each kind, in which values travel between the pieces of a method. Each invocation makes its own,
 * so recursion and threads need no care.
 */
export class Carrier {
  private readonly arrays = new Map<Kind, CellArray>();
  private variableCells = 0;

  /** Variables get their cells before anything else does. */
  constructor(variables: Iterable<Cell>) {
    for (const cell of variables) this.reserve(cell);
    this.variableCells = this.lengthOf('A');
  }

  get kinds(): Kind[] {
    return [...this.arrays.keys()];
  }

  /** The indexes of the references that are no variables. */
  get stackIndexes(): { from: number; to: number } {
    return { from: this.variableCells, to: this.lengthOf('A') };
  }

  lengthOf(kind: Kind): number {
    return this.arrays.get(kind)?.length ?? 0;
  }

  reserve({ kind, home }: Cell): void {
    let array = this.arrays.get(kind);
    if (array === undefined) this.arrays.set(kind, (array = { length: 0, bySlot: [], others: [] }));
    if (home < 0) array.others[~home] ??= array.length++;
    else array.bySlot[home] ??= array.length++;
  }

  /** Undefined if the cell is not reserved. */
  indexOf({ kind, home }: Cell): number | undefined {
    const array = this.arrays.get(kind);
    return home < 0 ? array?.others[~home] : array?.bySlot[home];
  }

  has(cell: Cell): boolean {
    return this.indexOf(cell) !== undefined;
  }

  emitNewArray(out: CodeChunk, kind: Kind): void {
    emitIndex(out, this.lengthOf(kind));
    if (kind === 'A') out.emitSymbol(Opcode.ANEWARRAY, { kind: 'class', name: OBJECT });
    else out.emit(Opcode.NEWARRAY, PRIMITIVE_ARRAY_ELEMENTS.indexOf(kind));
  }
}

/** A cell as one method reaches it. */
export interface Address {
  readonly kind: Kind;
  readonly arraySlot: number;
  readonly index: number;
}

// The multiples of 65,536, as far as they were needed.
const bases: Constant[] = [];

/** A deep stack has more indexes than the constant pool could hold, so 65,536 of them share an entry. */
function emitIndex(out: CodeChunk, index: number): void {
  const low = (index << 16) >> 16;
  if (low === index) return emitInt(out, index);
  out.emitSymbol(Opcode.LDC, (bases[(index - low) >> 16] ??= { kind: 'int', value: index - low }));
  out.emit(Opcode.SIPUSH, low);
  out.emit(Opcode.IADD);
}

function emitAddress(out: CodeChunk, { arraySlot, index }: Address): void {
  emitLoad(out, 'A', arraySlot);
  emitIndex(out, index);
}

export function emitGet(out: CodeChunk, address: Address): void {
  emitAddress(out, address);
  out.emit(typedOpcode(Opcode.IALOAD, address.kind));
}

/** Stores the value that is on the stack. */
export function emitPut(out: CodeChunk, address: Address): void {
  emitAddress(out, address);
  out.emit(wordsOf(address.kind) === 2 ? Opcode.DUP2_X2 : Opcode.DUP2_X1);
  out.emit(Opcode.POP2);
  out.emit(typedOpcode(Opcode.IASTORE, address.kind));
}

/** Copies a local into a cell. */
export function emitSave(out: CodeChunk, address: Address, slot: number): void {
  emitAddress(out, address);
  emitLoad(out, address.kind, slot);
  out.emit(typedOpcode(Opcode.IASTORE, address.kind));
}

export function emitEmpty(out: CodeChunk, address: Address): void {
  emitAddress(out, address);
  out.emit(Opcode.ACONST_NULL);
  out.emit(Opcode.AASTORE);
}

/** Empties the cells from one up to an index. It calls nothing, since it may be handling a StackOverflowError. */
export function emitEmptyUpTo(out: CodeChunk, first: Address, end: number): void {
  if (end === first.index + 1) return emitEmpty(out, first);
  emitAddress(out, first);
  const next = out.here();
  for (const opcode of [Opcode.DUP2, Opcode.ACONST_NULL, Opcode.AASTORE, Opcode.ICONST_1, Opcode.IADD, Opcode.DUP])
    out.emit(opcode);
  emitIndex(out, end);
  out.emit(Opcode.IF_ICMPLT, next);
  out.emit(Opcode.POP2);
}
