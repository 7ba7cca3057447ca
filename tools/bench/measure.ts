import { execFileSync } from 'node:child_process';

/** One measurement beside its peer's, in the same unit. */
export interface Row {
  readonly work: string;
  readonly peer: string;
  readonly unit: string;
  readonly ours: number;
  readonly theirs: number;
  /** The highest ratio of ours to theirs that is good enough, and the one to strive for. */
  readonly must: number;
  readonly aim: number;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function millisecondsOf(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** The median time of some rounds, after as many to warm up. */
export function warmMilliseconds(rounds: number, work: () => unknown): number {
  return median(Array.from({ length: 2 * rounds }, () => millisecondsOf(work)).slice(rounds));
}

export function checkSame(what: string, ours: unknown, theirs: unknown): void {
  if (String(ours) !== String(theirs)) throw new Error(`${what}: the two sides disagree, with ${ours} and ${theirs}`);
}

/** Runs a Java program that prints a time in nanoseconds and a result. */
export function timeJava(args: readonly string[]): { milliseconds: number; result: string } {
  const [nanoseconds, result] = execFileSync('java', args, { encoding: 'utf8' }).trim().split(' ');
  return { milliseconds: Number(nanoseconds) / 1e6, result };
}
