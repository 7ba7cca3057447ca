// Shapes without a jump.
import { Modifier, Opcode } from 'classwright';
import { constantFor, mixed, Mixer, type Shape, start, step, stepped, upTo } from './shape.js';

export const fieldStatements: Shape = (bytes, options) => {
  const [builder, run] = start(options, Modifier.PUBLIC);
  const sum = builder.addField('int', 'sum', Modifier.PRIVATE);
  const steps = upTo(bytes / 16);
  run.getParameter(0).setField(sum);
  for (const index of steps) step(run.getField(sum), index).setField(sum);
  run.getField(sum).methodReturn().complete();
  return { builder, expected: (argument) => `${steps.reduce(stepped, argument)}` };
};

export const mutableLocals: Shape = (bytes, options) => {
  const [builder, run] = start(options);
  const mixer = new Mixer(run);
  const statements = upTo(bytes / Mixer.STATEMENT_BYTES);
  for (const index of statements) mixer.statement(index);
  mixer.pushResult().methodReturn().complete();
  return { builder, expected: (argument) => `${mixed(argument, statements)}` };
};

export const leftDeep: Shape = (bytes, options) => {
  const [builder, run] = start(options);
  const steps = upTo(bytes / 7);
  steps.reduce(step, run.getParameter(0)).methodReturn().complete();
  return { builder, expected: (argument) => `${steps.reduce(stepped, argument)}` };
};

export const rightDeep: Shape = (bytes, options) => {
  const [builder, run] = start(options);
  const terms = upTo(bytes / 11);
  for (const index of terms) run.push(constantFor(index));
  run.getParameter(0);
  for (const index of terms) step(run, index).subtract();
  run.methodReturn().complete();
  const expected = (argument: number): number =>
    terms.reduce((value, index) => (constantFor(terms.length - 1 - index) - stepped(value, index)) | 0, argument);
  return { builder, expected: (argument) => `${expected(argument)}` };
};

/** At 200 KB its operand stack has 80,000 words. */
export const deepStack: Shape = (bytes, options) => {
  const [builder, run] = start(options);
  const terms = upTo(bytes / 5);
  for (const index of terms) run.pushLong(constantFor(index));
  run.getParameter(0).cast('long');
  terms.forEach(() => run.subtract());
  run.cast('int').methodReturn().complete();
  return {
    builder,
    expected: (argument) => `${terms.reduceRight((value, index) => (constantFor(index) - value) | 0, argument)}`,
  };
};

export const arrayLiteral: Shape = (bytes, options) => {
  const [builder, run] = start(options);
  const elements = upTo(bytes / 10);
  run.pushNewArray('int', elements.length);
  for (const index of elements) run.dup().push(constantFor(index)).getParameter(0).add().setArrayElement(index);
  run.callMethod(Opcode.INVOKESTATIC, 'java.util.Arrays', 'hashCode', 'int', 1).methodReturn().complete();
  return {
    builder,
    expected: (argument) => `${elements.reduce((hash, index) => (stepped(hash, index) + argument) | 0, 1)}`,
  };
};
