import { createRequire } from 'node:module';
import { delimiter } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { MAX_U2 } from '../jvm/limits.js';
import { build } from './build.js';
import { check } from './check.js';
import { dump } from './dump.js';
import type { Flags } from './flags.js';
import { serve } from './serve.js';
import { split } from './split.js';

const INPUT = 'a class file, a jar or a folder';

function parseCount(text: string): number {
  const count = /^\d[\d,_]*$/.test(text) ? Number(text.replace(/[,_]/g, '')) : 0;
  if (count < 1 || count > MAX_U2) throw new InvalidArgumentError(`It must be a whole number from 1 to ${MAX_U2}.`);
  return count;
}

const count = (flags: string, description: string): Option => new Option(flags, description).argParser(parseCount);
const json = (): Option => new Option('--json', 'print the result as JSON');
const classPath = (purpose: string): Option =>
  new Option('--class-path <paths>', `jars and folders, with ${delimiter} between them, ${purpose}`);
const output = (): Option =>
  new Option('-o, --output <dir or jar>', 'where to write; nothing is, unless everything can be').makeOptionMandatory();

function withSplitting(command: Command, purpose: string): Command {
  return command
    .addOption(count('--split-length <bytes>', 'the most bytes of code in a method (default: 8000)'))
    .addOption(classPath(purpose))
    .option('--no-companions', 'never move code into companion classes')
    .option('--drop-final', 'take final off fields whose stores keep an initialiser too long');
}

/** The command line. Each command hands its exit status to `finish`. */
export function createProgram(finish: (status: number) => void): Command {
  const { version } = createRequire(import.meta.url)('classwright/package.json') as { version: string };
  const program = new Command('classwright')
    .description('Writes, inspects and splits JVM class files.')
    .version(version)
    .exitOverride()
    .showHelpAfterError('Add --help to see how it is used.');
  const examples: string[] = [];
  const command = (name: string, description: string, example: string): Command => {
    examples.push(`  classwright ${name} ${example}`);
    return program
      .command(name)
      .description(description)
      .addHelpText('after', `\nExample:\n${examples.at(-1)}`);
  };

  withSplitting(
    command('build', 'build every class of a call log', 'plans.jsonl.gz -o plans.jar'),
    'against which calls are checked',
  )
    .argument('<log>', 'a call log, gzipped or not, or - for standard input')
    .addOption(output())
    .addOption(json())
    .action(async (log: string, flags: Flags) => finish(await build(log, flags)));

  withSplitting(
    command('serve', 'answer each class of a call log on standard input with a line of JSON', '< plans.jsonl'),
    'against which calls are checked',
  )
    .addOption(json().hideHelp())
    .action(async (flags: Flags) => finish(await serve(flags)));

  command('dump', 'disassemble classes', 'app.jar --class demo.Plan --method size --stack')
    .argument('<input>', INPUT)
    .option('--class <name>', 'only this class')
    .option('--method <name>', 'only the methods with this name, or name and descriptor')
    .option('--stack', 'show the stack before each instruction')
    .addOption(count('--split-length <bytes>', 'show the classes as split at this length'))
    .addOption(classPath('for exact types on the stack'))
    .addOption(json())
    .action(async (input: string, flags: Flags) => finish(await dump(input, flags)));

  command('check', 'list the methods and constant pools that are over or near a limit', 'app.jar --max-length 8000')
    .argument('<input>', INPUT)
    .addOption(count('--split-length <bytes>', 'list the methods that are longer (default: 8000)'))
    .addOption(count('--max-length <bytes>', 'exit with status 1 if a method is longer'))
    .addOption(count('--max-pool <entries>', 'exit with status 1 if a constant pool is larger'))
    .addOption(classPath('which check does not need').hideHelp())
    .addOption(json())
    .action(async (input: string, flags: Flags) => finish(await check(input, flags)));

  withSplitting(
    command('split', 'split the large methods of compiled classes', 'parser.jar -o parser-split.jar'),
    "that the input's classes use",
  )
    .argument('<input>', INPUT)
    .addOption(output())
    .option('--drop-signature', 'take a signed jar, and leave its signature out')
    .addOption(json())
    .action(async (input: string, flags: Flags) => finish(await split(input, flags)));

  const statuses = 'Exit status: 0 done, 1 a limit or a check failed, 2 bad usage or unreadable input.';
  return program.addHelpText('after', `\nExamples:\n${examples.join('\n')}\n\n${statuses}`);
}
