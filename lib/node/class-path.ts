import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Hierarchy } from '../analysis/hierarchy.js';
import { readClass } from '../classfile/read/class-reader.js';
import { boundedCache } from '../jvm/bounded-cache.js';
import type { ClassModel } from '../model/class-model.js';
import { type Entry, entryNameOf } from './entry.js';
import { FileError, withFile } from './file-error.js';
import { isFolder, readEntries } from './input.js';
import { classStoreOf, findJdk, releaseOf } from './jdk.js';
import { MANIFEST } from './manifest.js';
import { RuntimeImage } from './runtime-image.js';

/** Where the platform's classes come from. */
export interface ClassPathOptions {
  /** The home of a JDK, or false for none. By default it is `JAVA_HOME`, or that of `java`, or else none. */
  readonly jdk?: string | false;
  /** The Java release for which multi-release jars are read; by default the JDK's. */
  readonly release?: number;
}

/** Gives the entry with a name, if it has one. */
type Source = (name: string) => Pick<Entry, 'path' | 'read'> | undefined;

const MOST_CACHED_CLASSES = 32768;

/** A hierarchy over folders, jars, jmods and a JDK. A class is read when a question first needs it. */
export class ClassPath extends Hierarchy {
  private readonly sources: readonly Source[];
  private readonly cached = boundedCache((name) => this.readModel(name) ?? null, MOST_CACHED_CLASSES);

  private constructor(sources: readonly Source[]) {
    super();
    this.sources = sources;
  }

  /** Earlier entries hide later ones, and all of them hide the JDK. `lib/*` stands for the jars in `lib`. */
  static async open(entries: readonly string[] = [], options: ClassPathOptions = {}): Promise<ClassPath> {
    if (!Array.isArray(entries)) throw new FileError(String(entries), 'ClassPath.open takes an array of paths');
    const jdk = options.jdk ?? findJdk() ?? false;
    const release = options.release ?? (jdk === false ? undefined : releaseOf(jdk)) ?? Infinity;
    const sources: Source[] = [];
    for (const path of entries.flatMap(expandWildcard)) sources.push(await openSource(path, release));
    if (jdk !== false) sources.push(await openJdk(jdk));
    return new ClassPath(sources);
  }

  /** The class file with this name, or undefined. */
  readBytes(name: string): Uint8Array | undefined {
    return this.findEntry(name)?.read();
  }

  protected load(internalName: string): ClassModel | undefined {
    return this.cached(internalName) ?? undefined;
  }

  private findEntry(name: string): ReturnType<Source> {
    for (const source of this.sources) {
      const entry = source(entryNameOf(name));
      if (entry !== undefined) return entry;
    }
    return undefined;
  }

  private readModel(name: string): ClassModel | undefined {
    const entry = this.findEntry(name);
    const model = entry && withFile(entry.path, () => readClass(entry.read()));
    return model?.name === name ? model : undefined;
  }
}

function expandWildcard(path: string): string[] {
  if (basename(path) !== '*') return [path];
  const names = withFile(dirname(path), () => readdirSync(dirname(path)));
  return names
    .filter((name) => /\.jar$/i.test(name))
    .sort()
    .map((name) => join(dirname(path), name));
}

async function openSource(path: string, release: number): Promise<Source> {
  if (isFolder(path)) {
    return (name) => {
      const file = join(path, name);
      return existsSync(file) ? { path: file, read: () => withFile(file, () => readFileSync(file)) } : undefined;
    };
  }
  const all = await readEntries(path);
  const entries = new Map(all.map((entry) => [entry.name, entry]));
  const manifest = Buffer.from(entries.get(MANIFEST)?.read() ?? []).toString();
  const versioned = (/^Multi-Release: *true\s*$/im.test(manifest) ? all : []).flatMap((entry) => {
    const match = /^META-INF\/versions\/(\d+)\/(.+)/.exec(entry.name);
    return match && Number(match[1]) <= release ? [{ version: Number(match[1]), name: match[2], entry }] : [];
  });
  for (const { name, entry } of versioned.sort((a, b) => a.version - b.version)) entries.set(name, entry);
  return (name) => entries.get(name);
}

async function openJdk(home: string): Promise<Source> {
  const store = classStoreOf(home);
  if (store === undefined) throw new FileError(home, 'it is not the home of a JDK: it has no lib/modules or rt.jar');
  if (store.endsWith('.jar')) return openSource(store, 0);
  let image: RuntimeImage | undefined;
  return (name) => {
    const bytes = (image ??= withFile(store, () => new RuntimeImage(store))).read(name);
    return bytes && { path: `${store}!/${name}`, read: () => bytes };
  };
}
