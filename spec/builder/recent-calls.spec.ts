// A call means what it would have meant in a fresh process, whatever was spelled the same before.
import { expect } from 'chai';
import { ClassBuilder, Modifier, readClass } from 'classwright';
import {
  classWith,
  errorOf,
  INVOKESTATIC,
  INVOKEVIRTUAL,
  OBJECT,
  STATIC,
  STRING,
  verifyingAfterEach,
} from '../support/building.js';

const voidClass = (emit, options = {}) => classWith('void', [], emit, options);

describe('a call that is spelled like an earlier one', () => {
  const verified = verifyingAfterEach();
  const calleesOf = (builder) =>
    [...readClass(verified(builder.getClassBytecode())).methods[0].code].flatMap((each) =>
      'member' in each ? [each.member] : [],
    );

  it('takes its owner and its parameters from its own stack', () => {
    const stacks = [
      ['p.A', STRING],
      ['p.A', OBJECT],
      ['p.B', STRING],
      ['p.A', STRING],
    ];
    const builder = voidClass((m) => {
      for (const [owner, type] of stacks)
        m.pushNull(owner).pushNull(type).callMethod(INVOKEVIRTUAL, null, 'f', 'void', 1);
    });
    expect(calleesOf(builder).map(({ owner, descriptor }) => [owner, descriptor])).to.eql(
      stacks.map(([owner, type]) => [owner.replace('.', '/'), `(L${type.replaceAll('.', '/')};)V`]),
    );
    const underflow = () => voidClass((m) => m.pushNull(STRING).callMethod(INVOKEVIRTUAL, null, 'f', 'void', 1));
    expect(errorOf(underflow).message).to.include('stack underflow');
  });

  it('finds that its owner is now an interface that is being built', () => {
    const call = (m) => m.callMethod(INVOKESTATIC, 'p.Later', 'f', 'void', 0);
    expect(calleesOf(voidClass(call))[0].kind).to.equal('method');
    const later = new ClassBuilder('p.Later', { modifiers: Modifier.PUBLIC | Modifier.INTERFACE });
    call(later.newMethodBuilder(STATIC, 'void', 'f'))
      .methodReturn()
      .complete();
    expect(calleesOf(later)[0].kind).to.equal('interfaceMethod');
    expect(calleesOf(voidClass(call))[0].kind).to.equal('method');
  });

  it('is not changed by an edit of an earlier model', () => {
    const call = (m) => m.callMethod(INVOKESTATIC, 'p.Edited', 'f', 'void', 0);
    const expected = calleesOf(voidClass(call));
    for (const change of [{ owner: 'B' }, { name: 'b' }, { descriptor: '()I' }, { kind: 'interfaceMethod' }]) {
      Object.assign(voidClass(call).getModel().methods[0].code.instructionAt(0).member, change);
      expect(calleesOf(voidClass(call))).to.eql(expected);
    }
  });

  it('is not changed by an edit of an earlier class constant', () => {
    const push = (m) => m.pushConstant({ class: 'p.Edited' }).pop();
    const constantOf = (builder) => builder.getModel().methods[0].code.instructionAt(0).constant;
    constantOf(voidClass(push)).name = 'B';
    expect(constantOf(voidClass(push)).name).to.equal('p/Edited');
  });

  it('is held to the version of its own class', () => {
    const call = (m) => m.callMethod(INVOKESTATIC, 'java.util.List', 'of', 'java.util.List', 0).pop();
    voidClass(call);
    expect(errorOf(() => voidClass(call, { version: 51 })).message).to.include('needs class version 52');
  });

  it('warns again of a class without its package', () => {
    const call = (m) => m.callMethod(INVOKESTATIC, 'System', 'gc', 'void', 0);
    for (const builder of [voidClass(call), voidClass(call)]) {
      const { classes, diagnostics } = builder.build();
      verified(classes[0].bytes);
      expect(diagnostics.map(({ limit }) => limit)).to.eql(['missing-class']);
    }
  });
});
