// Divides code that has neither marks nor line numbers into statements: stretches that start and end with an empty
// operand stack. The constants in a statement often show what it is for, as in `setColumn(742, ...)`.
import type { TypeFacts } from '../analysis/type-facts.js';
import { TypeFlow } from '../analysis/type-flow.js';
import { storedCodeOf } from '../classfile/read/stored-code.js';
import { abbreviate } from '../support/text.js';
import { InvalidCodeError } from '../jvm/errors.js';
import { Opcode } from '../jvm/opcodes.js';
import { hasCode } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import type { Instruction } from '../model/instruction.js';
import { counted, sumOf } from '../support/figures.js';
import { formatSymbol } from '../print/values.js';
import { type Costs, costsOf, lengthOf, poolEntriesOf } from './costs.js';
import type { StatementShare } from './explanation.js';
import { lineCostsOf } from './lines.js';
import { hasPartName, keyOfCallee, keyOfNode, type MethodTree, totalsOf, type TreeNode } from './method-trees.js';
import { formatStatement } from './present/tables.js';

// A shorter method is not divided into statements, since its listing is short enough to read.
const SHORTEST_DIVIDED = 1000;
const MOST_STATEMENTS = 100;
const MOST_CONSTANTS = 3;

export interface Statement extends StatementShare {
  readonly poolEntries: number;
  /** The position of its first instruction. */
  readonly start: number;
}

/** Whether some code is long, and has too few source lines to say what its bytes are for. */
export function needsStatements(bodies: readonly Costs[]): boolean {
  return sumOf(bodies, lengthOf) >= SHORTEST_DIVIDED && lineCostsOf(bodies).length <= 1;
}

/**
 * Runs a split with a mark round each statement of the methods that {@link needsStatements}. The marks stay in the parts,
 * and so tell which statement went where. They are taken off the given code again, but their labels are not, so this is
 * only for a model that no user holds.
 */
export function withStatementMarks<Result>(facts: TypeFacts, split: () => Result): Result {
  const marked: CodeChunk[] = [];
  for (const [method, costs] of costsOf(facts.model)) {
    // A new label would keep a method that was read from being copied as it is.
    if (!hasCode(method) || method.code.marks || storedCodeOf(method) || !needsStatements([costs])) continue;
    const { code } = method;
    code.marks = statementsOf([{ owner: facts.model, method, depth: 0 }], () => costs, facts).map((statement) => {
      const label = code.newLabel();
      code.place(label, statement.start);
      return { label, mark: { name: formatStatement(statement, method.name), outer: undefined } };
    });
    marked.push(code);
  }
  try {
    return split();
  } finally {
    for (const code of marked) code.marks = undefined;
  }
}

/**
 * The statements of a method and its parts, in order. A part that is called while the stack holds other values computes
 * an operand, so all its code counts for the statement that calls it. Any other part has statements of its own.
 */
export function statementsOf(tree: MethodTree, costsAt: (node: TreeNode) => Costs, facts: TypeFacts): Statement[] {
  const lengths = totalsOf(tree, (node) => lengthOf(costsAt(node)));
  const entries = totalsOf(tree, (node) => poolEntriesOf(costsAt(node)));
  const indexes = new Map(tree.slice(1).map((node, index) => [keyOfNode(node), index + 1]));
  const operands = new Set<number>();
  const statements: Statement[] = [];
  // While the walk is inside an operand's part, this is its depth. The parts below it have been counted with it.
  let operandDepth = Infinity;
  for (const [index, node] of tree.entries()) {
    if (node.depth > operandDepth) continue;
    operandDepth = operands.has(index) ? node.depth : Infinity;
    const flow = operands.has(index) ? undefined : flowOf(node, facts);
    if (flow === undefined) continue;
    const costs = costsAt(node);
    const { code, offsets } = costs;
    let called: number[] = [];
    for (let position = 0, start = 0; position < code.length; position++) {
      const instruction = indexes.size > 0 && flow.floors[position] > 0 ? code.instructionAt(position) : undefined;
      const part = instruction?.kind === 'method' ? indexes.get(keyOfCallee(instruction.member)) : undefined;
      if (part !== undefined && !operands.has(part)) called.push(part);
      if (part !== undefined) operands.add(part);
      const end = position + 1;
      if (flow.depthAt(end) > 0) continue;
      statements.push({
        method: node.method.name,
        start,
        offset: offsets[start],
        length: lengthOf(costs, { start, end }) + sumOf(called, (each) => lengths[each]),
        poolEntries: poolEntriesOf(costs, { start, end }) + sumOf(called, (each) => entries[each]),
        summary: summarize(code, start, end),
      });
      [start, called] = [end, []];
    }
  }
  return statements.filter(({ length }) => length > 0);
}

/** The largest statements, for a table. */
export function largestOf(statements: readonly Statement[]): StatementShare[] {
  return statements
    .toSorted((a, b) => b.length - a.length)
    .slice(0, MOST_STATEMENTS)
    .map(({ method, offset, length, summary }) => ({ method, offset, length, summary }));
}

/** Returns undefined for code that does not verify. Its stack depths are unknown, so it is not divided into statements. */
function flowOf({ owner, method }: TreeNode, facts: TypeFacts): TypeFlow | undefined {
  try {
    return new TypeFlow(method, owner === facts.model ? facts : facts.about(owner));
  } catch (error) {
    if (error instanceof InvalidCodeError) return undefined;
    throw error;
  }
}

/** The name of the last member that a statement uses, with the statement's first constants as if they were arguments. */
function summarize(code: CodeChunk, start: number, end: number): string {
  const constants: string[] = [];
  for (let position = start; position < end && constants.length <= MOST_CONSTANTS; position++) {
    const constant = constantOf(code.instructionAt(position));
    if (constant !== undefined) constants.push(constants.length < MOST_CONSTANTS ? abbreviate(constant) : '...');
  }
  for (let position = end - 1; position >= start; position--) {
    const instruction = code.instructionAt(position);
    if (instruction.kind === 'switch') return `a switch of ${counted(instruction.table.keys.length, 'case')}`;
    if ('member' in instruction && !hasPartName(instruction.member))
      return `${instruction.member.name}(${constants.join(', ')})`;
  }
  return constants.join(', ');
}

function constantOf(instruction: Instruction): string | undefined {
  const { opcode } = instruction;
  if (instruction.kind === 'constant') return formatSymbol(instruction.constant);
  if (instruction.kind === 'immediate') return String(instruction.value);
  return opcode >= Opcode.ICONST_M1 && opcode <= Opcode.ICONST_5 ? String(opcode - Opcode.ICONST_0) : undefined;
}
