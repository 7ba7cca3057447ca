// Code that classwright splits, beside the same work divided by hand, and left whole for a JIT that is told to take it.
import { delimiter, join } from 'node:path';
import { saveClasses } from 'classwright/node';
import { arithmetic, CLASS, interpreter, type Program, rules, switchArm } from './hot-programs.js';
import { type Bench, checkSame, type JavaTiming, millisecondsIn, type Row, timeInTurn, timeJava } from './measure.js';
import { median } from './timing.js';

const HUGE_METHODS = '-XX:-DontCompileHugeMethods';

interface HotCode {
  readonly work: string;
  readonly program: Program;
  /** How often a round goes round the program's loop. */
  readonly count: number;
  readonly must: number;
  readonly aim: number;
  /** Whether each time round is a call of the large method, which must then allocate nothing. */
  readonly isCall?: boolean;
  /** Whether to run the large method whole too. It must be within the JVM's limit, and the JIT takes many seconds. */
  readonly runsWhole?: boolean;
}

const HOT_CODE: readonly HotCode[] = [
  { work: 'a hot 30 KB arithmetic method', program: arithmetic, count: 1000, must: 2, aim: 1.1, runsWhole: true },
  { work: 'a 5,000-case interpreter loop', program: interpreter, count: 100_000, must: 2, aim: 1.1 },
  {
    work: '2,000 rules that mostly return early',
    program: rules,
    count: 409_600,
    must: 1.2,
    aim: 1,
    isCall: true,
  },
  {
    work: 'one arm of a 4,000-case switch, then a tail',
    program: switchArm,
    count: 100_000,
    must: 1,
    aim: 0.8,
    isCall: true,
  },
];

export async function* hotCodeRows({ bridge, processes }: Bench): AsyncGenerator<Row> {
  for (const { work: title, program, count, must, aim, isCall, runsWhole } of HOT_CODE) {
    const side = async (way: 'split' | 'byHand' | 'whole'): Promise<() => JavaTiming> => {
      const folder = join(bridge.folder, `${program.name}-${way}`);
      const { classes, splits } = program(way === 'byHand', way === 'whole' ? { splitLength: 65535 } : {}).build();
      checkSame('methods split', splits.length, way === 'split' ? 1 : 0);
      await saveClasses(classes, folder);
      const flags = [...(way === 'whole' ? [HUGE_METHODS] : []), '-cp', [bridge.classes, folder].join(delimiter)];
      return () => timeJava([...flags, 'Timing', CLASS, String(count), String(way === 'whole')]);
    };
    const work = `Run ${title}`;
    const sides = [await side('split'), await side('byHand'), ...(runsWhole ? [await side('whole')] : [])];
    // A call of a few nanoseconds differs by half from one process to the next.
    const [split, byHand, whole] = timeInTurn(work, isCall ? 3 * processes : processes, sides);
    const unit = isCall ? 'ns a call' : 'ns a turn';
    const each = (timings: JavaTiming[]): number[] => millisecondsIn(timings, 1e6 / count);
    const allocated = isCall ? median(split.map((timing) => timing.allocated)) / count : undefined;
    yield { work, peer: 'divided by hand', unit, ours: each(split), theirs: each(byHand), must, aim, allocated };
    if (!runsWhole) continue;
    const peer = `whole, under \`${HUGE_METHODS}\``;
    yield { work: 'The same', peer, unit, ours: each(split), theirs: each(whole) };
    const [ours, theirs] = [split, whole].map((timings) => timings.map((timing) => timing.warmUpMilliseconds));
    yield { work: 'The time to reach that speed', peer, unit: 'ms', ours, theirs };
  }
}
