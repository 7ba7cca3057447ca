import { expect } from 'chai';
import { type MethodBuilder, Opcode, readClass } from 'classwright';
import { SHAPES } from '../../tools/shapes/index.js';
import { declare, mixed, Mixer, step, stepped } from '../../tools/shapes/shape.js';
import { classWith, INVOKEVIRTUAL, range, STRING } from '../support/building.js';
import { jvm } from '../support/jvm.js';

const opcodesOf = ({ code }) => [...code].map(({ opcode }) => opcode);
const methodsWith = (classes, opcode: number) =>
  readClass(classes[0].bytes).methods.filter((method) => opcodesOf(method).includes(opcode));

/** A method that must be partitioned, since its statements mix three locals, with something else in its middle. */
async function buildAround(emit: (method: MethodBuilder) => unknown, value: number) {
  const statements = range(9000);
  const { classes, diagnostics } = classWith('int', ['int'], (m) => {
    const mixer = new Mixer(m);
    const result = declare(m.push(0), 'int');
    for (const index of statements) {
      if (index === 300) {
        emit(m);
        m.setLocal(result);
      }
      mixer.statement(index);
    }
    mixer.pushResult().getLocal(result).add();
  }).build();
  expect(diagnostics).to.eql([]);
  expect(await jvm.run(classes, 'run', [5])).to.equal(`${(mixed(5, statements) + value) | 0}`);
  return classes;
}

describe('the choice of cuts in a long method', () => {
  it('needs no carrier for a deep expression, wherever its innermost part lies', async () => {
    for (const bytes of range(8).map((index) => 150_000 + 2700 * index)) {
      const { builder, expected } = SHAPES.rightDeep(bytes, {});
      const { classes } = builder.build();
      expect(methodsWith(classes, Opcode.NEWARRAY), `${bytes} bytes`).to.have.length(0);
      expect(await jvm.run(classes, 'run', [3])).to.equal(expected(3));
    }
  });

  it('keeps a loop whole and away from the carrier, though the rest is partitioned', async () => {
    const steps = range(900);
    const loop = (m: MethodBuilder) => {
      const [value, round] = [declare(m.push(1), 'int'), declare(m.push(0), 'int')];
      m.startLoop().getLocal(round).push(3).compare('<').loopWhile();
      steps.reduce(step, m.getLocal(value)).setLocal(value);
      m.incrementLocal(round, 1).completeLoop().getLocal(value);
    };
    const classes = await buildAround(loop, [...steps, ...steps, ...steps].reduce(stepped, 1));
    const [looping, ...others] = methodsWith(classes, Opcode.IF_ICMPGE);
    expect(others).to.have.length(0);
    expect(methodsWith(classes, Opcode.IASTORE)).to.not.have.length(0);
    expect(opcodesOf(looping)).to.not.include(Opcode.IASTORE);
  });

  it('moves a long stretch under a value that cannot be carried', async () => {
    const steps = range(3000);
    await buildAround(
      (m) => {
        // Without a hierarchy, nothing shows that a cast to this class would be allowed.
        m.callMethod(Opcode.INVOKESTATIC, 'java.time.Clock', 'systemUTC', 'java.time.Clock', 0);
        m.callMethod(INVOKEVIRTUAL, null, 'getZone', 'java.time.ZoneId', 0);
        steps.reduce(step, m.push(1)).swap();
        m.callMethod(INVOKEVIRTUAL, 'java.lang.Object', 'toString', STRING, 0);
        m.callMethod(INVOKEVIRTUAL, null, 'length', 'int', 0).add();
      },
      steps.reduce(stepped, 1) + 'Z'.length,
    );
  });
});
