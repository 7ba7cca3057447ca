import { expect } from 'chai';
import { ClassBuilder, Opcode, printClass } from 'classwright';
import {
  classWith,
  expectRuns,
  INVOKESTATIC,
  INVOKEVIRTUAL,
  logger,
  OBJECT,
  PUBLIC,
  range,
  SPLIT_LENGTHS,
  STRING,
} from '../support/building.js';
import { jvm, thrownBy } from '../support/jvm.js';

const FAILURE = 'java.lang.IllegalStateException';
const is = (m, value) => m.getParameter(0).push(value).compare('==').conditionalIf();
const fail = (m, type = FAILURE) => m.pushNewStart(type).pushNewComplete(0).throwException();
const set = (m, type, name?) => {
  const local = m.declareLocal(type, name);
  m.setLocal(local);
  return local;
};

describe('control flow', () => {
  it('short-circuits and and or', async () => {
    const emit = (m, builder) => {
      const { log, pushLog } = logger(builder);
      const test = (index) => log(m, 'abc'[index]).getParameter(index);
      test(0).startAnd();
      test(1).completeAnd().startOr();
      pushLog(test(2).completeOr()).concat(2);
    };
    const cases = range(8)
      .map((bits) => [4, 2, 1].map((bit) => (bits & bit) > 0))
      .map(([a, b, c]) => [a, b, c, `${(a && b) || c}a${a ? 'b' : ''}${a && b ? '' : 'c'}`]);
    await expectRuns(STRING, ['boolean', 'boolean', 'boolean'], emit, cases);
  });

  it('runs loops with steps, and named breaks and continues', async () => {
    const emit = (m) => {
      const [sum, i] = [set(m.push(0n), 'long'), set(m.push(0), 'int')];
      m.startLoop('outer').getLocal(i).getParameter(0).compare('<').loopWhile();
      const j = set(m.push(0), 'int');
      m.startLoop().incrementLocal(j, 1);
      m.getLocal(j).getLocal(i).compare('>').conditionalIf().continueLoop('outer').completeConditional();
      m.getLocal(j).push(3).compare('==').conditionalIf().continueLoop().completeConditional();
      m.getLocal(j).push(6).compare('==').conditionalIf().breakLoop().completeConditional();
      m.getLocal(sum).push(900n).compare('>').conditionalIf().breakLoop('outer').completeConditional();
      m.getLocal(sum).getLocal(i).getLocal(j).multiply().cast('long').add().setLocal(sum).completeLoop();
      m.incrementLocal(i, 100_000)
        .incrementLocal(i, -99_999)
        .startLoopStep()
        .incrementLocal(i, 1)
        .completeLoop()
        .getLocal(sum);
    };
    const expected = (limit) => {
      let sum = 0;
      outer: for (let i = 0; i < limit; i++) {
        for (let j = 1; j !== 6 || j > i; j++) {
          if (j > i) continue outer;
          if (j === 3) continue;
          if (sum > 900) break outer;
          sum += i * j;
        }
        i++;
      }
      return sum;
    };
    await expectRuns(
      'long',
      ['int'],
      emit,
      [0, 4, 11, 50].map((limit) => [limit, expected(limit)]),
    );
  });

  it('switches on ints, with a table only where they are dense', async () => {
    for (const [keys, mnemonic] of [
      [[3, 1, 2, 5], 'tableswitch'],
      [[2 ** 31 - 1, -(2 ** 31), 0, 7], 'lookupswitch'],
    ] as const) {
      const emit = (m) => {
        m.getParameter(0).startSwitch(keys).startCase(keys[0], keys[3]).push('ends').startDefaultCase().push('other');
        m.startCase(keys[1]).push('second').startCase(keys[2]).push('early').methodReturn().completeSwitch();
      };
      await expectRuns(STRING, ['int'], emit, [
        [keys[0], 'ends'],
        [keys[1], 'second'],
        [keys[2], 'early'],
        [keys[3], 'ends'],
        [4, 'other'],
      ]);
      expect(printClass(classWith(STRING, ['int'], emit).getModel())).to.contain(mnemonic);
    }
  });

  it('switches on strings whose hashes collide, and on chars', async () => {
    const keys = ['Aa', 'BB', '', '\ud800'];
    const emit = (m) =>
      keys
        .reduce((_, key, index) => m.startCase(key).pop().push(index), m.push(-1).getParameter(0).startSwitch(keys))
        .completeSwitch();
    await expectRuns('int', [STRING], emit, [
      ['Aa', 0],
      ['BB', 1],
      ['', 2],
      ['C#', -1],
      [null, 'java.lang.NullPointerException'],
    ]);
    await expectRuns(
      'int',
      ['char'],
      (m) => m.getParameter(0).startSwitch(['x']).startCase('x').push(1).startDefaultCase().push(0).completeSwitch(),
      [
        ['x', 1],
        ['y', 0],
      ],
    );
  });

  it('follows labels into the middle of a loop, with values on the stack', async () => {
    const emit = (m) => {
      const [double, add, end] = [m.newLabel(['int']), m.newLabel(), m.newLabel()];
      m.push(1).getParameter(0).jumpSwitch([0], [end], add);
      m.placeLabel(double).push(2).multiply().placeLabel(add).getParameter(0).add();
      m.dup().push(50).jump(double, Opcode.IF_ICMPLT).dup().push(100).compare('>').jumpIf(end).negate().placeLabel(end);
      expect(end.isPlaced).to.equal(true);
    };
    await expectRuns('int', ['int'], emit, [
      [0, 1],
      [1, -95],
      [200, 201],
    ]);
  });

  it('runs finally on every way out', async () => {
    const emit = (m, builder) => {
      const { log, pushLog } = logger(builder);
      const way = builder.newMethodBuilder(9, 'long', 'way', ['int']);
      const round = set(way.push(0), 'int');
      way.startTry().startLoop().incrementLocal(round, 1).getLocal(round).push(3).compare('<').loopWhile().startTry();
      is(way, 1).push(7n).methodReturn().completeConditional();
      is(way, 2).breakLoop().completeConditional();
      is(way, 3).continueLoop().completeConditional();
      fail(is(way, 4)).completeConditional();
      fail(is(way, 5), 'java.lang.Error').completeConditional();
      log(log(way, 't').startCatch(FAILURE, 'java.io.IOException').pop(), 'c');
      log(way.startFinally(), 'f');
      is(way, 6).push(8n).methodReturn().completeConditional().completeTry().completeLoop();
      log(way.startCatch('java.lang.Error').pop(), 'C');
      log(way.startFinally(), 'F').completeTry().push(0n).methodReturn().complete();
      pushLog(m.getParameter(0).callMethod(INVOKESTATIC, 'T', 'way', 'long', 1)).concat(2);
    };
    await expectRuns(
      STRING,
      ['int'],
      emit,
      ['0tftfF', '7fF', '0fF', '0ffF', '0cfcfF', '0fCF', '8tfF'].map((log, way) => [way, log]),
    );
  });

  it('gives a try a value', async () => {
    const emit = (m) => {
      m.startTry()
        .pushDouble(1)
        .push(6)
        .getParameter(0)
        .divide()
        .cast('double')
        .add()
        .startCatch('java.lang.ArithmeticException')
        .pop()
        .pushDouble(-1);
      set(m.startFinally().push(5n), 'long');
      m.completeTry();
    };
    await expectRuns('double', ['int'], emit, [
      [2, '4.0'],
      [0, '-1.0'],
    ]);
  });

  it('releases a monitor on every way out', async () => {
    const emit = (m, builder) => {
      const holds = (each) =>
        each.push('lock').callMethod(INVOKESTATIC, 'java.lang.Thread', 'holdsLock', 'boolean', [OBJECT]);
      const way = builder
        .newMethodBuilder(9, 'boolean', 'way', ['int'])
        .startTry()
        .startLoop()
        .push('lock')
        .startSynchronized();
      holds(is(way, 0)).methodReturn().completeConditional();
      fail(is(way, 1)).completeConditional();
      is(way, 2).breakLoop().completeConditional().completeSynchronized().breakLoop().completeLoop();
      holds(way.startCatch(FAILURE).pop().completeTry()).methodReturn().complete();
      holds(m.getParameter(0).callMethod(INVOKESTATIC, 'T', 'way', 'boolean', 1)).concat(2);
    };
    await expectRuns(
      STRING,
      ['int'],
      emit,
      range(4).map((way) => [way, `${way === 0}false`]),
    );
  });

  it('reuses the slots of a scope, and names variables for debuggers', async () => {
    const slots = [];
    const emit = (m) => {
      const parameter = m.getParameterLocal(0, 'input');
      for (const [type, name] of [
        ['long', 'first'],
        ['byte', 'second'],
      ]) {
        const local = set(
          m
            .startScope()
            .getLocal(parameter)
            .push(100)
            .add()
            .cast(type === 'long' ? type : 'int'),
          type,
          name,
        );
        slots.push(local.slot);
        m.getLocal(local).cast('int').setLocal(parameter).completeScope();
      }
      m.getLocal(parameter);
    };
    await expectRuns('int', ['int'], emit, [[1, 201 - 256]]);
    expect(new Set(slots)).to.eql(new Set([1]));
    expect(
      classWith('int', ['int'], emit)
        .getModel()
        .methods[0].code.localVariables.map(({ name }) => name),
    ).to.have.members(['input', 'first', 'second']);
  });

  it('types a local by its declaration where classes meet, with no hierarchy', async () => {
    const emit = (m) => {
      const number = m.declareLocal('java.lang.Number');
      is(m, 0)
        .push(1)
        .coerce(OBJECT)
        .setLocal(number)
        .startElseCode()
        .pushDouble(2.5)
        .coerce(OBJECT)
        .setLocal(number)
        .completeConditional();
      m.getLocal(number).callMethod(INVOKEVIRTUAL, null, 'intValue', 'int', 0);
    };
    await expectRuns('int', ['int'], emit, [
      [0, 1],
      [1, 2],
    ]);
  });

  it('drops dead code', async () => {
    const builder = classWith('int', [], (m) => m.push(1).methodReturn().push('dead').pop().push(2).methodReturn());
    expect(Buffer.from(builder.getClassBytecode()).includes('dead')).to.equal(false);
    expect(await jvm.run(builder.build().classes, 'run')).to.equal('1');
  });

  it('puts line numbers into stack traces', async () => {
    for (const splitLength of SPLIT_LENGTHS) {
      const builder = new ClassBuilder('T', { splitLength }).setSourceFile('T.q');
      const m = builder.newMethodBuilder(PUBLIC, 'void', 'run', ['int']);
      for (const line of range(40))
        m.lineNumber(line + 1)
          .push(1)
          .getParameter(0)
          .push(line)
          .subtract()
          .divide()
          .pop();
      const { trace } = await thrownBy(jvm.run((m.methodReturn().complete(), builder.build().classes), 'run', [28]));
      expect(trace[0]).to.match(/^T\.run(_s\d+)?:29$/);
    }
  });
});
