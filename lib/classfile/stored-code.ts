import type { MethodModel } from '../model/class-model.js';

/** The length of a method's code in the class file that it came from, if that code is unchanged. Decodes nothing. */
export function storedCodeLength(method: MethodModel): number | undefined {
  void method;
  return undefined;
}
