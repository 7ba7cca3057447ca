// Shapes with handlers and monitors.
import { type MethodBuilder, Modifier, Opcode } from 'classwright';
import { declare, mixed, Mixer, type Shape, start, upTo } from './shape.js';

const FAILURE = 'java.lang.ArithmeticException';

/** Gives what emits a statement that throws if the argument is even. */
function failure(method: MethodBuilder): () => void {
  const divisor = declare(method.getParameter(0).push(1).bitAnd(), 'int');
  return () => void method.push(1).getLocal(divisor).divide().pop();
}

export const hugeTry: Shape = (bytes, options) => {
  const [builder, run] = start(options);
  const [mayFail, mixer] = [failure(run), new Mixer(run)];
  const statements = upTo(bytes / Mixer.STATEMENT_BYTES);
  const middle = statements.length >> 1;
  run.startTry();
  for (const index of statements) {
    if (index === middle) mayFail();
    mixer.statement(index);
  }
  run.startCatch(FAILURE).pop();
  mixer.statement(0);
  run.startFinally();
  mixer.statement(1);
  run.completeTry();
  mixer.pushResult().methodReturn().complete();
  return {
    builder,
    expected: (argument) =>
      `${mixed(argument, argument & 1 ? [...statements, 1] : [...statements.slice(0, middle), 0, 1])}`,
  };
};

export const manyTries: Shape = (bytes, options) => {
  const [builder, run] = start(options);
  const [mayFail, mixer] = [failure(run), new Mixer(run)];
  // Some of the bodies are short and some are longer than a part may be.
  const bodies: number[][] = [];
  for (let left = bytes / Mixer.STATEMENT_BYTES; left > 0; left -= bodies[bodies.length - 1].length + 2)
    bodies.push(upTo(bodies.length % 100 === 0 ? 1000 : 4));
  for (const body of bodies) {
    run.startTry();
    for (const index of body) mixer.statement(index);
    mayFail();
    run.startCatch(FAILURE).pop();
    mixer.statement(7);
    run.completeTry();
  }
  mixer.pushResult().methodReturn().complete();
  return {
    builder,
    expected: (argument) =>
      `${mixed(
        argument,
        bodies.flatMap((body) => (argument & 1 ? body : [...body, 7])),
      )}`,
  };
};

export const hugeSynchronized: Shape = (bytes, options) => {
  const [builder, run] = start(options, Modifier.PUBLIC, 'java.lang.String');
  const [mayFail, mixer] = [failure(run), new Mixer(run)];
  const holdsLock = (): MethodBuilder =>
    run.pushThis().callMethod(Opcode.INVOKESTATIC, 'java.lang.Thread', 'holdsLock', 'boolean', ['java.lang.Object']);
  const held = declare(run.push(false), 'boolean');
  const statements = upTo(bytes / Mixer.STATEMENT_BYTES);
  const middle = statements.length >> 1;
  run.startTry().pushThis().startSynchronized();
  for (const index of statements) {
    if (index === middle) {
      holdsLock().setLocal(held);
      mayFail();
    }
    mixer.statement(index);
  }
  run.completeSynchronized().startCatch(FAILURE).pop().completeTry();
  mixer.pushResult().push(' ').getLocal(held).push(' ');
  holdsLock().concat(5).methodReturn().complete();
  return {
    builder,
    expected: (argument) => `${mixed(argument, argument & 1 ? statements : statements.slice(0, middle))} true false`,
  };
};
