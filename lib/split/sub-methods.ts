import { type FrameType, kindOfType } from '../analysis/verifier-types.js';
import { descriptorOfClass, OBJECT } from '../jvm/descriptors.js';
import { Modifier } from '../jvm/modifiers.js';
import { Opcode } from '../jvm/opcodes.js';
import type { ClassModel, MethodModel, MethodWithCode } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import { freshNames } from './fresh-names.js';

/** A value's type in a sub-method's descriptor. Every int is an `I`, since a narrower type would cut its bits. */
export function descriptorOfType(type: FrameType): string {
  const kind = kindOfType(type);
  return kind === 'A' ? descriptorOfClass(typeof type === 'string' ? type : OBJECT) : kind;
}

/** A sub-method that has a name, and may not have its code yet. */
export interface SubMethod {
  readonly name: string;
  readonly descriptor: string;
  readonly isStatic: boolean;
}

/** Names, declares and calls the sub-methods of one method. */
export class SubMethods {
  private readonly model: ClassModel;
  private readonly original: MethodModel;
  private readonly nextName: () => string;
  private readonly names: string[] = [];

  /** `taken` holds the names of the class's methods. */
  constructor(model: ClassModel, original: MethodModel, taken: ReadonlySet<string>) {
    this.model = model;
    this.original = original;
    // A name may be 65,535 bytes long, so the suffix needs room.
    this.nextName = freshNames(`${original.name.replace(/[<>]/g, '').slice(0, 1000)}_s`, taken);
  }

  /** An index always gives the same name, so an attempt that is given up leaves no gap in the numbers. */
  name(index: number, parameters: readonly string[], returnType: string, isStatic: boolean): SubMethod {
    while (this.names.length <= index) this.names.push(this.nextName());
    return { name: this.names[index], descriptor: `(${parameters.join('')})${returnType}`, isStatic };
  }

  declare({ name, descriptor, isStatic }: SubMethod, code: CodeChunk): MethodWithCode {
    const inherited = this.original.modifiers & Modifier.STRICT;
    const modifiers = Modifier.PRIVATE | Modifier.SYNTHETIC | inherited | (isStatic ? Modifier.STATIC : 0);
    return {
      modifiers,
      name,
      descriptor,
      code,
      attributes: this.original.attributes.filter(({ kind }) => kind === 'Exceptions'),
    };
  }

  emitCall(code: CodeChunk, { name, descriptor, isStatic }: SubMethod): void {
    const kind = this.model.modifiers & Modifier.INTERFACE ? 'interfaceMethod' : 'method';
    code.emitSymbol(isStatic ? Opcode.INVOKESTATIC : Opcode.INVOKESPECIAL, {
      kind,
      owner: this.model.name,
      name,
      descriptor,
    });
  }
}

/** A method's new code, with the sub-methods that were cut out of it. */
export interface Cut {
  readonly code: CodeChunk;
  readonly parts: readonly MethodWithCode[];
}
