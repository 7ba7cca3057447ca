import { expect } from 'chai';
import fc from 'fast-check';
import { TypeFacts } from '../../lib/analysis/type-facts.js';
import { TypeFlow } from '../../lib/analysis/type-flow.js';
import { DEEPEST_KEPT, TypeStack } from '../../lib/analysis/type-stack.js';
import { INTEGER, LONG } from '../../lib/analysis/verifier-types.js';
import { classOf, fit, method } from '../support/assembly.js';
import { range } from '../support/building.js';
import { jvm } from '../support/jvm.js';

describe('operand stacks', () => {
  it('agree with arrays, and are interned as the same only if they are equal', () => {
    // Each step derives a stack from an earlier one. With so few types, different steps often make equal stacks.
    const step = fc.record({
      from: fc.nat(),
      drops: fc.nat(4),
      pushes: fc.array(fc.constantFrom(INTEGER, LONG, 'A'), { maxLength: 4 }),
      interns: fc.boolean(),
    });
    const property = fc.property(fc.nat(6), fc.array(step, { minLength: 20, maxLength: 60 }), (extra, steps) => {
      const first = range(DEEPEST_KEPT - 2 + extra).map(() => INTEGER);
      const made = [{ types: first, stack: new TypeStack().pushAll(first) }];
      for (const { from, drops, pushes, interns } of steps) {
        const { types, stack } = made[from % made.length];
        const count = Math.min(drops, types.length);
        const next = stack.drop(count).pushAll(pushes);
        made.push({
          types: [...types.slice(0, types.length - count), ...pushes],
          stack: interns ? next.interned() : next,
        });
      }
      const interned = made.map(({ stack }) => stack.interned());
      const texts = made.map(({ types }) => types.join());
      made.forEach(({ types, stack }, index) => {
        const words = types.length + types.filter((type) => type === LONG).length;
        for (const each of [stack, interned[index]]) expect([each.above(0), each.words]).to.eql([types, words]);
        expect(interned.map((other) => other.is(interned[index]))).to.eql(texts.map((text) => text === texts[index]));
        expect(made.every((other, at) => !other.stack.is(stack) || texts[at] === texts[index])).to.equal(true);
      });
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it('are known at any instruction, in any order, where they are too deep to keep', () => {
    const pushes = range(900).map((index) => (index % 3 === 0 ? 'lconst_1' : 'iconst_1'));
    const model = classOf([method('run()V', `${pushes.join(' | ')} | return`)]);
    const flow = new TypeFlow(model.methods[0], new TypeFacts(model));
    for (const position of range(900).map((index) => (index * 397) % 900)) {
      const types = pushes.slice(0, position).map((push) => (push === 'lconst_1' ? LONG : INTEGER));
      expect([flow.stackAt(position).above(0), flow.depthAt(position)]).to.eql([types, position]);
    }
  });

  it('merge where paths meet with different classes under many values', async () => {
    const pending = 'iconst_1\n'.repeat(3 * DEEPEST_KEPT);
    const arm = (make: string) => `${pending} ${make} | ${pending}`;
    const source = `iload 0 | ifeq other | ${arm('ldc "four"')} goto joined
      other: | ${arm('new java/lang/StringBuilder | dup | invokespecial java/lang/StringBuilder <init> ()V')}
      joined: | ${'iadd\n'.repeat(3 * DEEPEST_KEPT - 1)} swap | invokeinterface java/lang/CharSequence length ()I
      ${'iadd\n'.repeat(3 * DEEPEST_KEPT + 1)} ireturn`;
    for (const length of [65535, 150]) {
      const { classes, splits } = fit(classOf([method('run(Z)I', source)]), length);
      expect(splits).to.have.length(length === 150 ? 1 : 0);
      expect(await jvm.run(classes, 'run', [true])).to.equal(`${6 * DEEPEST_KEPT + 4}`);
      expect(await jvm.run(classes, 'run', [false])).to.equal(`${6 * DEEPEST_KEPT}`);
    }
  });
});
