import { expect } from 'chai';
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { classPathOf } from '../../tools/programs/fetch.js';
import { range } from '../support/building.js';
import { contentsOf, fileWith, ROOT, run, scratch } from '../support/files.js';
import { cook, cooksEverything, usesCook } from './janino/cook.js';
import { jumpAtTheEdge, loop, manyLocals, redeclaration, straightLine } from './janino/sources.js';
import { agent, expectSilence, java, linesOf, made } from './jar.js';

/** A class path with a copy of Janino in which a word is replaced. The length stays, so the class files stay valid. */
async function janinoWith(word: string, replacement: string) {
  const folder = scratch();
  for (const jar of classPathOf('janino')) {
    for (const [name, bytes] of Object.entries(await contentsOf(jar))) {
      if (!name.endsWith('.class')) continue;
      const content = Buffer.from(bytes.toString('latin1').replaceAll(word, replacement), 'latin1');
      fileWith(name.replace(word, replacement), content, folder);
    }
  }
  return [folder];
}

describe('Janino under the agent', () => {
  usesCook();
  const [short, hot, huge] = [loop(5), loop(500), straightLine(11_000)];

  describe('3.1.12', () => cooksEverything(() => classPathOf('janino')));
  describe('3.0.16', () => cooksEverything(() => classPathOf('oldJanino')));

  it('keeps the bytes of a class without a long method, and needs no child for it', () => {
    const sources = [short.source, manyLocals(200).source];
    const ours = cook(sources, [agent(), '-Dclasswright.node=no-such-program']);
    expect(ours).to.eql(cook(sources, []));
    expect(ours.outcomes[0].result).to.equal(short.result);
  });

  it('says nothing if it has prepared for a rescue that is not needed, even if no child starts', () => {
    const sources = range(20).map((index) => loop(250 + index).source);
    const stock = cook(sources, []);
    for (const { longest } of stock.outcomes) expect(longest).to.be.within(4001, 8000);
    expect(cook(sources, [agent('verbose')])).to.eql(stock);
    expect(cook(sources, [agent(), '-Dclasswright.node=no-such-program'])).to.eql(stock);
  });

  it('runs no trial on another thread if the program compiles while it holds the lock of its own loader', () => {
    const sources = range(5).map((index) => fileWith('Main.txt', loop(250 + index).source));
    const path = classPathOf('janino').join(delimiter);
    expect(linesOf([agent(), 'LockedLoader', path, ...sources], []).at(-1)).to.equal('no thread waits');
  });

  it('keeps the class of its trial away from patches', () => {
    const patch = `{ name: 'all', target: (name) => /Proof/.test(name), required: false, apply() { throw 1; } }`;
    const flag = agent(`patches=${fileWith('patches.mjs', `export default [${patch}];`)}`);
    const { outcomes, messages } = cook([hot.source], [flag]);
    expect([outcomes[0].result, messages]).to.eql([hot.result, []]);
  });

  it('writes the same bytes before and after its trial, which lets it remove constant expressions itself', () => {
    const steps = range(1500).map((index) => `x += ${index} * 2\n + (true ? 1 : 2); if (false && x > 0) x--;`);
    const source = `public class Main { public static int run() { int x = 0; ${steps.join('\n')} return x; } }`;
    const { outcomes } = cook([source, source], [agent()]);
    expect(outcomes[0].result).to.equal(String(1500 * 1500));
    expect(outcomes[1]).to.eql(outcomes[0]);
    // The splitter refuses this class, so that Janino's own bytes are kept.
    const refused = [hot.source, `${short.source} class Bad { int f(int x) { int y; ${steps.join('\n')} return y; } }`];
    const [ours, stock] = [[agent()], []].map((flags) => cook(refused, flags, classPathOf('oldJanino')));
    expect(ours.messages.join()).to.contain('Bad cannot be split');
    expect(ours.outcomes[1]).to.eql(stock.outcomes[1]);
  });

  it('takes methodLimit in place of 8,000', () => {
    expect(cook([hot.source], [agent('methodLimit=20000')])).to.eql(cook([hot.source], []));
    const [{ result, longest }] = cook([short.source], [agent('methodLimit=200')]).outcomes;
    expect(result).to.equal(short.result);
    expect(longest).to.be.at.most(200);
  });

  it('reaches the target of a jump that Janino alone gets wrong', () => {
    const { source, result } = jumpAtTheEdge();
    expect(cook([source], []).outcomes[0].result).not.to.equal(result);
    expect(cook([source], [agent()]).outcomes[0].result).to.equal(result);
  });

  it('compiles 6,000 variables and as many branches in a small heap', () => {
    const { source, result } = manyLocals(6000);
    expect(cook([source], [agent(), '-Xmx400m']).outcomes[0].result).to.equal(result);
  });

  it('still reports a variable that is declared twice in a large scope', () => {
    const stock = cook([redeclaration], []);
    expect(stock.outcomes[0].result).to.contain('Redefinition of local variable "v3"');
    expect(cook([redeclaration], [agent()])).to.eql(stock);
  });

  it('says nothing about a long method when an ErrorHandler lets Janino go on after a mistake', () => {
    const source = `class Bad { int f() {} } ${hot.source}`;
    const stock = cook([source], ['-DignoreErrors=true']);
    expect(stock.outcomes[0].result).to.contain('1 error(s)');
    expect(cook([source], [agent(), '-DignoreErrors=true'])).to.eql(stock);
  });

  it('serves a shaded copy, at a class version that needs frames', async () => {
    const copy = await janinoWith('codehaus', 'shadowed');
    const { outcomes } = cook(
      [huge.source, manyLocals(500).source],
      [agent(), '-Dtarget=11', '-DnoDebug=true'],
      copy,
      'org.shadowed.janino',
    );
    expect(outcomes.map(({ result }) => result)).to.eql([huge.result, manyLocals(500).result]);
  });

  it('splits once for the threads that compile one class at once, and says so if asked', () => {
    const dump = scratch();
    const { outcomes, messages } = cook([hot.source], [agent(`verbose,dump=${dump}`), '-Dthreads=6']);
    expect(outcomes.map(({ result }) => result)).to.eql(Array(6).fill(hot.result));
    expect(messages).to.have.length(1);
    expect(messages[0]).to.match(/^classwright: Janino: Main.run: 11,\d+ bytes split into \d parts? in [\d,]+ ms$/);
    expect(readdirSync(join(dump, readdirSync(dump)[0]))).to.include.members(['Main.class', 'request.jsonl']);
  });

  it('goes on when the child is killed between two classes', () => {
    const { outcomes } = cook([hot.source, '--kill-child', loop(501).source], [agent()]);
    expect(outcomes.map(({ result }) => result)).to.eql([hot.result, loop(501).result]);
    expect(outcomes[1].longest).to.be.at.most(8000);
  });

  it('gives what Janino gives, and a line for each class, when no child starts', () => {
    const sources = [hot.source, huge.source];
    const { outcomes, messages } = cook(sources, [agent(), '-Dclasswright.node=no-such-program']);
    expect(outcomes).to.eql(cook(sources, []).outcomes);
    expect(outcomes[1].result).to.contain('Code grows beyond 64 KB');
    expect(messages).to.have.length(2);
    for (const message of messages) expect(message).to.match(/^classwright: Main cannot be split: .*no-such-program/);
  });

  it("keeps Janino's class, or throws its exception, when the splitter refuses", () => {
    // Janino does not check that a variable has been assigned, and the JVM verifies a class only when it is used.
    const withBadClass = (steps: number) =>
      `${short.source} class Bad { int f(int x) { int y; ${'x *= x;'.repeat(steps)} return y; } }`;
    const sources = [withBadClass(3000), withBadClass(17_000)];
    const { outcomes, messages } = cook(sources, [agent()], classPathOf('oldJanino'));
    const stock = cook(sources, [], classPathOf('oldJanino')).outcomes;
    expect(outcomes.map(({ result }) => result)).to.eql(stock.map(({ result }) => result));
    expect(outcomes[0]).to.eql(stock[0]);
    expect(outcomes[1].result).to.contain('grows beyond 64 KB');
    expect(messages.at(-1)).to.match(/^classwright: Bad cannot be split: /);
  });

  for (const [what, member, reason] of [
    ['lacks a field', 'relocatables', 'is not known: .*relocatables'],
    ['fails the proof', 'addClassFile', 'failed a trial'],
  ]) {
    it(`leaves alone a copy that ${what}, with one line of warning`, async () => {
      const copy = await janinoWith(member, member.toUpperCase());
      const sources = [hot.source, huge.source];
      const { outcomes, messages } = cook(sources, [agent()], copy);
      expect(outcomes).to.eql(cook(sources, []).outcomes);
      expect(messages).to.have.length(1);
      expect(messages[0]).to.match(new RegExp(`UnitCompiler is left alone.*${reason}`));
    });
  }

  it('writes split classes from the command line of Janino, with types from another source file', () => {
    const folder = scratch();
    const steps = 'x *= x;'.repeat(17_000);
    fileWith('Base.java', 'public class Base { public String toString() { return "base"; } }', folder);
    fileWith('Derived.java', 'public class Derived extends Base {}', folder);
    const body = `int x = 0; Base b = new Derived(); if (a.length > 0) b = new Base(); ${steps} System.out.println(b.toString());`;
    const main = fileWith('Tool.java', `public class Tool { public static void main(String[] a) { ${body} } }`, folder);
    mkdirSync(join(folder, 'out'));
    const compiler = ['org.codehaus.commons.compiler.samples.CompilerDemo', '-d', join(folder, 'out')];
    expectSilence(java([agent(), ...compiler, '-sourcepath', folder, main], classPathOf('janino')));
    expect(linesOf(['Tool'], [join(folder, 'out')])).to.eql(['base']);
  });

  it("runs the manual's example of Splitter on Janino's output, without the agent", () => {
    const [, example] = /^```java\n([^]*?)^```/m.exec(readFileSync(join(ROOT, 'docs/engines.md'), 'utf8'));
    const program = `import classwright.*; import java.nio.file.*; import java.util.*; import org.codehaus.janino.*;
      import org.codehaus.commons.compiler.util.reflect.*;
      class Example { public static void main(String[] files) throws Exception {
        String source = Files.readString(Path.of(files[0])); ClassLoader parent = Example.class.getClassLoader();
        ${example}
        Class<?> main = loader.loadClass("Main");
        System.out.println(main.getMethod("run").invoke(null) + " " + (main.getDeclaredMethods().length > 1)); } }`;
    const classPath = [made.jar, ...classPathOf('janino')].join(delimiter);
    const result = run('java', ['-cp', classPath, fileWith('Example.java', program), fileWith('main', hot.source)]);
    expectSilence(result);
    expect(result.stdout.trim()).to.equal(`${hot.result.replace(/\d+$/, '-1')} true`);
  });
});
