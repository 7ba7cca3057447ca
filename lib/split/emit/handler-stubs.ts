// C1 refuses a method in which an exception handler is also the target of a jump, or is the header of a loop. Splitting
// can produce both. The cure is a stub: a new handler that only jumps to the real one.
//
//     catch A..B -> H              catch A..B -> S
//        goto H              =>       goto H
//     H: astore 1                  H: astore 1
//                                  S: goto H
import { type Block, type Catch, ENTRY, FlowGraph } from '../../analysis/flow-graph.js';
import { addTo } from '../../support/multimap.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { MethodWithCode } from '../../model/class-model.js';
import type { Handler, Label } from '../../model/instruction.js';
import { canTrap, effectiveCatches } from '../traps.js';

/** Appends to a method's finished code the stubs that it needs. */
export function addHandlerStubs(className: string, method: MethodWithCode): void {
  if (method.code.handlers.length === 0) return;
  let graph = new FlowGraph(className, method);
  const jumpedTo = findEnteredHandlers(graph);
  if (jumpedTo.size > 0) {
    reroute(graph, (_, target) => (jumpedTo.has(target) ? `${target}` : undefined));
    graph = new FlowGraph(className, method);
  }
  const returning = findReturningThrowers(graph);
  if (returning.size === 0) return;
  // Each block in the loop gets its own stub. That block is the only way into the stub, so the stub cannot be a loop
  // header.
  reroute(graph, (block, target) => {
    if (!returning.has(target)) return undefined;
    return returning.get(target)?.has(block) ? `${target} ${block}` : `${target}`;
  });
}

/** The positions of the handlers that control also reaches without an exception. */
function findEnteredHandlers(graph: FlowGraph): Set<number> {
  const entered = [ENTRY, ...[...graph.ordered].flatMap((block) => graph.successorsOf(block))];
  return new Set(entered.filter((block) => graph.isHandler(block)).map((block) => graph.startOf(block)));
}

/**
 * Finds handlers that may be loop headers. For each, returns the blocks that throw to it and that it can reach again
 * without passing through its immediate dominator.
 */
function findReturningThrowers(graph: FlowGraph): Map<number, Set<Block>> {
  const dominators = findDominators(graph);
  const returning = new Map<number, Set<Block>>();
  for (const handler of graph.ordered) {
    if (!graph.isHandler(handler)) continue;
    const start = graph.startOf(handler);
    const reached = new Set([handler]);
    for (const block of reached) {
      for (let edge = 0; edge < graph.edgeCountOf(block); edge++)
        if (graph.edgeOf(block, edge) !== dominators[handler]) reached.add(graph.edgeOf(block, edge));
      if (effectiveCatches(graph.catchesOf(block)).some(({ target }) => target === start) && traps(graph, block))
        addTo(returning, start, block);
    }
  }
  return returning;
}

/** The immediate dominator of each block, found by iterating over the blocks in reverse postorder. */
function findDominators(graph: FlowGraph): Block[] {
  const dominators = [ENTRY];
  const common = (a: Block, b: Block): Block => {
    while (a !== b) [a, b] = graph.rankOf(a) > graph.rankOf(b) ? [dominators[a], b] : [a, dominators[b]];
    return a;
  };
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const block of graph.ordered) {
      for (let edge = 0; edge < graph.edgeCountOf(block); edge++) {
        const next = graph.edgeOf(block, edge);
        const old = dominators[next];
        dominators[next] = old === undefined ? block : common(old, block);
        hasChanged ||= dominators[next] !== old;
      }
    }
  }
  return dominators;
}

function traps(graph: FlowGraph, block: Block): boolean {
  for (let position = graph.startOf(block); position < graph.endOf(block); position++)
    if (canTrap(graph.code.opcodeAt(position))) return true;
  return false;
}

/** Rewrites the exception table. Where `stubOf` returns a name, the block throws to the stub of that name instead. */
function reroute(graph: FlowGraph, stubOf: (block: Block, target: number) => string | undefined): void {
  const { code } = graph;
  const stubs = new Map<string, Label>();
  const labelAt = (position: number): Label => {
    const label = code.newLabel();
    code.place(label, position);
    return label;
  };
  const targetOf = (block: Block, { row, target }: Catch): Label => {
    const stub = stubOf(block, target);
    if (stub === undefined) return code.handlers[row].target;
    if (!stubs.has(stub)) {
      stubs.set(stub, code.here());
      code.emit(Opcode.GOTO, code.handlers[row].target);
    }
    return stubs.get(stub) as Label;
  };
  code.handlers = graph.catches.flatMap((row): Handler[] => {
    const runs: { from: number; target: Label }[] = [];
    for (let block = graph.blockAt(row.start); graph.startOf(block) < row.end; block++) {
      const target = targetOf(block, row);
      if (target !== runs.at(-1)?.target) runs.push({ from: graph.startOf(block), target });
    }
    return runs.map(({ from, target }, index) => {
      return { start: labelAt(from), end: labelAt(runs[index + 1]?.from ?? row.end), target, catchType: row.catchType };
    });
  });
}
