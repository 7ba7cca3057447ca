import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GROOVY, writeOrdinaryGroovy } from '../compilers/compilers.js';
import { classFilesIn } from '../jdk/jdk.js';
import { classPathOf } from '../programs/fetch.js';
import { type Bench, checkSame, COMMAND, inTurn, type Row } from './measure.js';
import { median, millisecondsOf } from './timing.js';

/** A compiler, and sources in which every method fits. */
interface OrdinaryCompile {
  readonly name: string;
  readonly subject: string;
  /** The command and its first arguments, given the flags for its JVM. */
  readonly commandFor: (jvmFlags: string[]) => string[];
  /** The arguments of a run that does little more than start. */
  readonly startArgs: string[];
  readonly compileArgs: string[];
  readonly allowedStartMs: number;
  readonly must: number;
}

export function* agentRows(bench: Bench): Generator<Row> {
  const { folder } = bench.bridge;
  const jar = join(folder, 'classwright.jar');
  execFileSync(process.execPath, [COMMAND, 'jar', '-o', jar]);
  yield* emptyProgramRows(bench, jar);
  yield* overheadRows(bench, jar, {
    name: 'groovyc',
    subject: '300 Groovy classes',
    commandFor: (flags) => ['java', ...flags, '-cp', GROOVY, 'org.codehaus.groovy.tools.FileSystemCompiler'],
    startArgs: ['--version'],
    compileArgs: writeOrdinaryGroovy(join(folder, 'groovy'), 300),
    allowedStartMs: 300,
    must: 1.1,
  });
  // javac runs the hooks only when it compiles something.
  const smallest = join(folder, 'Smallest.java');
  writeFileSync(smallest, 'class Smallest {}');
  yield* overheadRows(bench, jar, {
    name: 'javac',
    subject: 'Commons Math',
    commandFor: (flags) => ['javac', ...flags.map((flag) => `-J${flag}`)],
    startArgs: [smallest],
    compileArgs: ['-nowarn', '-encoding', 'UTF-8', `@${listCommonsMath(join(folder, 'math'))}`],
    allowedStartMs: 150,
    must: 1.05,
  });
}

/** An agent that does nothing shows how much of the cost is the JVM's own, which depends on the flag that names it. */
function* emptyProgramRows({ bridge: { folder }, processes }: Bench, jar: string): Generator<Row> {
  const [source, manifest, emptyAgent] = ['Empty.java', 'empty.mf', 'empty.jar'].map((name) => join(folder, name));
  writeFileSync(
    source,
    'public class Empty { public static void main(String[] a) {} public static void premain(String a) {} }',
  );
  writeFileSync(manifest, 'Premain-Class: Empty\n');
  execFileSync('javac', [source]);
  execFileSync('jar', ['cfm', emptyAgent, manifest]);
  for (const flag of ['-javaagent:', '-agentlib:instrument=']) {
    const [ours, plain, idle] = inTurn(
      3 * processes,
      [[flag + jar], [], [flag + emptyAgent]].map(
        (flags) => () => cpuMillisecondsOf(['java', ...flags, '-cp', folder, 'Empty']),
      ),
    );
    const work = `Run an empty program under \`${flag.slice(0, -1)}\``;
    yield { work, peer: 'without it', unit: 'ms of CPU', ours, theirs: plain, must: 1.6, aim: 1.2 };
    yield { work: 'The same', peer: 'an agent that does nothing', unit: 'ms of CPU', ours, theirs: idle };
  }
}

/** Node does not tell a child's CPU time, and bash does. */
function cpuMillisecondsOf(command: string[]): number {
  const script = 'TIMEFORMAT="%U %S"; { time "$@" >/dev/null; } 2>&1';
  const printed = execFileSync('bash', ['-c', script, 'bash', ...command], {
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C' },
  });
  const [user, system] = printed.split(' ').map(Number);
  return 1000 * (user + system);
}

/** Unpacks the library's sources, and gives a file that lists them. */
function listCommonsMath(folder: string): string {
  mkdirSync(folder);
  execFileSync('jar', ['xf', classPathOf('commonsMathSources')[0]], { cwd: folder });
  const sources = (readdirSync(folder, { recursive: true }) as string[]).filter((path) => path.endsWith('.java'));
  const list = join(folder, 'sources');
  writeFileSync(list, sources.map((path) => JSON.stringify(join(folder, path))).join('\n'));
  return list;
}

function* overheadRows({ bridge, processes }: Bench, jar: string, compile: OrdinaryCompile): Generator<Row> {
  const { name, subject, allowedStartMs, must } = compile;
  const commands = [[`-javaagent:${jar}`], []].map(compile.commandFor);
  const timeBoth = (argsOf: (side: number) => string[]): number[][] =>
    inTurn(
      processes,
      commands.map(
        ([command, ...args], side) =>
          () =>
            millisecondsOf(() => execFileSync(command, [...args, ...argsOf(side)], { stdio: 'pipe' })),
      ),
    );

  const [start, plainStart] = timeBoth(() => compile.startArgs);
  yield {
    work: `Start ${name} under the agent`,
    peer: `without it, plus ${allowedStartMs / 1000} s`,
    unit: 'ms',
    ours: start,
    theirs: plainStart.map((time) => time + allowedStartMs),
    must: 1,
    aim: 0.8,
  };

  const work = `Compile ${subject} under the agent, less the start`;
  const outputOf = (side: number): string => join(bridge.folder, `${name}-${side}`);
  const [ours, theirs] = timeBoth((side) => ['-d', outputOf(side), ...compile.compileArgs]);
  const digestOf = (side: number): string =>
    createHash('sha256')
      .update(Buffer.concat(classFilesIn(outputOf(side))))
      .digest('hex');
  checkSame(work, digestOf(0), digestOf(1));
  yield {
    work,
    peer: 'without it',
    unit: 'ms',
    ours: ours.map((time) => time - median(start)),
    theirs: theirs.map((time) => time - median(plainStart)),
    must,
    aim: 1.03,
  };
}
