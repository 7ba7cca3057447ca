import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readClass } from '../classfile/read/class-reader.js';
import { isArchive, isJmod, readArchive } from './archive.js';
import { type Entry, entryNameOf } from './entry.js';
import { withFile } from './file-error.js';

const JMOD_CLASSES = 'classes/';

export function isFolder(path: string): boolean {
  return withFile(path, () => statSync(path).isDirectory());
}

/** The files of a jar or a folder, the classes and resources of a jmod, or one class file under its class's name. */
export async function readEntries(path: string): Promise<Entry[]> {
  if (isFolder(path)) return listFolder(path, '', []);
  const file = withFile(path, () => readFileSync(path));
  if (!isArchive(file) && !(/\.(jar|zip)$/i.test(path) && file.includes('PK\x05\x06'))) {
    return [{ name: entryNameOf(withFile(path, () => readClass(file).name)), path, read: () => file }];
  }
  const entries = await readArchive(path, file);
  if (!isJmod(file)) return entries;
  return entries
    .filter(({ name }) => name.startsWith(JMOD_CLASSES))
    .map((entry) => ({ ...entry, name: entry.name.slice(JMOD_CLASSES.length) }));
}

/** In the order of the names, so that output does not depend on the file system. `above` stops a cycle of links. */
function listFolder(folder: string, prefix: string, above: readonly string[]): Entry[] {
  const real = withFile(folder, () => realpathSync(folder));
  if (above.includes(real)) return [];
  const children = withFile(folder, () => readdirSync(folder, { withFileTypes: true }));
  return children
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((child) => {
      const path = join(folder, child.name);
      const kind = child.isSymbolicLink() ? withFile(path, () => statSync(path, { throwIfNoEntry: false })) : child;
      if (kind?.isDirectory()) return listFolder(path, `${prefix}${child.name}/`, [...above, real]);
      return kind?.isFile()
        ? [{ name: prefix + child.name, path, read: () => withFile(path, () => readFileSync(path)) }]
        : [];
    });
}
