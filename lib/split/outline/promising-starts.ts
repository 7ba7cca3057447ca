import { accessAt } from '../emit/slots.js';
import type { MethodAnalysis } from '../method-analysis.js';
import type { CollapsedCode } from './collapsed-code.js';
import type { Region } from './region.js';

const DEEP = 16;

/** Places where a region of half the budget or more may start, and which a search in strides would easily miss. */
export function promisingStarts(analysis: MethodAnalysis, budget: number): number[] {
  return [...loopHeads(analysis, budget), ...innermostStarts(analysis, budget / 2)];
}

/**
 * For a region that lies deep in an expression, the start of the largest expression around it that makes a method of
 * at most `limit` bytes. This widens the region by one operand on each side at a time, so a long nest of expressions
 * is read once and not searched.
 *
 *     aload_0; aload_0; [region]; iconst_1; invokevirtual f; iconst_2; invokevirtual f
 *              \-------------- first step ----------------/
 *     \---------------------------------- second step ------------------------------/
 */
export function enclosingStart(
  { code, flow }: MethodAnalysis,
  collapsed: CollapsedCode,
  region: Region,
  limit: number,
): number | undefined {
  if (region.floor <= DEEP || region.exit !== region.end) return undefined;
  // In a part, a variable may have a slot whose instructions take a byte more.
  const bytesAt = (position: number): number => collapsed.sizeAt(position) + Number(!!accessAt(code, position));
  let { start, end } = region;
  let room = limit - region.framingSize - region.callSize;
  let found: number | undefined;
  for (let depth = region.floor - 1; depth >= 0; depth--) {
    while (room >= 0 && flow.depthAt(start) > depth) {
      start = collapsed.regionEndingAt(start)?.start ?? start - 1;
      room -= bytesAt(start);
    }
    for (; room >= 0 && end < code.length && flow.depthAt(end) > depth + 1; end = collapsed.after(end))
      room -= bytesAt(end);
    if (room < 0) break;
    found = start;
  }
  return found;
}

/** The heads of loops that fill more than half a part. Partitioning keeps shorter loops whole, but might cut these. */
function loopHeads(analysis: MethodAnalysis, budget: number): number[] {
  return analysis.loopHeads().filter((start) => {
    const size = analysis.sizeOf(start, analysis.lastSourceOf(start));
    return size >= budget / 2 && size < budget;
  });
}

/**
 * The starts of the innermost large expressions of a deep nest. Nothing else in such code can be outlined before them.
 */
function innermostStarts(analysis: MethodAnalysis, size: number): number[] {
  const { flow, code } = analysis;
  const { floors, maxStack } = flow;
  const starts: number[] = [];
  // For each depth of the stack, the position at which the code that computes the value there started.
  const origins = new Int32Array(maxStack + 1);
  for (let position = 0, covered = 0; maxStack > DEEP && position < code.length; position++) {
    const depth = flow.depthAt(position);
    if (floors[position] === depth) origins[depth] = position;
    if (depth > DEEP && origins[depth - 1] >= covered && analysis.sizeOf(origins[depth - 1], position) > size) {
      starts.push(origins[depth - 1]);
      covered = position;
    }
  }
  return starts;
}
