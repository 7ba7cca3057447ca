import type { Kind } from '../../jvm/descriptors.js';
import { Carrier, type Cell } from './carrier.js';
import type { CutRules } from './cut-rules.js';
import type { Piece } from './piece.js';
import { States } from './states.js';
import { usesCell } from './traffic.js';

/** The pieces of a method, with the carrier and the states that they share. */
export class Plan {
  readonly rules: CutRules;
  readonly pieces: readonly Piece[];
  readonly carrier: Carrier;
  readonly states: States;
  private readonly arrays = new Map<Piece, Kind[]>();

  constructor(rules: CutRules, pieces: readonly Piece[]) {
    this.rules = rules;
    this.pieces = pieces;
    const carried = pieces.map((piece) => piece.variablesIn('cell', 'cached', 'writeThrough'));
    const carrier = (this.carrier = new Carrier(carried.flat()));
    pieces.forEach((piece, index) => {
      const kinds = new Set(
        [...carried[index], ...piece.staleCells.filter((cell) => carrier.has(cell))].map(kindOfCell),
      );
      piece.forEachOtherCell((cell) => {
        carrier.reserve(cell);
        kinds.add(cell.kind);
      });
      this.arrays.set(piece, [...kinds]);
    });
    checkPlan(this);
    this.states = new States(pieces);
  }

  /**
   * The carrier's arrays that a part takes as its first parameters. Its host variables follow, and then the state, if
   * any.
   */
  arraysOf(piece: Piece): readonly Kind[] {
    return this.arrays.get(piece) ?? [];
  }
}

function kindOfCell({ kind }: Cell): Kind {
  return kind;
}

/** Asserts the carrier's invariant on every edge between pieces. */
function checkPlan({ rules, pieces }: Plan): void {
  const { graph, flow, standIns } = rules.analysis;
  const entries = new Set(pieces.flatMap((piece) => piece.entries));
  const assert = (holds: boolean, position: number, what: string): void => {
    if (!holds) throw graph.fault(position, `the plan for splitting it is wrong: ${what}`);
  };
  for (const piece of pieces) {
    const handlers = piece.outerCatches.map(({ target }) => target);
    for (const exit of [...piece.exits, ...handlers]) assert(entries.has(exit), exit, 'no piece can be entered here');
    piece.forEachStackValue(({ top }) => assert(standIns.canCarry(top), piece.start, 'a value cannot be carried'));
    for (const variable of piece.variables.values()) {
      const { mode, kind, home, isChanged, isConfined, isTaken } = variable;
      const isLive = (position: number): boolean => piece.isLive(variable, position);
      if (isConfined || usesCell(mode)) continue;
      assert(mode === 'cached' || !piece.entries.some(isLive), piece.start, `local ${home} is not loaded`);
      const lost = mode === 'cached' ? handlers : [...piece.exits, ...handlers];
      assert(!isChanged || !lost.some(isLive), piece.start, `local ${home} is not saved`);
      assert(
        isChanged || !isTaken || ![...piece.exits, ...handlers].some(isLive),
        piece.start,
        `local ${home} is lost`,
      );
      assert(kind !== 'A' || !isChanged || mode !== 'cached' || isTaken, piece.start, `local ${home} is kept too long`);
    }
    for (const entry of piece.entries)
      assert(flow.depthAt(entry) >= piece.floor, entry, 'the stack is below the floor');
  }
}
