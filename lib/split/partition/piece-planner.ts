import { type Catch, parameterWordsOf } from '../../analysis/flow-graph.js';
import { OPCODES } from '../../jvm/opcode-table.js';
import { LONGEST_EARLY_CODE, SMALL_SIZE } from '../thresholds.js';
import type { CutRules } from './cut-rules.js';
import { Piece } from './piece.js';

// The costs by which cuts are compared. Each stack value at a cut, and each jump over it, costs 1.
const INNER_LOOP_COST = 1000;
const SHORT_PIECE_COST = 100 * INNER_LOOP_COST;
const HANDLER_COST = 2 * SHORT_PIECE_COST;
// After this many tiny pieces in a row, pieces no longer end with a try block. `lastEndFor` has the reason.
const MOST_CUT_SHORT = 4;

function catchesOverflow({ catchType }: Catch): boolean {
  return catchType === undefined || /^java\/lang\/(Throwable|(VirtualMachine|StackOverflow)?Error)$/.test(catchType);
}

/** Divides a method, after its early returns, into pieces: those that stay, and those of at most `budget` bytes that move. */
export function planPieces(rules: CutRules, budget: number): Piece[] {
  return new PiecePlanner(rules, budget).plan(endOfEarlyReturns(rules, LONGEST_EARLY_CODE * budget));
}

/**
 * Where partitioning starts. If the method can return within its first `longest` bytes, the host runs the code up to
 * there as it is, and makes the carrier only if it gets further. Otherwise this is 0.
 */
function endOfEarlyReturns(rules: CutRules, longest: number): number {
  const { analysis, hostVariables, uncut } = rules;
  const { code, graph, flow } = analysis;
  if ([...hostVariables.keys()].some((slot) => slot >= parameterWordsOf(graph.method))) return 0;
  // `reach` is the highest position that the code so far jumps to, or is jumped to from.
  let [best, reach, hasReturned] = [0, 0, false];
  for (let position = 0; position + 1 < code.length && analysis.sizeOf(0, position + 1) <= longest; position++) {
    const next = position + 1;
    reach = Math.max(reach, analysis.lastSourceOf(position) + 1);
    code.forEachTarget(position, (target) => (reach = Math.max(reach, target)));
    for (const { end, target } of graph.catchesAt(position)) reach = Math.max(reach, end, target + 1);
    hasReturned ||= OPCODES[code.opcodeAt(position)].flow === 'return';
    const isClean =
      reach <= next && flow.depthAt(next) === 0 && uncut[next] === 0 && rules.contextAt(next) === undefined;
    if (hasReturned && isClean) [best, hasReturned] = [next, false];
  }
  return best;
}

class PiecePlanner {
  private readonly rules: CutRules;
  private readonly budget: number;
  private readonly crossings: Int32Array;
  // How many bytes of old code filled the last part. It is less than the budget, since using the carrier makes code
  // longer.
  private reach: number;
  // How many tiny pieces have just been made in a row.
  private piecesCutShort = 0;

  constructor(rules: CutRules, budget: number) {
    this.rules = rules;
    this.budget = budget;
    this.reach = budget;
    this.crossings = this.countCrossings();
  }

  plan(start: number): Piece[] {
    const { rules } = this;
    const { length } = rules.analysis.code;
    const pieces: Piece[] = [];
    let [position, keptFrom, stretchEnd] = [start, start, start];
    const keepUpTo = (end: number): void => void (keptFrom < end && pieces.push(new Piece(rules, keptFrom, end, true)));
    while (position < length) {
      if (rules.stays[position] === 1) {
        position++;
        continue;
      }
      if (position >= stretchEnd) stretchEnd = this.endOfStretch(position);
      const piece = this.longestPiece(position, stretchEnd);
      this.piecesCutShort = piece.end < stretchEnd && piece.size < this.budget / 8 ? this.piecesCutShort + 1 : 0;
      if (piece.size <= this.budget && this.isWorthMoving(piece)) {
        keepUpTo(position);
        pieces.push(piece);
        keptFrom = piece.end;
      }
      position = piece.end;
    }
    keepUpTo(length);
    return pieces;
  }

  /**
   * Whether a call is shorter than the piece. Between two parts, a piece that stayed would need its own carrier code in
   * the host, so that code is counted too.
   */
  private isWorthMoving({ start, end, size }: Piece): boolean {
    const { stays, analysis } = this.rules;
    return stays[start - 1] === 1 || stays[end] === 1 ? analysis.sizeOf(start, end) > SMALL_SIZE : size > SMALL_SIZE;
  }

  /** The end of the code from `start` on that may move, and that has the same context. */
  private endOfStretch(start: number): number {
    const { stays } = this.rules;
    const context = this.rules.contextAt(start);
    let end = start + 1;
    while (stays[end] === 0 && this.rules.contextAt(end) === context) end++;
    return end;
  }

  /** Tries shorter and shorter pieces until one fits the budget, or cannot be cut any shorter. */
  private longestPiece(start: number, stretchEnd: number): Piece {
    const { analysis } = this.rules;
    for (let reach = this.reach; ;) {
      const piece = new Piece(this.rules, start, this.chooseEnd(start, stretchEnd, reach), false);
      const oldSize = analysis.sizeOf(start, piece.end);
      const fitting = (0.95 * oldSize * this.budget) / Math.min(piece.size, 4 * this.budget);
      if (piece.size <= this.budget) {
        this.reach = Math.min(this.budget, Math.max(fitting, reach));
        return piece;
      }
      if (oldSize > reach || reach < 2) return piece;
      reach = fitting;
    }
  }

  /** Chooses where a piece ends: at the cheapest cut, preferably between half of `reach` and all of it. */
  private chooseEnd(start: number, stretchEnd: number, reach: number): number {
    const { analysis, uncut } = this.rules;
    const lastEnd = this.lastEndFor(start);
    let [best, bestCost] = [-1, Infinity];
    for (let end = start + 1; end <= stretchEnd; end++) {
      if (uncut[end] === 1) continue;
      const size = analysis.sizeOf(start, end);
      if (best >= 0 && (size > reach || end > lastEnd)) break;
      if (end === stretchEnd || end === lastEnd) {
        if (this.costOfDividing(start, end) < HANDLER_COST || best < 0) return end;
      }
      const cost = (2 * size < reach ? SHORT_PIECE_COST : this.costAt(end)) + this.costOfDividing(start, end);
      if (cost <= bestCost) [best, bestCost] = [end, cost];
    }
    return best;
  }

  /**
   * The call of a part can throw StackOverflowError, and a handler covers the call only if it covers the whole part. So
   * a piece that starts inside the range of a handler for that error ends with the range. Where such ranges overlap like
   * roof tiles, every piece would be tiny, so the rule is suspended after several pieces in a row.
   */
  private lastEndFor(start: number): number {
    if (this.piecesCutShort >= MOST_CUT_SHORT) return Infinity;
    const catches = this.rules.analysis.graph.catchesAt(start);
    return Math.min(...catches.filter((each) => each.start < start && catchesOverflow(each)).map(({ end }) => end));
  }

  private costAt(position: number): number {
    // The depth is capped, or a steadily growing stack would always favour the earliest cut.
    const depth = this.rules.analysis.flow.depthAt(position);
    return Math.min(this.crossings[position] + Math.min(depth, 8), SHORT_PIECE_COST);
  }

  /**
   * The cost of a cut through try blocks that start inside the piece. It is highest if one of them catches
   * StackOverflowError, because {@link lastEndFor} would then end the next piece early, with that block.
   */
  private costOfDividing(start: number, cut: number): number {
    let cost = 0;
    for (const each of this.rules.analysis.graph.catchesAt(cut)) {
      if (each.start <= start || each.start >= cut) continue;
      if (catchesOverflow(each) && this.piecesCutShort < MOST_CUT_SHORT) return HANDLER_COST;
      cost = INNER_LOOP_COST;
    }
    return cost;
  }

  /**
   * For each position, the cost of the short jumps that a cut before it would cross. Long jumps cross some cut anyway.
   */
  private countCrossings(): Int32Array {
    const { analysis } = this.rules;
    const crossings = new Int32Array(analysis.code.length + 2);
    const add = (from: number, to: number): void => {
      const [first, last] = [Math.min(from, to), Math.max(from, to)];
      const size = analysis.sizeOf(first, last);
      if (size > this.budget) return;
      const cost = to <= from && size < this.budget / 2 ? INNER_LOOP_COST : 1;
      crossings[first + 1] += cost;
      crossings[last + 1] -= cost;
    };
    analysis.graph.forEachJump(add);
    for (const { start, target } of analysis.graph.catches) add(start, target);
    for (let position = 1; position < crossings.length; position++)
      if (crossings[position - 1] !== 0) crossings[position] += crossings[position - 1];
    return crossings;
  }
}
