import type { TypeFacts } from '../analysis/type-facts.js';
import { encodeClass, type EncodeOptions } from '../classfile/class-writer.js';
import type { Diagnostic } from '../jvm/diagnostics.js';
import type { ClassModel } from '../model/class-model.js';

/** One method that was split, and what it became. */
export interface Split {
  /** The class, named as in Java source. */
  readonly className: string;
  readonly method: string;
  readonly descriptor: string;
  /** The bytes of code before the split. */
  readonly originalLength: number;
  /** The bytes of code that stayed in the method. */
  readonly length: number;
  /** The sub-methods, each with the class that holds it and its bytes of code. */
  readonly parts: readonly { className: string; name: string; descriptor: string; length: number }[];
}

export interface FitOptions extends EncodeOptions {
  /** The most bytes of code that a method should have. */
  readonly splitLength: number;
  /** The same for the static initialiser. */
  readonly initializerLength: number;
  /** Whether code may move into companion classes when the constant pool is full. */
  readonly companions?: boolean;
  /** Whether fields may lose `final` when their stores alone put an initialiser over the JVM's limit. */
  readonly dropFinal?: boolean;
}

export interface FittedClasses {
  /** The main class first. `bytes` is undefined for one that is over a limit. */
  readonly classes: readonly { readonly model: ClassModel; readonly bytes: Uint8Array | undefined }[];
  /** Errors and warnings. */
  readonly diagnostics: readonly Diagnostic[];
  readonly splits: readonly Split[];
}

/** Makes `facts.model` fit the JVM's limits as far as it can, and writes it. The model is not changed. */
export function fitClass(facts: TypeFacts, options: FitOptions): FittedClasses {
  const { bytes, violations } = encodeClass(facts, options);
  return { classes: [{ model: facts.model, bytes }], diagnostics: violations, splits: [] };
}
