// npm run jdk -- [--split-length N] [JDK home ...]
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildClass, type ClassFile, readClass } from 'classwright';
import { ClassPath, saveClasses } from 'classwright/node';
import { Command } from 'commander';
import { findJdk } from '../../lib/node/jdk.js';
import { classFilesIn, extractModules, survivesRoundTrip, verify, withNewFrames } from './jdk.js';

const program = new Command('npm run jdk --')
  .description('Checks that every class of a JDK comes back byte for byte, and verifies with new frames or when split.')
  .argument('[homes...]', 'the JDKs; by default the one on the PATH')
  .option('--split-length <bytes>', 'split the methods that are longer', Number)
  .parse();
const { splitLength } = program.opts<{ splitLength?: number }>();

for (const home of program.args.length > 0 ? program.args : [findJdk() ?? '']) {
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
