import { expect } from 'chai';
import { ModelHierarchy } from '../../lib/analysis/hierarchy.js';
import { InvalidCodeError, UndecidedTypeError } from '../../lib/jvm/errors.js';
import { classOf, fit, method } from '../support/assembly.js';
import { jvm } from '../support/jvm.js';

const make = (name) => `new ${name} | dup | invokespecial ${name} <init> ()V`;
const either = (a, b) => `iload 0 | ifeq other | ${a} | goto joined | other: | ${b} | joined:`;
const twoLists = either(make('java/util/ArrayList'), make('java/util/LinkedList'));
const twoUses = `dup | invokevirtual java/util/AbstractCollection isEmpty ()Z | pop
  invokevirtual java/util/AbstractList hashCode ()I | ireturn`;

async function bothWays(source, options = {}) {
  const { classes } = fit(classOf([method('run(Z)I', source)]), 65535, options);
  return [await jvm.run(classes, 'run', [true]), await jvm.run(classes, 'run', [false])];
}

function utilClasses(parents) {
  return new ModelHierarchy(
    Object.entries(parents).map(([name, parent]) =>
      classOf([], { name: `java/util/${name}`, superClass: parent ? `java/util/${parent}` : 'java/lang/Object' }),
    ),
  );
}

describe('frames', () => {
  it('takes the type that a later use needs', async () => {
    expect(await bothWays(`${twoLists} | invokevirtual java/util/AbstractList hashCode ()I | ireturn`)).to.eql([
      '1',
      '1',
    ]);
  });

  it('follows a need back through locals, loops and further joins', async () => {
    const source = `${twoLists} | astore 1 | int 3 | istore 2
      loop: | aload 1 | invokevirtual java/util/AbstractList size ()I | pop | iinc 2 -1 | iload 2 | ifeq done
      ${make('java/util/Vector')} | astore 1 | goto loop | done: | iload 2 | ireturn`;
    expect(await bothWays(source)).to.eql(['0', '0']);
  });

  it('lets a known interface stand aside for a class', async () => {
    const source = `${twoLists} | dup | invokeinterface java/util/List size ()I | pop
      invokevirtual java/util/AbstractList hashCode ()I | ireturn`;
    expect(await bothWays(source)).to.eql(['1', '1']);
  });

  it('types a joined array by what its elements are used as', async () => {
    const arrayOf = (type, value) => `int 1 | anewarray ${type} | dup | int 0 | ${value} | aastore`;
    const arrays = either(
      arrayOf('java/lang/Integer', 'int 4 | invokestatic java/lang/Integer valueOf (I)Ljava/lang/Integer;'),
      arrayOf('java/lang/Long', 'ldc 9L | invokestatic java/lang/Long valueOf (J)Ljava/lang/Long;'),
    );
    expect(await bothWays(`${arrays} | int 0 | aaload | invokevirtual java/lang/Number intValue ()I | ireturn`)).to.eql(
      ['4', '9'],
    );
  });

  it('keeps the exact type where the other value is null', async () => {
    const source = `${either('int 2 | newarray 10', 'aconst_null')} | dup | ifnull none | arraylength | ireturn | none: | int -1 | ireturn`;
    expect(await bothWays(source)).to.eql(['2', '-1']);
  });

  it('names the classes and the option when uses leave the type undecided', () => {
    expect(() => fit(classOf([method('run(Z)I', `${twoLists} | ${twoUses}`)])))
      .to.throw(UndecidedTypeError, /T\.run.*hierarchy option/)
      .with.property('classNames')
      .that.has.members(['java.util.ArrayList', 'java.util.LinkedList']);
  });

  it('asks the hierarchy, and names a class that it lacks', async () => {
    const lists = { ArrayList: 'AbstractList', LinkedList: 'AbstractList' };
    const hierarchy = utilClasses({ ...lists, AbstractList: 'AbstractCollection', AbstractCollection: '' });
    expect(await bothWays(`${twoLists} | ${twoUses}`, { hierarchy })).to.eql(['1', '1']);
    const model = classOf([method('run(Z)I', `${twoLists} | ${twoUses}`)]);
    expect(() => fit(model, 65535, { hierarchy: utilClasses(lists) })).to.throw(/lacks java\.util\.AbstractList/);
  });

  it('carries an uninitialised object over a branch', async () => {
    const source = `new java/lang/String | dup | ${either('ldc "a"', 'ldc "bc"')}
      invokespecial java/lang/String <init> (Ljava/lang/String;)V | invokevirtual java/lang/String length ()I | ireturn`;
    expect(await bothWays(source)).to.eql(['1', '2']);
  });

  it('gives a handler the locals of every instruction that it covers', async () => {
    const source = `catch from to handler java/lang/ArithmeticException | int 1 | istore 1 | ldc "x" | astore 2
      from: | int 7 | istore 1 | lconst_1 | lstore 2 | int 8 | iload 0 | idiv | to: | ireturn | handler: | pop | iload 1 | ireturn`;
    expect(await bothWays(source)).to.eql(['8', '7']);
  });

  for (const [source, message] of [
    ['iadd | ireturn', 'instruction 0: iadd takes more values than the stack holds'],
    ['fconst_0 | ireturn', 'ireturn needs int, but finds float'],
    ['iload 1 | ireturn', 'reads local 1, which holds nothing usable'],
    ['lconst_0 | dup | ireturn', 'dup would take half of a long'],
    ['lconst_0 | lreturn', 'lreturn is in a method that returns int'],
    ['int 1', 'falls off the end'],
    ['goto nowhere', 'not placed'],
    [`${either('int 1', 'nop')} | ireturn`, 'paths meet with'],
    [`${either('int 1', 'fconst_0')} | ireturn`, 'meet on the stack'],
  ]) {
    it(`refuses code where ${message}`, () => {
      expect(() => fit(classOf([method('run(Z)I', source)]))).to.throw(InvalidCodeError, message);
    });
  }
});
