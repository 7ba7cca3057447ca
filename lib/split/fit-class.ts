import type { TypeFacts } from '../analysis/type-facts.js';
import { sourceOf, withoutSource } from '../classfile/read/class-reader.js';
import { encodeClass } from '../classfile/write/class-writer.js';
import { SHORT_JUMP_REACH } from '../classfile/write/code-layout.js';
import { JIT_LIMIT, MAX_U2 } from '../jvm/limits.js';
import { Version } from '../jvm/versions.js';
import { findAttribute } from '../model/attributes.js';
import type { ClassModel } from '../model/class-model.js';
import { computeInts } from './pool/computed-ints.js';
import { distribute } from './pool/distribute.js';
import { joinLongStrings } from './pool/long-strings.js';
import { type FittedClasses, report } from './report.js';
import { settle, type Settled, type Targets } from './settle.js';

export type { FittedClasses, Split, SplitPart } from './report.js';

// A sub-method takes a name, a name-and-type and a method reference.
const ENTRIES_PER_PART = 3;

export interface FitOptions extends Targets {
  /** Whether code may move into companion classes when the constant pool is full. */
  readonly companions?: boolean;
  /** Whether the caller will list the companions of a nested class in its nest host. */
  readonly canJoinNest?: boolean;
}

/** Makes `facts.model` fit the JVM's limits as far as it can, and writes it. The model is not changed. */
export function fitClass(facts: TypeFacts, options: FitOptions): FittedClasses {
  let settled = settle(facts, options);
  if (settled.violations.some(({ limit }) => limit === 'string_length')) {
    facts = facts.about(joinLongStrings(facts.model));
    settled = settle(facts, options);
  }
  return settled.poolCount > MAX_U2 ? relievePool(facts, options, settled) : report([settled], options);
}

function relievePool(facts: TypeFacts, options: FitOptions, overfull: Settled): FittedClasses {
  // A pool from a class file may hold entries that nothing uses any more.
  if (sourceOf(facts.model) !== undefined) return fitClass(facts.about(withoutSource(facts.model)), options);
  const excess = overfull.poolCount - MAX_U2;
  // Splitting must not cost a class its place in one file, so it pays for its own entries where it can.
  const isDueToSplitting =
    excess <= ENTRIES_PER_PART * overfull.attempts.reduce((sum, { parts }) => sum + parts.length, 0);
  if (isDueToSplitting) {
    overfull = computeIntsInParts(facts, options, overfull, excess);
    const leaner = overfull.poolCount <= MAX_U2 ? overfull : computeIntsAndSplitAgain(facts, options, overfull, excess);
    if (leaner.poolCount <= MAX_U2) return report([leaner], options);
  }
  const obstacle = obstacleToCompanions(facts.model, options);
  if (obstacle === undefined) return withCompanions(facts, options, overfull);
  if (isDueToSplitting) {
    const coarser = settle(facts, { ...options, splitLength: MAX_U2, initializerLength: MAX_U2 });
    if (coarser.poolCount <= MAX_U2) return report([coarser], options);
  }
  const fitted = report([overfull], options);
  const diagnostics = fitted.diagnostics.map((each) =>
    each.limit === 'constant_pool_count' ? { ...each, remedy: `${obstacle} ${each.remedy}` } : each,
  );
  return { ...fitted, diagnostics };
}

/** The sub-methods are changed in place, where they have bytes to spare. */
function computeIntsInParts(facts: TypeFacts, { splitLength }: FitOptions, settled: Settled, count: number): Settled {
  const { model, codeLengths, attempts } = settled;
  const parts = new Set(attempts.flatMap((attempt) => attempt.parts));
  // The margin is for the padding of switches.
  const longest = Math.min(splitLength, SHORT_JUMP_REACH) - 16;
  const room = model.methods.map((method, index) => [method, longest - codeLengths[index]] as const);
  computeInts(model.methods, new Map(room.filter(([method]) => parts.has(method))), count);
  return { ...settled, ...encodeClass(facts.about(model)) };
}

function computeIntsAndSplitAgain(
  facts: TypeFacts,
  options: FitOptions,
  { attempts }: Settled,
  count: number,
): Settled {
  const copies = new Map(attempts.map(({ original }) => [original, { ...original }]));
  const methods = facts.model.methods.map((method) => copies.get(method) ?? method);
  // The longer code needs a few more sub-methods.
  computeInts(methods, new Map([...copies.values()].map((copy) => [copy, Infinity])), 1.25 * count + 16);
  return settle(facts.about({ ...facts.model, methods }), options);
}

function obstacleToCompanions(model: ClassModel, { companions, canJoinNest }: FitOptions): string | undefined {
  if (!companions) return 'build() can move code into companion classes, unless the companions option is off.';
  if (model.version < Version.NESTS) return `Companion classes need class version ${Version.NESTS} or later.`;
  if (canJoinNest || !findAttribute(model.attributes, 'NestHost')) return undefined;
  return 'A nested class can have companion classes only when it is built with its top-level class.';
}

function withCompanions(facts: TypeFacts, options: FitOptions, overfull: Settled): FittedClasses {
  // Code moves method by method, and never out of an initialiser, so long methods are cut small first.
  const small = {
    ...options,
    splitLength: Math.min(options.splitLength, JIT_LIMIT),
    initializerLength: Math.min(options.initializerLength, JIT_LIMIT),
  };
  const before = overfull.codeLengths.some((length) => length > JIT_LIMIT) ? settle(facts, small) : overfull;
  const main = facts.about(before.model);
  const distribution = distribute(main, new Set(before.attempts.flatMap(({ parts }) => parts)));
  const settled = distribution.models.map((model) => settle(main.about(model), options));
  return report(settled, options, { ...distribution, before });
}
