import { descriptorOfClass, kindOf, parseMethodDescriptor, wordsOf } from '../../jvm/descriptors.js';
import { Modifier } from '../../jvm/modifiers.js';
import type { MethodModel } from '../../model/class-model.js';
import { CodeChunk } from '../../model/code-chunk.js';
import { emitReturn } from '../../model/emit.js';
import { emitLoad } from '../slots.js';

export const HIDDEN_STATIC = Modifier.PRIVATE | Modifier.STATIC | Modifier.SYNTHETIC;

/** A method descriptor with a receiver as its first parameter. */
export function withReceiver(className: string, descriptor: string): string {
  return `(${descriptorOfClass(className)}${descriptor.slice(1)}`;
}

/** The descriptor of a static method whose locals start as this method's do. */
export function staticDescriptorOf({ modifiers, descriptor }: MethodModel, className: string): string {
  return modifiers & Modifier.STATIC ? descriptor : withReceiver(className, descriptor);
}

export function emitLoadParameters(code: CodeChunk, descriptor: string): void {
  let slot = 0;
  for (const parameter of parseMethodDescriptor(descriptor).parameters) {
    emitLoad(code, kindOf(parameter), slot);
    slot += wordsOf(parameter);
  }
}

/** Code that pushes the parameters of a static method, does something with them and returns the result. */
export function forwardingCode(descriptor: string, emitAction: (code: CodeChunk) => void): CodeChunk {
  const code = new CodeChunk();
  emitLoadParameters(code, descriptor);
  emitAction(code);
  emitReturn(code, parseMethodDescriptor(descriptor).returnType);
  return code;
}
