import type { Catch } from '../../analysis/flow-graph.js';
import { isWide, type VerifierType } from '../../analysis/verifier-types.js';
import { wordsOf } from '../../jvm/descriptors.js';
import { accessAt } from '../emit/slots.js';
import type { MethodAnalysis } from '../method-analysis.js';
import { mayTrapUnder } from '../monitors.js';
import type { CallingConvention } from './calling-convention.js';
import type { CollapsedCode } from './collapsed-code.js';
import type { Epilogue } from './epilogues.js';
import { type LocalValue, type Region, RETURNS } from './region.js';

/** What the interpreter's frame takes on a thread's stack, besides locals and operands. */
const FRAME_WORDS = 12;

/** The slots that the code from `start` on uses, and those that it writes, each in the order of first occurrence. */
export interface Footprint {
  readonly start: number;
  readonly used: number[];
  readonly written: number[];
}

/** A possible end for a region. `usedCount` and `writtenCount` say how many slots of the footprint come before it. */
export interface Candidate {
  readonly end: number;
  readonly exit: number;
  readonly size: number;
  readonly floor: number;
  readonly stackOutputs: number;
  readonly usedCount: number;
  readonly writtenCount: number;
  readonly epilogue?: Epilogue;
}

/** The region for a candidate, unless its locals, handlers, locks or the types of its values forbid it. */
export function describeRegion(
  analysis: MethodAnalysis,
  collapsed: CollapsedCode,
  convention: CallingConvention,
  { start, used, written }: Footprint,
  { end, exit, size, floor, stackOutputs, usedCount, writtenCount, epilogue }: Candidate,
): Region | undefined {
  const { flow, graph, liveness, monitors, standIns } = analysis;
  const [touched, changed] = [used.slice(0, usedCount), written.slice(0, writtenCount)];
  const epilogueSlots = epilogue && noteEpilogue(analysis, epilogue, touched, changed);
  const results = exit < 0 ? [] : changed.filter((slot) => liveness.isLive(slot, exit));
  if (results.length + stackOutputs > 1) return undefined;
  const isInside = ({ target }: Catch): boolean => target >= start && target < end;
  const outerCatches = graph.catchesAt(start).filter((each) => !isInside(each));
  if (epilogue !== undefined && outerCatches.length > 0) return undefined;
  // An outer handler must not read a variable that the region changes: if the sub-method throws, its locals are lost.
  if (outerCatches.some(({ target }) => changed.some((slot) => liveness.isLive(slot, target)))) return undefined;
  if (monitors !== undefined && !mayTrapUnder(monitors, start, outerCatches)) return undefined;

  const hasThis = analysis.hasThis(start);
  const typeAt = (position: number, slot: number): VerifierType =>
    slot < 0 ? flow.stackAt(position).top : flow.localsAt(position).get(slot);
  const valueAt = (position: number, slot: number): LocalValue => ({
    slot,
    type: flow.resolve(typeAt(position, slot)),
  });
  const outputSlot = results.length + stackOutputs === 0 ? undefined : (results[0] ?? -1);
  if (outputSlot !== undefined && !standIns.canPass(typeAt(exit, outputSlot))) return undefined;
  const stackTypes = flow.stackAt(start).above(floor);
  if (!stackTypes.every((type) => standIns.canPass(type))) return undefined;
  const inputSlots = touched.filter((slot) => liveness.isLive(slot, start) && !(hasThis && slot === 0));
  // One more argument is left for the marker parameter.
  if (Number(hasThis) + stackTypes.length + inputSlots.length >= analysis.mostArguments) return undefined;
  if (!inputSlots.every((slot) => standIns.canPass(typeAt(start, slot)))) return undefined;
  const output = outputSlot === undefined ? undefined : valueAt(exit, outputSlot);
  const stackInputs = stackTypes.map((type) => flow.resolve(type));
  const localInputs = inputSlots.map((slot) => valueAt(start, slot));

  const { children, slotWords, deepestWords, lastInnerRow } = walk(analysis, collapsed, start, end, isInside);
  // The sub-method's own handlers are tried before the caller's, so they must also come first in the original table.
  if (outerCatches.some(({ row }) => row < lastInnerRow)) return undefined;
  epilogueSlots?.forEach((words, slot) => slotWords.set(slot, Math.max(words, slotWords.get(slot) ?? 0)));
  for (const { slot, type } of localInputs) if (isWide(type)) slotWords.set(slot, 2);
  const stackWords =
    FRAME_WORDS + 2 * slotWords.size + deepestWords - flow.stackAt(start).drop(stackInputs.length).words;
  const tailDepth = exit === RETURNS ? children.reduce((most, child) => Math.max(most, child.tailDepth), 0) + 1 : 0;
  const released = changed.filter((slot) => analysis.holdsObject(slot, start));
  const signature = { end, exit, stackInputs, localInputs, output, released, slotWords, hasThis };
  const sizes = convention.sizesOf(signature);
  // Each of the epilogue's instructions may grow by a byte in its new slot.
  const copied = epilogue ? analysis.sizeOf(epilogue.start, epilogue.end) + epilogue.end - epilogue.start : 0;
  // The fields are listed one by one. With a spread, V8 gives each region its own hidden class, which is ten times
  // slower.
  return {
    end,
    exit,
    stackInputs,
    localInputs,
    output,
    released,
    slotWords,
    hasThis,
    epilogue,
    start,
    size,
    children,
    floor,
    outerCatches,
    stackWords,
    tailDepth,
    callSize: sizes.callSize,
    framingSize: sizes.framingSize + copied,
  };
}

/** Adds the slots that an epilogue uses and writes to a region's, and gives the words of each. */
function noteEpilogue(
  { code }: MethodAnalysis,
  { start, end }: Epilogue,
  used: number[],
  written: number[],
): Map<number, number> {
  const words = new Map<number, number>();
  for (let position = start; position < end; position++) {
    const [access, slot] = [accessAt(code, position), code.operandAt(position)];
    if (access === undefined) continue;
    words.set(slot, Math.max(wordsOf(access.kind), words.get(slot) ?? 0));
    if (!used.includes(slot)) used.push(slot);
    if (access.writes && !written.includes(slot)) written.push(slot);
  }
  return words;
}

function walk(
  { code, flow, graph }: MethodAnalysis,
  collapsed: CollapsedCode,
  start: number,
  end: number,
  isInside: (each: Catch) => boolean,
): { children: Region[]; slotWords: Map<number, number>; deepestWords: number; lastInnerRow: number } {
  const children: Region[] = [];
  const slotWords = new Map<number, number>();
  const note = (slot: number, words: number): void =>
    void slotWords.set(slot, Math.max(words, slotWords.get(slot) ?? 0));
  // The place with the most values stands in for the one with the most words, since only depths are quick to look up.
  let [deepest, deepestDepth, lastInnerRow] = [start, 0, -1];
  let catches: readonly Catch[] | undefined;
  for (let position = start; position < end; position = collapsed.after(position)) {
    const child = collapsed.regionAt(position);
    const access = accessAt(code, position);
    const depth = flow.depthAt(position) + (child?.stackWords ?? 0);
    if (depth > deepestDepth) {
      deepest = position;
      deepestDepth = depth;
    }
    if (catches !== (catches = child?.outerCatches ?? graph.catchesAt(position))) {
      lastInnerRow = Math.max(lastInnerRow, catches.findLast(isInside)?.row ?? -1);
    }
    if (child !== undefined) {
      children.push(child);
      for (const value of [...child.localInputs, child.output])
        if (value && value.slot >= 0) note(value.slot, isWide(value.type) ? 2 : 1);
    } else if (access !== undefined) {
      note(code.operandAt(position), wordsOf(access.kind));
    }
  }
  const deepestWords = flow.stackAt(deepest).words + (collapsed.regionAt(deepest)?.stackWords ?? 0);
  return { children, slotWords, deepestWords, lastInnerRow };
}
