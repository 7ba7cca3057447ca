import { expect } from 'chai';
import { verifyBytes } from '../../lib/verify/verify-bytes.js';
import { platform } from '../support/building.js';
import { type RawClass, rawClass } from './raw-class.js';

const passes = (from: string, to: string, name = 'run') => ({
  heading: `${name}(${from})${to}`,
  code: 'aload_0 | areturn',
});
const check = (spec: RawClass, options = {}) => {
  const { faults, undecided } = verifyBytes(rawClass(spec), options);
  return [...faults.map(({ message }) => message), ...undecided.map((each) => `${each.message}? ${each.missingClass}`)];
};

describe('the verifier, without some classes', () => {
  it('lists each open question once, where it first comes up', () => {
    const methods = [passes('Lp/A;', 'Lp/B;', 'first'), passes('Lp/A;', 'Lp/B;', 'second')];
    expect(verifyBytes(rawClass({ methods }))).to.eql({
      className: 'T',
      faults: [],
      undecided: [
        {
          method: 'first',
          descriptor: '(Lp/A;)Lp/B;',
          offset: 1,
          message: 'whether p.A is assignable to p.B',
          missingClass: 'p.B',
        },
      ],
    });
  });

  it('decides what no class could change', () => {
    expect(check({ methods: [passes('[[Lp/A;', '[Ljava/lang/Object;')] })).to.eql([]);
    expect(check({ methods: [passes('[Lp/A;', 'Lp/B;')] })).to.eql(['it needs p.B on the stack, but finds p.A[]']);
    expect(check({ methods: [passes('Ljava/lang/Object;', 'Ljava/lang/String;')] })[0]).to.match(
      /needs java.lang.String/,
    );
    const code = 'ldc text | invokevirtual java/lang/Object finalize ()V | return';
    expect(check({ methods: [{ code }] })[0]).to.match(/finalize is protected/);
  });

  it('takes siblings before the hierarchy, and counts a corrupt one as missing', async () => {
    const hierarchy = await platform();
    const spec = { methods: [passes('Ljava/util/Stack;', 'Ljava/util/Vector;')] };
    expect(check(spec, { hierarchy })).to.eql([]);
    expect(check(spec, { hierarchy, siblings: [rawClass({ name: 'java/util/Stack' })] })[0]).to.match(
      /needs java.util.Vector/,
    );
    const siblings = [rawClass({ name: 'A', superClass: 'B' }), rawClass({ name: 'C' }), new Uint8Array(3)];
    expect(check({ methods: [passes('LA;', 'LB;')] }, { siblings })).to.eql([]);
    expect(check({ methods: [passes('LA;', 'LC;')] }, { siblings })).to.eql(['whether A is assignable to C? B']);
  });

  it('finds a cycle of interfaces, and gets past one that the class is not in', () => {
    const extending = (name: string, other: string) => ({ name, flags: 0x601, interfaces: [other] });
    const siblings = [rawClass(extending('A', 'B')), rawClass(extending('B', 'A'))];
    expect(check(extending('A', 'B'), { siblings })).to.eql(['its supertypes form a cycle']);
    expect(check(extending('C', 'A'), { siblings })).to.eql([]);
  });

  it('leaves open what depends on missing supertypes', () => {
    const methods = [
      { heading: 'read(LBase;)V', code: 'aload_0 | getfield Base size I | return' },
      { heading: 'call()V', flags: 1, code: 'aload_0 | invokespecial Root run ()V | return' },
    ];
    expect(check({ superClass: 'Base', interfaces: ['Face'], methods })).to.eql([
      'whether it may extend Base? Base',
      'whether Face is an interface? Face',
      'whether Base.size is protected? Base',
      'whether Root is a superclass? Base',
    ]);
  });

  it('infers on past a meeting of missing classes', () => {
    const meet = (then: string) => ({
      version: 49,
      methods: [
        {
          heading: 'run([LA;[LB;)V',
          code: `aload_0 | dup | ifnull a | pop | aload_1 | a: | iconst_0 | aaload | ${then}`,
        },
      ],
    });
    expect(check(meet('monitorenter | return'))).to.eql([]);
    expect(check(meet('athrow'))).to.eql(['whether a supertype of A is assignable to java.lang.Throwable? A']);
    expect(check(meet('arraylength | return'))).to.eql(['it needs an array on the stack, but finds a supertype of A']);
  });

  it('checks the code of the chosen methods alone, and finds a fault in each', () => {
    const bytes = rawClass({
      methods: ['a', 'b', 'c'].map((name) => ({ heading: `${name}()V`, code: 'nop | athrow' })),
    });
    const { faults } = verifyBytes(bytes, { checksCode: (index) => index !== 1 });
    expect(faults.map(({ method, offset }) => `${method} ${offset}`)).to.eql(['a 1', 'c 1']);
  });
});
