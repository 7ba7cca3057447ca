// npm run jdk -- [--split-length N] [JDK home ...]
// Checks that every class of each JDK comes back byte for byte, and that it verifies with new frames, or when split.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildClass, type ClassFile, readClass } from 'classwright';
import { ClassPath, saveClasses } from 'classwright/node';
import { findJdk } from '../../lib/node/jdk.js';
import { classFilesIn, extractModules, survivesRoundTrip, verify, withNewFrames } from './jdk.js';

const { values, positionals } = parseArgs({ options: { 'split-length': { type: 'string' } }, allowPositionals: true });
const splitLength = values['split-length'] === undefined ? undefined : Number(values['split-length']);

for (const home of positionals.length > 0 ? positionals : [findJdk() ?? '']) {
  const scratch = mkdtempSync(join(tmpdir(), 'classwright-jdk-'));
  try {
    extractModules(home, join(scratch, 'old'));
    const hierarchy = await ClassPath.open([], { jdk: home });
    const flags = ['--add-modules', 'ALL-SYSTEM'];
    const names: string[] = [];
    const counts = { classes: 0, identical: 0, split: 0, overTarget: 0 };
    const rewrite = (bytes: Uint8Array): ClassFile[] => {
      if (splitLength === undefined) return [withNewFrames(bytes, hierarchy)];
      const { classes, splits, diagnostics } = buildClass(readClass(bytes), { splitLength, hierarchy });
      counts.split += splits.length;
      counts.overTarget += diagnostics.length;
      return classes;
    };
    for (const module of readdirSync(join(scratch, 'old'))) {
      const files = classFilesIn(join(scratch, 'old', module));
      counts.classes += files.length;
      counts.identical += files.filter(survivesRoundTrip).length;
      const classes = files.flatMap(rewrite).filter(({ name }) => name !== 'module-info');
      await saveClasses(classes, join(scratch, 'new', module));
      flags.push('--patch-module', `${module}=${join(scratch, 'new', module)}`);
      for (const { name } of classes) names.push(name);
    }
    const verdict = verify(home, names, flags, scratch);
    console.log(home, { ...counts, ...verdict });
    if (counts.identical < counts.classes || verdict.verified < names.length) process.exitCode = 1;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
