import { delimiter } from 'node:path';
import type { SplitOptions } from '../builder/write-class.js';
import { ClassPath } from '../node/class-path.js';

/** The flags of all the commands, as parsed. */
export interface Flags {
  readonly output: string;
  readonly splitLength?: number;
  readonly classPath?: string;
  readonly json?: boolean;
  readonly companions?: boolean;
  readonly dropFinal?: boolean;
  readonly dropSignature?: boolean;
  readonly class?: string;
  readonly method?: string;
  readonly stack?: boolean;
  readonly maxLength?: number;
  readonly maxPool?: number;
}

/** The given inputs, then what `--class-path` names, then the JDK. */
export function openClassPath({ classPath = '' }: Flags, ...inputs: string[]): Promise<ClassPath> {
  return ClassPath.open([...inputs, ...classPath.split(delimiter).filter(Boolean)]);
}

/** How to build the classes of a call log. They need no class path, so there is none unless it is asked for. */
export async function logOptions(flags: Flags): Promise<SplitOptions> {
  const { splitLength, companions, dropFinal } = flags;
  return {
    splitLength,
    companions,
    dropFinal,
    hierarchy: flags.classPath === undefined ? undefined : await openClassPath(flags),
  };
}
