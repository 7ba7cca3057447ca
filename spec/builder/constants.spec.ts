import { expect } from 'chai';
import { ClassBuilder, LimitExceededError, Modifier, Opcode } from 'classwright';
import {
  classWith,
  errorOf,
  expectRuns,
  INVOKING_BOOTSTRAP,
  logger,
  OBJECT,
  PRIVATE,
  PUBLIC,
  range,
  STATIC,
  STRING,
  WITH_JDK,
} from '../support/building.js';
import { jvm } from '../support/jvm.js';

const DECIMAL = 'java.math.BigDecimal';
const decimal = (m, text, key?) => m.pushComputed(DECIMAL, (c) => c.push(text).pushNew(DECIMAL, 1), key);

describe('computed constants', () => {
  it('are made once and only when needed, whatever copies or shares them', async () => {
    const emit = (m, builder) => {
      const { log, pushLog } = logger(builder);
      const logged = (method, text, key?) => method.pushComputed('long', (c) => log(c, text).push(5n), key);
      const twice = builder.newMethodBuilder(STATIC, 'void', 'twice', ['boolean']);
      twice.startTry().getParameter(0).conditionalIf().methodReturn().completeConditional().startFinally();
      logged(logged(twice, 'a'), 'b', 'shared').add().pop().completeTry().methodReturn().complete();
      m.push(true).callStatic('T', 'twice', 1).push(false).callStatic('T', 'twice', 1);
      logged(m.push(false).conditionalIf(), 'never').pop().completeConditional();
      logged(m, 'unused', 'shared').pushComputed(OBJECT, (c) => logged(c, 'c').concat(1));
      pushLog(m).concat(3);
    };
    await expectRuns(STRING, [], emit, [['55abc']], WITH_JDK);
  });

  it('work in an interface and in its static initialiser', async () => {
    const builder = new ClassBuilder('T', { ...WITH_JDK, modifiers: PUBLIC | Modifier.INTERFACE });
    const field = builder.addField(DECIMAL, 'X', STATIC | Modifier.FINAL);
    decimal(builder.newStaticInitializer(), '1.5').setField(field).complete();
    decimal(builder.newMethodBuilder(STATIC, DECIMAL, 'run').getField(field), '2')
      .call('add', 1)
      .methodReturn()
      .complete();
    expect(await jvm.run(builder.build().classes, 'run')).to.equal('3.5');
  });

  it('are narrowed as a variable is', () =>
    expectRuns('int', [], (m) => m.pushComputed('byte', (c) => c.push(300)), [[44]]));

  it('can be 50,000 in one method', async () => {
    const emit = (m) =>
      range(50_000).forEach((index) => (index === 0 ? decimal(m, '0.5') : decimal(m, `${index}.5`).call('add', 1)));
    const { classes, diagnostics } = classWith(DECIMAL, [], emit, WITH_JDK).build();
    expect(diagnostics).to.eql([]);
    expect(await jvm.run(classes, 'run')).to.equal(`${50_000 ** 2 / 2}.0`);
  });

  it('leave no trace when their code is wrong', async () => {
    const emit = (m) => {
      expect(
        errorOf(() => m.pushComputed('int', (c) => c.callMethod(Opcode.INVOKESTATIC, 'T', 'nope', 'void', 0))).message,
      ).to.contain('must leave one value');
      expect(errorOf(() => m.pushComputed('int', (c) => c.push(''))).message).to.contain('must be int');
      expect(errorOf(() => m.pushComputed('int', 5)).message).to.contain('needs a function');
      decimal(m, '1', 'key');
      expect(errorOf(() => m.pushComputed('int', (c) => c.push(1), 'key')).message).to.contain(
        `has the type ${DECIMAL}`,
      );
    };
    await expectRuns(DECIMAL, [], emit, [[1]], WITH_JDK);
  });
});

describe('dynamic constants', () => {
  const method = INVOKING_BOOTSTRAP;
  const max = {
    methodHandle: { owner: 'java.lang.Math', name: 'max', returnType: 'int', parameterTypes: ['int', 'int'] },
  };
  const dynamic = (bootstrap) => ({ dynamic: { name: 'x', type: 'int', bootstrap } });
  const nested = (depth) =>
    range(depth).reduce((inner: unknown) => dynamic({ method, arguments: [max, inner, inner] }), 1);

  it('nest 256 deep, however many paths lead to each', async () => {
    await jvm.verify(classWith('int', [], (m) => m.pushConstant(nested(256))).build().classes);
    for (const depth of [257, 20_000])
      expect(errorOf(() => classWith('int', [], (m) => m.pushConstant(nested(depth)))).message).to.contain(
        'nest more than 256 deep',
      );
  });

  const raw = (m, constant) => m.instruction({ kind: 'constant', opcode: Opcode.LDC, constant });
  const member = { kind: 'method', owner: 'a/B', name: 'f', descriptor: '()V' };
  for (const [emit, message] of [
    [(m) => m.pushConstant(dynamic({ method })), 'is given 3 arguments'],
    [(m) => m.pushConstant(dynamic({ method, arguments: ['text'] })), 'cannot take a java.lang.String as argument 4'],
    [(m) => m.pushConstant(dynamic({ method: max.methodHandle })), 'Lookup first'],
    [(m) => m.callDynamic({ method, arguments: [max] }, 'f', 'int', 0), 'cannot take a java.lang.invoke.MethodType'],
    [
      (m) => m.pushConstant({ methodType: { returnType: 'int', parameterTypes: range(128).map(() => 'long') } }),
      'at most 255 words',
    ],
    [(m) => raw(m, { kind: 'methodType', descriptor: 'I' }), 'is not a method descriptor'],
    [(m) => raw(m, { kind: 'methodHandle', referenceKind: 9, member }), 'reference kind 9 cannot name the method f'],
    [(m) => raw(m, { kind: 'dynamic', name: 'x', descriptor: 'I' }), 'the bootstrap must be an object'],
  ] as const) {
    it(`are refused: ${message}`, () => {
      expect(errorOf(() => classWith('void', [], emit, WITH_JDK)).message).to.contain(message);
    });
  }
});

describe('hidden classes', () => {
  const options = { ...WITH_JDK, hidden: true };
  let definer;
  before(async () => {
    definer = await jvm.compile({
      Definer: `import java.lang.invoke.*; public class Definer { public static Object run(String base64) throws Exception {
        var data = java.util.List.of(new StringBuilder("live"), 40);
        var lookup = MethodHandles.lookup().defineHiddenClassWithClassData(java.util.Base64.getDecoder().decode(base64), data, true);
        return lookup.lookupClass().getMethod("run").invoke(null); } }`,
    });
  });

  it('get class data, computed constants and sub-methods', async () => {
    const emit = (m, builder) => {
      const field = builder.addField('int', 'count', PRIVATE);
      const count = builder.newMethodBuilder(PRIVATE, 'int', 'count');
      const self = count.declareLocal('T');
      count.pushThis().setLocal(self);
      range(30).forEach(() => count.getLocal(self).getField(field).push(1).add().setField(null, 'count'));
      count.getField(field).methodReturn().complete();
      m.pushClassData('java.lang.StringBuilder', 0).push('!').call('append', 1).pop();
      decimal(m.pushClassData('java.util.List').pushClassData('int', 1), '2.5').pushNew('T').call('count');
      m.push(4n).pushLambda('java.util.function.Supplier', {
        owner: STRING,
        name: 'valueOf',
        returnType: STRING,
        parameterTypes: ['long'],
      });
      m.call('get').concat(5);
    };
    for (const splitLength of [undefined, 200, 60]) {
      const { classes } = classWith(STRING, [], emit, { ...options, splitLength }).build();
      expect(await jvm.run(definer, 'run', [Buffer.from(classes[0].bytes).toString('base64')])).to.equal(
        '[live!, 40]402.5304',
      );
    }
  });

  for (const [emit, message, more] of [
    [(_, c) => c.addField('T', 'next', 0), 'The descriptor LT; names the class'],
    [(m) => m.pushNewArray('T', 1).pop(), 'An array type names the class'],
    [(m) => m.pushLambda('java.lang.Runnable', m).pop(), 'The class of a lambda cannot call void run()'],
    [(_, c) => c.newNestedClass('Inner'), 'cannot have nested classes'],
    [
      (m) => range(33_000).forEach((index) => m.push(`s${index}`).pop()),
      'cannot have companion classes',
      { splitLength: 65535 },
    ],
  ] as const) {
    it(`are refused: ${message}`, () => {
      const error = errorOf(() => classWith('void', [], emit, { ...options, ...more }).build());
      expect(error).to.be.instanceOf(LimitExceededError);
      expect(error.message).to.contain(message);
    });
  }

  it('alone have class data', () =>
    expect(errorOf(() => classWith(OBJECT, [], (m) => m.pushClassData(OBJECT))).message).to.contain('hidden: true'));
});
