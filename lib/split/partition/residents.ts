// A reference that no cast can bring back must not enter the carrier, and the JIT pairs a lock's instructions only
// through a local. Such a variable either lives and dies in one piece, or is a resident of the method: stored only
// there, and handed to parts as a parameter.
import { type Block, parameterWordsOf } from '../../analysis/flow-graph.js';
import { describeType, type FrameType, NULL, TOP } from '../../analysis/verifier-types.js';
import { fallsThrough } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { CodeCopier, rewriteCode } from '../code-copier.js';
import { accessAt, emitLoad, emitStore } from '../slots.js';
import type { Survey } from '../survey.js';
import type { Casts } from './casts.js';

// More parameters than this would make every call long, so they travel in the carrier if they can.
const MOST_RESIDENT_PARAMETER_WORDS = 12;

/** The use of a slot for references, over a stretch of code that its value neither enters nor leaves. */
export interface Variable {
  readonly slot: number;
  readonly first: number;
  readonly last: number;
  readonly loads: readonly number[];
  /** Without those whose value nobody reads. */
  readonly stores: readonly number[];
  readonly isParameter: boolean;
}

/** The type of each parameter that the method never changes, and that is better passed on than carried. */
export function residentParameters({ flow, graph, writtenSlots }: Survey, casts: Casts): Map<number, FrameType> {
  const areFew = parameterWordsOf(graph.method) <= MOST_RESIDENT_PARAMETER_WORDS;
  const residents = new Map<number, FrameType>();
  flow.entryLocals.toArray().forEach((type, slot) => {
    const isResident = areFew || slot === 0 || !casts.canCarry(type);
    if (type !== TOP && isResident && !writtenSlots.has(slot)) residents.set(slot, flow.resolve(type));
  });
  return residents;
}

/** The variables, other than residents, that some load reads as a type that cannot be carried, or that hold a lock. */
export function findVariables(
  survey: Survey,
  casts: Casts,
  residents: ReadonlyMap<number, FrameType>,
  lockLoads: ReadonlySet<number>,
): Variable[] {
  const { code, flow } = survey;
  const variables: Variable[] = [];
  const traced = new Set<number>();
  for (let position = 0; position < code.length; position++) {
    const slot = code.operandAt(position);
    if (code.opcodeAt(position) !== Opcode.ALOAD || residents.has(slot) || traced.has(position)) continue;
    if (!lockLoads.has(position) && casts.canCarry(flow.localsAt(position).get(slot))) continue;
    const variable = trace(survey, slot, position);
    for (const load of variable.loads) traced.add(load);
    variables.push(variable);
  }
  return variables;
}

/** Gives each variable that is always read as one type a slot of its own. Undefined if there is none. */
export function makeResidents(
  survey: Survey,
  variables: readonly Variable[],
): { code: CodeChunk; residents: Map<number, FrameType> } | undefined {
  const { flow, graph } = survey;
  const copier = new CodeCopier(flow);
  const residents = new Map<number, FrameType>();
  const newSlots = new Map<number, number>();
  const nullLoads = new Set<number>();
  copier.oldSlots = new Map(Array.from({ length: graph.maxLocals }, (_, slot) => [slot, slot]));
  // A later variable of a slot may enclose an earlier one.
  for (const { slot, loads, stores, isParameter } of variables.toReversed()) {
    const typeAt = (load: number): FrameType => flow.resolve(flow.localsAt(load).get(slot));
    const [type, otherType] = new Set(loads.map(typeAt).filter((each) => each !== NULL));
    if (typeof type !== 'string' || otherType !== undefined || newSlots.has(loads[0])) continue;
    // Null passes for any class, which the resident's type does not.
    for (const load of loads) if (typeAt(load) === NULL) nullLoads.add(load);
    const newSlot = graph.maxLocals + residents.size;
    residents.set(newSlot, type);
    copier.oldSlots.set(newSlot, slot);
    for (const position of [...loads, ...stores]) newSlots.set(position, newSlot);
    // Paths that never set it meet the others where the method dispatches, so it needs a value on all of them.
    if (isParameter) emitLoad(copier.out, 'A', slot);
    else copier.out.emit(Opcode.ACONST_NULL);
    emitStore(copier.out, 'A', newSlot);
  }
  if (residents.size === 0) return undefined;
  const rewrite = (position: number): boolean => {
    if (nullLoads.has(position)) copier.out.emit(Opcode.ACONST_NULL);
    else copier.copy(position, newSlots.get(position));
    return true;
  };
  return { code: rewriteCode(flow, rewrite, copier), residents };
}

/** The type that keeps a variable out of the carrier. */
export function describeVariable({ flow }: Survey, casts: Casts, { slot, loads }: Variable): string | undefined {
  const type = loads.map((load) => flow.localsAt(load).get(slot)).find((each) => !casts.canCarry(each));
  return type === undefined ? undefined : describeType(flow.resolve(type));
}

/** Widens a stretch from one load until the slot is dead on every edge into or out of it. */
function trace(survey: Survey, slot: number, load: number): Variable {
  const { code, graph } = survey;
  const isLive = livenessOfSlot(survey, slot);
  const [loads, stores]: number[][] = [[], []];
  let [first, last] = [load, load];
  const include = (position: number): void => {
    first = Math.min(first, position);
    last = Math.max(last, position);
  };
  const includeIfLive = (position: number): void => void (isLive(position) && include(position));
  const visit = (position: number): void => {
    const opcode = code.opcodeAt(position);
    if (isLive(position)) {
      include(survey.firstSourceOf(position));
      include(survey.lastSourceOf(position));
      if (position > 0 && fallsThrough(code.opcodeAt(position - 1))) include(position - 1);
    }
    if (fallsThrough(opcode)) includeIfLive(position + 1);
    code.forEachTarget(position, includeIfLive);
    for (const { target } of graph.blockAt(position).catches) includeIfLive(target);
    if (code.operandAt(position) !== slot) return;
    if (opcode === Opcode.ALOAD) loads.push(position);
    if (opcode === Opcode.ASTORE && isLive(position + 1)) stores.push(position);
  };
  for (let [low, high] = [load, load - 1]; low > first || high < last;) {
    while (high < last) visit(++high);
    while (low > first) visit(--low);
  }
  const isParameter = first === 0 && isLive(0) && typeof survey.flow.entryLocals.get(slot) === 'string';
  return { slot, first, last, loads, stores, isParameter };
}

/** Answers for one slot, working out a whole block at a time. */
function livenessOfSlot({ code, graph, liveness }: Survey, slot: number): (position: number) => boolean {
  let current: Block | undefined;
  const flags: boolean[] = [];
  return (position) => {
    const block = graph.blockAt(position);
    if (position === block.start) return liveness.isLive(slot, position);
    if (block !== current) {
      current = block;
      const isCaught = block.catches.some(({ target }) => liveness.isLive(slot, target));
      let live = block.successors.some(({ start }) => liveness.isLive(slot, start));
      for (let at = block.end - 1; at > block.start; at--) {
        if (code.operandAt(at) === slot) live = accessAt(code, at)?.reads ?? live;
        flags[at - block.start] = live || isCaught;
      }
    }
    return flags[position - block.start];
  };
}
