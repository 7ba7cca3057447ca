import { fallsThrough, OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CallSite } from '../../model/constants.js';
import { isConcatenation } from '../hazards.js';
import type { MethodAnalysis } from '../method-analysis.js';

/**
 * A short stretch of code that ends the method. A region that continues there may take a copy of it into its
 * sub-method, and then needs to return only the method's result, however many variables it changes.
 *
 *        (changes a and b); goto E          iload a; iload b; invokestatic f_s0(II)I; ireturn
 *        ...                          =>    ...
 *     E: iload a; iload b; iadd          E: iload a; iload b; iadd
 *        ireturn                            ireturn
 */
export interface Epilogue {
  readonly start: number;
  readonly end: number;
  /** The number of values on the stack that it leaves alone. */
  readonly floor: number;
}

/** Finds the epilogue that starts at a position, and caches it. */
export class Epilogues {
  private readonly analysis: MethodAnalysis;
  private readonly longest: number;
  private readonly known = new Map<number, Epilogue | undefined>();

  constructor(analysis: MethodAnalysis, longest: number) {
    this.analysis = analysis;
    this.longest = longest;
  }

  at(start: number): Epilogue | undefined {
    // If only one path leads here, no copy is needed: the region can simply include this code.
    const { graph } = this.analysis;
    if (graph.entrancesOf(graph.blockAt(start)) < 2 || this.analysis.firstSourceOf(start) >= start) return undefined;
    if (!this.known.has(start)) this.known.set(start, this.find(start));
    return this.known.get(start);
  }

  private find(start: number): Epilogue | undefined {
    const { analysis } = this;
    const { code, graph, pins } = analysis;
    let [reach, floor, returns] = [start, Infinity, false];
    for (let position = start; analysis.sizeOf(start, position + 1) <= this.longest; position++) {
      const opcode = code.opcodeAt(position);
      const isLocking = opcode === Opcode.MONITORENTER || opcode === Opcode.MONITOREXIT;
      if (isLocking || pins.has(position) || graph.catchesAt(position).length > 0) return undefined;
      // A copy of an invokedynamic would be a second call site, which links by itself (JVMS 5.4.3.6).
      if (opcode === Opcode.INVOKEDYNAMIC && !isConcatenation(code.symbolAt(position) as CallSite)) return undefined;
      code.forEachTarget(position, (target) => (reach = target < start ? Infinity : Math.max(reach, target)));
      floor = Math.min(floor, analysis.floorAt(position));
      returns ||= OPCODES[opcode].flow === 'return';
      if (!fallsThrough(opcode) && reach <= position) return returns ? { start, end: position + 1, floor } : undefined;
    }
    return undefined;
  }
}
