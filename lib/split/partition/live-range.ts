import type { Block } from '../../analysis/flow-graph.js';
import { fallsThrough } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import { addTo } from '../../support/multimap.js';
import { accessAt } from '../emit/slots.js';
import type { MethodAnalysis } from '../method-analysis.js';

/** One reference variable: a slot, over a stretch of code that no live value of the slot enters or leaves. */
export interface LiveRange {
  readonly slot: number;
  readonly first: number;
  readonly last: number;
  readonly loads: readonly number[];
  /** The stores whose value may be read. */
  readonly stores: readonly number[];
  /** The positions at which it is dead, and was live just before. */
  readonly deaths: ReadonlySet<number>;
  readonly isParameter: boolean;
}

/** For each slot, the blocks that load or store it. */
export function blocksBySlot({ code, graph }: MethodAnalysis): Map<number, Set<Block>> {
  const blocks = new Map<number, Set<Block>>();
  for (let position = 0; position < code.length; position++)
    if (accessAt(code, position) !== undefined) addTo(blocks, code.operandAt(position), graph.blockAt(position));
  return blocks;
}

/**
 * Widens a stretch from one load until its slot is dead on every edge into or out of the stretch.
 *
 * @param using The blocks that load or store the slot. Of any other block, only the two ends need to be looked at.
 */
export function liveRangeOf(analysis: MethodAnalysis, load: number, using: ReadonlySet<Block>): LiveRange {
  const { code, graph } = analysis;
  const slot = code.operandAt(load);
  const isLive = livenessOfSlot(analysis, slot, using);
  const [loads, stores]: number[][] = [[], []];
  const deaths = new Set<number>();
  let [first, last, wasLive] = [load, load, false];
  const include = (position: number): void => {
    first = Math.min(first, position);
    last = Math.max(last, position);
  };
  const includeIfLive = (next: number): void => void (isLive(next) ? include(next) : wasLive && deaths.add(next));
  const visit = (position: number): void => {
    const opcode = code.opcodeAt(position);
    const block = graph.blockAt(position);
    wasLive = isLive(position);
    if (wasLive) {
      include(analysis.firstSourceOf(position));
      include(analysis.lastSourceOf(position));
      if (position > 0 && fallsThrough(code.opcodeAt(position - 1))) include(position - 1);
      if (!using.has(block)) for (const end of [graph.startOf(block), graph.endOf(block) - 1]) include(end);
    }
    if (fallsThrough(opcode)) includeIfLive(position + 1);
    code.forEachTarget(position, includeIfLive);
    for (const { target } of graph.catchesOf(block)) includeIfLive(target);
    if (code.operandAt(position) !== slot) return;
    if (opcode === Opcode.ALOAD) loads.push(position);
    if (opcode === Opcode.ASTORE && isLive(position + 1)) stores.push(position);
  };
  const after = (position: number): number => {
    const block = graph.blockAt(position);
    return using.has(block) ? position + 1 : Math.max(position + 1, Math.min(graph.endOf(block) - 1, last));
  };
  const before = (position: number): number => {
    const block = graph.blockAt(position);
    return using.has(block) ? position - 1 : Math.min(position - 1, Math.max(graph.startOf(block), first));
  };
  visit(load);
  for (let [low, high] = [load, load]; low > first || high < last;) {
    while (high < last) visit((high = after(high)));
    while (low > first) visit((low = before(low)));
  }
  const isParameter = first === 0 && isLive(0) && typeof analysis.flow.entryLocals.get(slot) === 'string';
  return { slot, first, last, loads, stores, deaths, isParameter };
}

/** Returns a function that says whether one slot is live at a position. It computes a whole block at a time. */
function livenessOfSlot(
  { code, graph, liveness }: MethodAnalysis,
  slot: number,
  using: ReadonlySet<Block>,
): (position: number) => boolean {
  let current: Block | undefined;
  const flags: boolean[] = [];
  return (position) => {
    const block = graph.blockAt(position);
    const start = graph.startOf(block);
    if (position === start || !using.has(block)) return liveness.isLive(slot, start);
    if (block !== current) {
      current = block;
      const isCaught = graph.catchesOf(block).some(({ target }) => liveness.isLive(slot, target));
      let live = graph.successorsOf(block).some((next) => liveness.isLive(slot, graph.startOf(next)));
      for (let at = graph.endOf(block) - 1; at > start; at--) {
        if (code.operandAt(at) === slot) live = accessAt(code, at)?.reads ?? live;
        flags[at - start] = live || isCaught;
      }
    }
    return flags[position - start];
  };
}
