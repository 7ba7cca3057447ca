import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './files.js';

/** The compiler's messages for each of some modules, which are checked as if they were files of this project. */
export function typeErrorsOf(sources: string[]): string[][] {
  const { options } = ts.getParsedCommandLineOfConfigFile(
    join(ROOT, 'tools', 'tsconfig.json'),
    {},
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} },
  );
  const files = new Map(
    sources.map((source, index) => [join(ROOT, 'tools', `virtual${index}.ts`).replaceAll('\\', '/'), source]),
  );
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => files.get(name) ?? ts.sys.readFile(name);
  const program = ts.createProgram([...files.keys()], options, host);
  return [...files.keys()].map((name) => {
    const file = program.getSourceFile(name);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(({ messageText }) =>
      ts.flattenDiagnosticMessageText(messageText, '\n'),
    );
  });
}
