import { CodeLayout } from '../../classfile/write/code-layout.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import type { Cut, SubMethod, SubMethods } from '../sub-methods.js';
import { Carrier } from './carrier.js';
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
  { target, budget }: { target: number; budget: number },
  subMethods: SubMethods,
  firstIndex: number,
): Cut | undefined {
  const pieces = planPieces(terrain, budget);
  const carrier = new Carrier();
  const callees = new Map<Piece, SubMethod>();
  for (const piece of pieces) {
    piece.forEachCell((cell) => carrier.reserve(cell));
    if (piece.stays) continue;
    const isStatic = !terrain.survey.hasThis(piece.start);
    callees.set(
      piece,
      subMethods.name(firstIndex + callees.size, parametersOf(piece, terrain), returnTypeOf(piece, terrain), isStatic),
    );
  }
  if (callees.size === 0) return undefined;
  const states = new States(pieces);
  const writeHost = (alwaysDispatch: boolean): CodeChunk =>
    new HostWriter(terrain, carrier, states, alwaysDispatch).write(pieces, callees, subMethods);
  const direct = writeHost(false);
  const keptSize = pieces.reduce((sum, { stays, size }) => sum + (stays ? size : 0), 0);
  // Dispatching helps only if the calls are what makes the method too long.
  const code = new CodeLayout(direct).length > target && keptSize < target / 2 ? writeHost(true) : direct;
  return {
    code,
    parts: [...callees].map(([piece, callee]) =>
      subMethods.declare(callee, writePart(piece, terrain, carrier, states)),
    ),
  };
}
