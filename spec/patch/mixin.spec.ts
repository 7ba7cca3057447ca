import { expect } from 'chai';
import { readClass, writeClass } from 'classwright';
import { ClassPath } from 'classwright/node';
import { ClassPatcher, PatchError } from 'classwright/patch';
import { errorOf, SPLIT_LENGTHS } from '../support/building.js';
import { jvm } from '../support/jvm.js';

const TARGET = `public class T extends java.util.ArrayList<String> {
  private static String prefix = "p";
  private int count;
  public T() { this(2, 1); }
  T(long start, int more) { count += (int) start + more; }
  private int twice() { return 2 * count; }
  public String greet() { return "old"; }
  public String run() { Runnable own = () -> count++; own.run(); return greet() + ((java.util.function.IntSupplier) (Object) this).getAsInt(); }
}`;

const MIXIN = `import java.util.*; import java.util.function.*;
  @interface Shadow {}
  public abstract class M implements IntSupplier {
    @Shadow static String prefix;
    int count, modCount;
    static final String SUFFIX = prefix + "s";
    final List<M> seen = new ArrayList<>();
    { for (long i = 0; i < 2; i++) try { Number n = i > 0 ? (Number) 1 : (Number) 2.0; switch (n.intValue()) { case 1: seen.add(this); default: count += 10 / i; } } catch (ArithmeticException e) { seen.add(null); } }
    @Shadow abstract int twice();
    private String greet() { Supplier<String> text = () -> SUFFIX + M.class.getName() + seen.size(); return text.get(); }
    String run() { Runnable same = () -> count--; return "unused"; }
    public int getAsInt() { return twice() + modCount; }
  }`;
const OPTIONS = { shadows: ['count', 'modCount', 'run()Ljava/lang/String;'], overwrites: ['greet'] };

describe('mixins', () => {
  let target, mixin, hierarchy;
  before(async () => {
    [[{ bytes: target }], [{ bytes: mixin }], hierarchy] = [
      await jvm.compile({ T: TARGET }),
      await jvm.compile({ M: MIXIN }),
      await ClassPath.open(),
    ];
  });

  it('merge fields, methods, interfaces, initialisers and lambdas', async () => {
    for (const splitLength of SPLIT_LENGTHS) {
      const patcher = new ClassPatcher(target, { splitLength, hierarchy }).mixIn(mixin, OPTIONS);
      expect(await jvm.run(patcher.build().classes, 'run')).to.equal('psT228');
      expect(patcher.getMethod('greet').modifiers).to.equal(1);
    }
  });

  it('raise an old class to the version that lambdas need', async () => {
    const [plain, lambda] = await Promise.all(
      [
        'public class T { public String toString() { return "old"; } }',
        'public class T { public String toString() { return java.util.Optional.of("a").map(s -> s + s).get(); } }',
      ].map((T) => jvm.compile({ T })),
    );
    const patcher = new ClassPatcher(writeClass({ ...readClass(plain[0].bytes), version: 49 })).mixIn(lambda[0].bytes, {
      overwrites: ['toString'],
    });
    expect([await jvm.run(patcher.build().classes, 'toString'), patcher.getModel().version]).to.eql(['aa', 52]);
  });

  for (const [source, options, message] of [
    ['class M { int count; }', {}, "int count clashes with the target's"],
    ['class M { int added; public String greet() { return ""; } }', {}, 'greet() clashes'],
    ['class M { long count; }', { shadows: ['count'] }, 'the target has no such member'],
    ['class M { static int count; }', { shadows: ['count'] }, 'static in both'],
    ['class M { void gone() {} }', { overwrites: ['gone'] }, 'marked as an overwrite, but'],
    ['class M {}', { shadows: ['typo'] }, 'it has no member typo'],
    ['abstract class M { abstract void f(); }', {}, 'is abstract'],
    ['class M extends Thread {}', {}, 'must extend Object'],
    ['interface M {}', {}, 'a class and an interface'],
    ['class M { int x; M(int x) { this.x = x; } }', {}, 'only a constructor without parameters'],
    ['class M { Object f() { return new Object() {}; } }', {}, 'its nested class M$1'],
  ] as const) {
    it(`are refused, with no trace: ${message}`, async () => {
      const [{ bytes }] = await jvm.compile({ M: source });
      const patcher = new ClassPatcher(target);
      expect(errorOf(() => patcher.mixIn(bytes, options)))
        .to.be.instanceOf(PatchError)
        .with.property('message')
        .that.contains(message);
      expect(Buffer.compare(patcher.getClassBytecode(), target)).to.equal(0);
    });
  }
});
