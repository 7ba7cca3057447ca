import { countWhile } from '../../support/binary-search.js';
import { pushTo } from '../../support/multimap.js';
import { fallsThrough, OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { emitInt, emitSwitch } from '../../model/emit.js';
import type { Label } from '../../model/instruction.js';
import { CodeCopier } from '../emit/code-copier.js';
import type { MethodAnalysis } from '../method-analysis.js';

const FEWEST_CASES = 4;
// The bytes that are left of a case if its code becomes a sub-method.
const CALL_SIZE = 16;

/** A large switch, with its targets as positions. */
interface Table {
  readonly position: number;
  readonly keys: readonly number[];
  readonly targets: readonly number[];
  readonly fallback: number;
  /** For each row, the total bytes of the cases before it: their table rows and their code. Shared code counts once. */
  readonly sizesBefore: readonly number[];
}

/** Consecutive rows of a table. */
interface Cases {
  readonly from: number;
  readonly to: number;
}

/** A switch over some of the cases: on their keys, or, if it has children, on the high bits of their keys. */
interface Node extends Cases {
  readonly table: Table;
  readonly shift: number;
  readonly children: readonly Node[];
  readonly label: Label;
  /** The position to which a key without a case jumps. Undefined if the range check has already excluded such keys. */
  readonly otherwise: number | undefined;
}

/**
 * Turns each large switch into a tree of small ones. Each small switch is placed right before the code of its cases, so
 * that both can move into one sub-method. Returns the new code and the positions of the small switches, or undefined if
 * no switch is large.
 *
 *     switch 0..511                  dup; bipush 8; ishr; switch 0: A, 1: B
 *     (cases 0..511)        =>    A: switch 0..255;   (cases 0..255)
 *                                 B: switch 256..511; (cases 256..511)
 */
export function divideSwitches(
  analysis: MethodAnalysis,
  budget: number,
): { code: CodeChunk; starts: number[] } | undefined {
  const { code, graph } = analysis;
  const large = graph.findLastInstructions(
    (position) =>
      OPCODES[code.opcodeAt(position)].form === 'switch' && analysis.sizeOf(position, position + 1) > budget / 8,
  );
  return large.length === 0 ? undefined : new SwitchDivider(analysis, budget).divide(large);
}

class SwitchDivider {
  private readonly analysis: MethodAnalysis;
  private readonly budget: number;
  private readonly copier: CodeCopier;
  private readonly nodesBefore = new Map<number, Node[]>();

  constructor(analysis: MethodAnalysis, budget: number) {
    this.analysis = analysis;
    this.budget = budget;
    this.copier = new CodeCopier(analysis.flow);
  }

  divide(positions: readonly number[]): { code: CodeChunk; starts: number[] } | undefined {
    const { copier } = this;
    const { code, graph } = this.analysis;
    const roots = new Map<number, Node>();
    for (const position of positions) {
      const table = this.tableAt(position);
      const { keys, fallback } = table;
      const isDense = keys[keys.length - 1] - keys[0] === keys.length - 1;
      const root = this.plan(table, { from: 0, to: keys.length }, isDense ? undefined : fallback);
      if (root.children.length > 0) roots.set(position, root);
      for (const child of root.children) this.place(child);
    }
    if (roots.size === 0) return undefined;
    const starts: number[] = [];
    for (let position = 0; position < code.length; position++) {
      const nodes = this.nodesBefore.get(position);
      if (nodes !== undefined) {
        if (position === 0 || fallsThrough(code.opcodeAt(position - 1)))
          copier.out.emit(Opcode.GOTO, copier.labelOf(position));
        copier.cover(graph.catchesAt(position));
        for (const node of nodes) {
          starts.push(copier.out.length);
          copier.markLineOf(node.table.position);
          this.writeNode(node);
        }
      }
      copier.arrive(position);
      const root = roots.get(position);
      if (root === undefined) copier.copy(position);
      else this.writeRoot(root);
    }
    return { code: copier.finish(), starts };
  }

  private tableAt(position: number): Table {
    const { code } = this.analysis;
    const { keys, targets: labels, defaultTarget } = code.tableAt(position);
    const targets = labels.map((label) => code.positionOf(label));
    const starts = [...new Set(targets)].sort((a, b) => a - b);
    const codeSizes = new Map(
      starts.map((start, index) => [start, this.analysis.sizeOf(start, starts[index + 1] ?? start)]),
    );
    const rowSize = code.opcodeAt(position) === Opcode.TABLESWITCH ? 4 : 8;
    const sizesBefore = [0];
    targets.forEach((target, row) => {
      const codeSize = codeSizes.get(target) ?? 0;
      if (codeSize > 0) codeSizes.set(target, 0);
      sizesBefore.push(sizesBefore[row] + rowSize + Math.max(codeSize > this.budget / 4 ? CALL_SIZE : codeSize, 4));
    });
    return { position, keys, targets, fallback: code.positionOf(defaultTarget), sizesBefore };
  }

  // Each level takes at least one bit of the key, so this recurses at most 32 deep.
  private plan(table: Table, cases: Cases, otherwise: number | undefined): Node {
    const { keys, sizesBefore } = table;
    const leaf = { ...cases, table, shift: 0, children: [], label: this.copier.out.newLabel(), otherwise };
    const isSmall = ({ from, to }: Cases): boolean =>
      to - from < FEWEST_CASES || sizesBefore[to] - sizesBefore[from] <= 0.7 * this.budget;
    if (isSmall(cases)) return leaf;
    let shift = 31 - Math.clz32(keys[cases.from] ^ keys[cases.to - 1]);
    let groups = groupByHighBits(table, cases, shift);
    while (!groups.every(isSmall)) {
      const finer = groupByHighBits(table, cases, shift - 1);
      if (finer.length > Math.max(4, this.budget / (3 * CALL_SIZE))) break;
      groups = finer;
      shift--;
    }
    return { ...leaf, shift, children: groups.map((group) => this.plan(table, group, otherwise)) };
  }

  private place(node: Node): void {
    const { targets, fallback } = node.table;
    let first = Infinity;
    for (let row = node.from; row < node.to; row++)
      if (targets[row] !== fallback) first = Math.min(first, targets[row]);
    const position = first === Infinity ? fallback : first;
    pushTo(this.nodesBefore, position, node);
    for (const child of node.children) this.place(child);
  }

  /** Consecutive keys are checked for range once, here, so the small switches need no way out to the default. */
  private writeRoot(root: Node): void {
    const { keys, fallback } = root.table;
    const { out } = this.copier;
    if (root.otherwise === undefined) {
      const outside = out.newLabel();
      for (const [key, opcode, label] of [
        [keys[0], Opcode.IF_ICMPLT, outside],
        [keys[keys.length - 1], Opcode.IF_ICMPLE, root.label],
      ] as const) {
        out.emit(Opcode.DUP);
        emitInt(out, key);
        out.emit(opcode, label);
      }
      out.place(outside);
      out.emit(Opcode.POP);
      out.emit(Opcode.GOTO, this.copier.labelOf(fallback));
    }
    this.writeNode(root);
  }

  private writeNode({ table, from, to, shift, children, label, otherwise }: Node): void {
    const { copier } = this;
    const { out } = copier;
    out.place(label);
    if (children.length === 0) {
      const labels = table.targets.slice(from, to).map((target) => copier.labelOf(target));
      return emitSwitch(
        out,
        table.keys.slice(from, to),
        labels,
        otherwise === undefined ? labels[0] : copier.labelOf(otherwise),
      );
    }
    out.emit(Opcode.DUP);
    emitInt(out, shift);
    out.emit(Opcode.ISHR);
    // A key that belongs to no child is sent to the first one, whose own default then handles it.
    emitSwitch(
      out,
      children.map((child) => table.keys[child.from] >> shift),
      children.map((child) => child.label),
      children[0].label,
    );
  }
}

function groupByHighBits({ keys }: Table, { from, to }: Cases, shift: number): Cases[] {
  const groups: Cases[] = [];
  while (from < to) {
    const first = from;
    from += countWhile(to - first, (index) => keys[first + index] >> shift === keys[first] >> shift);
    groups.push({ from: first, to: from });
  }
  return groups;
}
