import type { Survey } from '../survey.js';

const DEEP = 16;

/** Places where a region of half the budget or more may start, and which a search in strides would easily miss. */
export function promisingStarts(survey: Survey, budget: number): number[] {
  return [...loopHeads(survey, budget), ...innermostStarts(survey, budget / 2)];
}

/** Partitioning keeps a shorter loop whole, and might cut these. */
function loopHeads(survey: Survey, budget: number): number[] {
  const heads: number[] = [];
  for (const { start } of survey.graph.ordered) {
    const size = survey.sizeOf(start, survey.lastSourceOf(start));
    if (size >= budget / 2 && size < budget) heads.push(start);
  }
  return heads;
}

/** In code that nests deeply on the stack, nothing can be outlined before its innermost expressions. */
function innermostStarts(survey: Survey, size: number): number[] {
  const { stacks, floors, maxStack } = survey.flow;
  const starts: number[] = [];
  // By depth, where the code for the value there started.
  const origins = new Int32Array(maxStack + 1);
  for (let position = 0, covered = 0; maxStack > DEEP && position < stacks.length; position++) {
    const { depth } = stacks[position];
    if (floors[position] === depth) origins[depth] = position;
    if (depth > DEEP && origins[depth - 1] >= covered && survey.sizeOf(origins[depth - 1], position) > size) {
      starts.push(origins[depth - 1]);
      covered = position;
    }
  }
  return starts;
}
