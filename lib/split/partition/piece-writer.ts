import type { Catch } from '../../analysis/flow-graph.js';
import { kindOfType, NULL, type VerifierType } from '../../analysis/verifier-types.js';
import { type Kind, wordsOf } from '../../jvm/descriptors.js';
import { fallsThrough, OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import type { Label } from '../../model/instruction.js';
import { CodeCopier } from '../emit/code-copier.js';
import { accessAt, emitRelease, emitStore, type SlotAccess, SlotAllocator } from '../emit/slots.js';
import { mayTrapUnder } from '../monitors.js';
import {
  type Address,
  type Carrier,
  type Cell,
  emitEmpty,
  emitEmptyUpTo,
  emitGet,
  emitPut,
  emitSave,
  stackCell,
} from './carrier.js';
import type { CutRules } from './cut-rules.js';
import type { PieceVariable } from './piece-variable.js';
import type { Piece } from './piece.js';
import { emitDrop, emitIncrement, emitRead, emitWrite, type Place, usesCell } from './traffic.js';

/**
 * Writes pieces into one new method, the host or a part, with the code that moves their values to and from the carrier.
 */
export class PieceWriter {
  readonly copier: CodeCopier;
  readonly out: CodeChunk;
  readonly slots: SlotAllocator<string>;
  /** The new slot of each host variable. */
  readonly hostSlots = new Map<number, number>();
  private readonly rules: CutRules;
  private readonly carrier: Carrier;
  private readonly oldSlots = new Map<number, number>();
  private readonly places = new Map<PieceVariable, Place>();

  constructor(rules: CutRules, carrier: Carrier, firstFreeSlot: number, capacity = 16) {
    this.rules = rules;
    this.carrier = carrier;
    this.copier = new CodeCopier(rules.analysis.flow, capacity);
    this.copier.oldSlots = this.oldSlots;
    this.copier.standInFor = rules.analysis.standIns.classFor;
    this.out = this.copier.out;
    this.slots = new SlotAllocator(firstFreeSlot);
  }

  arraySlot(kind: Kind): number {
    return this.slots.slotOf(kind, 1);
  }

  addressOf(cell: Cell): Address {
    return { kind: cell.kind, arraySlot: this.arraySlot(cell.kind), index: this.carrier.indexOf(cell) as number };
  }

  /** Keeps a slot's number, for the parameters and for code that is copied unchanged. */
  keepSlot(slot: number): void {
    this.oldSlots.set(slot, slot);
  }

  placeHostVariable(oldSlot: number, newSlot: number): void {
    this.hostSlots.set(oldSlot, newSlot);
    this.oldSlots.set(newSlot, oldSlot);
  }

  /** Where a variable is. Unless a slot is given, pieces in the same method share one for each old slot and kind. */
  placeOf(variable: PieceVariable, slot?: number): Place {
    let place = this.places.get(variable);
    if (place !== undefined) return place;
    const { mode, kind, home, isConfined } = variable;
    slot ??= mode === 'cell' ? -1 : this.slots.slotOf(`${home} ${kind} ${isConfined}`, wordsOf(kind));
    if (slot >= 0) this.oldSlots.set(slot, home);
    const address = mode === 'private' ? { kind, arraySlot: -1, index: -1 } : this.addressOf(variable);
    this.places.set(variable, (place = { mode, kind, slot, address }));
    return place;
  }

  emptyStaleCells({ staleCells }: Piece): void {
    for (const cell of staleCells) if (this.carrier.has(cell)) emitEmpty(this.out, this.addressOf(cell));
  }

  /** Empties the cells of all stack values. An exception clears the operand stack, so the original lets go of them. */
  emptyStackCells(): void {
    const { from, to } = this.carrier.stackIndexes;
    if (from < to) emitEmptyUpTo(this.out, { kind: 'A', arraySlot: this.arraySlot('A'), index: from }, to);
  }

  /** Loads from the carrier the variables that an entry keeps in locals. */
  loadVariables(piece: Piece, position: number): void {
    for (const variable of piece.loadedAt(position)) {
      const { address, slot } = this.placeOf(variable);
      this.get(address, this.rules.analysis.flow.localsAt(position).get(variable.home));
      emitStore(this.out, variable.kind, slot);
    }
    for (const variable of piece.variables.values())
      if (variable.isTaken) emitEmpty(this.out, this.addressOf(variable));
  }

  /** Emits an entry: loads its variables, and then its operand stack. */
  enter(piece: Piece, position: number): void {
    this.loadVariables(piece, position);
    this.rules.analysis.flow
      .stackAt(position)
      .above(piece.floor)
      .forEach((type, index) => {
        const address = this.addressOf(stackCell(kindOfType(type), piece.floor + index));
        this.get(address, type);
        if (address.kind === 'A') emitEmpty(this.out, address);
      });
  }

  /**
   * Emits an exit to an old position: saves the stack above `floor`, and the variables that have changed, in the
   * carrier.
   */
  leave(piece: Piece, position: number, floor: number): void {
    for (let stack = this.rules.analysis.flow.stackAt(position); stack.depth > floor; stack = stack.below)
      emitPut(this.out, this.addressOf(stackCell(kindOfType(stack.top), stack.depth - 1)));
    for (const variable of piece.savedAt(position)) {
      const { address, slot } = this.placeOf(variable);
      emitSave(this.out, address, slot);
    }
  }

  /** Nulls the host's slots that these pieces, which stay in the host, have used for references. */
  releaseLocals(pieces: readonly Piece[]): void {
    const variables = pieces.flatMap((piece) => piece.variablesIn('private', 'cached', 'writeThrough'));
    const references = variables.filter(({ kind, isUnused }) => kind === 'A' && !isUnused);
    for (const slot of new Set(references.map((variable) => this.placeOf(variable).slot))) emitRelease(this.out, slot);
  }

  /** Copies the piece's instructions. Gives a label, still to be placed, for each position outside that they go to. */
  copyBody(piece: Piece, replacesReturn: () => boolean = () => false): Map<number, Label> {
    const { copier, out } = this;
    const { code } = this.rules.analysis;
    const exits = new Map(fallsThrough(code.opcodeAt(piece.end - 1)) ? [[piece.end, out.newLabel()]] : []);
    copier.routeJump = (position): Label => {
      if (piece.contains(position)) return copier.labelOf(position);
      if (!exits.has(position)) exits.set(position, out.newLabel());
      return exits.get(position) as Label;
    };
    for (let position = piece.start; position < piece.end; position++) {
      const access = accessAt(code, position);
      copier.arrive(position);
      for (const expired of piece.expiredAt(position)) if (!expired.isUnused) emitDrop(out, this.placeOf(expired));
      if (this.storesLockAt(position + 1)) this.dropOverwritten(piece, position + 1);
      if (access !== undefined) this.copyAccess(piece, position, access);
      else if (OPCODES[code.opcodeAt(position)].flow !== 'return' || !replacesReturn()) copier.copy(position);
    }
    return exits;
  }

  private get(address: Address, type: VerifierType): void {
    const { flow, standIns } = this.rules.analysis;
    // No cast can produce the verifier's null type, so the null is pushed again.
    if (flow.resolve(type) === NULL) return this.out.emit(Opcode.ACONST_NULL);
    emitGet(this.out, address);
    standIns.of(type)?.emitCast(this.out);
  }

  private copyAccess(piece: Piece, position: number, { kind, reads, writes }: SlotAccess): void {
    const { out } = this;
    const { code, flow, monitors } = this.rules.analysis;
    const variable = piece.variableAt(position, kind);
    if (variable === undefined) return this.copier.copy(position, this.hostSlots.get(code.operandAt(position)));
    const place = this.placeOf(variable);
    if (!reads && !this.storesLockAt(position)) this.dropOverwritten(piece, position);
    if (monitors !== undefined && usesCell(place.mode)) this.copier.cover(this.catchesForTraffic(piece, position));
    if (writes && place.mode === 'cell') this.copier.names?.outdate([variable.home]);
    if (reads && writes) emitIncrement(out, place, code.extraAt(position));
    else if (writes) emitWrite(out, place);
    else if (place.mode === 'cell') this.get(place.address, flow.resultAt(position));
    else emitRead(out, place);
  }

  /** Whether this is the store in `dup; astore; monitorenter`. No code may be added between those three. */
  private storesLockAt(position: number): boolean {
    const { code, monitors } = this.rules.analysis;
    if (monitors === undefined || position + 1 >= code.length) return false;
    return code.opcodeAt(position) === Opcode.ASTORE && code.opcodeAt(position + 1) === Opcode.MONITORENTER;
  }

  private dropOverwritten(piece: Piece, position: number): void {
    const { code, monitors, referenceSlots } = this.rules.analysis;
    if (referenceSlots.size === 0) return;
    const stored = piece.variableAt(position, (accessAt(code, position) as SlotAccess).kind);
    for (const dropped of stored === undefined ? [] : piece.droppedAt(position, stored)) {
      if (monitors !== undefined && usesCell(dropped.mode)) this.copier.cover(this.catchesForTraffic(piece, position));
      if (!dropped.isUnused) emitDrop(this.out, this.placeOf(dropped));
    }
  }

  /**
   * The handlers for code that accesses a cell. Unlike the load or store that it replaces, it can throw, so the old
   * handlers might make the monitors look unbalanced.
   */
  private catchesForTraffic(piece: Piece, position: number): readonly Catch[] {
    const { graph, monitors } = this.rules.analysis;
    const catches = graph.catchesAt(position);
    if (monitors === undefined || mayTrapUnder(monitors, position, catches)) return catches;
    const unlocker = monitors.heldAt(position)?.unlocker;
    return unlocker !== undefined && (piece.stays || piece.contains(unlocker.target)) ? [unlocker] : [];
  }
}
