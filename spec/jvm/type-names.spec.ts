import { expect } from 'chai';
import {
  formatModifiers,
  fromDescriptor,
  fromInternalName,
  fromMethodDescriptor,
  InvalidNameError,
  Modifier,
  parseModifiers,
  toDescriptor,
  toInternalName,
  toMethodDescriptor,
} from 'classwright';
import { rewriteSignature } from '../../lib/jvm/signatures.js';

describe('type names', () => {
  it('go between their spellings', () => {
    for (const [java, descriptor, internal] of [
      ['a.Outer$Inner', 'La/Outer$Inner;', 'a/Outer$Inner'],
      ['long[][]', '[[J', '[[J'],
      ['I[]', '[LI;', '[LI;'],
    ]) {
      expect([toDescriptor(java), toInternalName(java), fromDescriptor(descriptor), fromInternalName(internal)]).to.eql(
        [descriptor, internal, java, java],
      );
    }
    expect(toMethodDescriptor('void', ['boolean', 'a.B[]'])).to.equal('(Z[La/B;)V');
    expect(fromMethodDescriptor('(Z[La/B;)V')).to.eql({ returnType: 'void', parameterTypes: ['boolean', 'a.B[]'] });
  });

  it('are checked', () => {
    for (const name of ['', 'void[]', 'a/b', 'a.', 'int[', 'La;'])
      expect(() => toDescriptor(name), name).to.throw(InvalidNameError);
    for (const descriptor of ['', 'L;', '[V', 'II', 'La'])
      expect(() => fromDescriptor(descriptor), descriptor).to.throw(InvalidNameError);
    for (const descriptor of ['', '()', '(V)V', '(I', '()VV'])
      expect(() => fromMethodDescriptor(descriptor), descriptor).to.throw(InvalidNameError);
    for (const bad of [
      () => toInternalName('int'),
      () => toMethodDescriptor('int', ['void']),
      () => parseModifiers('publik'),
    ])
      expect(bad).to.throw(InvalidNameError);
  });

  it('include modifiers, whose words depend on what has them', () => {
    expect(parseModifiers(' public  strictfp volatile')).to.equal(
      Modifier.PUBLIC | Modifier.STRICT | Modifier.VOLATILE,
    );
    expect((['class', 'field', 'method'] as const).map((target) => formatModifiers(0x871, target))).to.eql([
      'public final',
      'public final volatile',
      'public final synchronized strictfp bridge',
    ]);
  });
});

describe('generic signatures', () => {
  const rename = (name) => ({ A: 'x/Y', A$B: 'x/Y$Z', A$C: 'Flat' })[name] ?? name;

  it('get new class names, and keep type variables', () => {
    expect(rewriteSignature('<L:LA;A::LI<TA;>;:LJ;>LA<*+[TL;>.B<-LA;>;LI;', 'class', rename)).to.equal(
      '<L:Lx/Y;A::LI<TA;>;:LJ;>Lx/Y<*+[TL;>.Z<-Lx/Y;>;LI;',
    );
    expect(rewriteSignature('([ILA<TT;>.C;)V^TE;^LA;', 'method', rename)).to.equal('([ILx/Y<TT;>.Flat;)V^TE;^Lx/Y;');
  });

  it('are refused when malformed or nested without end', () => {
    for (const text of ['', 'LA', 'LA<>;', 'LA;;', 'LA.;', 'T;', 'LA<'.repeat(20_000)])
      expect(rewriteSignature(text, 'field', rename), text).to.equal(undefined);
    for (const text of ['<T>LA;', '<T:', 'I', '<T::>LA;'])
      expect(rewriteSignature(text, 'class', rename), text).to.equal(undefined);
  });
});
