import { kindOfType, Uninitialized, type VerifierType } from '../../analysis/verifier-types.js';
import { fallsThrough, OPCODES, SYMBOL_FORMS } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import { Version } from '../../jvm/versions.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import type { CallSite } from '../../model/constants.js';
import { CodeCopier } from '../emit/code-copier.js';
import { ADDED_CODE } from '../emit/variable-names.js';
import { isConcatenation } from '../hazards.js';
import type { MethodAnalysis } from '../method-analysis.js';
import type { Monitor } from '../monitors.js';
import { canTrap } from '../traps.js';

const MOST_STACK_VALUES = 4;

/** A way out of a synchronized block: the unlocking, and what follows up to the jump or return. */
interface Tail {
  readonly start: number;
  readonly end: number;
}

/**
 * Merges identical exits from a long synchronized block (cross-jumping). Every `monitorexit` of a block of more than
 * `longest` bytes must stay in the host, so a block with many exits would keep the host long. Returns undefined if no
 * two exits are the same.
 *
 *     aload 1; monitorexit; ireturn          T: aload 1; monitorexit; ireturn
 *     ...                              =>       ...
 *     aload 1; monitorexit; ireturn             goto T
 */
export function shareUnlocks(analysis: MethodAnalysis, longest: number): CodeChunk | undefined {
  const { code, flow, monitors } = analysis;
  const replaced = new Map<number, { end: number; twin: number }>();
  const keys = new TailKeys(analysis);
  // The instructions that are replaced already. The tail of an inner block may contain that of the outer block.
  const taken = new Uint8Array(monitors === undefined ? 0 : code.length);
  for (const monitor of monitors?.all.toReversed() ?? []) {
    if (analysis.sizeOf(monitor.first, monitor.last) <= longest) continue;
    const twins = new Map<string, number>();
    for (const exit of monitor.exits.toSorted((a, b) => a - b)) {
      const tail = tailAt(analysis, monitor, exit - 1);
      if (tail === undefined || taken.subarray(tail.start, tail.end).includes(1)) continue;
      const key = keys.of(tail);
      const twin = twins.get(key);
      if (twin === undefined) twins.set(key, tail.start);
      else replaced.set(tail.start, { end: tail.end, twin });
      if (twin !== undefined) taken.fill(1, tail.start, tail.end);
    }
  }
  if (replaced.size === 0) return undefined;
  const copier = new CodeCopier(flow);
  const isShared = new Uint8Array(code.length);
  for (const [start, { end, twin }] of replaced) {
    copier.labelOf(twin);
    isShared.fill(1, twin, twin + end - start);
  }
  for (let position = 0; position < code.length;) {
    const replacement = replaced.get(position);
    copier.arrive(position);
    // The paths that share a tail may have different variables in one slot.
    if (isShared[position] === 1) copier.names?.enterScope(ADDED_CODE);
    if (replacement === undefined) copier.copy(position);
    else copier.out.emit(Opcode.GOTO, copier.labelOf(replacement.twin));
    position = replacement?.end ?? position + 1;
  }
  return copier.finish();
}

/** The shortest stretch from `start` that nothing else enters and that control does not fall out of. */
function tailAt(analysis: MethodAnalysis, { last }: Monitor, start: number): Tail | undefined {
  const { code, flow } = analysis;
  const stack = flow.stackAt(start);
  if (stack.depth > MOST_STACK_VALUES || stack.above(0).some((type) => type instanceof Uninitialized)) return undefined;
  const isEnteredFromTail = (position: number): boolean =>
    analysis.firstSourceOf(position) >= start && analysis.firstSourceOf(position) < position;
  for (let position = start + 1, reach = position; position < last; position++) {
    if (analysis.firstSourceOf(position) < start) break;
    reach = Math.max(reach, analysis.lastSourceOf(position));
    if (fallsThrough(code.opcodeAt(position)) || reach > position) continue;
    if (!isEnteredFromTail(position + 1)) return { start, end: position + 1 };
  }
  return undefined;
}

/** Computes a key for each tail. Two tails have equal keys only if one can replace the other. */
class TailKeys {
  private readonly analysis: MethodAnalysis;
  private readonly numbers = new Map<unknown, number>();

  constructor(analysis: MethodAnalysis) {
    this.analysis = analysis;
  }

  of({ start, end }: Tail): string {
    const { code, flow, graph } = this.analysis;
    const place = (target: number): string => (target >= start && target < end ? `+${target - start}` : `@${target}`);
    const words: unknown[] = flow.stackAt(start).above(0).map(kindOfType);
    // Merging two tails makes their types meet, which can load classes. Verification by type inference loads them for
    // the stack and the locals. Type checking does so only for values that the tail uses, so a tail that just unlocks
    // and returns may differ.
    const isOld = flow.facts.model.version < Version.STACK_MAP_FRAMES;
    let mindsStack = isOld;
    for (let position = start; position < end; position++) {
      const opcode = code.opcodeAt(position);
      words.push('|', opcode, ...this.operandsAt(position));
      code.forEachTarget(position, (target) => words.push(place(target)));
      for (const { target, catchType } of graph.catchesAt(position)) words.push(place(target), catchType);
      if (canTrap(opcode)) words.push(code.lineAt(position));
      mindsStack ||= canTrap(opcode);
    }
    const locals = isOld ? flow.localsAt(start).toArray() : [];
    words.push(...[...(mindsStack ? flow.stackAt(start).above(0) : []), ...locals].map((type) => this.typeKey(type)));
    return JSON.stringify(words);
  }

  private operandsAt(position: number): unknown[] {
    const { code, flow } = this.analysis;
    const opcode = code.opcodeAt(position);
    const { form } = OPCODES[opcode];
    if (form === 'jump') return [];
    if (form === 'switch') return [code.tableAt(position).keys];
    if (form === 'callSite') {
      const site = code.symbolAt(position) as CallSite;
      return isConcatenation(site) ? [this.numberOf(site)] : ['at', position];
    }
    if (form === 'field' || form === 'method' || form === 'type') return [code.symbolAt(position)];
    if (form === 'constant') return [this.constantKey(position)];
    if (SYMBOL_FORMS.has(form)) return [code.symbolAt(position), code.extraAt(position)];
    const slot = code.operandAt(position);
    const isUsed = opcode === Opcode.ALOAD && code.opcodeAt(position + 1) !== Opcode.ARETURN;
    return [slot, code.extraAt(position), isUsed ? this.typeKey(flow.localsAt(position).get(slot)) : 0];
  }

  private constantKey(position: number): unknown {
    const constant = this.analysis.code.constantAt(position);
    return constant.kind === 'string' || constant.kind === 'int' ? constant : this.numberOf(constant);
  }

  private typeKey(type: VerifierType): number {
    return this.numberOf(this.analysis.flow.tryResolve(type) ?? type);
  }

  private numberOf(value: unknown): number {
    if (!this.numbers.has(value)) this.numbers.set(value, this.numbers.size);
    return this.numbers.get(value) as number;
  }
}
