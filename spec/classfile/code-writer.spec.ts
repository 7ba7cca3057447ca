import { expect } from 'chai';
import { classOf, fit, method } from '../support/assembly.js';
import { jvm, thrownBy } from '../support/jvm.js';

const run = (heading, source, args = [], rest = {}) =>
  jvm.run(fit(classOf([method(heading, source)], rest)).classes, 'run', args);

describe('code writer', () => {
  it('widens far jumps in both directions, and pads the switches that this moves', async () => {
    for (const nops of [32750, 32751, 32752, 32753, 32765, 40000]) {
      const source = `int 0 | istore 1 | loop: | iload 0 | ifeq done | iload 0 | switch odd 2=two 4=two
        two: | iinc 1 10 | odd: | ${'nop\n'.repeat(nops)} iinc 1 1 | iinc 0 -1 | iload 0 | ifge loop | done: | iload 1 | ireturn`;
      expect(await run('run(I)I', source, [5])).to.equal('25');
    }
  });

  it('drops unreachable code, with the handlers that cover only that', async () => {
    const source = 'catch a b c | int 1 | ireturn | a: | iadd | b: | c: | athrow | nop';
    expect(await run('run()I', source)).to.equal('1');
  });

  it('uses wide forms for high slots and large increments', async () => {
    const source =
      'iload 0 | istore 300 | iinc 300 1 | iinc 0 -1000 | iload 300 | iload 0 | iadd | i2l | lstore 4 | lload 4 | lreturn';
    expect(await run('run(I)J', source, [7])).to.equal('-985');
  });

  it('writes subroutines in old classes', async () => {
    const source =
      'jsr twice | jsr twice | iload 0 | ireturn | twice: | astore 1 | iload 0 | iload 0 | iadd | istore 0 | ret 1';
    expect(await run('run(I)I', source, [3], { version: 49 })).to.equal('12');
    expect(() => fit(classOf([method('run(I)I', source)]))).to.throw(/jsr and ret need a class version below 51/);
  });

  it('writes line numbers', async () => {
    const error = await thrownBy(run('run()V', 'line 3 | nop | line 8 | line 9 | aconst_null | athrow | line 10'));
    expect(error.trace[0]).to.equal('T.run:9');
  });
});
