// npm run -s example -- <name> ...
import { resolve } from 'node:path';
import { ClasswrightError } from 'classwright';
import { brainfuck } from './brainfuck.js';
import { countCalls } from './count-calls.js';
import { filter } from './filter-demo.js';

// `npm run` changes to the package's folder, and says here where the user was.
const fromUser = (path: string): string => resolve(process.env.INIT_CWD ?? '', path);

const EXAMPLES: Partial<Record<string, { usage: string[]; run(...args: string[]): Promise<void> }>> = {
  filter: { usage: [], run: filter },
  brainfuck: {
    usage: ['<program>', '<folder>'],
    run: (program, folder) => brainfuck(fromUser(program), fromUser(folder)),
  },
  'count-calls': {
    usage: ['<in.jar>', '<out.jar>'],
    run: (input, output) => countCalls(fromUser(input), fromUser(output)),
  },
};

const [name, ...args] = process.argv.slice(2);
const example = Object.hasOwn(EXAMPLES, name) ? EXAMPLES[name] : undefined;
try {
  if (example?.usage.length !== args.length) {
    const usages = Object.entries(EXAMPLES).map(([each, about]) =>
      ['  npm run -s example --', each, ...(about?.usage ?? [])].join(' '),
    );
    throw new ClasswrightError(`use one of\n${usages.join('\n')}`);
  }
  await example.run(...args);
} catch (error) {
  if (!(error instanceof ClasswrightError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
}
