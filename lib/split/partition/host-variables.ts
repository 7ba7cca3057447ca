// Some references cannot travel in the carrier: those whose class cannot be cast back from `Object`, and locks, which
// the JIT can pair only through a local variable. If such a variable has a short life, it is confined to one piece.
// Otherwise it becomes a host variable: only the host stores to it, and parts receive it as a parameter.
import { type Block, parameterWordsOf } from '../../analysis/flow-graph.js';
import { type FrameType, NULL, TOP } from '../../analysis/verifier-types.js';
import { Modifier } from '../../jvm/modifiers.js';
import { addTo, pushTo } from '../../support/multimap.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { CodeCopier, rewriteCode } from '../emit/code-copier.js';
import { emitLoad, emitRelease, emitStore } from '../emit/slots.js';
import type { MethodAnalysis } from '../method-analysis.js';
import { blocksBySlot, type LiveRange, liveRangeOf } from './live-range.js';

// If the method has more parameter words than this, passing them would make every call long, so they use the carrier.
const MOST_PASSED_PARAMETER_WORDS = 12;

/** The parameters that become host variables, with their types: those that never change, unless there are too many. */
export function hostParameters({ flow, graph, writtenSlots, standIns }: MethodAnalysis): Map<number, FrameType> {
  const areFew = parameterWordsOf(graph.method) <= MOST_PASSED_PARAMETER_WORDS;
  const hasReceiver = !(graph.method.modifiers & Modifier.STATIC);
  const parameters = new Map<number, FrameType>();
  flow.entryLocals.toArray().forEach((type, slot) => {
    if (type === TOP || writtenSlots.has(slot)) return;
    if (areFew || (slot === 0 && hasReceiver) || !standIns.canCarry(type)) parameters.set(slot, flow.resolve(type));
  });
  return parameters;
}

/** The variables, other than host variables, that some load reads as a type that cannot be carried, or that hold a lock. */
export function findUncarried(analysis: MethodAnalysis, hostVariables: ReadonlyMap<number, FrameType>): LiveRange[] {
  const { code, flow, standIns } = analysis;
  const ranges: LiveRange[] = [];
  const traced = new Set<number>();
  let blocks: Map<number, Set<Block>> | undefined;
  for (let position = 0; position < code.length; position++) {
    const slot = code.operandAt(position);
    if (code.opcodeAt(position) !== Opcode.ALOAD || hostVariables.has(slot) || traced.has(position)) continue;
    const isLock = analysis.monitors !== undefined && code.opcodeAt(position + 1) === Opcode.MONITOREXIT;
    if (!isLock && standIns.canCarry(flow.resultAt(position))) continue;
    const range = liveRangeOf(analysis, position, (blocks ??= blocksBySlot(analysis)).get(slot) as Set<Block>);
    for (const load of range.loads) traced.add(load);
    ranges.push(range);
  }
  return ranges;
}

/**
 * Turns live ranges into host variables, by moving each to a new slot that nothing else uses. A range qualifies if all
 * its values have the same stand-in. Returns undefined if none does.
 *
 *     astore 3; ...; aload 3           aconst_null; astore 9        // at the start of the method
 *     istore 3                   =>    astore 9; ...; aload 9
 *                                      aconst_null; astore 9; istore 3
 */
export function makeHostVariables(
  analysis: MethodAnalysis,
  ranges: readonly LiveRange[],
): { code: CodeChunk; hostVariables: Map<number, FrameType> } | undefined {
  const { flow, graph, standIns } = analysis;
  const copier = new CodeCopier(flow);
  const hostVariables = new Map<number, FrameType>();
  const newSlots = new Map<number, number>();
  const nullLoads = new Set<number>();
  const releases = new Releases(analysis);
  copier.oldSlots = new Map(Array.from({ length: graph.maxLocals }, (_, slot) => [slot, slot]));
  copier.markLineOf(0);
  // The ranges are taken last first, because a later range of a slot may enclose an earlier one.
  for (const range of ranges.toReversed()) {
    const { slot, loads, stores, isParameter } = range;
    const typeAt = (load: number): FrameType => flow.resolve(flow.resultAt(load));
    const types = loads.map(typeAt).filter((each) => each !== NULL);
    const [standIn, other] = new Set(types.map((type) => standIns.of(type)?.className));
    if (standIn === undefined || other !== undefined || newSlots.has(loads[0])) continue;
    // A load that can only give null becomes `aconst_null`. Null is assignable to any class, and the variable's type is
    // not.
    for (const load of loads) if (typeAt(load) === NULL) nullLoads.add(load);
    const newSlot = graph.maxLocals + hostVariables.size;
    hostVariables.set(newSlot, types[0]);
    copier.oldSlots.set(newSlot, slot);
    for (const position of [...loads, ...stores]) newSlots.set(position, newSlot);
    releases.add(range, newSlot);
    // The variable is initialised at the start, because paths that never store to it meet the others at the dispatcher.
    if (isParameter) emitLoad(copier.out, 'A', slot);
    else copier.out.emit(Opcode.ACONST_NULL);
    emitStore(copier.out, 'A', newSlot);
  }
  if (hostVariables.size === 0) return undefined;
  const rewrite = (position: number): boolean => {
    releases.before.get(position)?.forEach((slot) => emitRelease(copier.out, slot));
    if (nullLoads.has(position)) copier.out.emit(Opcode.ACONST_NULL);
    else copier.copy(position, newSlots.get(position));
    return true;
  };
  return { code: rewriteCode(flow, rewrite, copier), hostVariables };
}

/**
 * Finds where slots must be nulled. Variables that shared a slot used to overwrite each other's objects. Once one has
 * moved to a slot of its own, explicit stores of null must let go of those objects at the same points.
 */
class Releases {
  /** By position, the slots to let go of before the instruction. */
  readonly before = new Map<number, Set<number>>();
  private readonly analysis: MethodAnalysis;
  private readonly storesBySlot = new Map<number, number[]>();

  constructor(analysis: MethodAnalysis) {
    this.analysis = analysis;
    for (let position = 0; position < analysis.code.length; position++)
      for (const slot of analysis.storedSlotsAt(position)) pushTo(this.storesBySlot, slot, position);
    // The original also lets go of an object where its slot expires, so that position counts as a store to the slot.
    for (const [position, slots] of analysis.expiries)
      for (const slot of slots) pushTo(this.storesBySlot, slot, position);
  }

  add({ slot, stores, deaths }: LiveRange, newSlot: number): void {
    const own = new Set(stores);
    const others = (this.storesBySlot.get(slot) ?? []).filter((store) => !own.has(store));
    if (others.length === 0) return;
    // Release it either where its old slot is overwritten or where it dies. Each release stays in the host, so take the
    // fewer.
    for (const position of others.length <= deaths.size ? others : deaths) this.release(position, newSlot);
    for (const store of stores) if (this.analysis.holdsObject(slot, store)) this.release(store, slot);
  }

  /** Adds a release. It is put after a lock or an unlock, whose instructions must stay adjacent. */
  private release(position: number, slot: number): void {
    const { code } = this.analysis;
    const opcode = code.opcodeAt(position);
    if (opcode === Opcode.MONITOREXIT || opcode === Opcode.MONITORENTER) position++;
    else if (opcode === Opcode.ASTORE && code.opcodeAt(position + 1) === Opcode.MONITORENTER) position += 2;
    addTo(this.before, position, slot);
  }
}
