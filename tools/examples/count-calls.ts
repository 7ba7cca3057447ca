// Counts the entries to every method of a jar, and prints `calls: N` on standard error when the JVM exits.
import { ClassBuilder, type ClassFile, formatDiagnostic, formatSplit, Modifier, Opcode } from 'classwright';
import { patchClasses } from 'classwright/node';
import type { Patch } from 'classwright/patch';
import { println } from './java.js';

const COUNTER = 'classwright.example.CallCounter';
const ADDER = 'java.util.concurrent.atomic.LongAdder';
const { INVOKESTATIC, INVOKEVIRTUAL } = Opcode;

/** A thread that is its own shutdown hook. */
function counterClass(): ClassFile[] {
  const counter = new ClassBuilder(COUNTER, { superClass: 'java.lang.Thread', version: 52 });
  const calls = counter.addField(ADDER, 'CALLS', Modifier.PRIVATE | Modifier.STATIC | Modifier.FINAL);
  counter
    .newStaticInitializer()
    .pushNewStart(ADDER)
    .pushNewComplete(0)
    .setField(calls)
    .callMethod(INVOKESTATIC, 'java.lang.Runtime', 'getRuntime', 'java.lang.Runtime', 0)
    .pushNewStart(COUNTER)
    .pushNewComplete(0)
    .callMethod(INVOKEVIRTUAL, null, 'addShutdownHook', 'void', ['java.lang.Thread'])
    .complete();
  const count = counter.newMethodBuilder(Modifier.PUBLIC | Modifier.STATIC, 'void', 'count');
  count.getField(calls).callMethod(INVOKEVIRTUAL, null, 'increment', 'void', 0).methodReturn().complete();
  const run = counter.newMethodBuilder(Modifier.PUBLIC, 'void', 'run');
  println(run.push('calls: ').getField(calls).concat(2), 'err').methodReturn().complete();
  return counter.build().classes;
}

const COUNT_EVERY_ENTRY: Patch = {
  name: 'count calls',
  target: () => true,
  apply(patcher) {
    for (const method of patcher.getMethods()) {
      if (method.hasCode) method.atHead((code) => code.callMethod(INVOKESTATIC, COUNTER, 'count', 'void', 0));
    }
  },
};

export async function countCalls(input: string, output: string): Promise<void> {
  const { reports, splits, diagnostics } = await patchClasses(input, output, [COUNT_EVERY_ENTRY], {
    addedClasses: counterClass(),
  });
  for (const line of [...splits.map(formatSplit), ...diagnostics.map(formatDiagnostic)]) console.log(line);
  console.log(`Patched ${reports[0].matched.length} classes into ${output}.`);
}
