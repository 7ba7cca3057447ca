import { parameterWordsOf } from '../../analysis/flow-graph.js';
import { type FrameType, INTEGER, kindOfType, TOP } from '../../analysis/verifier-types.js';
import { parseMethodDescriptor, wordsOf } from '../../jvm/descriptors.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { emitInt, emitReturn, emitSwitch } from '../../model/emit.js';
import type { Label } from '../../model/instruction.js';
import { emitLoad, emitStore } from '../slots.js';
import type { SubMethod, SubMethods } from '../sub-methods.js';
import { type Carrier, stackCell, STATE_CELL } from './carrier.js';
import { arraysOf } from './part-writer.js';
import { PieceWriter } from './piece-writer.js';
import type { Piece } from './piece.js';
import { givesState, type States, takesState } from './states.js';
import type { Context, Terrain } from './terrain.js';

/**
 * Writes what is left of a partitioned method: the pieces that stay, a call for each of the others, and the jumps
 * between them. Parts never call each other, so no loop makes the thread's stack grow.
 */
export class HostWriter {
  private readonly terrain: Terrain;
  private readonly carrier: Carrier;
  private readonly states: States;
  private readonly writer: PieceWriter;
  private readonly out: CodeChunk;
  private readonly stateSlot: number;
  private readonly doors = new Map<number, Label>();
  /** By handler, where its exceptions arrive from other pieces. */
  private readonly landings = new Map<number, Label>();
  private readonly dispatchers = new Map<Context, { label: Label; doors: Set<number> }>();

  constructor(terrain: Terrain, carrier: Carrier, states: States) {
    this.terrain = terrain;
    this.carrier = carrier;
    this.states = states;
    this.writer = new PieceWriter(terrain, carrier, parameterWordsOf(terrain.survey.graph.method));
    this.out = this.writer.out;
    this.stateSlot = this.writer.slots.take(1);
  }

  write(pieces: readonly Piece[], callees: ReadonlyMap<Piece, SubMethod>, subMethods: SubMethods): CodeChunk {
    const { copier } = this.writer;
    for (const { outerCatches } of pieces) {
      for (const { target } of outerCatches)
        if (!this.landings.has(target)) this.landings.set(target, this.out.newLabel());
    }
    this.writePrologue(pieces[0]);
    for (const piece of pieces) {
      const callee = callees.get(piece);
      copier.routeCatch = ({ target }): Label | undefined =>
        piece.stays && piece.contains(target) ? copier.labelOf(target) : this.landings.get(target);
      const landings = piece.entries.filter((entry) => this.landings.has(entry));
      // Without landings in between, the next piece's first door comes right after this piece.
      const fallsTo = landings.length === 0 ? piece.end : -1;
      if (callee === undefined) this.writeInPlace(piece, fallsTo);
      else this.writeCall(piece, () => subMethods.emitCall(this.out, callee), fallsTo);
      for (const target of landings) {
        this.coverAs(target);
        this.out.place(this.landings.get(target) as Label);
        this.writer.put(stackCell('A', 0));
        this.goTo(target);
      }
      copier.cover([]);
    }
    this.writeDispatchers();
    return copier.finish();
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
    this.goTo(0, 0);
  }

  private writeInPlace(piece: Piece, fallsTo: number): void {
    const { writer, out } = this;
    piece.entries.forEach((entry, index) => {
      const label = writer.copier.labelOf(entry);
      this.coverAs(entry);
      out.place(this.doorLabel(this.states.doorAt(entry)));
      writer.enter(piece, entry);
      if (entry !== piece.start || index < piece.entries.length - 1) out.emit(Opcode.GOTO, label);
    });
    const exits = [...writer.copyBody(piece)];
    exits.forEach(([position, label], index) => {
      this.coverAs(position);
      out.place(label);
      writer.leave(piece, position, piece.floor);
      this.goTo(position, index === exits.length - 1 ? fallsTo : -1);
    });
  }

  /** The JIT takes a method with a lock only if a handler covers all that can throw, traffic with the carrier too. */
  private coverAs(position: number): void {
    const { copier } = this.writer;
    const { routeCatch } = copier;
    copier.cover([]);
    if (typeof this.terrain.contextAt(position) !== 'object') return;
    copier.routeCatch = ({ target }): Label | undefined => this.landings.get(target);
    copier.cover(this.terrain.survey.graph.blockAt(position).catches.map((each) => ({ ...each })));
    copier.routeCatch = routeCatch;
  }

  private writeCall(piece: Piece, emitInvoke: () => void, fallsTo: number): void {
    const { writer, out, states } = this;
    const { survey, residents } = this.terrain;
    out.place(this.doorLabel(states.doorAt(piece.entries[0])));
    writer.copier.cover(piece.outerCatches);
    writer.copier.markLineOf(piece.start);
    if (survey.hasThis(piece.start)) emitLoad(out, 'A', 0);
    for (const kind of arraysOf(piece)) emitLoad(out, 'A', writer.arraySlot(kind));
    for (const slot of piece.residents)
      emitLoad(out, kindOfType(residents.get(slot) as FrameType), writer.residentSlots.get(slot) as number);
    if (takesState(piece)) emitLoad(out, 'I', this.stateSlot);
    emitInvoke();
    if (givesState(piece)) {
      if (piece.returnsValue) writer.get(STATE_CELL, INTEGER);
      emitStore(out, 'I', this.stateSlot);
    }
    const { exits } = piece;
    if (piece.returns) this.writeReturn(exits.length > 0);
    if (exits.length > 2) {
      const dispatcher = this.dispatchers.get(piece.context) ?? { label: out.newLabel(), doors: new Set<number>() };
      this.dispatchers.set(piece.context, dispatcher);
      for (const exit of exits) dispatcher.doors.add(states.doorAt(exit));
      out.emit(Opcode.GOTO, dispatcher.label);
    } else if (exits.length > 0) {
      const [last, other] = exits[0] === fallsTo ? exits : exits.toReversed();
      if (other !== undefined) {
        emitLoad(out, 'I', this.stateSlot);
        emitInt(out, states.at(other));
        out.emit(Opcode.IF_ICMPEQ, this.doorLabel(states.doorAt(other)));
      }
      this.goTo(last, fallsTo);
    } else if (!piece.returns) {
      // The part can only throw, which the verifier cannot see.
      out.emit(Opcode.ACONST_NULL);
      out.emit(Opcode.ATHROW);
    }
  }

  private writeReturn(mayGoOn: boolean): void {
    const { out } = this;
    const { returnType } = parseMethodDescriptor(this.terrain.survey.graph.method.descriptor);
    if (!mayGoOn) return emitReturn(out, returnType);
    const goOn = out.newLabel();
    emitLoad(out, 'I', this.stateSlot);
    out.emit(Opcode.IFGE, goOn);
    emitReturn(out, returnType);
    out.place(goOn);
    if (returnType !== 'V') out.emit(wordsOf(returnType) === 2 ? Opcode.POP2 : Opcode.POP);
  }

  private writeDispatchers(): void {
    const { out } = this;
    for (const { label, doors } of this.dispatchers.values()) {
      const keys = [...doors].sort((a, b) => a - b);
      const targets = keys.map((door) => this.doorLabel(door));
      out.place(label);
      emitLoad(out, 'I', this.stateSlot);
      if (this.states.shift > 0) {
        emitInt(out, this.states.shift);
        out.emit(Opcode.ISHR);
      }
      emitSwitch(out, keys, targets, targets[0]);
    }
  }

  private goTo(position: number, fallsTo = -1): void {
    if (this.states.isNeededAt(position)) {
      emitInt(this.out, this.states.at(position));
      emitStore(this.out, 'I', this.stateSlot);
    }
    if (position !== fallsTo) this.out.emit(Opcode.GOTO, this.doorLabel(this.states.doorAt(position)));
  }

  private doorLabel(door: number): Label {
    if (!this.doors.has(door)) this.doors.set(door, this.out.newLabel());
    return this.doors.get(door) as Label;
  }
}
