import { readClass } from '../classfile/read/class-reader.js';
import type { Mapping } from '../patch/rename/mapping.js';
import { Renamer } from '../patch/rename/renamer.js';
import { ClassPath } from './class-path.js';
import { type Entry, isClassEntry } from './entry.js';
import { withFile } from './file-error.js';
import { MANIFEST, manifestLine } from './manifest.js';
import { writeEntries } from './output.js';
import { readForRewriting, replacementsOf, type RewriteOptions } from './rewrite.js';

const SERVICES = 'META-INF/services/';
const CLASS_HEADERS = /^((?:Main|Premain|Agent|Launcher-Agent)-Class): (.*(?:\r?\n .*)*)/gim;
const QUALIFIED_NAME = /^[\p{L}\p{N}_$]+(\.[\p{L}\p{N}_$]+)*$/u;

/** Copies a jar or a folder with new names: in its classes, its manifest's main class and its service files. */
export async function renameClasses(
  input: string,
  output: string,
  mapping: Mapping,
  options: RewriteOptions = {},
): Promise<void> {
  const entries = await readForRewriting(input, options);
  const classes = new Map(entries.filter(isClassEntry).map((entry) => [entry, entry.read()]));
  for (const [{ path }, bytes] of classes) withFile(path, () => readClass(bytes).methods);
  const renamer = new Renamer([...classes.values()], mapping, { hierarchy: await ClassPath.open(options.classPath) });
  const rename = (text: string): string => (QUALIFIED_NAME.test(text) ? renamer.className(text) : text);
  const edited = (entry: Entry, pattern: RegExp, replace: (...groups: string[]) => string): Entry => {
    return { ...entry, read: () => Buffer.from(Buffer.from(entry.read()).toString().replace(pattern, replace)) };
  };
  function* results(): Generator<Entry> {
    for (const entry of entries) {
      const bytes = classes.get(entry);
      if (bytes !== undefined) {
        yield* replacementsOf(entry, renamer.apply(bytes).classes);
      } else if (entry.name === MANIFEST) {
        yield edited(entry, CLASS_HEADERS, (_, header, value) =>
          manifestLine(header, rename(value.replace(/\r?\n /g, '').trim())),
        );
      } else if (entry.name.startsWith(SERVICES) && !entry.name.endsWith('/')) {
        yield {
          ...edited(entry, /(?<=^[ \t]*)[^\s#]+/gm, rename),
          name: SERVICES + rename(entry.name.slice(SERVICES.length)),
        };
      } else {
        yield entry;
      }
    }
  }
  await writeEntries(results(), output, input);
}
