import { expect } from 'chai';
import { ClassBuilder, Modifier, Opcode, printClass, readClass } from 'classwright';
import fc from 'fast-check';
import {
  classWith,
  expectRuns,
  INVOKEINTERFACE,
  INVOKESTATIC,
  INVOKEVIRTUAL,
  OBJECT,
  PRIVATE,
  PUBLIC,
  range,
  SPLIT_LENGTHS,
  STATIC,
  STRING,
} from '../support/building.js';
import { jvm } from '../support/jvm.js';

const bitsOf = (value: number, bytes: 4 | 8) => {
  const view = new DataView(new ArrayBuffer(8));
  view[bytes === 4 ? 'setFloat32' : 'setFloat64'](0, value);
  if (Number.isNaN(value)) return bytes === 4 ? 0x7fc00000 : 0x7ff8000000000000n;
  return bytes === 4 ? view.getInt32(0) : view.getBigInt64(0);
};

async function expectArray(type: string, values, push, show) {
  const emit = (m) =>
    values.reduce(
      (_, value, index) => push(m.dup(), value).setArrayElement(index),
      m.pushNewArray(type, values.length),
    );
  await expectRuns(`${type}[]`, [], emit, [[`[${values.map(show).join(', ')}]`]]);
}

describe('constants', () => {
  const sample = (arbitrary, ...edges) => [...edges, ...fc.sample(arbitrary, { seed: 1, numRuns: 150 })];

  it('keep every int and long', async () => {
    await expectArray(
      'int',
      sample(fc.integer(), -2, -1, 5, 6, 127, 128, -129, 32767, 32768, -(2 ** 31)),
      (m, v) => m.push(v),
      String,
    );
    await expectArray(
      'long',
      sample(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), 0n, 1n, -1n, 2n ** 31n, 2n ** 53n + 1n),
      (m, v) => m.push(v),
      String,
    );
  });

  it('keep the bits of floats and doubles', async () => {
    const edges = [0, -0, 1, 2, NaN, Infinity, -Infinity];
    const raw = (m, box, name, type) => m.callMethod(INVOKESTATIC, `java.lang.${box}`, name, type, 1);
    await expectArray(
      'int',
      sample(fc.float(), ...edges),
      (m, v) => raw(m.pushFloat(v), 'Float', 'floatToRawIntBits', 'int'),
      (v) => bitsOf(v, 4),
    );
    await expectArray(
      'long',
      sample(fc.double(), ...edges),
      (m, v) => raw(m.pushDouble(v), 'Double', 'doubleToRawLongBits', 'long'),
      (v) => bitsOf(v, 8),
    );
  });

  it('keep NUL, lone surrogates and any other text', async () => {
    await expectArray(
      STRING,
      sample(fc.string({ unit: 'binary' }), '', 'a\0b', '\ud800', '\udc00\ud800', '😀', '\u07ff\u0800\uffff'),
      (m, v) => m.push(v),
      String,
    );
  });

  it('have their declared types', async () => {
    const emit = (m) =>
      m.pushByte(-128).pushShort(300).pushChar('é').pushChar(65).push(true).pushLong(5).pushNull(STRING).concat(7);
    await expectRuns(STRING, [], emit, [['-128300éAtrue5null']]);
  });

  it('take the shortest encoding, and share a pool entry between an int and a long', async () => {
    const builder = classWith('long', [], (m) =>
      m.push(5).pop().push(100).pop().push(1000).pop().push(70000).pop().push(70000n),
    );
    const listing = printClass(readClass(builder.getClassBytecode()), { method: 'run' });
    expect(listing.match(/(?<=\d: ).*/g).filter((each) => each !== 'pop')).to.eql([
      'iconst_5',
      'bipush 100',
      'sipush 1000',
      'ldc 70000',
      'ldc 70000',
      'i2l',
      'lreturn',
    ]);
    expect(await jvm.run(builder.build().classes, 'run')).to.equal('70000');
  });
});

describe("Derby's vocabulary", () => {
  for (const version of [45, 48, 49, 50, 51, 52, 55, 61]) {
    it(`builds a class of version ${version}`, async () => {
      const builder = new ClassBuilder('demo.Plan', { version });
      const last = builder.addField('int', 'last', PRIVATE);
      const size = builder
        .newMethodBuilder(PUBLIC, 'int', 'size', [STRING])
        .getParameter(0)
        .conditionalIfNull()
        .push(-1);
      size.startElseCode().getParameter(0).callMethod(INVOKEVIRTUAL, null, 'length', 'int', 0).completeConditional();
      size.putField(last).getField(last).add().methodReturn().complete();
      const classes = [{ name: builder.getFullName(), bytes: builder.getClassBytecode() }];
      expect([
        builder.getName(),
        builder.getSuperClassName(),
        size.getName(),
        readClass(classes[0].bytes).version,
      ]).to.eql(['Plan', OBJECT, 'size', version]);
      expect([await jvm.run(classes, 'size', ['abc']), await jvm.run(classes, 'size', [null])]).to.eql(['6', '-2']);
    });
  }

  it('reads and writes fields in each form', async () => {
    for (const splitLength of SPLIT_LENGTHS) {
      const builder = new ClassBuilder('T', { superClass: 'java.io.ByteArrayOutputStream', splitLength });
      const [wide, shared] = [builder.addField('long', 'wide', PRIVATE), builder.addField('double', 'shared', STATIC)];
      const m = builder.newMethodBuilder(PUBLIC, STRING, 'run');
      m.push(7n).putField(wide).pushDouble(1.5).putField(shared).push(3).putField('count', 'int');
      m.pushThis().push(8n).putField(null, 'wide', 'long').getField(wide).pushThis().getField('T', 'count', 'int');
      m.pushDouble(2.5)
        .putField('shared', 'double')
        .pushDouble(4)
        .setStaticField('T', 'shared', 'double')
        .getField(shared);
      m.pushThis()
        .push(9n)
        .setField('T', 'wide', 'long')
        .getField(wide)
        .getStaticField('java.lang.Byte', 'SIZE', 'int');
      m.concat(10).methodReturn().complete();
      expect(await jvm.run(builder.build().classes, 'run')).to.equal([7, 1.5, 3, 8, 8, 3, 2.5, '4.0', 9, 8].join(''));
    }
  });

  it('takes descriptors from declared types, and frames from real ones', async () => {
    const emit = (m) => {
      const length = m.describeMethod(INVOKEVIRTUAL, 'java.lang.StringBuilder', 'length', 'int');
      m.pushNewStart('java.lang.StringBuilder')
        .push('abc')
        .upCast('java.lang.CharSequence')
        .pushNewComplete(1)
        .upCast('java.lang.Appendable');
      m.getParameter(0)
        .conditionalIf()
        .push('x')
        .startElseCode()
        .pushNewStart('java.lang.StringBuffer')
        .pushNewComplete(0)
        .completeConditional();
      m.upCast('java.lang.CharSequence')
        .callMethod(INVOKEINTERFACE, null, 'length', 'int', 0)
        .swap()
        .callMethod(length)
        .add();
    };
    await expectRuns('int', ['boolean'], emit, [
      [true, 4],
      [false, 3],
    ]);
  });

  it('lets arms take older values, and a conditional go without else', async () => {
    const emit = (m) =>
      m
        .push(10n)
        .getParameter(0)
        .conditionalIf()
        .push(2n)
        .multiply()
        .completeConditional()
        .push('x')
        .isInstanceOf(STRING)
        .concat(2);
    await expectRuns(STRING, ['boolean'], emit, [
      [true, '20true'],
      [false, '10true'],
    ]);
  });

  it('makes and fills arrays of every type', async () => {
    const pushes = {
      boolean: (m) => m.push(true),
      byte: (m) => m.pushByte(-1),
      short: (m) => m.pushShort(-2),
      char: (m) => m.pushChar('c'),
      int: (m) => m.push(3),
      long: (m) => m.push(4n),
      float: (m) => m.pushFloat(0.5),
      double: (m) => m.pushDouble(-0),
      [STRING]: (m) => m.push('s'),
    };
    const emit = (m) => {
      for (const [type, push] of Object.entries(pushes)) {
        push(m.pushNewArray(type, 2).dup()).setArrayElement(1).getArrayElement(1);
        push(m.getParameter(0).pushNewArray(type).dup().push(2)).setArrayElement().push(2).getArrayElement();
      }
      m.push(2).getParameter(0).pushNewMultiArray('long[][][]', 2).getArrayElement(1).getArrayLength().concat(19);
    };
    const doubled = ['true', -1, -2, 'c', 3, 4, 0.5, '-0.0', 's'].map((each) => `${each}${each}`).join('');
    await expectRuns(STRING, ['int'], emit, [
      [3, `${doubled}3`],
      [2, 'java.lang.ArrayIndexOutOfBoundsException'],
      [-1, 'java.lang.NegativeArraySizeException'],
    ]);
  });

  it('checks casts', async () => {
    const emit = (m) => m.getParameter(0).cast('java.lang.Integer').endStatement().endStatement().push(1);
    await expectRuns('int', [OBJECT], emit, [
      [null, 1],
      ['x', 'java.lang.ClassCastException'],
    ]);
  });

  it('splits by hand, and counts statements and words', async () => {
    for (const modifiers of [PUBLIC, STATIC]) {
      const builder = new ClassBuilder('T');
      const m = builder
        .newMethodBuilder(modifiers, 'long', 'run', ['long', 'int'])
        .addThrownException('java.io.IOException');
      const sub = m.getNewSubMethod('long', true).getParameter(0).getParameter(1).shiftLeft().methodReturn().complete();
      m.push(1n).callSubMethod(sub);
      expect([m.stackDepth, m.maxStack]).to.eql([4, modifiers === STATIC ? 5 : 6]);
      expect([2048, 1, 1].map((count) => m.statementNumHitLimit(count))).to.eql([false, false, true]);
      m.add().methodReturn().complete();
      expect(await jvm.run(builder.build().classes, 'run', [3, 2])).to.equal('13');
      expect(builder.getModel().methods[1]).to.deep.include({
        name: 'run_s0',
        attributes: [{ kind: 'Exceptions', classes: ['java/io/IOException'] }],
      });
    }
  });

  it('nests conditionals 100,000 deep', async () => {
    const builder = classWith('int', ['int'], (m) => {
      for (const index of range(100_000))
        m.getParameter(0)
          .push(index % 30000)
          .compare('==')
          .conditionalIf()
          .push(index % 7)
          .startElseCode();
      range(100_000).reduce((each) => each.completeConditional(), m.push(-1));
    });
    const { classes } = builder.build();
    expect([await jvm.run(classes, 'run', [29999]), await jvm.run(classes, 'run', [-5])]).to.eql([
      `${29999 % 7}`,
      '-1',
    ]);
  });

  it('gives the same bytes whatever was built before', async () => {
    const build = () =>
      classWith('int', [], (m) =>
        range(3000).reduce((each, index) => each.push(index * 99).add(), m.push(0)),
      ).getClassBytecode();
    const first = build();
    for (const index of range(5000))
      new ClassBuilder(`p.C${index}`).newMethodBuilder(Modifier.NATIVE, `p.R${index}`, `m${index}`, [`p.A${index}`]);
    expect(build()).to.eql(first);
    await jvm.verify([{ name: 'T', bytes: first }]);
  });

  it('tracks the stack through raw instructions', async () => {
    const member = (kind, owner, name, descriptor) => ({ kind, owner, name, descriptor });
    const emit = (m) => {
      const { slot } = m.declareLocal('int');
      for (const instruction of [
        { kind: 'local', opcode: Opcode.ILOAD, slot: 0 },
        { kind: 'local', opcode: Opcode.ISTORE, slot },
        { kind: 'increment', opcode: Opcode.IINC, slot, amount: 200 },
        { kind: 'constant', opcode: Opcode.LDC, constant: { kind: 'long', value: 5n } },
        { kind: 'local', opcode: Opcode.ILOAD, slot },
        Opcode.I2B,
        Opcode.DUP_X2,
        Opcode.POP,
        Opcode.L2I,
        Opcode.IADD,
        { kind: 'immediate', opcode: Opcode.BIPUSH, value: 9 },
        { kind: 'primitiveArray', opcode: Opcode.NEWARRAY, elementDescriptor: 'I' },
        Opcode.DUP,
        Opcode.ICONST_0,
        Opcode.ICONST_2,
        Opcode.IASTORE,
        Opcode.ICONST_0,
        Opcode.IALOAD,
        { kind: 'type', opcode: Opcode.ANEWARRAY, className: '[I' },
        { kind: 'type', opcode: Opcode.CHECKCAST, className: '[Ljava/lang/Object;' },
        Opcode.ARRAYLENGTH,
        Opcode.IMUL,
        Opcode.ACONST_NULL,
        { kind: 'type', opcode: Opcode.INSTANCEOF, className: 'T' },
        Opcode.IADD,
        { kind: 'field', opcode: Opcode.GETSTATIC, member: member('field', 'java/lang/Long', 'SIZE', 'I') },
        { kind: 'multiArray', opcode: Opcode.MULTIANEWARRAY, className: '[[I', dimensions: 1 },
        Opcode.ARRAYLENGTH,
        { kind: 'method', opcode: INVOKESTATIC, member: member('method', 'java/lang/Math', 'subtractExact', '(II)I') },
        { kind: 'type', opcode: Opcode.NEW, className: 'T' },
        { kind: 'method', opcode: Opcode.INVOKESPECIAL, member: member('method', 'T', '<init>', '()V') },
        Opcode.IRETURN,
      ])
        m.instruction(instruction);
    };
    await expectRuns('int', ['int'], emit, [[1, (201 - 256 + 5) * 2 - 64]]);
  });
});
