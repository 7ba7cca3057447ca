import { isWide, TOP, type VerifierType } from './verifier-types.js';

const MOST_LISTED = 6;

/** The most values in a stack that has an object of its own for as long as its analysis lives. */
export const DEEPEST_KEPT = 32;

/** Types that lie one on top of the other in the deep part of some stacks. */
interface Run {
  readonly base: TypeStack;
  readonly types: VerifierType[];
  /** By depth, the stacks in this run that are the bases of other runs. */
  forks: Map<number, TypeStack> | undefined;
}

/**
 * The types on the operand stack, as an immutable linked list that shares its tail with the stacks below it.
 *
 * Equal stacks of up to {@link DEEPEST_KEPT} values are one object. A deeper stack can have millions of values, so its
 * objects are temporary, and {@link interned} puts the types of those that must last into arrays.
 */
export class TypeStack {
  readonly top: VerifierType;
  /** The number of values. */
  readonly depth: number;
  /** The same, but with a long or double counting as two, as in `max_stack`. */
  readonly words: number;
  // The stack below, or else the run that holds the top value.
  private readonly link: TypeStack | undefined;
  private readonly run: Run | undefined;
  // The first stack that was kept on top of this one.
  private firstAbove: TypeStack | undefined = undefined;
  // The stacks that were kept on top of `below` after this one. The first few form a list, which is quicker to search
  // than a map, and the rest go into a map at the end of that list.
  private siblings: TypeStack | Map<VerifierType, TypeStack> | undefined = undefined;

  /** With no arguments, a new empty stack. */
  constructor(top: VerifierType = TOP, depth = 0, words = 0, link?: TypeStack, run?: Run) {
    this.top = top;
    this.depth = depth;
    this.words = words;
    this.link = depth === 0 ? this : link;
    this.run = run;
  }

  /** The stack without its top value. For the empty stack, it is the empty stack again. */
  get below(): TypeStack {
    return this.link ?? this.belowInRun(this.run as Run);
  }

  push(type: VerifierType): TypeStack {
    if (this.depth >= DEEPEST_KEPT) return this.withTop(type, this);
    const first = this.firstAbove;
    if (first !== undefined && first.top === type) return first;
    return this.findAbove(type) ?? this.keepAbove(this.withTop(type, this));
  }

  pushAll(types: readonly VerifierType[]): TypeStack {
    return types.reduce((stack: TypeStack, type) => stack.push(type), this);
  }

  /** The stack without its top values. */
  drop(count: number): TypeStack {
    if (count === 0) return this;
    let stack = this.below;
    while (--count > 0) stack = stack.below;
    return stack;
  }

  /** The values above a depth, deepest first. */
  above(depth: number): VerifierType[] {
    const types = this.depth > depth ? [this.top] : [];
    for (let stack = this.below; stack.depth > depth; stack = stack.below) types.push(stack.top);
    return types.reverse();
  }

  /** An equal stack that takes little memory, and that {@link is} can compare with other such stacks. */
  interned(): TypeStack {
    if (this.isInterned) return this;
    let base = this.below;
    while (!base.isInterned) base = base.below;
    return this.above(base.depth).reduce((stack: TypeStack, type) => stack.pushInRun(type), base);
  }

  /** True only if the stacks are equal. For two that are {@link interned}, false only if they differ. */
  is(other: TypeStack): boolean {
    return this === other || (this.run !== undefined && this.run === other.run && this.depth === other.depth);
  }

  private get isInterned(): boolean {
    return this.depth <= DEEPEST_KEPT || this.run !== undefined;
  }

  private withTop(type: VerifierType, link: TypeStack | undefined, run?: Run): TypeStack {
    return new TypeStack(type, this.depth + 1, this.words + (isWide(type) ? 2 : 1), link, run);
  }

  private belowInRun(run: Run): TypeStack {
    const count = this.depth - 1 - run.base.depth;
    if (count === 0) return run.base;
    return new TypeStack(run.types[count - 1], this.depth - 1, this.words - (isWide(this.top) ? 2 : 1), undefined, run);
  }

  /** Continues this stack's run if that has the type next, or ends here. Otherwise the type starts another run. */
  private pushInRun(type: VerifierType): TypeStack {
    const { run, depth } = this;
    if (run === undefined) return this.startRun(type);
    if ((run.types[depth - run.base.depth] ??= type) === type) return this.withTop(type, undefined, run);
    const fork = (run.forks ??= new Map<number, TypeStack>()).get(depth) ?? this;
    run.forks.set(depth, fork);
    return fork.startRun(type);
  }

  private startRun(type: VerifierType): TypeStack {
    const known = this.findAbove(type);
    return known ?? this.keepAbove(this.withTop(type, undefined, { base: this, types: [type], forks: undefined }));
  }

  private findAbove(type: VerifierType): TypeStack | undefined {
    let above: TypeStack['siblings'] = this.firstAbove;
    while (above instanceof TypeStack && above.top !== type) above = above.siblings;
    return above === undefined || above instanceof TypeStack ? above : above.get(type);
  }

  private keepAbove(stack: TypeStack): TypeStack {
    let last = this.firstAbove;
    if (last === undefined) return (this.firstAbove = stack);
    let count = 0;
    for (; last.siblings instanceof TypeStack; last = last.siblings) count++;
    if (count < MOST_LISTED) last.siblings = stack;
    else last.siblings = (last.siblings ?? new Map<VerifierType, TypeStack>()).set(stack.top, stack);
    return stack;
  }
}
