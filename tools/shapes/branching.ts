// Shapes with conditionals, switches, loops and jumps.
import { type MethodBuilder, Opcode } from 'classwright';
import { constantFor, declare, mixed, Mixer, type Shape, start, STATIC, step, stepped, upTo } from './shape.js';

/** `→ boolean`: whether the argument is the key. A larger key is computed, to spare the constant pool. */
function isKey(method: MethodBuilder, key: number): MethodBuilder {
  method.getParameter(0);
  if (key >= 30000)
    method
      .push(30000)
      .push(Math.floor(key / 30000))
      .multiply()
      .subtract();
  return method.push(key % 30000).compare('==');
}

function chain(armsReturn: boolean): Shape {
  return (bytes, options) => {
    const [builder, run] = start(options);
    const arms = upTo(bytes / (armsReturn ? 16 : 20));
    for (const index of arms) {
      step(isKey(run, index).conditionalIf().getParameter(0), index);
      if (armsReturn) run.methodReturn();
      run.startElseCode();
    }
    run.push(-1);
    arms.forEach(() => run.completeConditional());
    run.methodReturn().complete();
    return { builder, expected: (argument) => `${argument in arms ? stepped(argument, argument) : -1}` };
  };
}

export const elseChain = chain(false);
export const elseChainWithReturns = chain(true);

export const earlyReturns: Shape = (bytes, options) => {
  const [builder, run] = start(options);
  const value = declare(run.push(0), 'int');
  const steps = upTo(bytes / 18);
  for (const index of steps) {
    step(run.getLocal(value), index).setLocal(value);
    isKey(run, index).conditionalIf().getLocal(value).methodReturn().completeConditional();
  }
  run.push(-1).methodReturn().complete();
  return {
    builder,
    expected: (argument) => `${argument in steps ? steps.slice(0, argument + 1).reduce(stepped, 0) : -1}`,
  };
};

/** Runs the body so many times, with the round's number on the stack at its start. */
function repeat(method: MethodBuilder, rounds: number, body: () => void): void {
  const round = declare(method.push(0), 'int');
  method.startLoop().getLocal(round).push(rounds).compare('<').loopWhile().getLocal(round);
  body();
  method.incrementLocal(round, 1).completeLoop();
}

const ROUNDS = 200_000;

export const switchInLoop: Shape = (bytes, options) => {
  const [builder, run] = start(options);
  const mixer = new Mixer(run);
  const keys = upTo(bytes / 40);
  const statementsOf = (key: number): number[] => (key in keys ? upTo(4).map((index) => key * 5 + index) : [0]);
  repeat(run, ROUNDS, () => {
    run
      .push(7919)
      .multiply()
      .push(keys.length + 1)
      .remainder()
      .startSwitch(keys);
    for (const key of [...keys, undefined]) {
      if (key === undefined) run.startDefaultCase();
      else run.startCase(key);
      for (const index of statementsOf(key ?? -1)) mixer.statement(index);
    }
    run.completeSwitch();
  });
  mixer.pushResult().methodReturn().complete();
  const statements = (): number[] => upTo(ROUNDS).flatMap((round) => statementsOf((round * 7919) % (keys.length + 1)));
  return { builder, expected: (argument) => `${mixed(argument, statements())}` };
};

/** Many keys and little code. A `spacing` of 1 makes a tableswitch. */
function hugeTable(spacing: number): Shape {
  return (bytes, options) => {
    const [builder, run] = start(options);
    const keys = upTo(bytes / (spacing === 1 ? 4 : 8)).map((index) => (index - 100) * spacing);
    const armOf = (key: number): number => constantFor(Math.abs(key) % 30011) % 17;
    const [labels, otherwise] = [upTo(17).map(() => run.newLabel()), run.newLabel()];
    run.getParameter(0).jumpSwitch(
      keys,
      keys.map((key) => labels[armOf(key)]),
      otherwise,
    );
    labels.forEach((label, arm) => run.placeLabel(label).push(arm).methodReturn());
    run.placeLabel(otherwise).push(-1).methodReturn().complete();
    return { builder, expected: (argument) => `${keys.includes(argument) ? armOf(argument) : -1}` };
  };
}

export const denseTable = hugeTable(1);
export const sparseTable = hugeTable(7);

const TYPES = ['int', 'long', 'float', 'double', 'java.lang.String', 'int[]'];

export const manyLocals: Shape = (bytes, options) => {
  const [builder, run] = start(options);
  // Each local holds a number below 2 ** 20, which every one of the types keeps exactly.
  const encode = (type: string): MethodBuilder => {
    run.push(0xfffff).bitAnd();
    if (type === 'java.lang.String') return run.callMethod(Opcode.INVOKESTATIC, type, 'valueOf', type, 1);
    return type === 'int[]'
      ? run.pushNewArray('int', 1).swap().callMethod(Opcode.INVOKESTATIC, 'shapes.Sample', 'fill', type, 2)
      : run.cast(type);
  };
  const decode = (type: string): MethodBuilder => {
    if (type === 'java.lang.String')
      return run.callMethod(Opcode.INVOKESTATIC, 'java.lang.Integer', 'parseInt', 'int', 1);
    return type === 'int[]' ? run.getArrayElement(0) : run.cast('int');
  };
  builder
    .newMethodBuilder(STATIC, 'int[]', 'fill', ['int[]', 'int'])
    .getParameter(0)
    .dup()
    .getParameter(1)
    .setArrayElement(0)
    .methodReturn()
    .complete();
  const typeOf = (index: number): string => TYPES[index % TYPES.length];
  const locals = upTo(300).map(
    (index) => (run.getParameter(0).push(index).add(), declare(encode(typeOf(index)), typeOf(index))),
  );
  const read = (index: number): MethodBuilder => (run.getLocal(locals[index]), decode(typeOf(index)));
  const statements = upTo(bytes / 22).map((index) => ({ index, from: constantFor(index) % 300, to: index % 300 }));
  repeat(run, 3, () => {
    run.pop();
    for (const { index, from, to } of statements) {
      step(read(from), index);
      encode(typeOf(to)).setLocal(locals[to]);
    }
  });
  run.push(0);
  for (const index of locals.keys()) {
    step(run, index);
    read(index).add();
  }
  run.methodReturn().complete();
  const expected = (argument: number): string => {
    const values = upTo(300).map((index) => (argument + index) & 0xfffff);
    for (const { index, from, to } of upTo(3).flatMap(() => statements))
      values[to] = stepped(values[from], index) & 0xfffff;
    return `${values.reduce((hash, value, index) => (stepped(hash, index) + value) | 0, 0)}`;
  };
  return { builder, expected };
};

export const irreducible: Shape = (bytes, options) => {
  const [builder, run] = start(options);
  const value = run.getParameterLocal(0);
  const [fuel, trail] = [declare(run.push(ROUNDS), 'int'), declare(run.push(0n), 'long')];
  const count = Math.ceil(bytes / 40);
  const successorsOf = (index: number): number[] => [
    (Math.imul(index + 1, 0x9e3779b1) >>> 4) % count,
    (index * 3 + 1) % count,
    (index + 1) % count,
  ];
  const [labels, end] = [upTo(count).map(() => run.newLabel()), run.newLabel()];
  labels.forEach((label, index) => {
    const [negative, odd] = successorsOf(index);
    step(run.placeLabel(label).getLocal(value), index).setLocal(value);
    run.getLocal(trail).getLocal(value).cast('long').add().setLocal(trail);
    run.incrementLocal(fuel, -1).getLocal(fuel).jump(end, Opcode.IFLE);
    run
      .getLocal(value)
      .jump(labels[negative], Opcode.IFLT)
      .getLocal(value)
      .push(64)
      .bitAnd()
      .jump(labels[odd], Opcode.IFNE);
  });
  run.jump(labels[0]).placeLabel(end).getLocal(trail).cast('int').methodReturn().complete();
  const expected = (argument: number): string => {
    let [current, sum] = [argument, 0];
    for (
      let left = ROUNDS, index = 0;
      left > 0;
      left--, index = successorsOf(index)[current < 0 ? 0 : current & 64 ? 1 : 2]
    ) {
      current = stepped(current, index);
      sum = (sum + current) | 0;
    }
    return `${sum}`;
  };
  return { builder, expected };
};
