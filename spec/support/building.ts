import { expect } from 'chai';
import {
  ClassBuilder,
  type ClassFile,
  type ClassOptions,
  type MethodBuilder,
  Modifier,
  Opcode,
  readClass,
} from 'classwright';
import { ClassPath } from 'classwright/node';
import { storedCodeOf } from '../../lib/classfile/read/stored-code.js';
import { jvm } from './jvm.js';

export const { PUBLIC, PRIVATE, PROTECTED, FINAL, ABSTRACT } = Modifier;
export const STATIC = PUBLIC | Modifier.STATIC;
export const { INVOKEVIRTUAL, INVOKESPECIAL, INVOKESTATIC, INVOKEINTERFACE } = Opcode;
export const [OBJECT, STRING] = ['java.lang.Object', 'java.lang.String'];

/** The default, and lengths at which almost any method is split. */
export const SPLIT_LENGTHS = [undefined, 24, 60];

let jdk: Promise<ClassPath>;

/** The JDK's classes, opened once for all tests. */
export const platform = () => (jdk ??= ClassPath.open());

/** The options of a class whose calls are looked up in the JDK. */
export const WITH_JDK = { hierarchy: await platform() };

export const inInvoke = (name: string) => `java.lang.invoke.${name}`;

/** The bootstrap method of a constant that a method handle computes. */
export const INVOKING_BOOTSTRAP = {
  owner: inInvoke('ConstantBootstraps'),
  name: 'invoke',
  returnType: OBJECT,
  parameterTypes: [
    inInvoke('MethodHandles$Lookup'),
    STRING,
    'java.lang.Class',
    inInvoke('MethodHandle'),
    `${OBJECT}[]`,
  ],
};

/** Pushes an object from the constructor that has no parameters, with no look-up. */
export const newOf = (method: MethodBuilder, type: string) => method.pushNewStart(type).pushNewComplete(0);

type Emit = (method: MethodBuilder, builder: ClassBuilder) => unknown;

/** A class `T` with a static method `run`, which returns what `emit` leaves unless it has returned already. */
export function classWith(returnType: string, parameters: string[], emit: Emit, options: ClassOptions = {}) {
  const builder = new ClassBuilder('T', options);
  const method = builder.newMethodBuilder(STATIC, returnType, 'run', parameters);
  emit(method, builder);
  if (method.isReachable) method.methodReturn();
  method.complete();
  return builder;
}

/** Runs such a class, split and unsplit. Each case has the arguments, and then the result as Java prints it. */
export async function expectRuns(
  returnType: string,
  parameters: string[],
  emit: Emit,
  cases: unknown[][],
  options: ClassOptions = {},
) {
  for (const splitLength of SPLIT_LENGTHS) {
    const { classes } = classWith(returnType, parameters, emit, { ...options, splitLength }).build();
    for (const row of cases) {
      const outcome = await jvm
        .run(classes, 'run', row.slice(0, -1))
        .catch((error) => (error.thrown?.endsWith('Exception') ? error.thrown : error.message));
      expect(outcome, `run(${row.slice(0, -1)}) at ${splitLength}`).to.equal(String(row.at(-1)));
    }
  }
}

/** Gives what adds a text to a log, and what pushes the log. */
export function logger(builder: ClassBuilder) {
  const field = builder.addField(STRING, 'log', STATIC, '');
  return {
    log: (method: MethodBuilder, text: string) => method.getField(field).push(text).concat(2).setField(field),
    pushLog: (method: MethodBuilder) => method.getField(field).push('').setField(field),
  };
}

/** Gives what passes a class file through, and has the JVM verify each one when its test ends. */
export function verifyingAfterEach() {
  const written: Uint8Array[] = [];
  afterEach(async () => {
    for (const bytes of written.splice(0))
      await jvm.verify([{ name: readClass(bytes).name.replaceAll('/', '.'), bytes }]);
  });
  return (bytes: Uint8Array) => (written.push(bytes), bytes);
}

export function codeLengths(classes: readonly ClassFile[]): number[] {
  return classes.flatMap(({ bytes }) => readClass(bytes).methods.map((method) => storedCodeOf(method)?.length ?? 0));
}

export const longestCode = (classes: readonly ClassFile[]) => codeLengths(classes).reduce((a, b) => Math.max(a, b));

export const range = (count: number) => Array.from({ length: count }, (_, index) => index);

/** The error with which something fails. It is an error if it does not. */
export function errorOf(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('expected an error');
}

export const rejectionOf = (promise: Promise<unknown>) =>
  promise.then(
    () => expect.fail('expected a rejection'),
    (error) => error,
  );
