import { kindOfType, Uninitialized, type VerifierType } from '../../analysis/verifier-types.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { CodeCopier, rewriteCode } from '../emit/code-copier.js';
import { emitLoad, emitMove, emitRelease, emitSpill, emitStore } from '../emit/slots.js';
import type { MethodAnalysis } from '../method-analysis.js';

/**
 * Delays allocations, because an uninitialised object cannot be passed to a method or stored in an array. If one lives
 * for more than `longest` bytes, or is stored in a local, null takes its place until its constructor is called. The
 * first `new` still runs, so the class is initialised at the same moment. Returns undefined if there is no such object.
 *
 *     new C; dup                      new C; pop; aconst_null; dup
 *     (long arguments)         =>     (long arguments), then stored in locals with the nulls
 *     invokespecial <init>            new C; dup; (the arguments, reloaded); invokespecial <init>
 */
export function allocateLate(analysis: MethodAnalysis, longest: number): CodeChunk | undefined {
  const { flow, code, graph } = analysis;
  const delayed = new Set<VerifierType>();
  for (const [object, positions] of analysis.constructions) {
    const isStored = object.slots.size > (object.position < 0 ? 1 : 0);
    if (isStored || analysis.sizeOf(positions[0], positions[positions.length - 1]) > longest) delayed.add(object);
  }
  if (delayed.size === 0) return undefined;
  const copier = new CodeCopier(flow);
  const { out } = copier;

  /**
   * Emits a constructor call, or a `putfield` before `super(...)`, with the real object in place of the nulls on the
   * stack.
   */
  const materialize = (position: number, object: Uninitialized, initializes: boolean): void => {
    const floor = flow.floors[position];
    const lowest = initializes ? Math.min(object.lowestDepth, floor) : floor;
    const types = flow.stackAt(position).above(lowest);
    const slots = emitSpill(out, types, graph.maxLocals);
    const objectSlot = object.position < 0 ? 0 : slots[types.length];
    const reload = (index: number): void =>
      types[index] === object ? emitLoad(out, 'A', objectSlot) : emitMove(out, kindOfType(types[index]), slots[index]);
    if (object.position < 0) {
      emitLoad(out, 'A', 0);
    } else {
      out.emitSymbol(Opcode.NEW, { kind: 'class', name: object.className });
      out.emit(Opcode.DUP);
    }
    for (let index = floor - lowest + 1; index < types.length; index++) reload(index);
    copier.copy(position);
    if (object.position >= 0) emitStore(out, 'A', objectSlot);
    for (let index = 0; index < floor - lowest; index++) reload(index);
    for (const slot of initializes ? object.slots : []) {
      if (slot === objectSlot || flow.localsAt(position).get(slot) !== object) continue;
      emitLoad(out, 'A', objectSlot);
      emitStore(out, 'A', slot);
    }
    if (object.position >= 0) emitRelease(out, objectSlot);
  };

  const rewrite = (position: number): boolean => {
    const opcode = code.opcodeAt(position);
    if (opcode === Opcode.NEW || opcode === Opcode.ALOAD) {
      if (!delayed.has(flow.resultAt(position))) return false;
      if (opcode === Opcode.NEW) {
        copier.copy(position);
        out.emit(Opcode.POP);
      }
      out.emit(Opcode.ACONST_NULL);
      return true;
    }
    if (opcode !== Opcode.INVOKESPECIAL && opcode !== Opcode.PUTFIELD) return false;
    const receiver = flow.firstOperandAt(position);
    if (!(receiver instanceof Uninitialized && delayed.has(receiver))) return false;
    materialize(position, receiver, opcode === Opcode.INVOKESPECIAL);
    return true;
  };
  return rewriteCode(flow, rewrite, copier);
}
