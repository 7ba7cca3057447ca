import { Opcode } from '../../jvm/opcodes.js';
import { type JavaType, Type, Value } from './java-type.js';
import type { MethodBody } from './method-body.js';

// In the order of the opcodes from i2l to d2f.
const CONVERSIONS = ['IJ', 'IF', 'ID', 'JI', 'JF', 'JD', 'FI', 'FJ', 'FD', 'DI', 'DJ', 'DF'];

// For each narrow type, its opcode and the types whose values it holds as they are.
const NARROWINGS: Partial<Record<string, readonly [number, string]>> = {
  B: [Opcode.I2B, 'BZ'],
  C: [Opcode.I2C, 'CZ'],
  S: [Opcode.I2S, 'SBZ'],
};

/** Converts the primitive on top of the stack as a Java cast does (JLS 5.1.2, 5.1.3). */
export function convertPrimitive(body: MethodBody, to: JavaType): void {
  const { code } = body;
  const { type, sources } = body.stack.top;
  if (type.kind !== to.kind) code.emit(Opcode.I2L + CONVERSIONS.indexOf(type.kind + to.kind));
  const narrowing = NARROWINGS[to.descriptor];
  if (narrowing && sources.some(({ descriptor }) => !narrowing[1].includes(descriptor))) code.emit(narrowing[0]);
  body.replace(1, to);
}

/** Gives the reference on top of the stack another type, with a check unless it is known to have it. */
export function castReference(body: MethodBody, to: JavaType): void {
  const { type, sources } = body.stack.top;
  if (type.is(to) && sources.length <= 1) return;
  if (to.is(Type.OBJECT)) return redeclare(body, to);
  body.code.emitSymbol(Opcode.CHECKCAST, to.constant);
  body.replace(1, to);
}

/** Changes the declared type of the top value, and nothing else. */
export function redeclare(body: MethodBody, type: JavaType): void {
  const { top, below } = body.stack;
  if (!top.type.is(type)) body.stack = below.push(new Value(type, top.sources));
}
