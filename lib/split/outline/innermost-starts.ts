import type { Survey } from '../survey.js';

const DEEP = 16;

/**
 * Where the innermost expressions of about `size` bytes start, in code that nests deeply on the stack. Nothing else
 * in such a nest can be outlined first, and a search in strides would easily miss them.
 */
export function innermostStarts(survey: Survey, size: number): number[] {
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
