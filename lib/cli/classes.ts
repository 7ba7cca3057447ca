import { readClass } from '../classfile/read/class-reader.js';
import type { ClassModel } from '../model/class-model.js';
import { isClassEntry } from '../node/entry.js';
import { FileError } from '../node/file-error.js';
import { readEntries } from '../node/input.js';
import type { Tally } from './tally.js';
import { withProgress } from './terminal.js';

/** Visits each class of an input. One that cannot be read goes into the tally, and the rest go on. */
export async function forEachClass(
  input: string,
  tally: Tally,
  visit: (model: ClassModel) => Promise<void> | void,
): Promise<void> {
  const entries = (await readEntries(input)).filter(isClassEntry);
  if (entries.length === 0) throw new FileError(input, 'it holds no class file');
  for (const entry of withProgress(entries)) {
    try {
      await visit(readClass(entry.read()));
      tally.classCount++;
    } catch (error) {
      tally.fail(error, entry.path);
    }
  }
}
