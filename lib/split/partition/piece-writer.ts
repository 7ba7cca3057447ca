import { kindOfType, NULL, type VerifierType } from '../../analysis/verifier-types.js';
import { type Kind, OBJECT, wordsOf } from '../../jvm/descriptors.js';
import { fallsThrough, OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { emitInt, typedOpcode } from '../../model/emit.js';
import type { Label } from '../../model/instruction.js';
import { CodeCopier } from '../code-copier.js';
import { accessAt, emitLoad, emitStore, SlotAllocator } from '../slots.js';
import { type Carrier, type Cell, stackCell } from './carrier.js';
import type { Piece, PieceVariable } from './piece.js';
import type { Terrain } from './terrain.js';

/** Writes pieces into one new method, with their traffic to and from the carrier. */
export class PieceWriter {
  readonly copier: CodeCopier;
  readonly out: CodeChunk;
  readonly slots: SlotAllocator<string>;
  /** The new slot of each resident. */
  readonly residentSlots = new Map<number, number>();
  private readonly terrain: Terrain;
  private readonly carrier: Carrier;
  private readonly oldSlots = new Map<number, number>();
  private readonly variableSlots = new Map<PieceVariable, number>();

  private readonly detours = new Map<number, Label>();

  constructor(terrain: Terrain, carrier: Carrier, firstFreeSlot: number, capacity?: number) {
    this.terrain = terrain;
    this.carrier = carrier;
    this.copier = new CodeCopier(terrain.survey.flow, capacity);
    this.copier.oldSlots = this.oldSlots;
    this.out = this.copier.out;
    this.slots = new SlotAllocator(firstFreeSlot);
  }

  arraySlot(kind: Kind): number {
    return this.slots.slotOf(kind, 1);
  }

  placeResident(oldSlot: number, newSlot: number): void {
    this.residentSlots.set(oldSlot, newSlot);
    this.oldSlots.set(newSlot, oldSlot);
  }

  /** Makes a variable that is a parameter start out in its own slot. */
  placeVariable(variable: PieceVariable, slot: number): void {
    this.variableSlots.set(variable, slot);
    this.oldSlots.set(slot, variable.home);
  }

  /** Takes the cached variables and the stack of an entry out of the carrier. */
  enter(piece: Piece, position: number): void {
    const { flow } = this.terrain.survey;
    for (const variable of piece.loadedAt(position)) {
      this.get(variable, flow.localsAt(position).get(variable.home));
      emitStore(this.out, variable.kind, this.slotOf(variable));
    }
    flow.stacks[position]
      .above(piece.floor)
      .forEach((type, index) => this.get(stackCell(kindOfType(type), piece.floor + index), type));
  }

  /** Puts the stack, down to a floor, and the changed variables into the carrier, to go on at a position outside. */
  leave(piece: Piece, position: number, floor: number): void {
    const { flow } = this.terrain.survey;
    for (let stack = flow.stacks[position]; stack.depth > floor; stack = stack.below) {
      if (flow.resolve(stack.top) === NULL) this.out.emit(Opcode.POP);
      else this.put(stackCell(kindOfType(stack.top), stack.depth - 1));
    }
    for (const variable of piece.variables.values()) {
      if (variable.mode === 'cached' && variable.writes > 0 && piece.isLive(variable, position))
        this.save(variable, this.slotOf(variable));
    }
  }

  /** Copies the piece's instructions. Gives a label, still to be placed, for each position outside that they go to. */
  copyBody(piece: Piece, beforeReturn: () => boolean = () => false): Map<number, Label> {
    const { copier, out } = this;
    const { code } = this.terrain.survey;
    const exits = new Map(fallsThrough(code.opcodeAt(piece.end - 1)) ? [[piece.end, out.newLabel()]] : []);
    copier.routeJump = (position): Label => {
      if (piece.contains(position)) return copier.labelOf(position);
      if (!exits.has(position)) exits.set(position, out.newLabel());
      return exits.get(position) as Label;
    };
    for (let position = piece.start; position < piece.end; position++) {
      copier.arrive(position);
      if (accessAt(code, position)) this.copyAccess(piece, position);
      else if (OPCODES[code.opcodeAt(position)].flow !== 'return' || !beforeReturn()) copier.copy(position);
    }
    return exits;
  }

  /** Where the piece's own handler catches. HotSpot's first compiler gives up on a handler that is also jumped to. */
  handlerLabel(piece: Piece, target: number): Label {
    if (!piece.entries.includes(target)) return this.copier.labelOf(target);
    if (!this.detours.has(target)) this.detours.set(target, this.out.newLabel());
    return this.detours.get(target) as Label;
  }

  finish(): CodeChunk {
    this.copier.cover([]);
    for (const [target, label] of this.detours) {
      this.out.place(label);
      this.out.emit(Opcode.GOTO, this.copier.labelOf(target));
    }
    return this.copier.finish();
  }

  get(cell: Cell, type: VerifierType): void {
    const resolved = this.terrain.survey.flow.resolve(type);
    if (resolved === NULL) return this.out.emit(Opcode.ACONST_NULL);
    this.carrier.emitAddress(this.out, cell, this.arraySlot(cell.kind));
    this.out.emit(typedOpcode(Opcode.IALOAD, cell.kind));
    const name = typeof resolved === 'string' ? this.terrain.casts.castFor(resolved) : OBJECT;
    if (name === undefined) throw new Error(`classwright planned to carry ${resolved}, which it cannot`);
    if (name !== OBJECT) this.out.emitSymbol(Opcode.CHECKCAST, { kind: 'class', name });
  }

  put(cell: Cell): void {
    this.carrier.emitPut(this.out, cell, this.arraySlot(cell.kind));
  }

  /** Copies a local into a cell. */
  save(cell: Cell, slot: number): void {
    this.carrier.emitAddress(this.out, cell, this.arraySlot(cell.kind));
    emitLoad(this.out, cell.kind, slot);
    this.out.emit(typedOpcode(Opcode.IASTORE, cell.kind));
  }

  private copyAccess(piece: Piece, position: number): void {
    const { code, flow } = this.terrain.survey;
    const { kind, reads, writes } = accessAt(code, position) ?? { kind: 'I' };
    const variable = piece.variableAt(position, kind);
    if (variable === undefined) return this.copier.copy(position, this.residentSlots.get(code.operandAt(position)));
    if (variable.mode !== 'cell') {
      this.copier.copy(position, this.slotOf(variable));
      if (writes && variable.mode === 'writeThrough') this.save(variable, this.slotOf(variable));
      return;
    }
    if (reads) this.get(variable, flow.localsAt(position).get(variable.home));
    if (reads && writes) {
      emitInt(this.out, code.extraAt(position));
      this.out.emit(Opcode.IADD);
    }
    if (writes) this.put(variable);
  }

  private slotOf(variable: PieceVariable): number {
    const { home, kind, isPrivate } = variable;
    if (!this.variableSlots.has(variable))
      this.placeVariable(variable, this.slots.slotOf(`${home} ${kind} ${isPrivate}`, wordsOf(kind)));
    return this.variableSlots.get(variable) as number;
  }
}
