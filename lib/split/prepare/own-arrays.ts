import { TypeUses } from '../../analysis/type-uses.js';
import type { VerifierType } from '../../analysis/verifier-types.js';
import { arrayClassOf, OBJECT } from '../../jvm/descriptors.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { CodeCopier, rewriteCode } from '../emit/code-copier.js';
import type { MethodAnalysis } from '../method-analysis.js';
import { innermostClassOf } from '../types/loaded-classes.js';

const OBJECT_ARRAY = arrayClassOf(OBJECT);
const PRODUCERS: readonly number[] = [Opcode.ANEWARRAY, Opcode.MULTIANEWARRAY, Opcode.CHECKCAST, Opcode.AALOAD];

/**
 * Keeps arrays of the class itself out of new frames and casts. In a hidden class, `anewarray` of its own name works,
 * but the array type cannot be found by name. So each such array is cast to a wider array type when it is created, and
 * its elements are cast back. Returns undefined if there is no such array, or if the code needs the exact type.
 *
 *     anewarray Self           =>     anewarray Self; checkcast Object[]
 *     ...; aaload                     ...; aaload; checkcast Self
 */
export function widenOwnArrays({ flow, code, graph }: MethodAnalysis): CodeChunk | undefined {
  const { facts } = flow;
  const isOwnArray = (type: VerifierType): boolean =>
    typeof type === 'string' && type[0] === '[' && innermostClassOf(type) === graph.className;
  const widerThan = (array: string): string | undefined => {
    const { operands, merges } = TypeUses.of(flow);
    const needs = [...(operands.get(array) ?? []), ...(merges.get(array) ?? [])];
    const wider = [OBJECT_ARRAY, ...needs].find((each) => needs.every((need) => facts.isKnownAssignable(each, need)));
    return wider !== undefined && !isOwnArray(wider) && facts.isAccessible(innermostClassOf(wider)) ? wider : undefined;
  };
  const casts = new Map<number, string>();
  let makesOne = false;
  for (let position = 0; position < code.length; position++) {
    const opcode = code.opcodeAt(position);
    if (!PRODUCERS.includes(opcode)) continue;
    const result = flow.resolve(flow.resultAt(position));
    if (isOwnArray(result)) {
      const wider = widerThan(result as string);
      if (wider === undefined) return undefined;
      casts.set(position, wider);
      makesOne ||= opcode !== Opcode.AALOAD;
    } else if (opcode === Opcode.AALOAD && result === graph.className) {
      casts.set(position, result);
    }
  }
  if (!makesOne) return undefined;
  const copier = new CodeCopier(flow);
  const rewrite = (position: number): boolean => {
    const name = casts.get(position);
    copier.copy(position);
    if (name !== undefined) copier.out.emitSymbol(Opcode.CHECKCAST, { kind: 'class', name });
    return true;
  };
  return rewriteCode(flow, rewrite, copier);
}
