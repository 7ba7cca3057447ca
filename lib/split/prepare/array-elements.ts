import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { OBJECT } from '../../jvm/descriptors.js';
import { CodeCopier, rewriteCode } from '../emit/code-copier.js';
import type { MethodAnalysis } from '../method-analysis.js';
import { readsUncast } from '../types/stand-ins.js';

/**
 * Lets an array of an interface type travel as an `Object[]`. A cast to the array type could fail, but a guarded cast
 * to the interface cannot, so each element is cast when it is loaded. Returns undefined if there is no such array.
 *
 *     aaload                   =>     aaload
 *     invokeinterface I.m             checkcast Object; (a guarded cast to I)
 *                                     invokeinterface I.m
 */
export function castElements({ flow, code, standIns }: MethodAnalysis): CodeChunk | undefined {
  const copier = new CodeCopier(flow);
  copier.standInFor = standIns.classFor;
  let hasChanged = false;
  const rewritten = rewriteCode(
    flow,
    (position) => {
      if (!readsUncast(code, position) || standIns.canCarry(flow.firstOperandAt(position))) return false;
      const element = standIns.of(flow.resultAt(position));
      if (!element?.cast?.guard) return false;
      copier.copy(position);
      // The element is given the type `Object`, as it will have when the array has become an `Object[]`.
      copier.out.emitSymbol(Opcode.CHECKCAST, { kind: 'class', name: OBJECT });
      element.emitCast(copier.out);
      return (hasChanged = true);
    },
    copier,
  );
  return hasChanged ? rewritten : undefined;
}
