import { setImmediate } from 'node:timers/promises';
import { buildClass } from '../builder/write-class.js';
import { readClass } from '../classfile/read/class-reader.js';
import { JIT_LIMIT, MAX_U2 } from '../jvm/limits.js';
import { type Entry, isClassEntry } from '../node/entry.js';
import { FileError } from '../node/file-error.js';
import { writeEntries } from '../node/output.js';
import { readForRewriting, replacementsOf } from '../node/rewrite.js';
import { type Flags, openClassPath } from './flags.js';
import { Abandoned, Tally } from './tally.js';
import { withProgress } from './terminal.js';

export async function split(input: string, flags: Flags): Promise<number> {
  const { splitLength, companions, dropFinal } = flags;
  const entries = await readForRewriting(input, flags);
  if (!entries.some(isClassEntry)) throw new FileError(input, 'it holds no class file');
  const hierarchy = await openClassPath(flags, input);
  const options = {
    splitLength: splitLength ?? JIT_LIMIT,
    initializerLength: splitLength ?? MAX_U2,
    companions,
    dropFinal,
    hierarchy,
  };
  const tally = new Tally();
  const splitEntry = (entry: Entry): Entry[] => {
    try {
      const bytes = entry.read();
      const result = buildClass(readClass(bytes), options);
      tally.add(result);
      return result.splits.length === 0 ? [{ ...entry, read: () => bytes }] : replacementsOf(entry, result.classes);
    } catch (error) {
      tally.fail(error, entry.path);
      return [];
    }
  };
  async function* results(): AsyncGenerator<Entry> {
    for (const entry of withProgress(entries)) {
      yield* isClassEntry(entry) ? splitEntry(entry) : [entry];
      // A signal is heard only between turns of the event loop.
      await setImmediate();
    }
    if (tally.errors.length > 0) throw new Abandoned();
  }
  return tally.conclude(writeEntries(results(), flags.output, input), flags.output, flags.json);
}
