// Shapes with uninitialised objects and final fields.
import { type ClassBuilder, type Field, type MethodBuilder, Modifier, Opcode } from 'classwright';
import { constantFor, mixed, Mixer, type Shape, start, STATIC, step, stepped, upTo } from './shape.js';

const HOLDER = 'java.util.concurrent.atomic.AtomicInteger';
const SAMPLE = 'shapes.Sample';

/** The argument is one expression, or else comes from statements that change several locals. */
function hugeArgument(isBeforeSuper: boolean, changesLocals: boolean): Shape {
  return (bytes, options) => {
    const [builder, run] = start(isBeforeSuper ? { ...options, superClass: HOLDER } : options);
    const method = isBeforeSuper ? builder.newConstructorBuilder(Modifier.PUBLIC, ['int']) : run;
    const mixer = new Mixer(method);
    const steps = upTo(bytes / (changesLocals ? Mixer.STATEMENT_BYTES : 7));
    if (isBeforeSuper) method.pushThis();
    else method.pushNewStart(HOLDER);
    if (changesLocals) {
      for (const index of steps) mixer.statement(index);
      mixer.pushResult();
    } else {
      steps.reduce(step, method.getParameter(0));
    }
    if (isBeforeSuper) {
      method.callSuper(1).methodReturn().complete();
      run.pushNewStart(SAMPLE).getParameter(0);
    }
    run.pushNewComplete(1).callMethod(Opcode.INVOKEVIRTUAL, HOLDER, 'get', 'int', 0).methodReturn().complete();
    return {
      builder,
      expected: (argument) => `${changesLocals ? mixed(argument, steps) : steps.reduce(stepped, argument)}`,
    };
  };
}

export const newExpression = hugeArgument(false, false);
export const newStatements = hugeArgument(false, true);
export const superExpression = hugeArgument(true, false);
export const superStatements = hugeArgument(true, true);

/** Assigns fields, each a value that starts from what `pushSeed` pushes. Gives the fields, and their hash by seed. */
function assignAll(
  builder: ClassBuilder,
  method: MethodBuilder,
  count: number,
  modifiers: number,
  bytes: number,
  pushSeed: () => MethodBuilder,
): [Field[], (seed: number) => string] {
  const stepsOf = (field: number): number[] => upTo(bytes / count / 7).map((index) => field + index);
  const fields = upTo(count).map((index) => builder.addField('int', `f${index}`, modifiers | Modifier.FINAL));
  fields.forEach((field, index) => stepsOf(index).reduce(step, pushSeed()).setField(field));
  method.methodReturn().complete();
  return [
    fields,
    (seed) =>
      `${upTo(count).reduce((hash, index) => (stepped(hash, index) + stepsOf(index).reduce(stepped, seed)) | 0, 0)}`,
  ];
}

function returnHash(method: MethodBuilder, fields: readonly Field[]): void {
  method.push(0);
  fields.forEach((field, index) => step(method, index).getField(field).add());
  method.methodReturn().complete();
}

export const finalFields: Shape = (bytes, options) => {
  const [builder, run] = start(options);
  const constructor = builder.newConstructorBuilder(Modifier.PUBLIC, ['int']).callSuper();
  const [fields, expected] = assignAll(builder, constructor, Math.min(3000, bytes / 20), Modifier.PRIVATE, bytes, () =>
    constructor.getParameter(0),
  );
  returnHash(builder.newMethodBuilder(Modifier.PUBLIC, 'int', 'hash'), fields);
  run
    .pushNewStart(SAMPLE)
    .getParameter(0)
    .pushNewComplete(1)
    .callMethod(Opcode.INVOKEVIRTUAL, null, 'hash', 'int', 0)
    .methodReturn()
    .complete();
  return { builder, expected };
};

function staticFinals(modifiers: number): Shape {
  return (bytes, options) => {
    const [builder, run] = start({ ...options, modifiers });
    const initializer = builder.newStaticInitializer();
    const [fields, hashOf] = assignAll(builder, initializer, Math.min(5000, bytes / 20), STATIC, bytes, () =>
      initializer.push(1),
    );
    returnHash(run, fields);
    return { builder, expected: () => hashOf(1) };
  };
}

export const classConstants = staticFinals(Modifier.PUBLIC);
export const interfaceConstants = staticFinals(Modifier.PUBLIC | Modifier.INTERFACE | Modifier.ABSTRACT);

/** Laid out as javac would, if it could. */
export const enumConstants: Shape = (bytes, options) => {
  const [builder, run] = start({ ...options, superClass: 'java.lang.Enum' }, STATIC, 'java.lang.String');
  const weight = builder.addField('int', 'weight', Modifier.PRIVATE | Modifier.FINAL);
  const constructor = builder.newConstructorBuilder(Modifier.PRIVATE, ['java.lang.String', 'int', 'int']);
  constructor
    .pushThis()
    .getParameter(0)
    .getParameter(1)
    .callSuper(2)
    .getParameter(2)
    .setField(weight)
    .methodReturn()
    .complete();
  const initializer = builder.newStaticInitializer();
  const count = Math.min(6000, Math.floor(bytes / 30));
  const steps = upTo((bytes / count - 27) / 7);
  const constants = upTo(count).map((index) => {
    const field = builder.addField(SAMPLE, `C${index}`, STATIC | Modifier.FINAL);
    initializer.pushNewStart(SAMPLE).push(`C${index}`).push(index);
    steps
      .reduce(step, initializer.push(constantFor(index)))
      .pushNewComplete(3)
      .setField(field);
    return field;
  });
  const values = builder.addField(`${SAMPLE}[]`, '$VALUES', Modifier.PRIVATE | Modifier.STATIC | Modifier.FINAL);
  initializer.pushNewArray(SAMPLE, constants.length);
  constants.forEach((field, index) => initializer.dup().getField(field).setArrayElement(index));
  initializer.setField(values).methodReturn().complete();
  run
    .getField(values)
    .getParameter(0)
    .push(0xfff)
    .bitAnd()
    .getArrayElement()
    .dup()
    .getField(null, 'weight', 'int')
    .concat(2)
    .methodReturn()
    .complete();
  return {
    builder,
    expected: (argument) => `C${argument & 0xfff}${steps.reduce(stepped, constantFor(argument & 0xfff))}`,
  };
};
