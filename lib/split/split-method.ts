// One method from start to finish: what `MethodSplitter` plans is measured here, and planned again if it is too long.
import { TypeFlow } from '../analysis/type-flow.js';
import { CodeLayout } from '../classfile/write/code-layout.js';
import { JIT_LIMIT, MAX_U2 } from '../jvm/limits.js';
import type { MethodWithCode } from '../model/class-model.js';
import { addHandlerStubs } from './emit/handler-stubs.js';
import { spareAnalysis } from './emit/straight-code.js';
import { SubMethods, type Surroundings } from './emit/sub-methods.js';
import { Hindrances } from './hindrances.js';
import type { Lengths } from './lengths.js';
import { MethodSplitter, type Outcome, type Tactics } from './method-splitter.js';
import { inlineSubroutines } from './prepare/subroutines.js';
import { MOST_REMEASURES } from './thresholds.js';
import { LoadedClasses } from './types/loaded-classes.js';

export interface Job extends Pick<Tactics, 'castsElements'> {
  readonly flow: TypeFlow;
  /** Its bytes of code. */
  readonly length: number;
  readonly lengths: Lengths;
  readonly around: Omit<Surroundings, 'canName'>;
  /** The classes that the methods of the class name. */
  readonly inSignatures: ReadonlySet<string>;
  /** Whether every class that the code names is taken to be there at run time. */
  readonly assumesClasses: boolean;
  /** Whether it will be, if this job misses its target. */
  readonly mayAssumeClasses: boolean;
}

export interface Result extends Outcome {
  readonly hindrances: Hindrances;
}

export function splitMethod(job: Job): Result {
  const { graph, facts, code } = job.flow;
  const inlined = graph.hasSubroutines ? inlineSubroutines(job.flow) : code;
  if (inlined === undefined) return unchanged(job, Object.assign(new Hindrances(), { hasTangledSubroutines: true }));
  const flow = inlined === code ? job.flow : new TypeFlow({ ...graph.method, code: inlined }, facts);
  const loaded = new LoadedClasses(flow, job.inSignatures, job.assumesClasses);
  const subMethods = new SubMethods({ ...job.around, canName: (name) => loaded.canName(name) }, graph.method);
  const { target } = job.lengths;
  const tactics = { castsElements: job.castsElements, yieldsToTypes: job.mayAssumeClasses && !job.assumesClasses };
  for (let { lengths } = job, tries = 0; ; tries++) {
    const splitter = new MethodSplitter(flow, subMethods, loaded, lengths, tactics);
    const outcome = splitter.split(job.length);
    // Preparing alone can bring a method under a limit.
    const hasGained = [target, MAX_U2].some((limit) => outcome.length <= limit && job.length > limit);
    if (outcome.parts.length === 0 && !hasGained) return unchanged(job, splitter.hindrances);
    const length = finish(graph.className, { ...graph.method, code: outcome.code });
    const longest = outcome.parts.reduce((most, part) => Math.max(most, finish(graph.className, part)), 0);
    const [hostExcess, partExcess] = [outcome.length <= target ? length - target : 0, longest - target];
    if ((hostExcess <= 0 && partExcess <= 0) || tries === MOST_REMEASURES)
      return { ...outcome, length, hindrances: splitter.hindrances };
    const lessBy = (bytes: number, excess: number): number => Math.max(1, bytes - 2 * Math.max(0, excess));
    const smaller = lessBy(lengths.target, hostExcess);
    lengths = { ...lengths, target: smaller, budget: Math.min(smaller, lessBy(lengths.budget, partExcess)) };
  }
}

function unchanged({ flow, length }: Job, hindrances: Hindrances): Result {
  return { code: flow.code, parts: [], length, stackWords: 0, carried: new Map(), hindrances };
}

/** Readies a new method for the writer and the JIT, and gives an upper bound of its bytes. */
function finish(className: string, method: MethodWithCode): number {
  const length = spareAnalysis(method) ?? new CodeLayout(method.code).length;
  if (length > JIT_LIMIT || method.code.handlers.length === 0) return length;
  addHandlerStubs(className, method);
  return new CodeLayout(method.code).length;
}
