import { fallsThrough, OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { emitInt, emitSwitch } from '../../model/emit.js';
import type { Label } from '../../model/instruction.js';
import { CodeCopier } from '../code-copier.js';
import type { Survey } from '../survey.js';

const FEWEST_CASES = 4;
// What a case takes if its code becomes a sub-method of its own.
const CALL_SIZE = 16;

interface Case {
  readonly key: number;
  readonly target: number;
  /** The bytes of its row in the table, and of its code unless an earlier case shares that. */
  readonly size: number;
}

/** A switch over some of the cases: on their keys, or, if it has children, on the high bits of their keys. */
interface Node {
  readonly cases: readonly Case[];
  readonly shift: number;
  readonly children: readonly Node[];
  readonly label: Label;
  /** Where other keys go. Undefined if none gets here. */
  readonly otherwise: number | undefined;
}

/**
 * Turns each large switch into a tree of small ones. Each stands right before the code of its cases, so that the two
 * can move into a sub-method together. Gives the new code and the positions of the small switches, or undefined if no
 * switch is large.
 */
export function divideSwitches(survey: Survey, budget: number): { code: CodeChunk; starts: Set<number> } | undefined {
  const { code, graph } = survey;
  const large = graph.ordered
    .map(({ end }) => end - 1)
    .filter(
      (position) =>
        OPCODES[code.opcodeAt(position)].form === 'switch' && survey.sizeOf(position, position + 1) > budget / 8,
    );
  return large.length === 0 ? undefined : new SwitchDivider(survey, budget).divide(large);
}

class SwitchDivider {
  private readonly survey: Survey;
  private readonly budget: number;
  private readonly copier: CodeCopier;
  private readonly nodesBefore = new Map<number, Node[]>();

  constructor(survey: Survey, budget: number) {
    this.survey = survey;
    this.budget = budget;
    this.copier = new CodeCopier(survey.flow);
  }

  divide(positions: readonly number[]): { code: CodeChunk; starts: Set<number> } | undefined {
    const { copier } = this;
    const { code, graph } = this.survey;
    const roots = new Map<number, Node>();
    for (const position of positions) {
      const cases = this.casesAt(position);
      const isDense = cases[cases.length - 1]?.key - cases[0]?.key === cases.length - 1;
      const root = this.plan(cases, isDense ? undefined : this.defaultAt(position));
      if (root.children.length > 0) roots.set(position, root);
      for (const child of root.children) this.settle(child, position);
    }
    if (roots.size === 0) return undefined;
    const starts = new Set<number>();
    for (let position = 0; position < code.length; position++) {
      const nodes = this.nodesBefore.get(position);
      if (nodes !== undefined) {
        if (position === 0 || fallsThrough(code.opcodeAt(position - 1)))
          copier.out.emit(Opcode.GOTO, copier.labelOf(position));
        copier.cover(graph.blockAt(position).catches);
        for (const node of nodes) {
          starts.add(copier.out.length);
          this.writeNode(node);
        }
      }
      copier.arrive(position);
      const root = roots.get(position);
      if (root === undefined) copier.copy(position);
      else this.writeRoot(root, this.defaultAt(position));
    }
    return { code: copier.finish(), starts };
  }

  private defaultAt(position: number): number {
    return this.survey.code.positionOf(this.survey.code.tableAt(position).defaultTarget);
  }

  private casesAt(position: number): Case[] {
    const { code } = this.survey;
    const { keys, targets } = code.tableAt(position);
    const positions = targets.map((label) => code.positionOf(label));
    const starts = [...new Set(positions)].sort((a, b) => a - b);
    const codeSizes = new Map(
      starts.map((start, index) => [start, this.survey.sizeOf(start, starts[index + 1] ?? start)]),
    );
    const rowSize = code.opcodeAt(position) === Opcode.TABLESWITCH ? 4 : 8;
    return positions.map((target, index) => {
      const codeSize = codeSizes.get(target) ?? 0;
      codeSizes.delete(target);
      return {
        key: keys[index],
        target,
        size: rowSize + Math.max(codeSize > this.budget / 4 ? CALL_SIZE : codeSize, 4),
      };
    });
  }

  // Each level takes at least one bit of the key, so this recurses at most 32 deep.
  private plan(cases: readonly Case[], otherwise: number | undefined): Node {
    const label = this.copier.out.newLabel();
    const isSmall = (group: readonly Case[]): boolean =>
      group.length < FEWEST_CASES || group.reduce((sum, { size }) => sum + size, 0) <= 0.7 * this.budget;
    if (isSmall(cases)) return { cases, shift: 0, children: [], label, otherwise };
    let shift = 31 - Math.clz32(cases[0].key ^ cases[cases.length - 1].key);
    let groups = groupByHighBits(cases, shift);
    while (!groups.every(isSmall)) {
      const finer = groupByHighBits(cases, shift - 1);
      if (finer.length > Math.max(4, this.budget / (3 * CALL_SIZE))) break;
      groups = finer;
      shift--;
    }
    return { cases, shift, children: groups.map((group) => this.plan(group, otherwise)), label, otherwise };
  }

  private settle(node: Node, origin: number): void {
    const fallback = this.defaultAt(origin);
    const first = node.cases.reduce(
      (least, { target }) => (target === fallback ? least : Math.min(least, target)),
      Infinity,
    );
    const position = first === Infinity ? fallback : first;
    if (this.nodesBefore.get(position)?.push(node) === undefined) this.nodesBefore.set(position, [node]);
    for (const child of node.children) this.settle(child, origin);
  }

  /** Consecutive keys are checked for range once, here, so the small switches need no way out to the default. */
  private writeRoot(root: Node, fallback: number): void {
    const { out } = this.copier;
    if (root.otherwise === undefined) {
      const outside = out.newLabel();
      for (const [{ key }, opcode, label] of [
        [root.cases[0], Opcode.IF_ICMPLT, outside],
        [root.cases[root.cases.length - 1], Opcode.IF_ICMPLE, root.label],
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

  private writeNode({ cases, shift, children, label, otherwise }: Node): void {
    const { copier } = this;
    const { out } = copier;
    out.place(label);
    if (children.length === 0) {
      const labels = cases.map(({ target }) => copier.labelOf(target));
      return emitSwitch(
        out,
        cases.map(({ key }) => key),
        labels,
        otherwise === undefined ? labels[0] : copier.labelOf(otherwise),
      );
    }
    out.emit(Opcode.DUP);
    emitInt(out, shift);
    out.emit(Opcode.ISHR);
    // A key in no group goes to the first, which does not have it either.
    emitSwitch(
      out,
      children.map((child) => child.cases[0].key >> shift),
      children.map((child) => child.label),
      children[0].label,
    );
  }
}

function groupByHighBits(cases: readonly Case[], shift: number): Case[][] {
  const groups: Case[][] = [];
  cases.forEach((each, index) => {
    if (index === 0 || each.key >> shift !== cases[index - 1].key >> shift) groups.push([]);
    groups[groups.length - 1].push(each);
  });
  return groups;
}
