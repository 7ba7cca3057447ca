import { type FrameType, isWide } from '../../analysis/verifier-types.js';
import { kindOf, parseMethodDescriptor } from '../../jvm/descriptors.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { emitInt, emitReturn, emitSwitch, emitZero } from '../../model/emit.js';
import type { Label } from '../../model/instruction.js';
import { emitLoad } from '../slots.js';
import { descriptorOfType } from '../sub-methods.js';
import { arrayDescriptorOf, type Carrier, STATE_CELL } from './carrier.js';
import { PieceWriter } from './piece-writer.js';
import type { Piece } from './piece.js';
import { givesState, RETURNING, type States, takesState } from './states.js';
import type { Terrain } from './terrain.js';

export function parametersOf(piece: Piece, { residents }: Terrain): string[] {
  const residentTypes = [...piece.residents].map((slot) => descriptorOfType(residents.get(slot) as FrameType));
  return [...piece.arrays.map(arrayDescriptorOf), ...residentTypes, ...(takesState(piece) ? ['I'] : [])];
}

/** A part gives the method's own result as its result, which needs no cast. Otherwise it gives the state. */
export function returnTypeOf(piece: Piece, { survey }: Terrain): string {
  if (piece.returnsValue) return parseMethodDescriptor(survey.graph.method.descriptor).returnType;
  return givesState(piece) ? 'I' : 'V';
}

/** The code of the sub-method for a piece that moves. */
export function writePart(piece: Piece, terrain: Terrain, carrier: Carrier, states: States): CodeChunk {
  const hasThis = terrain.survey.hasThis(piece.start);
  const writer = new PieceWriter(terrain, carrier, hasThis ? 1 : 0, Math.ceil(0.7 * piece.size));
  const { copier, out, slots } = writer;
  if (hasThis) writer.placeResident(0, 0);
  for (const kind of piece.arrays) writer.arraySlot(kind);
  for (const slot of piece.residents)
    writer.placeResident(slot, slots.take(isWide(terrain.residents.get(slot) as FrameType) ? 2 : 1));
  const stateSlot = takesState(piece) ? slots.take(1) : -1;
  const returnType = returnTypeOf(piece, terrain);
  const setsStateCell = piece.returnsValue && givesState(piece);
  // Set once here, it saves each return from doing so.
  if (setsStateCell) {
    emitInt(out, RETURNING);
    writer.put(STATE_CELL);
  }

  const entryLabels = piece.entries.map(() => out.newLabel());
  if (stateSlot >= 0) {
    emitLoad(out, 'I', stateSlot);
    emitSwitch(
      out,
      piece.entries.map((entry) => states.at(entry)),
      entryLabels,
      entryLabels[0],
    );
  }
  for (let index = piece.entries.length - 1; index >= 0; index--) {
    const entry = piece.entries[index];
    const label = copier.labelOf(entry);
    out.place(entryLabels[index]);
    writer.enter(piece, entry);
    if (entry !== piece.start) out.emit(Opcode.GOTO, label);
  }

  const catchExits = new Map([...piece.catchExits].map((target) => [target, out.newLabel()]));
  const propagating = new Set(piece.outerCatches);
  copier.routeCatch = (each): Label | undefined =>
    propagating.has(each) ? undefined : (catchExits.get(each.target) ?? writer.handlerLabel(piece, each.target));
  const jumpExits = writer.copyBody(piece, () => {
    if (returnType !== 'I' || piece.returnsValue) return false;
    emitInt(out, RETURNING);
    out.emit(Opcode.IRETURN);
    return true;
  });

  copier.cover([]);
  for (const [exits, floor] of [
    [jumpExits, piece.floor],
    [catchExits, 0],
  ] as const) {
    for (const [position, label] of exits) {
      out.place(label);
      writer.leave(piece, position, floor);
      if (givesState(piece)) emitInt(out, states.at(position));
      if (setsStateCell) {
        writer.put(STATE_CELL);
        emitZero(out, kindOf(returnType));
      }
      emitReturn(out, returnType);
    }
  }
  return writer.finish();
}
