import { expect } from 'chai';
import { ClassBuilder, type MethodBuilder, Opcode } from 'classwright';
import fc from 'fast-check';
import { step, stepped } from '../../tools/shapes/shape.js';
import {
  classWith,
  INVOKESTATIC,
  INVOKEVIRTUAL,
  longestCode,
  newOf,
  OBJECT,
  PUBLIC,
  range,
  rejectionOf,
  STATIC,
  STRING,
} from '../support/building.js';
import { jvm } from '../support/jvm.js';

// For each type of parameter: an argument, what makes an int of it, and that int.
const PARAMETERS = {
  int: [(m) => m.push(-7), (m) => m, -7],
  boolean: [(m) => m.push(true), (m) => m.cast('int'), 1],
  long: [(m) => m.push(5n), (m) => m.cast('int'), 5],
  double: [(m) => m.pushDouble(9.5), (m) => m.cast('int'), 9],
  [STRING]: [(m) => m.push('abc'), (m) => m.callMethod(INVOKEVIRTUAL, null, 'length', 'int', 0), 3],
  'long[]': [(m) => m.pushNewArray('long', 2), (m) => m.getArrayLength(), 2],
  T: [(m) => newOf(m, 'T'), (m) => m.isInstanceOf('T').cast('int'), 1],
} as const;

/** `work` has a statement for each of `uses`, which mixes the parameter with that index into a field. */
function mixing(types: string[], uses: number[], isStatic: boolean, splitLength: number) {
  const builder = new ClassBuilder('T', { splitLength });
  const sum = builder.addField('int', 'sum', isStatic ? STATIC : PUBLIC);
  const work = builder.newMethodBuilder(isStatic ? STATIC : PUBLIC, 'int', 'work', types);
  for (const index of uses)
    PARAMETERS[types[index]][1](work.getField(sum).push(31).multiply().getParameter(index)).add().setField(sum);
  work.getField(sum).methodReturn().complete();
  const run = builder.newMethodBuilder(STATIC, 'int', 'run');
  if (!isStatic) newOf(run, 'T');
  for (const type of types) PARAMETERS[type][0](run);
  run
    .callMethod(isStatic ? INVOKESTATIC : INVOKEVIRTUAL, 'T', 'work', 'int', types)
    .methodReturn()
    .complete();
  const expected = uses.reduce((value, index) => (Math.imul(value, 31) + PARAMETERS[types[index]][2]) | 0, 0);
  return { ...builder.build(), expected: `${expected}` };
}

const hashOf = (method: MethodBuilder) =>
  method.callMethod(INVOKESTATIC, 'java.util.Objects', 'hashCode', 'int', [OBJECT]).pop();

describe('a long run of statements', () => {
  it('means the same, whichever parameters each part needs', async () => {
    const types = fc.array(fc.constantFrom(...Object.keys(PARAMETERS)), { minLength: 1, maxLength: 30, size: 'max' });
    const uses = fc.array(fc.nat(), { minLength: 40, maxLength: 400, size: 'max' });
    const lengths = fc.integer({ min: 16, max: 200 });
    await fc.assert(
      fc.asyncProperty(types, uses, fc.nat(29), fc.boolean(), lengths, async (list, all, most, isStatic, length) => {
        const indexes = all.map((use) => use % Math.min(list.length, most + 1));
        const { classes, expected } = mixing(list, indexes, isStatic, length);
        expect(await jvm.run(classes, 'run')).to.equal(expected);
      }),
      { seed: 1, numRuns: 100 },
    );
  });

  it('becomes a tree of calls that take only what they use', async () => {
    const uses = range(3000).map((index) => (index < 1500 ? 1 : 2));
    const { classes, diagnostics, splits, expected } = mixing(['double', STRING, 'boolean'], uses, false, 100);
    expect(diagnostics).to.eql([]);
    expect(longestCode(classes)).to.be.at.most(100);
    expect(await jvm.run(classes, 'run')).to.equal(expected);
    const descriptors = new Set(splits[0].parts.map(({ descriptor }) => descriptor));
    expect([...descriptors]).to.have.members(['(Ljava/lang/String;)V', '(I)V', '(Ljava/lang/String;I)V']);
  });

  for (const [what, stepCount, fieldCount, options, warnings] of [
    ['for each', 220, 65_270, { splitLength: 3000 }, []],
    ['for each of the longest', 2300, 65_300, { companions: false }, ['split_length']],
  ] as const) {
    it(`is cut inside its statements if a part ${what} would overfill the pool`, async () => {
      const steps = range(stepCount);
      const emit = (m: MethodBuilder, builder: ClassBuilder) => {
        const sum = builder.addField('int', 'sum', STATIC);
        range(fieldCount).forEach((index) => builder.addField('int', `f${index}`, STATIC));
        range(100).forEach(() => steps.reduce(step, m.getField(sum)).setField(sum));
        m.getField(sum);
      };
      const { classes, diagnostics } = classWith('int', [], emit, options).build();
      expect([...new Set(diagnostics.map(({ limit }) => limit))]).to.eql(warnings);
      expect(classes).to.have.length(1);
      const expected = range(100).reduce((value) => steps.reduce(stepped, value), 0);
      expect(await jvm.run(classes, 'run')).to.equal(`${expected}`);
    });
  }

  it('keeps its lines and its marks', async () => {
    const emit = (m: MethodBuilder) => {
      for (const index of range(500)) {
        m.lineNumber(index + 1).startMark(index === 321 ? 'the one' : 'the others');
        m.push(1).getParameter(0).push(index).subtract().divide().pop().completeMark();
      }
    };
    const builder = classWith('void', ['int'], emit, { splitLength: 60 });
    const { classes, splits } = builder.build();
    const { trace } = await rejectionOf(jvm.run(classes, 'run', [321]));
    expect(trace[0]).to.match(/run_s\d+.*\b322\b/);
    const marked = builder.explain()[0].marks.find(({ name }) => name === 'the one');
    expect(marked.length).to.equal(8);
    expect(splits[0].parts.map(({ descriptor }) => descriptor)).to.include('(I)V');
  });

  for (const [name, emit] of Object.entries({
    'a lock': (m) => m.getParameter(0).instruction({ kind: 'simple', opcode: Opcode.MONITORENTER }),
    'a store': (m) => m.push('other').instruction({ kind: 'local', opcode: Opcode.ASTORE, slot: 0 }),
    'a value under it': (m) => m.push('kept'),
  })) {
    it(`means the same after ${name}`, async () => {
      const fill = (m: MethodBuilder) => {
        emit(m);
        range(200).forEach(() => hashOf(m.getParameter(0)));
        if (name === 'a lock') m.getParameter(0).instruction({ kind: 'simple', opcode: Opcode.MONITOREXIT });
        if (m.stackDepth === 0) m.getParameter(0);
      };
      const { classes } = classWith(STRING, [STRING], fill, { splitLength: 60 }).build();
      const expected = { 'a store': 'other', 'a value under it': 'kept' }[name] ?? 'given';
      expect(await jvm.run(classes, 'run', ['given'])).to.equal(expected);
    });
  }
});
