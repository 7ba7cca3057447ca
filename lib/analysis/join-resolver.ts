import { arrayClassOf, dimensionsOf, dottedName, elementClassOf, OBJECT } from '../jvm/descriptors.js';
import { UndecidedTypeError } from '../jvm/errors.js';
import type { FlowGraph } from './flow-graph.js';
import type { TypeFacts } from './type-facts.js';
import { Join, NULL } from './verifier-types.js';

const SEVERAL = Symbol('several classes, with no known common one');

/** What reaches a join: nothing but null (undefined), one class, or several. */
type Summary = string | typeof SEVERAL | undefined;

/**
 * Gives each join a class. In order of preference: the only class that reaches it; `Object`, if no use needs more;
 * its hint; the hierarchy's common superclass; the class that its uses need. Nothing is guessed.
 */
export class JoinResolver {
  private readonly graph: FlowGraph;
  private readonly facts: TypeFacts;
  private readonly joins: readonly Join[];
  private readonly users = new Map<Join, Join[]>();
  private readonly soleClasses: Map<Join, Summary>;
  private commonClasses: Map<Join, Summary> | undefined = undefined;
  private readonly resolved = new Map<Join, string | number>();

  constructor(graph: FlowGraph, facts: TypeFacts, joins: readonly Join[]) {
    this.graph = graph;
    this.facts = facts;
    this.joins = joins;
    for (const join of joins) this.users.set(join, []);
    for (const join of joins) {
      for (const input of join.inputs) if (input instanceof Join) this.users.get(input)?.push(join);
    }
    this.soleClasses = this.flowForward(
      () => undefined,
      () => undefined,
    );
    this.flowNeedsBack();
  }

  /** A class name, or NULL. */
  resolve(join: Join): string | number {
    let type = this.resolved.get(join);
    if (type === undefined) this.resolved.set(join, (type = this.choose(join)));
    return type;
  }

  private choose(join: Join): string | number {
    const sole = this.soleClasses.get(join);
    if (sole !== SEVERAL) return sole ?? NULL;
    if (join.array !== undefined) return elementClassOf(this.resolve(join.array) as string) ?? OBJECT;
    if (join.needs.size === 0) return OBJECT;
    this.commonClasses ??= this.flowForward(
      (a, b) => this.facts.commonSuperclass(a, b),
      (each) => this.hintFor(each),
    );
    const common = this.commonClasses.get(join);
    if (typeof common === 'string') return common;
    const needs = [...join.needs];
    const narrowest = needs.find((need) => needs.every((other) => this.facts.isKnownAssignable(need, other)));
    if (narrowest === undefined) throw this.undecided(join);
    return narrowest;
  }

  private hintFor(join: Join): string | undefined {
    return this.soleClasses.get(join) === SEVERAL && join.needs.size > 0 ? join.hint() : undefined;
  }

  private flowForward(
    unite: (a: string, b: string) => string | undefined,
    fixedClassOf: (join: Join) => string | undefined,
  ): Map<Join, Summary> {
    const summaries = new Map<Join, Summary>();
    const fixed = new Set<Join>();
    const changed: Join[] = [];
    const offer = (join: Join, offered: Summary): void => {
      const old = summaries.get(join);
      if (offered === undefined || offered === old || old === SEVERAL || fixed.has(join)) return;
      const united = old === undefined || offered === SEVERAL ? offered : (unite(old, offered) ?? SEVERAL);
      if (united === old) return;
      summaries.set(join, united);
      changed.push(join);
    };
    for (const join of this.joins) {
      offer(join, fixedClassOf(join));
      if (summaries.has(join)) fixed.add(join);
      for (const input of join.inputs) if (typeof input === 'string') offer(join, input);
    }
    for (const join of changed) {
      const summary = summaries.get(join);
      for (const user of this.users.get(join) ?? []) offer(user, summary);
      if (join.element) offer(join.element, typeof summary === 'string' ? elementClassOf(summary) : summary);
    }
    return summaries;
  }

  /** A value must also suit every join that it flows into. */
  private flowNeedsBack(): void {
    const pending = this.joins.flatMap((join) => [...join.needs].map((need): [Join, string] => [join, need]));
    const demand = (join: Join, need: string): void => {
      if (join.needs.has(need) || need === OBJECT || dimensionsOf(need) > 255) return;
      if (this.soleClasses.get(join) !== SEVERAL) return;
      join.needs.add(need);
      pending.push([join, need]);
    };
    for (const [join, need] of pending) {
      if (join.array !== undefined) demand(join.array, arrayClassOf(need));
      for (const input of join.inputs) if (input instanceof Join) demand(input, this.hintFor(join) ?? need);
    }
  }

  private undecided(join: Join): UndecidedTypeError {
    const reached = new Set<string | Join>([join]);
    for (const each of reached) if (each instanceof Join) each.inputs.forEach((input) => reached.add(input));
    const classNames = [...reached].filter((each) => typeof each === 'string').map(dottedName);
    const { missingClass } = this.facts;
    const remedy = missingClass
      ? `The hierarchy lacks ${missingClass}; add it to the class path.`
      : 'Pass the hierarchy option (--class-path on the command line), or cast the values to one type.';
    const problem =
      `${classNames.slice(0, 8).join(' and ')} meet here and are then used as ` +
      `${[...join.needs].slice(0, 8).map(dottedName).join(' and as ')}, so their frame type is undecided. ${remedy}`;
    return new UndecidedTypeError(problem, this.graph.placeOf(join.position), classNames);
  }
}
