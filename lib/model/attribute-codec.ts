import type { Constant } from './constants.js';
import type { Label } from './instruction.js';

/** The body of an attribute, to read from. Numbers are big-endian and unsigned. Reading past its end is an error. */
export interface AttributeInput {
  /** The bytes that are left. */
  readonly remaining: number;
  u1(): number;
  u2(): number;
  u4(): number;
  /** A copy of the next bytes. */
  bytes(count: number): Uint8Array;
  /** Reads a pool index, and gives its text. */
  text(): string;
  /** Reads a pool index, and gives its class's internal name. */
  className(): string;
  /** Reads a pool index, and gives its constant. */
  constant(): Constant;
  /** In an attribute of code, the label for a byte offset. */
  labelAt(offset: number): Label;
}

/** The body of an attribute, to write to. Each method is the inverse of {@link AttributeInput}'s. */
export interface AttributeOutput {
  u1(value: number): void;
  u2(value: number): void;
  u4(value: number): void;
  bytes(bytes: Uint8Array): void;
  text(text: string): void;
  className(internalName: string): void;
  constant(constant: Constant): void;
  /** In an attribute of code, the byte offset that a label has now. */
  offsetOf(label: Label): number;
}

/** Reads and writes an attribute of your own, so that it follows changes to the constant pool and the code. */
export interface AttributeCodec<Value = unknown> {
  /** The attribute's name in the class file. */
  readonly name: string;
  read(input: AttributeInput): Value;
  write(output: AttributeOutput, value: Value): void;
}
