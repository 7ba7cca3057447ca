// What is in classwright's jar.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { ClassBuilder } from '../../builder/class-builder.js';
import { Modifier } from '../../jvm/modifiers.js';
import type { Entry } from '../../node/entry.js';
import { MANIFEST } from '../../node/manifest.js';
import { PACKAGE_ROOT, VERSION } from '../package.js';
import { compileWithClient, inTemporaryFolder, sourcesOf, STUBS } from './java-classes.js';
import { fetchNode, type Platform } from './node-binaries.js';

/** The packages under `classwright` that the jar has, beside the public API and the client. */
export const JAR_PACKAGES = ['adapter', 'asm', 'agent'];

export function entryOf(name: string, content: Uint8Array | string): Entry {
  return { name, path: name, read: () => (typeof content === 'string' ? Buffer.from(content) : content) };
}

/** The files of a folder and of those in it, read now and sorted by name. */
export function entriesIn(folder: string): Entry[] {
  return readdirSync(folder, { encoding: 'utf8', recursive: true })
    .filter((path) => statSync(join(folder, path)).isFile())
    .map((path) => path.replaceAll('\\', '/'))
    .sort()
    .map((name) => entryOf(name, readFileSync(join(folder, name))));
}

/** The client's files, and the classes of the given packages. */
export function compiledEntries(packages: readonly string[]): Entry[] {
  return inTemporaryFolder((folder) => {
    compileWithClient(sourcesOf(...packages), folder, [STUBS]);
    return entriesIn(folder);
  });
}

/** The manifest and the licence, with which each of our jars starts. */
export function firstEntries(title: string, headers: readonly string[] = []): Entry[] {
  const lines = [
    'Manifest-Version: 1.0',
    `Implementation-Title: ${title}`,
    `Implementation-Version: ${VERSION}`,
    ...headers,
  ];
  return [
    entryOf(MANIFEST, `${lines.join('\r\n')}\r\n\r\n`),
    entryOf('META-INF/LICENSE', readFileSync(join(PACKAGE_ROOT, 'LICENSE'))),
  ];
}

/** The entries of the jar, with a Node for each of the platforms. Only one Node is in memory at a time. */
export function* jarEntries(compiled: readonly Entry[], platforms: readonly Platform[]): Generator<Entry> {
  yield* firstEntries('classwright', [
    'Automatic-Module-Name: classwright',
    'Main-Class: classwright.client.CommandLine',
    'Premain-Class: classwright.agent.Agent',
    'Can-Redefine-Classes: true',
    'Can-Retransform-Classes: true',
  ]);
  yield entryOf('META-INF/LICENSE-commander', readFileSync(join(PACKAGE_ROOT, 'dist/java/LICENSE-commander')));
  yield entryOf('classwright/agent/hooks.bin', hookTable());
  yield* compiled;
  yield entryOf('classwright/client/cli.js', readFileSync(join(PACKAGE_ROOT, 'dist/java/cli.js')));
  // `EmbeddedNode.java` reads the index.
  const index: string[] = [];
  for (const platform of platforms) {
    const { fileName, bytes, licence } = fetchNode(platform);
    yield entryOf(`META-INF/LICENSE-node-${platform}`, licence);
    yield entryOf(`classwright/client/node/${platform}/${fileName}`, bytes);
    index.push(`${platform} ${createHash('sha256').update(bytes).digest('hex')} ${bytes.length} ${crc32(bytes)}\n`);
  }
  if (index.length > 0) yield entryOf('classwright/client/node/index.txt', index.join(''));
}

/** The class that `HookTable.java` defines. */
function hookTable(): Uint8Array {
  const builder = new ClassBuilder('java.lang.ClasswrightHooks', { modifiers: Modifier.PUBLIC | Modifier.FINAL });
  builder.addField('java.util.function.BiFunction[]', 'hooks', Modifier.PUBLIC | Modifier.STATIC);
  return builder.getClassBytecode();
}
