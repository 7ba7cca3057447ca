import { expect } from 'chai';
import { ClassBuilder, Modifier, Opcode } from 'classwright';
import {
  classWith,
  errorOf,
  expectRuns,
  inInvoke,
  INVOKEINTERFACE,
  INVOKESPECIAL,
  INVOKESTATIC,
  INVOKEVIRTUAL,
  INVOKING_BOOTSTRAP,
  OBJECT,
  PRIVATE,
  PUBLIC,
  range,
  SPLIT_LENGTHS,
  STATIC,
  STRING,
  WITH_JDK,
} from '../support/building.js';
import { jvm } from '../support/jvm.js';

const FUNCTION = { owner: 'java.util.function.Function', name: 'apply', returnType: OBJECT, parameterTypes: [OBJECT] };
const apply = (m) => m.callMethod(INVOKEINTERFACE, null, 'apply', OBJECT, [OBJECT]);

describe('dynamic features', () => {
  it('loads class, method type and method handle constants', async () => {
    const emit = (m) => {
      for (const constant of [
        { class: 'int[]' },
        { class: 'void' },
        { methodType: { returnType: 'int', parameterTypes: ['long'] } },
        { long: '5' },
        { float: '-0.0' },
        { double: 1.5 },
        7,
        8n,
      ])
        m.pushConstant(constant);
      m.pushConstant({
        methodHandle: { opcode: Opcode.GETSTATIC, owner: 'java.lang.Long', name: 'SIZE', type: 'int' },
      });
      m.callMethod(INVOKEVIRTUAL, null, 'invokeExact', 'int', 0).concat(9);
    };
    await expectRuns(STRING, [], emit, [['class [Ivoid(long)int5-0.01.57864']], WITH_JDK);
  });

  it('loads dynamic constants, also as arguments of one another', async () => {
    const method = INVOKING_BOOTSTRAP;
    const sum = {
      methodHandle: { owner: 'java.lang.Long', name: 'sum', returnType: 'long', parameterTypes: ['long', 'long'] },
    };
    const plus = (a, b) => ({ dynamic: { name: 'sum', type: 'long', bootstrap: { method, arguments: [sum, a, b] } } });
    await expectRuns('long', [], (m) => m.pushConstant(plus(plus(1n, 2n), 39n)), [[42]]);
  });

  it('calls through a bootstrap method', async () => {
    const parameterTypes = [inInvoke('MethodHandles$Lookup'), STRING, inInvoke('MethodType'), STRING, `${OBJECT}[]`];
    const method = {
      owner: inInvoke('StringConcatFactory'),
      name: 'makeConcatWithConstants',
      returnType: inInvoke('CallSite'),
      parameterTypes,
    };
    await expectRuns(
      STRING,
      ['long'],
      (m) => m.getParameter(0).callDynamic({ method, arguments: ['<\u0001\u0002', '>'] }, 'join', STRING, 1),
      [[5, '<5>']],
    );
  });

  it('makes lambdas of methods, method references and constructors', async () => {
    const emit = (m, builder) => {
      const body = builder.newMethodBuilder(PRIVATE | Modifier.STATIC, 'long', 'body', ['long', 'int']);
      body.getParameter(0).getParameter(1).shiftLeft().methodReturn().complete();
      apply(m.getParameter(0).pushLambda(FUNCTION, body).push(3).coerce(OBJECT));
      apply(
        m
          .pushLambda(FUNCTION, { opcode: INVOKEVIRTUAL, owner: STRING, name: 'length', returnType: 'int' })
          .push('abcd'),
      );
      apply(
        m
          .pushLambda(FUNCTION, {
            owner: 'java.lang.StringBuilder',
            name: '<init>',
            returnType: 'void',
            parameterTypes: [STRING],
          })
          .push('!'),
      );
      const own = builder.newMethodBuilder(PRIVATE, STRING, 'own', [STRING]).getParameter(0).methodReturn().complete();
      apply(m.pushNewStart('T').pushNewComplete(0).pushLambda(FUNCTION, own).push('?')).concat(4);
    };
    await expectRuns(STRING, ['long'], emit, [[5, '404!?']]);
  });

  it('joins more values than invokedynamic takes', async () => {
    const emit = (m) =>
      range(300)
        .reduce((_, index) => m.push(BigInt(index)), m)
        .concat(300);
    await expectRuns(STRING, [], emit, [[range(300).join('')]]);
  });

  it('has static, private and default methods in interfaces, and constructors that call others', async () => {
    for (const splitLength of SPLIT_LENGTHS) {
      const face = new ClassBuilder('Face', { modifiers: PUBLIC | Modifier.INTERFACE, splitLength });
      face.newMethodBuilder(STATIC, 'int', 'base').push(100).methodReturn().complete();
      const hidden = face.newMethodBuilder(PRIVATE, 'int', 'hidden').callMethod(INVOKESTATIC, 'Face', 'base', 'int', 0);
      range(20)
        .reduce((m) => m.push(1).add(), hidden)
        .methodReturn()
        .complete();
      face
        .newMethodBuilder(PUBLIC, 'int', 'size')
        .pushThis()
        .callMethod(INVOKESPECIAL, 'Face', 'hidden', 'int', 0)
        .methodReturn()
        .complete();
      const builder = new ClassBuilder('T', {
        superClass: 'java.util.concurrent.atomic.AtomicLong',
        interfaces: ['Face'],
        splitLength,
      });
      builder
        .newConstructorBuilder(PRIVATE, ['int'])
        .pushThis()
        .getParameter(0)
        .cast('long')
        .callSuper(1)
        .methodReturn()
        .complete();
      builder.newConstructorBuilder(PUBLIC).pushThis().pushByte(3).callThis(['int']).methodReturn().complete();
      const run = builder
        .newMethodBuilder(PUBLIC, STRING, 'run')
        .pushThis()
        .callMethod(INVOKESPECIAL, 'Face', 'size', 'int', 0, true);
      run.pushThis().concat(2).methodReturn().complete();
      expect(await jvm.run([...builder.build().classes, ...face.build().classes], 'run')).to.equal('1203');
    }
  });
});

describe('with a hierarchy', () => {
  const { hierarchy } = WITH_JDK;
  for (const [emit, message] of [
    [
      (m) => m.push('').callMethod(INVOKEVIRTUAL, null, 'lenght', 'int', 0),
      /has no method int lenght\(\); the nearest are int length\(\)/,
    ],
    [(m) => m.push('').push(1n).callMethod(INVOKEVIRTUAL, null, 'charAt', 'char', 1), /nearest are char charAt\(int\)/],
    [(m) => m.getStaticField('java.lang.System', 'out', OBJECT), /nearest are java.io.PrintStream out/],
    [(m) => m.callMethod(INVOKESTATIC, STRING, 'length', 'int', 0), /is not static/],
    [(m) => m.push('').getField(null, 'hash', 'int'), /not accessible/],
    [(m) => m.push(1).setStaticField('java.lang.Long', 'SIZE', 'int'), /is final/],
    [(m) => m.callMethod(INVOKESTATIC, 'java.lang.Strng', 'x', 'int', 0), /there is no class java.lang.Strng/],
    [
      (m) => m.pushNewStart('java.util.ArrayList').push('').pushNewComplete(1),
      /has no constructor <init>\(java.lang.String\)/,
    ],
    [
      (m) => m.pushNull('java.util.Queue').callMethod(INVOKEVIRTUAL, null, 'size', 'int', 0),
      /is an interface; use INVOKEINTERFACE/,
    ],
    [
      (m) => m.callMethod(INVOKESTATIC, 'T', 'rum', 'void', 0),
      /T has no method void rum\(\); the nearest are void run\(\)/,
    ],
    [(m) => m.pushNewStart('java.util.AbstractList'), /is abstract/],
    [
      () =>
        new ClassBuilder('U', { hierarchy, superClass: 'java.lang.Thread' }).newMethodBuilder(PUBLIC, 'void', 'join'),
      /is final in java.lang.Thread/,
    ],
  ] as const) {
    it(`refuses: ${message.source}`, () =>
      expect(errorOf(() => classWith('void', [], emit, { hierarchy }).build()).message).to.match(message));
  }

  it('lets a method be called before it is declared', async () => {
    const emit = (m, builder) => {
      m.callMethod(INVOKESTATIC, 'T', 'later', 'int', 0);
      builder.newMethodBuilder(STATIC, 'int', 'later').push(4).methodReturn().complete();
    };
    await expectRuns('int', [], emit, [[4]], { hierarchy });
  });
});
