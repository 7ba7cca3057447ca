import { expect } from 'chai';
import fc from 'fast-check';
import { join } from 'node:path';
import { compileFilter } from '../../tools/examples/filter.js';
import { INVOKEVIRTUAL, longestCode, OBJECT, PUBLIC } from '../support/building.js';
import { classesIn, fileWith, run, scratch } from '../support/files.js';
import { jvm } from '../support/jvm.js';

const script = (name: string, args: string[] = [], options = {}) =>
  run(process.execPath, ['--import', 'tsx', join('tools', 'examples', name), ...args], options);

describe('examples', () => {
  it('npm start splits a plan and checks its result, or says that there is no java', () => {
    expect(script('query-plan.ts').stdout).to.match(/matches: \d{3},\d{3} bytes became[^]*: correct\./);
    const { status, stdout } = script('query-plan.ts', [], { env: { ...process.env, PATH: '' } });
    expect([status, /Wrote demo.QueryPlan[^]*no java/.test(stdout)]).to.eql([0, true]);
  });

  it('filter agrees with JavaScript', async () => {
    const number = fc.constantFrom(0, -0, 1, 2.5, NaN);
    const { filter } = fc.letrec((tie) => ({
      filter: fc.oneof(
        { maxDepth: 6 },
        fc.record({ column: fc.nat(2), operator: fc.constantFrom('==', '!=', '<', '<=', '>', '>='), value: number }),
        fc.record({ not: tie('filter') }),
        ...['and', 'or'].map((key) => fc.record({ [key]: fc.tuple(tie('filter'), tie('filter')) })),
      ),
    }));
    const holds = (each, row) =>
      each.not
        ? !holds(each.not, row)
        : (each.and?.every((one) => holds(one, row)) ??
          each.or?.some((one) => holds(one, row)) ??
          new Function('a', 'b', `return a ${each.operator} b`)(row[each.column], each.value));
    const property = fc.asyncProperty(filter, fc.tuple(number, number, number), async (each, row) => {
      const builder = compileFilter(each);
      const m = builder.newMethodBuilder(PUBLIC, 'boolean', 'run').pushThis().pushNewArray('double', 3);
      row.forEach((value, column) => m.dup().pushDouble(value).setArrayElement(column));
      m.callMethod(INVOKEVIRTUAL, null, 'test', 'boolean', [OBJECT]).methodReturn().complete();
      expect(await jvm.run(builder.build().classes, 'run')).to.equal(String(holds(each, row)));
    });
    await fc.assert(property, { seed: 1 });
    expect(script('run.ts', ['filter']).stdout.match(/-> \w+/g)).to.eql(['-> true', '-> false', '-> true', '-> false']);
  });

  it('brainfuck compiles a program of any size', async () => {
    const folder = join(scratch(), 'out');
    // Echoes its input, makes 65 in a cell that it reaches by wrapping, and then prints it inside a huge loop.
    const program = `,[.,] a comment <++++++++[<++++++++>-]<+ >>+++[-<<.${'>+>+<-<+>>-<<-'.repeat(3000)}>>] <<${'-'.repeat(66)}.`;
    expect(script('run.ts', ['brainfuck', fileWith('a.b', program), folder]).status).to.equal(0);
    expect(run('java', ['-cp', folder, 'Main'], { input: 'hi', encoding: 'latin1' }).stdout).to.equal('hiAAA\xff');
    expect(longestCode(await classesIn(folder))).to.be.at.most(8000);
    expect(script('run.ts', ['brainfuck', fileWith('a.b', '+\n+[[]'), folder])).to.include({
      status: 2,
      stderr: 'error: line 2, column 2: this [ has no partner\n',
    });
    expect(script('run.ts', ['toString']).stderr).to.contain('count-calls <in.jar> <out.jar>');
  });
});
