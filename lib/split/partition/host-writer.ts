import { type Catch, parameterWordsOf } from '../../analysis/flow-graph.js';
import { type FrameType, INTEGER, kindOfType, TOP, typeOfDescriptor } from '../../analysis/verifier-types.js';
import { parseMethodDescriptor, wordsOf } from '../../jvm/descriptors.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { emitInt, emitReturn } from '../../model/emit.js';
import type { Label } from '../../model/instruction.js';
import { emitLoad, emitStore } from '../slots.js';
import type { SubMethod, SubMethods } from '../sub-methods.js';
import { type Carrier, resultCell, stackCell, STATE_CELL } from './carrier.js';
import { Doors } from './doors.js';
import { PieceWriter } from './piece-writer.js';
import type { Piece } from './piece.js';
import { givesState, RETURNING, type States, takesState } from './states.js';
import type { Terrain } from './terrain.js';

/**
 * Writes what is left of a partitioned method: the pieces that stay, a call for each of the others, and the jumps
 * between them. Parts never call each other, so no loop makes the thread's stack grow.
 */
export class HostWriter {
  private readonly terrain: Terrain;
  private readonly carrier: Carrier;
  private readonly writer: PieceWriter;
  private readonly out: CodeChunk;
  private readonly doors: Doors;
  private readonly stateSlot: number;
  private readonly returnType: string;
  /** By handler, where its exceptions arrive from other pieces. */
  private readonly landings = new Map<number, Label>();
  private readonly landingOf = ({ target }: Catch): Label | undefined => this.landings.get(target);

  constructor(terrain: Terrain, carrier: Carrier, states: States, alwaysDispatch: boolean) {
    const { method } = terrain.survey.graph;
    this.terrain = terrain;
    this.carrier = carrier;
    this.writer = new PieceWriter(terrain, carrier, parameterWordsOf(method));
    this.out = this.writer.out;
    this.stateSlot = this.writer.slots.take(1);
    this.doors = new Doors(terrain, states, this.out, this.stateSlot, alwaysDispatch);
    this.returnType = parseMethodDescriptor(method.descriptor).returnType;
  }

  write(pieces: readonly Piece[], callees: ReadonlyMap<Piece, SubMethod>, subMethods: SubMethods): CodeChunk {
    const { writer, out, landings, returnType } = this;
    const carried = this.planLandings(pieces);
    if (this.dispatchesReturns && pieces.some(({ returnsValue }) => returnsValue))
      this.carrier.reserve(resultCell(returnType));
    writer.copier.routeCatch = this.landingOf;
    this.writePrologue(pieces[0]);
    for (const piece of pieces) {
      const callee = callees.get(piece);
      const handlers = piece.entries.filter((entry) => carried.has(entry));
      // Without landings in between, the next piece's first door comes right after this piece.
      const fallsTo = handlers.length === 0 ? piece.end : -1;
      if (callee === undefined) {
        this.writeInPlace(piece, fallsTo);
      } else {
        this.loadArguments(piece);
        subMethods.emitCall(out, callee);
        this.followPart(piece, fallsTo);
      }
      for (const target of handlers) {
        this.coverIfLocked(target);
        out.place(landings.get(target) as Label);
        writer.put(stackCell('A', 0));
        this.doors.goTo(target);
      }
    }
    writer.copier.cover([]);
    this.doors.writeDispatchers(() => {
      if (returnType !== 'V') writer.get(resultCell(returnType), typeOfDescriptor(returnType));
      emitReturn(out, returnType);
    });
    return writer.finish();
  }

  /** Gives the handlers whose exception travels in the carrier. One that stays and loads nothing can catch for itself. */
  private planLandings(pieces: readonly Piece[]): Set<number> {
    const targets = new Set(pieces.flatMap(({ outerCatches }) => outerCatches.map(({ target }) => target)));
    const carried = new Set<number>();
    for (const piece of pieces) {
      for (const target of piece.entries.filter((entry) => targets.has(entry))) {
        const isDirect = piece.stays && piece.loadedAt(target).length === 0;
        this.landings.set(target, isDirect ? this.writer.handlerLabel(piece, target) : this.out.newLabel());
        if (!isDirect) carried.add(target);
      }
    }
    if (carried.size > 0) this.carrier.reserve(stackCell('A', 0));
    return carried;
  }

  /** Whether a part's return goes through the dispatcher like any other exit, with the result in the carrier. */
  private get dispatchesReturns(): boolean {
    return (
      this.doors.alwaysDispatch &&
      (this.returnType === 'V' || this.terrain.casts.canCarry(typeOfDescriptor(this.returnType)))
    );
  }

  private writePrologue(first: Piece): void {
    const { writer, out, carrier } = this;
    const { flow, liveness, graph } = this.terrain.survey;
    for (const kind of carrier.kinds) {
      carrier.emitNewArray(out, kind);
      emitStore(out, 'A', writer.arraySlot(kind));
    }
    const parameterWords = parameterWordsOf(graph.method);
    for (const slot of this.terrain.residents.keys())
      writer.placeResident(slot, slot < parameterWords ? slot : writer.slots.take(1));
    for (const variable of first.variables.values()) {
      if (first.stays && variable.isPrivate && variable.home < parameterWords)
        writer.placeVariable(variable, variable.home);
    }
    flow.entryLocals.toArray().forEach((type, home) => {
      const cell = { kind: kindOfType(type), home };
      if (type !== TOP && carrier.has(cell) && liveness.isLive(home, 0)) writer.save(cell, home);
    });
    this.doors.goTo(0, 0);
  }

  private writeInPlace(piece: Piece, fallsTo: number): void {
    const { writer, out } = this;
    const { copier } = writer;
    piece.entries.forEach((entry, index) => {
      const label = copier.labelOf(entry);
      this.coverIfLocked(entry);
      this.doors.place(entry);
      writer.enter(piece, entry);
      if (entry !== piece.start || index < piece.entries.length - 1) out.emit(Opcode.GOTO, label);
    });
    copier.cover([]);
    copier.routeCatch = ({ target }): Label | undefined =>
      piece.contains(target) ? writer.handlerLabel(piece, target) : this.landings.get(target);
    const exits = [...writer.copyBody(piece)];
    copier.cover([]);
    copier.routeCatch = this.landingOf;
    exits.forEach(([position, label], index) => {
      this.coverIfLocked(position);
      out.place(label);
      writer.leave(piece, position, piece.floor);
      this.doors.goTo(position, index === exits.length - 1 ? fallsTo : -1);
    });
  }

  /** The JIT takes a method with a lock only if a handler covers all that can throw, traffic with the carrier too. */
  private coverIfLocked(position: number): void {
    const isLocked = typeof this.terrain.contextAt(position) === 'object';
    this.writer.copier.cover(isLocked ? this.terrain.survey.graph.blockAt(position).catches : []);
  }

  private loadArguments(piece: Piece): void {
    const { writer, out } = this;
    const { survey, residents } = this.terrain;
    this.doors.place(piece.entries[0]);
    writer.copier.cover(piece.outerCatches);
    writer.copier.markLineOf(piece.start);
    if (survey.hasThis(piece.start)) emitLoad(out, 'A', 0);
    for (const kind of piece.arrays) emitLoad(out, 'A', writer.arraySlot(kind));
    for (const slot of piece.residents)
      emitLoad(out, kindOfType(residents.get(slot) as FrameType), writer.residentSlots.get(slot) as number);
    if (takesState(piece)) emitLoad(out, 'I', this.stateSlot);
  }

  private followPart(piece: Piece, fallsTo: number): void {
    const { writer, out, doors, returnType } = this;
    const { exits, returns, returnsValue, context } = piece;
    if (givesState(piece)) {
      if (returnsValue) writer.get(STATE_CELL, INTEGER);
      emitStore(out, 'I', this.stateSlot);
    }
    if (returns && this.dispatchesReturns) {
      if (returnsValue) writer.put(resultCell(returnType));
      if (exits.length === 0) {
        emitInt(out, RETURNING);
        emitStore(out, 'I', this.stateSlot);
      }
      doors.followState(context, exits, true, fallsTo);
    } else if (givesState(piece)) {
      if (returns) doors.ifReturning(() => emitReturn(out, returnType));
      if (returnsValue) out.emit(wordsOf(returnType) === 2 ? Opcode.POP2 : Opcode.POP);
      doors.followState(context, exits, false, fallsTo);
    } else if (returns) {
      emitReturn(out, returnType);
    } else if (exits.length === 1) {
      doors.goTo(exits[0], fallsTo);
    } else {
      // The part can only throw, which the verifier cannot see.
      out.emit(Opcode.ACONST_NULL);
      out.emit(Opcode.ATHROW);
    }
  }
}
