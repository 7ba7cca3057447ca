import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { SHAPES } from '../shapes/index.js';
import { upTo } from '../shapes/shape.js';
import { median, millisecondsOf, type Row } from './measure.js';

function probe(...args: string[]): Record<string, number> {
  const script = fileURLToPath(new URL('probe.ts', import.meta.url));
  return JSON.parse(
    execFileSync(process.execPath, [...process.execArgv, '--expose-gc', script, ...args], { encoding: 'utf8' }),
  );
}

export function* shapeRows(): Generator<Row> {
  for (const name of Object.keys(SHAPES)) {
    const { inSmallMethods, at200KB, at2MB } = probe('times', name);
    yield {
      work: `Build and split: ${name}`,
      peer: 'small methods',
      unit: 'ms',
      ours: at200KB,
      theirs: inSmallMethods,
      must: 5,
      aim: 2,
    };
    yield {
      work: `Grow to 2 MB: ${name}`,
      peer: 'the same at 200 KB',
      unit: 'ms',
      ours: at2MB,
      theirs: at200KB,
      must: 15,
      aim: 10,
    };
  }
}

export function* memoryRows(): Generator<Row> {
  for (const name of Object.keys(SHAPES)) {
    yield {
      work: `Memory for 10 MB: ${name}`,
      peer: '1 GB',
      unit: 'MB',
      ours: probe('memory', name).megabytes,
      theirs: 1024,
      must: 1,
      aim: 1,
    };
  }
}

export function* processRows(): Generator<Row> {
  const { early, late } = probe('heap');
  yield {
    work: 'Heap in the second 50,000 classes',
    peer: 'the first 50,000',
    unit: 'MB',
    ours: late,
    theirs: early,
    must: 1.1,
    aim: 1,
  };
  const script = "import { ClassBuilder } from 'classwright'; new ClassBuilder('A').getClassBytecode();";
  const startUp = (source: string): number =>
    millisecondsOf(() => execFileSync(process.execPath, ['--input-type=module', '--eval', source]));
  const pairs = upTo(41).map(() => [startUp(script), startUp('')]);
  const [withLibrary, alone] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])));
  yield {
    work: 'Import the core and build a class',
    peer: "Node's start-up",
    unit: 'ms',
    ours: withLibrary - alone,
    theirs: alone,
    must: 0.5,
    aim: 0.5,
  };
}
