// The agent does next to nothing until a class writer appears, and must miss no writer for that.
import { expect } from 'chai';
import { saveClasses } from 'classwright/node';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ASM } from '../../tools/compilers/compilers.js';
import { jdkOfRelease } from '../../tools/programs/jdks.js';
import { SHAPES } from '../../tools/shapes/index.js';
import { range } from '../support/building.js';
import { classesIn, fileWith, jarWith, requires, run, scratch } from '../support/files.js';
import { jvm } from '../support/jvm.js';
import { saveAsmCalls } from './asm-calls.js';
import { launch } from './asm/compilers.js';
import { agent, made, usesJar } from './jar.js';

const JDK_ASM = 'jdk.internal.org.objectweb.asm';

async function programOf(main: string, members = '') {
  const folder = scratch();
  const source = `public class Main { ${members} public static void main(String[] arguments) { ${main} } }`;
  await saveClasses(await jvm.compile({ Main: source }), folder);
  return folder;
}

const otherAgent = async (className: string) =>
  `-javaagent:${await jarWith({ 'META-INF/MANIFEST.MF': `Premain-Class: ${className}\nCan-Retransform-Classes: true\n` })}`;

describe('the start of the agent', () => {
  usesJar();
  const sample = Object.values(SHAPES)[0](70_000, { version: 52 });
  const expectSampleIn = async (file: string) =>
    expect(await jvm.run(await classesIn(`${file}.out`), 'run', [7])).to.equal(sample.expected(7));

  for (const release of [17, 25]) {
    describe(`on JDK ${release}`, () => {
      const jdk = jdkOfRelease(release);
      requires(jdk, `JDK ${release} was not found; set JDK${release} to its home`);

      it('loads no adapter for a program that writes no class but those of its lambdas', async () => {
        const program = await programOf('((Runnable) () -> System.out.println("ran " + arguments.length)).run();');
        const { stdout } = launch({ jdk, flags: [agent(), '-verbose:class'] }, [program], 'Main');
        expect(stdout).to.contain('ran 0');
        expect(stdout.match(/(?<= classwright\.)[\w.$]+(?= source)/g)).to.have.members([
          'agent.Agent',
          'agent.WriterTransformer',
          'adapter.AgentOptions',
          'adapter.Modules',
        ]);
      });

      it('lets another agent transform its classes with the ASM of the class path, whichever comes first', async () => {
        const other = await otherAgent('Copier');
        for (const flags of [
          [agent(), other],
          [other, agent()],
        ]) {
          const file = saveAsmCalls(sample.builder.getModel());
          const args = ['AsmReplay', 'org.objectweb.asm.ClassWriter', '2', file];
          const { stdout, stderr } = launch({ jdk, flags }, [made.programs, ASM], ...args);
          expect([stdout.trim(), stderr]).to.eql(['written', '']);
          await expectSampleIn(file);
        }
      });

      it('works, with its options, when it is named by -agentlib', async () => {
        const file = saveAsmCalls(sample.builder.getModel());
        const flags = [`-agentlib:instrument=${made.jar}=verbose`];
        const args = ['AsmReplay', 'org.objectweb.asm.ClassWriter', '2', file];
        const { stderr } = launch({ jdk, flags }, [made.programs, ASM], ...args);
        expect(stderr).to.match(/^classwright: ASM: shapes.Sample.run: .* split into/);
        await expectSampleIn(file);
      });
    });
  }

  describe("with the JDK's own copy of ASM", () => {
    const jdk = jdkOfRelease(17);
    requires(jdk, 'JDK 17 was not found; set JDK17 to its home');

    describe('serves a proxy of 2,500 methods', () => {
      let program;
      before(async () => {
        const methods = range(2500).map((index) => `String m${index}(int a, long b, String c);`);
        program = await programOf(
          `var wide = (Wide) java.lang.reflect.Proxy.newProxyInstance(
            Main.class.getClassLoader(), new Class<?>[] { Wide.class }, (proxy, method, values) -> method.getName());
          System.out.print(wide.m0(1, 2, "") + wide.m2499(1, 2, ""));`,
          `public interface Wide { ${methods.join('\n')} }`,
        );
      });
      const runWith = (...flags: string[]) => launch({ jdk, flags }, [program, made.programs], 'Main');
      const expectToRun = (...flags: string[]) => {
        const { stdout, stderr } = runWith(...flags);
        expect([stdout, stderr.replace(/^WARNING: .*\s*/gm, '')]).to.eql(['m0m2499', '']);
      };

      it('that the JDK alone cannot make', () => {
        expect(runWith().stderr).to.match(/too large/i);
        expectToRun(agent());
      });

      it('beside an agent that makes a proxy and retransforms that copy, whichever comes first', async () => {
        const other = await otherAgent('Retransformer');
        expectToRun(agent(), other);
        expectToRun(other, agent());
      });

      it('under a security manager, and says so if it lacks the permission', () => {
        const policy = `grant codeBase "${pathToFileURL(made.jar)}" { permission java.security.AllPermission; };`;
        expectToRun('-Djava.security.manager', `-Djava.security.policy=${fileWith('policy', policy)}`, agent());
        const { status, stderr } = runWith('-Djava.security.manager', agent());
        expect(status).to.equal(1);
        expect(stderr).to.match(/^classwright: access denied/m);
      });
    });

    it('serves a program whose manifest exports that copy to it', async () => {
      const jar = await jarWith({
        'META-INF/MANIFEST.MF': `Main-Class: AsmReplay\nAdd-Exports: java.base/${JDK_ASM}\n`,
        'AsmReplay.class': readFileSync(join(made.programs, 'AsmReplay.class')),
      });
      const file = saveAsmCalls(sample.builder.getModel());
      const args = [agent(), '-jar', jar, `${JDK_ASM}.ClassWriter`, '2', file];
      const { stdout, stderr } = run(join(jdk, 'bin', 'java'), args);
      expect([stdout.trim(), stderr]).to.eql(['written', '']);
      await expectSampleIn(file);
    });

    it('refuses a class that was begun before the copy was hooked, and serves the next', async () => {
      const flags = ['--add-opens=java.base/java.lang=ALL-UNNAMED', agent()];
      const { stdout, stderr } = launch({ jdk, flags }, [made.programs], 'LateAccess');
      expect(stdout.trim().split(/\r?\n/), stderr).to.eql(['MethodTooLargeException', 'written']);
      expect(stderr).to.match(/^classwright: .* cannot be split: it was begun before the agent had hooked/);
    });
  });
});
