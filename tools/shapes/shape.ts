import { ClassBuilder, type ClassOptions, type Local, type MethodBuilder, Modifier } from 'classwright';

export const STATIC = Modifier.PUBLIC | Modifier.STATIC;

/** A class whose `run(int)` is hard to split, with what it must give, worked out in JavaScript. */
export interface Sample {
  readonly builder: ClassBuilder;
  expected(argument: number): string;
}

/** Makes a sample with about so many bytes of code in one method. */
export type Shape = (bytes: number, options: ClassOptions) => Sample;

export function start(
  options: ClassOptions,
  modifiers: number = STATIC,
  returnType = 'int',
): [ClassBuilder, MethodBuilder] {
  const builder = new ClassBuilder('shapes.Sample', { modifiers: Modifier.PUBLIC, ...options });
  return [builder, builder.newMethodBuilder(modifiers, returnType, 'run', ['int'])];
}

/** The numbers from 0 up to a count, which need not be whole. */
export function upTo(count: number): number[] {
  return Array.from({ length: Math.ceil(count) }, (_, index) => index);
}

/** A constant that looks random and always takes three bytes. */
export function constantFor(index: number): number {
  return 128 + ((index * 7919) % 30011);
}

/** `int → int`, in 7 bytes. Its result depends on the order of the steps. */
export function step(method: MethodBuilder, index: number): MethodBuilder {
  return method.push(31).multiply().push(constantFor(index)).add();
}

export function stepped(value: number, index: number): number {
  return (Math.imul(value, 31) + constantFor(index)) | 0;
}

export function declare(method: MethodBuilder, type: string): Local {
  const local = method.declareLocal(type);
  method.setLocal(local);
  return local;
}

/** Three locals that each statement mixes, so that no run of statements has just one result. */
export class Mixer {
  static readonly STATEMENT_BYTES = 9;
  private readonly method: MethodBuilder;
  private readonly small: Local;
  private readonly counter: Local;
  private readonly wide: Local;

  constructor(method: MethodBuilder) {
    this.method = method;
    this.small = method.getParameterLocal(0);
    this.counter = declare(method.push(0), 'int');
    this.wide = declare(method.push(1n), 'long');
  }

  statement(index: number): void {
    const { method, small, counter, wide } = this;
    if (index % 3 === 0) step(method.getLocal(small), index).getLocal(counter).bitXor().setLocal(small);
    else if (index % 3 === 1)
      method.getLocal(wide).push(33n).multiply().getLocal(small).cast('long').add().setLocal(wide);
    else method.incrementLocal(counter, constantFor(index));
  }

  /** `→ int` */
  pushResult(): MethodBuilder {
    return this.method.getLocal(this.wide).cast('int').getLocal(this.small).add().getLocal(this.counter).add();
  }
}

/** What a {@link Mixer} computes. Only the low half of its long matters. */
export function mixed(argument: number, statements: Iterable<number>): number {
  let [small, counter, wide] = [argument, 0, 1];
  for (const index of statements) {
    if (index % 3 === 0) small = stepped(small, index) ^ counter;
    else if (index % 3 === 1) wide = (Math.imul(wide, 33) + small) | 0;
    else counter = (counter + constantFor(index)) | 0;
  }
  return (wide + small + counter) | 0;
}
