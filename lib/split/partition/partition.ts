import type { Cut, SubMethod, SubMethods } from '../sub-methods.js';
import { Carrier, stackCell } from './carrier.js';
import { HostWriter } from './host-writer.js';
import { parametersOf, returnTypeOf, writePart } from './part-writer.js';
import { planPieces } from './piece-planner.js';
import type { Piece } from './piece.js';
import { States } from './states.js';
import type { Terrain } from './terrain.js';

/**
 * Splits code of any shape into parts with any number of entries and exits, which share values through a carrier.
 * `firstIndex` numbers the first sub-method. Gives undefined if nothing can move.
 */
export function partition(
  terrain: Terrain,
  budget: number,
  subMethods: SubMethods,
  firstIndex: number,
): Cut | undefined {
  const pieces = planPieces(terrain, budget);
  const carrier = new Carrier();
  const callees = new Map<Piece, SubMethod>();
  for (const piece of pieces) {
    for (const cell of piece.cells) carrier.reserve(cell);
    if (piece.outerCatches.length > 0) carrier.reserve(stackCell('A', 0));
    if (piece.stays) continue;
    const isStatic = !terrain.survey.hasThis(piece.start);
    callees.set(
      piece,
      subMethods.name(firstIndex + callees.size, parametersOf(piece, terrain), returnTypeOf(piece, terrain), isStatic),
    );
  }
  if (callees.size === 0) return undefined;
  const states = new States(pieces);
  return {
    code: new HostWriter(terrain, carrier, states).write(pieces, callees, subMethods),
    parts: [...callees].map(([piece, callee]) =>
      subMethods.declare(callee, writePart(piece, terrain, carrier, states)),
    ),
  };
}
