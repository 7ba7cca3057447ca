import { storedCodeOf } from '../classfile/read/stored-code.js';
import type { MethodModel } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import type { Instruction } from '../model/instruction.js';

/** Emits what takes an instruction's place and gives true, or gives false to keep the instruction. */
export type Replacer = (instruction: Instruction, out: CodeChunk, position: number) => boolean;

/** The code with some instructions replaced; the same chunk if none is. */
export function replaceInstructions(code: CodeChunk, replace: Replacer): CodeChunk {
  const out = code.emptyCopy();
  let [position, hasChanged] = [0, false];
  for (const element of code) {
    const isReplaced = element.kind !== 'label' && element.kind !== 'line' && replace(element, out, position++);
    if (!isReplaced) out.add(element);
    hasChanged ||= isReplaced;
  }
  return hasChanged ? out : code;
}

/** The same for a method. One that is still as it was in its class file is not even decoded. */
export function replaceInNewCode(method: MethodModel, replace: Replacer): MethodModel {
  if (storedCodeOf(method) !== undefined || method.code === undefined) return method;
  const code = replaceInstructions(method.code, replace);
  return code === method.code ? method : { ...method, code };
}
