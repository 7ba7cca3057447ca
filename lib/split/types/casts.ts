import type { TypeFlow } from '../../analysis/type-flow.js';
import { typesOfMethod } from '../../analysis/type-interpreter.js';
import { TypeUses } from '../../analysis/type-uses.js';
import { typeOfDescriptor, type VerifierType } from '../../analysis/verifier-types.js';
import { arrayClassOf, descriptorOfClass, dimensionsOf, OBJECT } from '../../jvm/descriptors.js';
import { OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import { Version } from '../../jvm/versions.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { descriptorOfConstant } from '../../model/constants.js';
import { innermostClassOf, type LoadedClasses } from './loaded-classes.js';

// The first class version in which `ldc` takes a class (JVMS 4.4).
const CLASS_CONSTANTS = 49;

/** A cast that restores the type of a value which has travelled as an `Object`. */
export interface Cast {
  readonly className: string;
  /**
   * Set if a plain `checkcast` could fail where the original ran. The verifier lets any object pass for an interface
   * (JVMS 4.10.1.2), so a value of that type need not implement it. The guard needs a `MethodType`, which is 'loaded'
   * with `ldc` from class version 51 on and 'computed' by a call before that.
   */
  readonly guard?: 'loaded' | 'computed';
}

/** Finds casts that cannot fail where the original ran, and that make the verifier load nothing new. */
export class Casts {
  private readonly flow: TypeFlow;
  private readonly loaded: LoadedClasses;
  private unchecked: Set<VerifierType> | undefined = undefined;

  constructor(flow: TypeFlow, loaded: LoadedClasses) {
    this.flow = flow;
    this.loaded = loaded;
  }

  /** A cast after which a value of class `actual` passes for `wanted`, as it did before. */
  find(actual: string, wanted: string): Cast | undefined {
    const { facts } = this.flow;
    const innermost = innermostClassOf(wanted);
    const plain = { className: wanted };
    if (innermost === OBJECT || innermost[0] === '[') return plain;
    if (facts.isKnownInterface(innermost) && this.loaded.isLinked(innermost)) {
      // Any object passes for an interface that the verifier can load.
      let className = OBJECT;
      for (let count = dimensionsOf(wanted); count > 0; count--) className = arrayClassOf(className);
      return { className };
    }
    if (innermost === facts.model.name) return plain;
    if (!this.loaded.canCastTo(innermost) && !facts.isAccessible(wanted)) return undefined;
    if (facts.isKnownClass(innermost) || (wanted === actual && this.isChecked(actual))) return plain;
    const { version } = facts.model;
    if (wanted !== innermost || version < CLASS_CONSTANTS) return undefined;
    return { className: wanted, guard: version >= Version.INVOKEDYNAMIC ? 'loaded' : 'computed' };
  }

  /**
   * Whether every value of this type in the method comes from a `checkcast` or a `new`, and so really is an instance of
   * it.
   */
  private isChecked(className: string): boolean {
    return !(this.unchecked ??= findUncheckedTypes(this.flow)).has(className);
  }
}

function findUncheckedTypes(flow: TypeFlow): Set<VerifierType> {
  const types = new Set(flow.entryLocals.toArray());
  for (const merged of TypeUses.of(flow).merges.values()) merged.forEach((className) => types.add(className));
  for (let position = 0; position < flow.code.length; position++) {
    const result = flow.graph.isReachable(position) ? uncheckedResultAt(flow, position) : undefined;
    if (result !== undefined && typeof result !== 'number') types.add(flow.tryResolve(result) ?? result);
  }
  return types;
}

/** The type of the value that an instruction reads from a field, an array or the pool, or gets from a call. */
function uncheckedResultAt(flow: TypeFlow, position: number): VerifierType | undefined {
  const { code } = flow;
  const opcode = code.opcodeAt(position);
  const { form } = OPCODES[opcode];
  if (form === 'method' || form === 'callSite') return typesOfMethod(code.memberAt(position).descriptor).result;
  if (form === 'constant') return typeOfDescriptor(descriptorOfConstant(code.constantAt(position)));
  if (opcode === Opcode.GETFIELD || opcode === Opcode.GETSTATIC)
    return typeOfDescriptor(code.memberAt(position).descriptor);
  return opcode === Opcode.AALOAD ? flow.resultAt(position) : undefined;
}

const HANDLES = 'java/lang/invoke/MethodHandles';
const TYPE = 'java/lang/invoke/MethodType';
const HANDLE = 'java/lang/invoke/MethodHandle';

/**
 * Emits a cast. A guarded cast sends a value that is not an instance through a method handle instead, which gives it
 * the interface's type without a check. Null takes the `checkcast`, which then does not load the class.
 *
 *         dup; ifnull S; dup; instanceof I; ifne S
 *         (the identity handle, adapted to (Object)I); swap; invokeExact; goto D
 *     S:  checkcast I
 *     D:
 */
export function emitCast(out: CodeChunk, { className, guard }: Cast): void {
  if (className === OBJECT) return;
  const symbol = { kind: 'class', name: className } as const;
  if (guard === undefined) return out.emitSymbol(Opcode.CHECKCAST, symbol);
  const call = (opcode: number, owner: string, name: string, descriptor: string): void =>
    out.emitSymbol(opcode, { kind: 'method', owner, name, descriptor });
  const descriptor = `(L${OBJECT};)${descriptorOfClass(className)}`;
  const [safe, done] = [out.newLabel(), out.newLabel()];
  out.emit(Opcode.DUP);
  out.emit(Opcode.IFNULL, safe);
  out.emit(Opcode.DUP);
  out.emitSymbol(Opcode.INSTANCEOF, symbol);
  out.emit(Opcode.IFNE, safe);
  out.emitSymbol(Opcode.LDC, { kind: 'class', name: OBJECT });
  call(Opcode.INVOKESTATIC, HANDLES, 'identity', `(Ljava/lang/Class;)L${HANDLE};`);
  if (guard === 'loaded') {
    out.emitSymbol(Opcode.LDC, { kind: 'methodType', descriptor });
  } else {
    for (const name of [className, OBJECT]) out.emitSymbol(Opcode.LDC, { kind: 'class', name });
    call(Opcode.INVOKESTATIC, TYPE, 'methodType', `(Ljava/lang/Class;Ljava/lang/Class;)L${TYPE};`);
  }
  call(Opcode.INVOKESTATIC, HANDLES, 'explicitCastArguments', `(L${HANDLE};L${TYPE};)L${HANDLE};`);
  out.emit(Opcode.SWAP);
  call(Opcode.INVOKEVIRTUAL, HANDLE, 'invokeExact', descriptor);
  out.emit(Opcode.GOTO, done);
  out.place(safe);
  out.emitSymbol(Opcode.CHECKCAST, symbol);
  out.place(done);
}
