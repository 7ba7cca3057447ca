import { type Outcome, readCallLog } from '../builder/call-log/call-log.js';
import { LimitExceededError } from '../jvm/limit-exceeded-error.js';
import { type Flags, logOptions } from './flags.js';
import { printJson, Status } from './terminal.js';

export async function serve(flags: Flags): Promise<number> {
  for await (const outcome of readCallLog(process.stdin, await logOptions(flags))) await printJson(answerTo(outcome));
  return Status.DONE;
}

function answerTo({ name, line, result, error }: Outcome): object {
  if (result === undefined) {
    return {
      name,
      error: error.message,
      line,
      violations: error instanceof LimitExceededError ? error.violations : [],
    };
  }
  const classes = result.classes.map(({ name, bytes }) => ({
    name,
    base64: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64'),
  }));
  return { name, classes, diagnostics: result.diagnostics, splits: result.splits };
}
