// Large queries in Spark, Calcite and Flink. A JVM takes seconds to start an engine, so each side runs all its queries
// in one, and the samples of a row are runs within it.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Driver, type Outcome, type Query, tpcdsQueries, tpcdsTablesFlag } from '../engines/engines.js';
import { caseQuery, SHAPES, smallQueries } from '../engines/queries.js';
import { type Bench, checkSame, COMMAND, inTurn, type Row } from './measure.js';
import { ratioOf } from './report.js';

const HUGE_METHODS = '-XX:-DontCompileHugeMethods';
const SMALL_QUERIES = 60;
const TPCDS_STRIDE = 10;

/** A pattern that chooses rows by their names, such as `Spark, CASE`. */
const chosen = new RegExp(process.env.ROWS ?? '');
/** On a busy machine, `CLOCK=cpu` times first runs by the CPU time of the JVM and its children. */
const clock = process.env.CLOCK === 'cpu' ? 'cpu' : 'elapsed';
const firstRunUnit = clock === 'cpu' ? 'ms of CPU' : 'ms';

interface Side {
  readonly name: string;
  readonly flags: readonly string[];
}

const STOCK: Side = { name: 'stock', flags: [] };
const FLAG: Side = { name: 'the JVM flag', flags: [HUGE_METHODS] };
const OWN_SPLITTER: Side = { name: 'its own splitter', flags: [] };

export async function* engineRows({ bridge: { folder }, processes }: Bench): AsyncGenerator<Row> {
  const jar = join(folder, 'classwright.jar');
  execFileSync(process.execPath, [COMMAND, 'jar', '-o', jar]);
  const agent = [`-javaagent:${jar}`];
  let compiled: Driver | undefined;
  const spark = (): Driver => (compiled ??= new Driver('spark', folder));

  yield* shapeRows('Spark', spark, agent, [STOCK, FLAG]);
  yield* shapeRows('Calcite', () => new Driver('calcite', folder), agent, [STOCK, FLAG]);
  yield* shapeRows('Flink', () => new Driver('flink', folder), [...agent, '-DownSplitter=false'], [OWN_SPLITTER]);

  /** Times some queries together, in fresh JVMs of Spark. */
  const freshRow = (work: string, peer: Side, queries: readonly Query[], more: string[] = []): Row => {
    const [ours, theirs] = inTurn(
      processes,
      [agent, peer.flags].map((flags) => () => spark().query(queries, [...flags, ...more]).outcomes),
    );
    for (const run of [...ours, ...theirs]) run.forEach((each, index) => checkAnswer(work, each, theirs[0][index]));
    const total = (run: readonly Outcome[]): number => run.reduce((sum, each) => sum + each[clock], 0);
    return { work, peer: peer.name, unit: firstRunUnit, ours: ours.map(total), theirs: theirs.map(total) };
  };
  const small = smallQueries(SMALL_QUERIES).map((sql) => ({ sql }));
  const cold = "Spark's first run of a 300-arm CASE, in a fresh JVM";
  if (chosen.test(cold)) yield { ...freshRow(cold, FLAG, [{ sql: caseQuery(300) }]), must: 1, aim: 0.7 };
  const allSmall = `Spark, ${SMALL_QUERIES} small queries`;
  if (chosen.test(allSmall)) yield { ...freshRow(allSmall, STOCK, small), must: 1.05, aim: 1 };
  const tpcds = `Spark, every ${TPCDS_STRIDE}th query of TPC-DS`;
  if (chosen.test(tpcds)) {
    const queries = (await tpcdsQueries()).filter((_, index) => index % TPCDS_STRIDE === 0);
    yield { ...freshRow(tpcds, STOCK, queries, [tpcdsTablesFlag(folder)]), must: 1.05, aim: 1 };
  }
}

function* shapeRows(engine: string, driver: () => Driver, agent: string[], peers: readonly Side[]): Generator<Row> {
  const works = SHAPES.flatMap((shape) =>
    shape.sizes.map((size, isOver) => ({
      name: `${engine}, ${shape.name} of ${size} ${shape.unit}`,
      shape,
      size,
      isOver,
    })),
  ).filter(({ name }) => chosen.test(name));
  if (works.length === 0) return;
  // Small queries start the engine up, and need no split.
  const warmUp = smallQueries(3).map((sql) => ({ sql }));
  const queries = [...warmUp, ...works.map(({ shape, size }) => ({ sql: shape.sql(size, 0), isRepeated: true }))];
  const [ours, ...others] = [agent, ...peers.map(({ flags }) => flags)].map((flags) =>
    driver().query(queries, flags).outcomes.slice(warmUp.length),
  );
  const offTheJit: Row[] = [];
  for (const [index, { name, shape, isOver }] of works.entries()) {
    const own = ours[index];
    for (const [side, peer] of peers.entries()) {
      const other = others[side][index];
      if (other.error !== undefined) {
        console.error(
          `${name}: ${peer.name} fails with ${other.error}; classwright: ${own.error ?? `${own.steady} ms`}`,
        );
        continue;
      }
      checkAnswer(name, own, other);
      yield {
        work: `${name}, first run`,
        peer: peer.name,
        unit: firstRunUnit,
        ours: [own[clock]],
        theirs: [other[clock]],
      };
      const targets =
        peer !== STOCK ? { must: 1.1, aim: 1 } : engine === 'Spark' && isOver ? overTargets(shape.name) : {};
      const row = {
        work: `${name}, steady`,
        peer: peer.name,
        unit: 'ms of CPU',
        ours: own.steady,
        theirs: other.steady,
      };
      if (peer === STOCK && !isOver) offTheJit.push(row);
      yield { ...row, ...targets };
    }
  }
  if (offTheJit.length < SHAPES.length) return;
  const middle = offTheJit.sort((a, b) => ratioOf(a) - ratioOf(b))[offTheJit.length >> 1];
  yield { ...middle, work: `${engine}, the median shape under 64 KB, steady`, must: 1 / 10, aim: 1 / 30 };
}

function overTargets(shape: string): { must: number; aim: number } {
  return { must: shape === 'CASE' ? 1 / 3 : 1, aim: 1 / 10 };
}

function checkAnswer(work: string, ours: Outcome, theirs: Outcome): void {
  if (ours.error !== undefined) throw new Error(`${work}: ${ours.error}`);
  checkSame(work, ours.answer, theirs.answer);
}
