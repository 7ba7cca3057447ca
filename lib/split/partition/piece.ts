import type { Catch } from '../../analysis/flow-graph.js';
import type { TypeStack } from '../../analysis/type-stack.js';
import { kindOfType, NULL } from '../../analysis/verifier-types.js';
import { type Kind, KINDS, parseMethodDescriptor, wordsOf } from '../../jvm/descriptors.js';
import { fallsThrough, OPCODES } from '../../jvm/opcode-table.js';
import { accessAt } from '../slots.js';
import { type Cell, indexSize, STATE_CELL, stackCell } from './carrier.js';
import type { Context, Terrain } from './terrain.js';

/**
 * How a piece treats a variable. `private`: in a local, and never needed outside. `cell`: each access goes to the
 * carrier. `cached`: in a local that is loaded on entry and saved on exit. `writeThrough`: the same, but saved by each
 * store, so that a handler outside sees it.
 */
export type Mode = 'private' | 'cell' | 'cached' | 'writeThrough';

/** A slot as one piece uses it, for one kind. */
export interface PieceVariable extends Cell {
  mode: Mode;
  readonly isPrivate: boolean;
  reads: number;
  writes: number;
  /** The bytes that its instructions had. */
  size: number;
}

// Pushing a state, and returning it through the carrier along with a dummy result.
const EXIT_SIZE = 4;
const STATE_CELL_SIZE = 7;

/** Consecutive instructions that become one sub-method, or stay together in the method, with any ways in and out. */
export class Piece {
  readonly start: number;
  readonly end: number;
  readonly stays: boolean;
  readonly context: Context;
  /** The positions that other pieces go to, ascending. */
  readonly entries: number[] = [];
  /** The positions outside that it jumps or falls to. */
  readonly jumpExits = new Set<number>();
  /** The handlers outside that it catches for, to leave as if by a jump. */
  readonly catchExits = new Set<number>();
  /** Every position outside at which the method goes on when the piece ends normally. */
  readonly exits: readonly number[];
  /** The handlers outside to which its exceptions propagate. */
  outerCatches: readonly Catch[] = [];
  readonly variables = new Map<number, PieceVariable>();
  /** The resident slots that it reads, `this` aside. */
  readonly residents = new Set<number>();
  /** The carrier's arrays that it uses. A part is given them first, then its residents, then the state if it takes one. */
  readonly arrays: Kind[] = [];
  returns = false;
  /** The number of values at the bottom of the stack that it leaves in the carrier. */
  floor = Infinity;
  /** An upper bound of its bytes as a sub-method. */
  size: number;
  private readonly terrain: Terrain;
  private readonly catches = new Set<Catch>();
  private readonly addressSize: number;

  constructor(terrain: Terrain, start: number, end: number, stays: boolean) {
    const { survey } = terrain;
    this.terrain = terrain;
    this.start = start;
    this.end = end;
    this.stays = stays;
    this.context = terrain.contextAt(start);
    this.size = survey.sizeOf(start, end);
    this.addressSize = 2 + indexSize(survey.graph.maxLocals + survey.flow.maxStack + 2);
    this.scan();
    this.sortCatches();
    this.exits = [...new Set([...this.jumpExits, ...this.catchExits])];
    for (const variable of this.variables.values()) this.chooseMode(variable);
    this.addBoundaries();
    this.forEachCell(({ kind }) => this.arrays.includes(kind) || this.arrays.push(kind));
  }

  contains(position: number): boolean {
    return position >= this.start && position < this.end;
  }

  /** Whether the sub-method's result is the method's, so that the way on must go through the carrier. */
  get returnsValue(): boolean {
    return this.returns && parseMethodDescriptor(this.terrain.survey.graph.method.descriptor).returnType !== 'V';
  }

  /** The variable of a load, store or `iinc`; undefined for a resident. */
  variableAt(position: number, kind: Kind): PieceVariable | undefined {
    const slot = this.terrain.survey.code.operandAt(position);
    if (this.terrain.residents.has(slot)) return undefined;
    const isPrivate = kind === 'A' && this.terrain.privateAccesses.has(position);
    const key = slot * 8 + (isPrivate ? KINDS.length : KINDS.indexOf(kind));
    let variable = this.variables.get(key);
    if (variable === undefined)
      this.variables.set(
        key,
        (variable = { kind, home: slot, mode: 'private', isPrivate, reads: 0, writes: 0, size: 0 }),
      );
    return variable;
  }

  isLive({ home, kind, isPrivate }: PieceVariable, position: number): boolean {
    const { liveness, flow } = this.terrain.survey;
    return !isPrivate && liveness.isLive(home, position) && kindOfType(flow.localsAt(position).get(home)) === kind;
  }

  /** The variables that an entry takes from the carrier into locals. */
  loadedAt(entry: number): PieceVariable[] {
    return [...this.variables.values()].filter((variable) => variable.mode !== 'cell' && this.isLive(variable, entry));
  }

  /** Calls `visit` with every cell that it uses, repeats included. */
  forEachCell(visit: (cell: Cell) => unknown): void {
    for (const variable of this.variables.values()) if (variable.mode !== 'private') visit(variable);
    this.forEachStackValue(({ top, depth }) => {
      if (this.terrain.survey.flow.resolve(top) !== NULL) visit(stackCell(kindOfType(top), depth - 1));
    });
    if (this.returnsValue && !this.stays) visit(STATE_CELL);
  }

  /** The values on the stack that are loaded at an entry, or saved at an exit. */
  private forEachStackValue(visit: (stack: TypeStack, isLoaded: boolean) => void): void {
    const visitAt = (position: number, floor: number, isLoaded: boolean): void => {
      for (let stack = this.terrain.survey.flow.stacks[position]; stack.depth > floor; stack = stack.below)
        visit(stack, isLoaded);
    };
    for (const entry of this.entries) visitAt(entry, this.floor, true);
    for (const exit of this.jumpExits) visitAt(exit, this.floor, false);
    for (const exit of this.catchExits) visitAt(exit, 0, false);
  }

  private scan(): void {
    const { survey } = this.terrain;
    const { code, graph } = survey;
    const noteTarget = (target: number): void => void (this.contains(target) || this.jumpExits.add(target));
    let covering: readonly Catch[] | undefined;
    for (let position = this.start; position < this.end; position++) {
      const { flow } = OPCODES[code.opcodeAt(position)];
      const fallsIn = position === this.start && (position === 0 || fallsThrough(code.opcodeAt(position - 1)));
      if (fallsIn || survey.firstSourceOf(position) < this.start || survey.lastSourceOf(position) >= this.end)
        this.entries.push(position);
      if (flow !== 'next') code.forEachTarget(position, noteTarget);
      if (covering !== (covering = graph.blockAt(position).catches)) covering.forEach((each) => this.catches.add(each));
      this.returns ||= flow === 'return';
      // A return without a value gives a state instead.
      if (flow === 'return') this.size++;
      this.floor = Math.min(this.floor, survey.floorAt(position));
      this.noteAccess(position);
    }
    if (fallsThrough(code.opcodeAt(this.end - 1))) this.jumpExits.add(this.end);
  }

  private noteAccess(position: number): void {
    const { survey } = this.terrain;
    const access = accessAt(survey.code, position);
    if (access === undefined) return;
    const variable = this.variableAt(position, access.kind);
    if (variable !== undefined) {
      variable.reads += Number(access.reads);
      variable.writes += Number(access.writes);
      variable.size += survey.sizeOf(position, position + 1);
      // An `iinc` takes more than a load or store does, in a local or in a cell.
      if (access.reads && access.writes) this.size += 4;
    } else if (survey.code.operandAt(position) !== 0 || !survey.hasThis(position)) {
      this.residents.add(survey.code.operandAt(position));
      this.size++;
    }
  }

  /** A handler propagates if it covers the whole piece and comes after every handler that the piece keeps. */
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
    this.size += 3 * catches.filter(({ target }) => this.entries.includes(target)).length;
  }

  private chooseMode(variable: PieceVariable): void {
    const { survey, casts } = this.terrain;
    const { kind, home, reads, writes } = variable;
    const isLive = (position: number): boolean => this.isLive(variable, position);
    const entries = this.entries.filter(isLive);
    const exitCount = writes === 0 ? 0 : [...this.jumpExits, ...this.catchExits].filter(isLive).length;
    const isCaught = writes > 0 && this.outerCatches.some(({ target }) => isLive(target));
    const [loadSize, storeSize] = [this.loadSize(kind), this.addressSize + 3];
    const slotSize = this.variables.size > 100 ? 4 : 2;
    const inLocal = slotSize * (reads + writes);
    const loading = entries.length * (loadSize + slotSize);
    const sizes = {
      private: inLocal,
      cell: reads * loadSize + writes * storeSize,
      cached: isCaught ? Infinity : inLocal + loading + exitCount * (storeSize + slotSize),
      writeThrough: inLocal + loading + writes * (storeSize + slotSize),
    };
    if (entries.length + exitCount > 0 || isCaught) {
      const kept = sizes.cached <= sizes.writeThrough ? 'cached' : 'writeThrough';
      // A handler that unlocks covers itself, so nothing that can throw may come before it.
      const mayUnlock = this.stays && survey.monitors !== undefined;
      const canLoad = !mayUnlock && entries.every((entry) => casts.canCarry(survey.flow.localsAt(entry).get(home)));
      // A local is faster, so it may cost some more bytes.
      variable.mode = canLoad && sizes[kept] <= 1.25 * sizes.cell ? kept : 'cell';
    }
    this.size += sizes[variable.mode] - variable.size;
  }

  private loadSize(kind: Kind): number {
    return this.addressSize + (kind === 'A' ? 4 : 1);
  }

  private addBoundaries(): void {
    const exitSize = EXIT_SIZE + (this.returnsValue ? STATE_CELL_SIZE + this.addressSize : 0);
    this.forEachStackValue(({ top }, isLoaded) => {
      this.size += isLoaded ? this.loadSize(kindOfType(top)) : this.addressSize + 3;
    });
    this.size += (this.jumpExits.size + this.catchExits.size + Number(this.returns)) * exitSize;
    this.size += this.entries.length > 1 ? 22 + 7 * this.entries.length : 3;
    const parameterWords = [...this.residents].reduce(
      (sum, slot) => sum + wordsOf(kindOfType(this.terrain.residents.get(slot) ?? NULL)),
      0,
    );
    if (parameterWords > 100) this.size = Infinity;
  }
}
