// A real JVM that all tests share. Each request gets a class loader of its own, with verification on.
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export type ClassFile = { name: string; bytes: Uint8Array };
type Argument = string | number | bigint | boolean | null;

/** What the JVM threw: the exception's class, and its frames as `class.method:line`. */
export class JavaError extends Error {
  thrown: string;
  trace: string[];

  constructor({ thrown, message, trace }) {
    super(`${thrown}: ${message}`);
    this.thrown = thrown;
    this.trace = trace;
  }
}

function int32(value: number) {
  const bytes = Buffer.alloc(4);
  bytes.writeInt32BE(value);
  return bytes;
}

const sized = (bytes: Uint8Array) => [int32(bytes.length), bytes];
const texts = (list: string[]) => [int32(list.length), ...list.flatMap((text) => sized(Buffer.from(text)))];
const spell = (value: Argument) => (value === null ? '\0' : Object.is(value, -0) ? '-0.0' : String(value));

export class Jvm {
  private readonly command: string;
  private child;
  private waiting: ((line?: string) => void)[] = [];

  constructor(command = 'java') {
    this.command = command;
  }

  /** Links every class, and rejects with a JavaError if the JVM refuses one. */
  async verify(classes: readonly ClassFile[], classPath: string[] = []) {
    await this.request(['verify'], classPath, classes);
  }

  /**
   * Verifies the classes, then calls a method of the first (on a new instance unless it is static), and gives the
   * result as Java prints it. Arguments are parsed as the parameters' types: primitives, String or Object.
   */
  run(classes: readonly ClassFile[], method: string, args: Argument[] = [], classPath: string[] = []) {
    return this.request(['run', classes[0].name, method, ...args.map(spell)], classPath, classes);
  }

  /** Compiles sources, given by class name, against other classes. The first source's class comes first. */
  async compile(sources: Record<string, string>, against: readonly ClassFile[] = [], flags: string[] = []) {
    const folder = mkdtempSync(join(tmpdir(), 'classwright-javac-'));
    const put = (root: string, name: string, ending: string, content) => {
      const path = join(folder, root, ...name.split('.')) + ending;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
      return path;
    };
    try {
      for (const { name, bytes } of against) put('lib', name, '.class', bytes);
      const files = Object.entries(sources).map(([name, text]) => put('src', name, '.java', text));
      const out = join(folder, 'out');
      const classPath = [join(folder, 'lib'), out].join(delimiter);
      await this.request(['javac', '-encoding', 'UTF-8', '-d', out, '-cp', classPath, ...flags, ...files], [], []);
      const [first] = Object.keys(sources);
      return (readdirSync(out, { recursive: true }) as string[])
        .filter((path) => path.endsWith('.class'))
        .sort()
        .map((path): ClassFile => ({
          name: path.slice(0, -6).replace(/[\\/]/g, '.'),
          bytes: readFileSync(join(out, path)),
        }))
        .sort((a, b) => Number(b.name === first) - Number(a.name === first));
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  stop() {
    this.child?.kill();
  }

  private async request(words: string[], classPath: string[], classes: readonly ClassFile[]): Promise<string> {
    this.child ??= this.start();
    const names = classes.map(({ name }) => name);
    const bodies = classes.flatMap(({ bytes }) => sized(bytes));
    this.child.stdin.write(Buffer.concat([...texts(words), ...texts(classPath), ...texts(names), ...bodies]));
    const line = await new Promise<string | undefined>((resolve) => this.waiting.push(resolve));
    if (line === undefined) throw new Error(`the JVM ended, or '${this.command}' was not found; run tools/setup.sh`);
    const answer = JSON.parse(line);
    if ('thrown' in answer) throw new JavaError(answer);
    return answer.value;
  }

  private start() {
    const source = fileURLToPath(new URL('Judge.java', import.meta.url));
    const flags = [
      '-Xverify:all',
      '-XX:+UseSerialGC',
      '-XX:-OmitStackTraceInFastThrow',
      '-XX:+DisplayVMOutputToStderr',
    ];
    const child = spawn(this.command, [...flags, source], { stdio: ['pipe', 'pipe', 'inherit'] });
    const ended = () => {
      this.child = undefined;
      for (const resolve of this.waiting.splice(0)) resolve();
    };
    createInterface({ input: child.stdout }).on('line', (line) => this.waiting.shift()?.(line));
    child.on('error', ended).on('close', ended);
    child.stdin.on('error', () => child.kill());
    return child;
  }
}

export const jvm = new Jvm();

/** The JavaError with which a run fails. It is an error if the run succeeds. */
export async function thrownBy(run: Promise<unknown>): Promise<JavaError> {
  const outcome = await run.catch((error) => error);
  if (outcome instanceof JavaError) return outcome;
  throw outcome instanceof Error ? outcome : new Error(`expected a Java exception, but got ${outcome}`);
}
