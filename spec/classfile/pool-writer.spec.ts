import { expect } from 'chai';
import { ClassBuilder, CodeChunk, Opcode, readClass, writeClass } from 'classwright';
import { sourceOf } from '../../lib/classfile/read/class-reader.js';
import { range, verifyingAfterEach } from '../support/building.js';

const poolCountOf = (bytes) => sourceOf(readClass(bytes)).pool.offsets.length;
const membersIn = (bytes) =>
  [...readClass(bytes).methods[0].code].flatMap((each) => ('member' in each ? [each.member] : []));

/** A class that calls a static method of each name twice. */
function calling(names) {
  const builder = new ClassBuilder('T', { splitLength: 65535 });
  const method = builder.newMethodBuilder(9, 'void', 'run');
  for (const name of [...names, ...names]) method.callMethod(Opcode.INVOKESTATIC, 'Other', name, 'void', 0);
  method.methodReturn().complete();
  return builder;
}

describe('the constant pool', () => {
  const verified = verifyingAfterEach();
  const usual = ['a', 'é', '\0', 'abc', 'abcd', 'abcde'];

  it('is the same whatever was written before, even a class that filled the table of symbols', () => {
    const first = verified(calling(usual).getClassBytecode());
    expect(membersIn(first).map(({ name }) => name)).to.deep.equal([...usual, ...usual]);
    const many = range(9000).map((index) => `method${index}`);
    const large = verified(calling(many).getClassBytecode());
    // A text, a name and type, and a reference for each.
    expect(poolCountOf(large) - poolCountOf(first)).to.equal(3 * (many.length - usual.length));
    expect(Buffer.compare(calling(many).getClassBytecode(), large)).to.equal(0);
    expect(calling(usual).getClassBytecode()).to.deep.equal(first);
  });

  it('is not disturbed by a class that is written in the middle of its own', () => {
    const withAttribute = (meanwhile) => {
      const codec = { name: 'Note', read: () => 0, write: (out) => (meanwhile(), out.text('abc')) };
      return verified(calling(usual).addAttribute({ kind: 'Custom', codec, value: 0 }).getClassBytecode());
    };
    expect(withAttribute(() => verified(calling(usual.toReversed()).getClassBytecode()))).to.deep.equal(
      withAttribute(() => 0),
    );
  });

  it('follows a member that is changed between two classes', () => {
    const member = { kind: 'method' as const, owner: 'A', name: 'a', descriptor: '()V' };
    const model = calling([]).getModel();
    const code = (model.methods[0].code = new CodeChunk());
    code.add({ kind: 'method', opcode: Opcode.INVOKESTATIC, member });
    code.add({ kind: 'simple', opcode: Opcode.RETURN });
    for (const change of [{}, { owner: 'B' }, { name: 'b' }, { descriptor: '()I' }, { kind: 'interfaceMethod' }]) {
      Object.assign(member, change);
      expect(membersIn(verified(writeClass(model)))).to.deep.equal([member]);
    }
  });

  it('of a class that was read gains no second copy of a text, however alike the texts are', () => {
    const builder = new ClassBuilder('T');
    const padding = 'x'.repeat(40);
    for (const index of range(500)) builder.addField('int', `xx${1000 + index}${padding}`, 0);
    const bytes = verified(builder.getClassBytecode());
    const model = readClass(bytes);
    model.fields.reverse();
    const written = verified(writeClass(model));
    expect(poolCountOf(written)).to.equal(poolCountOf(bytes));
    expect(readClass(written).fields).to.deep.equal(model.fields);
  });
});
