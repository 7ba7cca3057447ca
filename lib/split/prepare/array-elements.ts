import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { OBJECT } from '../../jvm/descriptors.js';
import { CodeCopier, rewriteCode } from '../emit/code-copier.js';
import type { MethodAnalysis } from '../method-analysis.js';
import { readsUncast } from '../types/stand-ins.js';

/**
 * No cast to an array of an interface is safe, though a guarded one to the interface is. So each element is cast as it
 * is read, and the array can cross as an `Object[]`. Gives undefined if there is no such array.
 */
export function castElements({ flow, code, standIns }: MethodAnalysis): CodeChunk | undefined {
  const copier = new CodeCopier(flow);
  copier.standInFor = standIns.classFor;
  let hasChanged = false;
  const rewritten = rewriteCode(
    flow,
    (position) => {
      if (!readsUncast(code, position) || standIns.canCarry(flow.firstOperandAt(position))) return false;
      const element = standIns.of(flow.stacks[position + 1].top);
      if (!element?.cast?.guard) return false;
      copier.copy(position);
      copier.out.emitSymbol(Opcode.CHECKCAST, { kind: 'class', name: OBJECT });
      element.emitCast(copier.out);
      return (hasChanged = true);
    },
    copier,
  );
  return hasChanged ? rewritten : undefined;
}
