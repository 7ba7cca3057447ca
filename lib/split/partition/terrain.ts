import type { TypeFlow } from '../../analysis/type-flow.js';
import type { TypeStack } from '../../analysis/type-stack.js';
import { describeType, type FrameType, Uninitialized, type VerifierType } from '../../analysis/verifier-types.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import type { Monitor } from '../monitors.js';
import { allocateLate } from '../prepare/late-allocation.js';
import { Survey } from '../survey.js';
import { Casts } from './casts.js';
import { describeVariable, findVariables, makeResidents, residentParameters, type Variable } from './residents.js';

/** A stretch with nothing worth moving, or an operand of a pinned instruction, is at most this long. */
export const SMALL_SIZE = 24;

/** Code that runs under the same locks, and on the same side of `super(...)`. Only such code shares a dispatcher. */
export type Context = Monitor | 'beforeSuper' | undefined;

/** Where a method may be cut for partitioning, and what must stay in it. */
export class Terrain {
  readonly survey: Survey;
  readonly casts: Casts;
  /** The slots that stay in the method and go to parts as parameters, with their types. */
  readonly residents: ReadonlyMap<number, FrameType>;
  /** The loads and stores of variables that never leave their piece. */
  readonly privateAccesses = new Set<number>();
  /** By position, 1 if no cut may come before the instruction. */
  readonly glued: Int32Array;
  /** By position, 1 if the instruction stays in the method. */
  readonly stays: Uint8Array;
  /** The classes that kept a long stretch in the method, because they cannot be carried. */
  readonly obstacles = new Set<string>();
  private readonly longest: number;
  private readonly pinnedMonitors: Set<Monitor>;

  /** Rewrites the code, where that helps, so that little of it has to stay together. No part may exceed `budget`. */
  static prepare(survey: Survey, budget: number, analyse: (code: CodeChunk) => TypeFlow): Terrain {
    const longest = budget / 3;
    const allocated = allocateLate(survey, longest / 2);
    if (allocated !== undefined) survey = new Survey(analyse(allocated));
    const terrain = new Terrain(survey, longest, new Map());
    const moved = makeResidents(survey, terrain.longVariables);
    return moved === undefined ? terrain : new Terrain(new Survey(analyse(moved.code)), longest, moved.residents);
  }

  private readonly longVariables: Variable[] = [];

  private constructor(survey: Survey, longest: number, residents: ReadonlyMap<number, FrameType>) {
    const { code, monitors, pins } = survey;
    this.survey = survey;
    this.longest = longest;
    this.casts = new Casts(survey.flow);
    this.residents = new Map([...residentParameters(survey, this.casts), ...residents]);
    this.glued = new Int32Array(code.length + 2);
    this.stays = new Uint8Array(code.length);
    this.pinnedMonitors = new Set(monitors?.all.filter(({ first, last }) => survey.sizeOf(first, last) > longest));
    for (const position of pins.keys()) this.pin(position);
    for (let position = 0; residents.size > 0 && position < code.length; position++) {
      if (code.opcodeAt(position) === Opcode.ASTORE && residents.has(code.operandAt(position))) this.pin(position);
    }
    this.bindVariables(this.bindMonitors());
    this.bindStacks();
    for (let position = 0, open = 0; position <= code.length; position++) {
      open += this.glued[position];
      this.glued[position] = open > 0 ? 1 : 0;
    }
    this.keepUnmovableStretches();
  }

  contextAt(position: number): Context {
    if (this.survey.isBeforeSuper(position)) return 'beforeSuper';
    let monitor = this.survey.monitors?.held[position];
    while (monitor !== undefined && !this.pinnedMonitors.has(monitor)) monitor = monitor.outer;
    return monitor;
  }

  // While the constructor runs, `glued` holds the changes in the number of stretches that are open.
  private glue(first: number, last: number): void {
    this.glued[first + 1]++;
    this.glued[last + 1]--;
  }

  /** Keeps an instruction, and its operands if they are short, which spares them a trip through the carrier. */
  private pin(position: number): void {
    const { survey } = this;
    const { start } = survey.graph.blockAt(position);
    let first = position;
    for (let at = position; at >= start && survey.sizeOf(at, position) <= SMALL_SIZE; at--) {
      if (survey.flow.stacks[at].depth < survey.flow.stacks[first].depth) first = at;
      if (survey.flow.stacks[at].depth <= survey.floorAt(position)) break;
    }
    this.stays.fill(1, first, position + 1);
  }

  /** Gives the positions that load a lock for a pinned `monitorexit`. */
  private bindMonitors(): Set<number> {
    const lockLoads = new Set<number>();
    for (const monitor of this.survey.monitors?.all ?? []) {
      if (!this.pinnedMonitors.has(monitor)) {
        this.glue(monitor.first, monitor.last);
        continue;
      }
      this.pin(monitor.setUp);
      this.stays.fill(1, monitor.setUp, monitor.enter + 1);
      for (const exit of monitor.exits) {
        this.stays.fill(1, exit - 1, exit + 1);
        lockLoads.add(exit - 1);
      }
    }
    return lockLoads;
  }

  private bindVariables(lockLoads: ReadonlySet<number>): void {
    for (const variable of findVariables(this.survey, this.casts, this.residents, lockLoads)) {
      const { first, last, loads, stores, isParameter } = variable;
      const obstacle = describeVariable(this.survey, this.casts, variable);
      const isLong = this.survey.sizeOf(first, last) > this.longest;
      if (isLong || isParameter) this.longVariables.push(variable);
      if (obstacle === undefined) continue;
      if (isLong) this.obstacles.add(obstacle);
      // Its first value is in the method's own frame.
      if (isParameter) this.stays[0] = 1;
      this.glue(first, last);
      for (const position of [...loads, ...stores]) this.privateAccesses.add(position);
    }
  }

  /** No edge between pieces may have a value on the stack that cannot be carried. */
  private bindStacks(): void {
    const { survey } = this;
    const { flow, code } = survey;
    const obstacleOf = obstacleFinder(this.casts, flow.emptyStack);
    const lasting = new Set<VerifierType>();
    for (let position = 1, since = 0; position < code.length; position++) {
      const obstacle = obstacleOf(flow.stacks[position]);
      if (obstacle === undefined) {
        since = position;
        continue;
      }
      this.glue(Math.min(position - 1, survey.firstSourceOf(position)), survey.lastSourceOf(position));
      if (survey.sizeOf(since, position) > this.longest && !(obstacle instanceof Uninitialized)) lasting.add(obstacle);
    }
    for (const obstacle of lasting) this.obstacles.add(describeType(flow.resolve(obstacle)));
  }

  private keepUnmovableStretches(): void {
    const { glued, stays } = this;
    for (let start = 0, end = 1; start < stays.length; start = end++) {
      let isUnmovable = stays[start] === 1;
      for (; glued[end] === 1; end++) isUnmovable ||= stays[end] === 1 || this.contextAt(end) !== this.contextAt(start);
      if (isUnmovable) stays.fill(1, start, end);
    }
  }
}

/** Finds the deepest value that cannot be carried. It looks only at where a stack differs from the one before. */
function obstacleFinder(casts: Casts, emptyStack: TypeStack): (stack: TypeStack) => VerifierType | undefined {
  let last = emptyStack;
  let lastFound: TypeStack | undefined;
  return (stack) => {
    // A handler between two stretches of a deep stack must not make the second look new.
    const isAside = last.depth > stack.depth + 256 && stack.depth < 256;
    let found: TypeStack | undefined;
    let known = isAside ? emptyStack : last;
    for (let cell = stack; cell !== known;) {
      if (known.depth > cell.depth) {
        known = known.below;
      } else {
        if (!casts.canCarry(cell.top)) found = cell;
        cell = cell.below;
      }
    }
    if (lastFound !== undefined && lastFound.depth <= known.depth) found = lastFound;
    if (!isAside) {
      last = stack;
      lastFound = found;
    }
    return found?.top;
  };
}
