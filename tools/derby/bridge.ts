import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';

const ROOT = dirname(createRequire(import.meta.url).resolve('classwright/package.json'));
const SOURCES = join(ROOT, 'tools', 'derby', 'java', 'classwright', 'derby');

export const NO_DERBY =
  'derby.jar and derbytools.jar of Derby 10.14 were not found; run tools/setup.sh, or set DERBY_LIB to their folder';

/** derby.jar and derbytools.jar, from the folder that `DERBY_LIB` names or from Debian's. */
export function findDerby(): string[] | undefined {
  const jars = ['derby.jar', 'derbytools.jar'].map((name) => join(process.env.DERBY_LIB || '/usr/share/java', name));
  return jars.every(existsSync) ? jars : undefined;
}

export interface DerbyOptions {
  /** Use Derby's own builder. */
  readonly stock?: boolean;
  readonly splitLength?: number;
  /** A file to which the call log is added. */
  readonly record?: string;
  /** Other jars than the installed ones. */
  readonly jars?: readonly string[];
}

/** The bridge, compiled into a temporary folder. */
export class Bridge {
  readonly folder = mkdtempSync(join(tmpdir(), 'classwright-derby-'));
  readonly classes = join(this.folder, 'classes');
  private readonly jars: readonly string[];

  /** `sources` are more Java files to compile with it. */
  constructor(jars: readonly string[], sources: readonly string[] = []) {
    this.jars = jars;
    const files = [...readdirSync(SOURCES).map((name) => join(SOURCES, name)), ...sources];
    const flags = [
      '-J-XX:TieredStopAtLevel=1',
      '-proc:none',
      '-nowarn',
      '-encoding',
      'UTF-8',
      '-d',
      this.classes,
      '-cp',
      jars.join(delimiter),
    ];
    const { status, stderr, error } = spawnSync('javac', [...flags, ...files], { encoding: 'utf8' });
    if (status === 0) return;
    this.remove();
    throw new Error(
      error ? 'javac was not found; install a JDK of version 11 or later' : `the bridge does not compile:\n${stderr}`,
    );
  }

  /** The arguments of `java` that come before the main class. Each call makes a new home for Derby. */
  javaArguments({ stock, splitLength, record, jars = this.jars }: DerbyOptions = {}): string[] {
    const home = mkdtempSync(join(this.folder, 'home-'));
    if (!stock)
      writeFileSync(join(home, 'derby.properties'), 'derby.module.javaCompiler=classwright.derby.ClasswrightFactory\n');
    const properties = {
      'derby.system.home': home,
      'derby.ui.codeset': 'UTF-8',
      'ij.database': 'jdbc:derby:memory:db;create=true',
      'classwright.node': process.execPath,
      'classwright.main': join(ROOT, 'dist', 'cli', 'main.js'),
      'classwright.splitLength': splitLength,
      'classwright.record': record,
    };
    const definitions = Object.entries(properties).flatMap(([name, value]) =>
      value === undefined ? [] : [`-D${name}=${value}`],
    );
    // Derby's parser recurses once for each term.
    return ['-Xss1g', '-cp', [this.classes, ...jars].join(delimiter), ...definitions];
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
