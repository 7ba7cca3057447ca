import type { Catch } from '../../analysis/flow-graph.js';
import type { TypeStack } from '../../analysis/type-stack.js';
import { kindOfType, NULL, TOP, type VerifierType } from '../../analysis/verifier-types.js';
import { type Kind, KINDS } from '../../jvm/descriptors.js';
import { fallsThrough, OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import { bytesOf } from '../emit/measure.js';
import { accessAt } from '../emit/slots.js';
import { effectiveCatches } from '../traps.js';
import { type Cell, STATE_CELL, stackCell } from './carrier.js';
import type { Context, CutRules } from './cut-rules.js';
import { PieceVariable } from './piece-variable.js';
import type { TrafficSizes } from './traffic.js';

/** Besides host variables, a part may take the carrier's arrays, `this`, the state and the marker parameter. */
export const OTHER_ARGUMENTS = KINDS.length + 3;

const NO_VARIABLES: readonly PieceVariable[] = [];

/** Consecutive instructions that become one part or stay together in the host. It may have many entries and exits. */
export class Piece {
  readonly start: number;
  readonly end: number;
  readonly stays: boolean;
  readonly context: Context;
  /** The positions that other pieces go to, ascending. */
  readonly entries: number[] = [];
  /** The positions outside that it jumps or falls to. */
  readonly jumpExits = new Set<number>();
  /**
   * The handlers in other pieces for which it catches exceptions itself. It then exits to the handler as it would for a
   * jump.
   */
  readonly catchExits = new Set<number>();
  /** Every position outside at which the method goes on when the piece ends normally. */
  readonly exits: readonly number[];
  /** The handlers outside to which its exceptions propagate. */
  outerCatches: readonly Catch[] = [];
  readonly variables = new Map<number, PieceVariable>();
  /** The slots of the host variables that it reads, `this` aside. */
  readonly hostSlots = new Set<number>();
  /**
   * The cells that it empties on entry. Each may hold an object that is dead, and that the original lets go of in this
   * piece.
   */
  readonly staleCells: Cell[] = [];
  returns = false;
  /** The number of values at the bottom of the stack that it leaves in the carrier. */
  floor = Infinity;
  /** The bytes that it is predicted to have as a part. */
  size = 0;
  private readonly rules: CutRules;
  private readonly catches = new Set<Catch>();
  private readonly storedSlots = new Set<number>();
  private voidReturns = 0;

  constructor(rules: CutRules, start: number, end: number, stays: boolean) {
    this.rules = rules;
    this.start = start;
    this.end = end;
    this.stays = stays;
    this.context = rules.contextAt(start);
    this.scan();
    this.sortCatches();
    this.exits = [...new Set([...this.jumpExits, ...this.catchExits])];
    const sizes = rules.sizesFor(2 * (this.variables.size + this.hostSlots.size));
    for (const variable of this.variables.values()) this.size += this.chooseMode(variable, sizes);
    this.findStaleCells();
    this.size += this.sizeOfEdges(sizes);
  }

  contains(position: number): boolean {
    return position >= this.start && position < this.end;
  }

  /** Whether it returns the method's result. The next state must then be passed in the carrier. */
  get returnsValue(): boolean {
    return this.returns && this.voidReturns === 0;
  }

  /**
   * Whether an exception in it would leave stack values behind in the carrier, which the original would have discarded.
   */
  get abandonsStack(): boolean {
    return this.floor > 0 && this.catches.size > 0;
  }

  /** The variable of a load, store or `iinc`; undefined for a host variable. */
  variableAt(position: number, kind: Kind): PieceVariable | undefined {
    const slot = this.rules.analysis.code.operandAt(position);
    if (this.rules.hostVariables.has(slot)) return undefined;
    return this.variable(kind, slot, kind === 'A' && this.rules.confinedAccesses.has(position));
  }

  /** The variables other than `stored` whose objects a store overwrites in the original. */
  droppedAt(position: number, stored: PieceVariable): PieceVariable[] {
    const { analysis } = this.rules;
    // A slot that has no type since paths met may still have the object of one of them in its cell.
    const mayHoldObject = (slot: number): boolean =>
      analysis.holdsObject(slot, position) ||
      (analysis.referenceSlots.has(slot) && analysis.flow.localsAt(position).get(slot) === TOP);
    return this.referencesIn(analysis.storedSlotsAt(position).filter(mayHoldObject)).filter((each) => each !== stored);
  }

  /** The variables whose objects the original lets go of because paths meet at a position. */
  expiredAt(position: number): readonly PieceVariable[] {
    const slots = this.rules.expiries.get(position);
    return slots === undefined ? NO_VARIABLES : this.referencesIn(slots);
  }

  isLive({ home, kind }: Cell, position: number): boolean {
    const { liveness, flow } = this.rules.analysis;
    return liveness.isLive(home, position) && kindOfType(flow.localsAt(position).get(home)) === kind;
  }

  /** The variables that an entry takes from the carrier into locals. */
  loadedAt(entry: number): PieceVariable[] {
    return this.variablesIn('cached', 'writeThrough').filter((variable) => this.isLive(variable, entry));
  }

  /** The variables that an exit puts into the carrier. */
  savedAt(exit: number): PieceVariable[] {
    return this.variablesIn('cached').filter((variable) => variable.isChanged && this.isLive(variable, exit));
  }

  variablesIn(...modes: PieceVariable['mode'][]): PieceVariable[] {
    return [...this.variables.values()].filter(({ mode }) => modes.includes(mode));
  }

  /**
   * Calls `visit` with each cell that it uses for a stack value or for the state. A cell may be visited more than once.
   */
  forEachOtherCell(visit: (cell: Cell) => unknown): void {
    this.forEachStackValue(({ top, depth }) => visit(stackCell(kindOfType(top), depth - 1)));
    if (this.returnsValue && !this.stays) visit(STATE_CELL);
  }

  /** The values on the stack that are loaded at an entry, or saved at an exit. */
  forEachStackValue(visit: (stack: TypeStack, isLoaded: boolean) => void): void {
    const visitAt = (position: number, floor: number, isLoaded: boolean): void => {
      for (let stack = this.rules.analysis.flow.stackAt(position); stack.depth > floor; stack = stack.below)
        visit(stack, isLoaded);
    };
    for (const entry of this.entries) visitAt(entry, this.floor, true);
    for (const exit of this.jumpExits) visitAt(exit, this.floor, false);
    for (const exit of this.catchExits) visitAt(exit, 0, false);
  }

  private variable(kind: Kind, slot: number, isConfined: boolean): PieceVariable {
    const key = slot * 8 + (isConfined ? KINDS.length : KINDS.indexOf(kind));
    let variable = this.variables.get(key);
    if (variable === undefined) this.variables.set(key, (variable = new PieceVariable(kind, slot, isConfined)));
    return variable;
  }

  private referencesIn(slots: readonly number[]): PieceVariable[] {
    return slots.flatMap((slot) => [
      this.variable('A', slot, false),
      ...(this.rules.confinedSlots.has(slot) ? [this.variable('A', slot, true)] : []),
    ]);
  }

  private scan(): void {
    const { analysis, unlockers } = this.rules;
    const { code, graph } = analysis;
    const noteTarget = (target: number): void => void (this.contains(target) || this.jumpExits.add(target));
    let covering: readonly Catch[] | undefined;
    this.size = analysis.sizeOf(this.start, this.end);
    for (let position = this.start; position < this.end; position++) {
      const opcode = code.opcodeAt(position);
      const { flow } = OPCODES[opcode];
      const fallsIn = position === this.start && (position === 0 || fallsThrough(code.opcodeAt(position - 1)));
      const isJumpedTo = analysis.firstSourceOf(position) < this.start || analysis.lastSourceOf(position) >= this.end;
      if (fallsIn || isJumpedTo || (this.stays && unlockers.has(position))) this.entries.push(position);
      if (flow !== 'next') code.forEachTarget(position, noteTarget);
      if (covering !== (covering = graph.catchesAt(position))) this.noteCatches(covering);
      this.returns ||= flow === 'return';
      if (opcode === Opcode.RETURN) this.voidReturns++;
      this.floor = Math.min(this.floor, analysis.floorAt(position));
      for (const variable of this.expiredAt(position)) {
        variable.drops++;
        this.storedSlots.add(variable.home);
      }
      this.noteAccess(position);
    }
    if (fallsThrough(code.opcodeAt(this.end - 1))) this.jumpExits.add(this.end);
  }

  /**
   * Records the handlers that cover some code. A part leaves out a handler that runs under other locks than its own: it
   * cannot be reached from here, and a path to it would make the monitors look unbalanced.
   */
  private noteCatches(covering: readonly Catch[]): void {
    const { rules, start } = this;
    for (const each of effectiveCatches(covering))
      if (this.stays || rules.hostMonitorAt(each.target) === rules.hostMonitorAt(start)) this.catches.add(each);
  }

  private noteAccess(position: number): void {
    const { analysis } = this.rules;
    const access = accessAt(analysis.code, position);
    if (access === undefined) return;
    const slot = analysis.code.operandAt(position);
    const variable = this.variableAt(position, access.kind);
    if (variable === undefined) {
      if (slot === 0 && analysis.hasThis(position)) return;
      this.hostSlots.add(slot);
      // The variable may get a slot above 3, which has no one-byte load.
      this.size++;
      return;
    }
    this.size -= analysis.sizeOf(position, position + 1);
    if (access.reads && access.writes) {
      variable.increments++;
    } else if (access.reads) {
      variable.reads++;
      if (access.kind === 'A') variable.castsSize += this.castSizeOf(analysis.flow.resultAt(position));
    } else {
      variable.writes++;
      if (analysis.referenceSlots.size > 0) this.noteOverwriting(position, variable);
    }
  }

  private noteOverwriting(position: number, stored: PieceVariable): void {
    const { analysis } = this.rules;
    for (const slot of analysis.storedSlotsAt(position))
      if (analysis.referenceSlots.has(slot)) this.storedSlots.add(slot);
    for (const dropped of this.droppedAt(position, stored)) dropped.drops++;
  }

  /**
   * Decides which exceptions the part catches itself, and which it lets propagate to the host. A handler is left to the
   * host if it covers the whole piece, lies outside it, and comes after all the handlers that the part keeps.
   */
  private sortCatches(): void {
    const catches = [...this.catches].sort((a, b) => a.row - b.row);
    if (this.stays) {
      this.outerCatches = catches.filter(({ target }) => !this.contains(target));
      return;
    }
    const isOuter = ({ start, end, target }: Catch): boolean =>
      start <= this.start && end >= this.end && !this.contains(target);
    const keptCount = catches.findLastIndex((each) => !isOuter(each)) + 1;
    for (const { target } of catches.slice(0, keptCount)) if (!this.contains(target)) this.catchExits.add(target);
    this.outerCatches = catches.slice(keptCount);
  }

  private chooseMode(variable: PieceVariable, sizes: TrafficSizes): number {
    const { flow, standIns, monitors } = this.rules.analysis;
    const isLive = (position: number): boolean => !variable.isConfined && this.isLive(variable, position);
    const entryTypes = this.entries.filter(isLive).map((entry) => flow.localsAt(entry).get(variable.home));
    const mindsExits = variable.isChanged || variable.kind === 'A';
    // A handler that unlocks covers its own code, so no load from the carrier, which can throw, may come at its start.
    const mayUnlock = this.stays && monitors !== undefined;
    const crossings = {
      liveEntries: entryTypes.length,
      liveExits: mindsExits ? [...this.jumpExits, ...this.catchExits].filter(isLive).length : 0,
      isCaught: mindsExits && this.outerCatches.some(({ target }) => isLive(target)),
      canLoad: !mayUnlock && entryTypes.every((type) => standIns.canCarry(type)),
      castSize: entryTypes.reduce((most: number, type) => Math.max(most, this.castSizeOf(type)), 0),
      emptyingSize: this.entries.length * sizes.empty,
    };
    return variable.chooseMode(crossings, sizes);
  }

  private findStaleCells(): void {
    for (const home of this.storedSlots) {
      const cell: Cell = { kind: 'A', home };
      const mode = this.variables.get(home * 8 + KINDS.indexOf('A'))?.mode ?? 'private';
      if (mode === 'private' && !this.entries.some((entry) => this.isLive(cell, entry))) this.staleCells.push(cell);
    }
  }

  private sizeOfEdges(sizes: TrafficSizes): number {
    const { analysis, hostVariables } = this.rules;
    const types = [...this.hostSlots].map((slot) => hostVariables.get(slot) ?? NULL);
    if (types.length + OTHER_ARGUMENTS > analysis.mostArguments) return Infinity;
    let size = sizes.entering(this.entries.length) + this.staleCells.length * sizes.empty;
    for (const type of types) size += bytesOf((out) => analysis.standIns.of(type)?.emitArrivalIn(out, KINDS.length));
    this.forEachStackValue(({ top }, isLoaded) => {
      size += isLoaded ? sizes.get + (kindOfType(top) === 'A' ? this.castSizeOf(top) + sizes.empty : 0) : sizes.put;
    });
    const exitCount = this.jumpExits.size + this.catchExits.size;
    size += this.returnsValue ? (exitCount + 1) * sizes.exitThroughCell : exitCount * sizes.exit;
    if (this.abandonsStack) size += this.catchExits.size * sizes.emptyStack;
    // A `return` becomes the return of a state, which is a byte longer. A handler that is also an entry gets a stub.
    const stubs = this.entries.filter((entry) => analysis.graph.isHandler(analysis.graph.blockAt(entry))).length;
    return size + this.voidReturns + stubs * sizes.jump;
  }

  private castSizeOf(type: VerifierType): number {
    return this.rules.analysis.standIns.of(type)?.castSize ?? 0;
  }
}
