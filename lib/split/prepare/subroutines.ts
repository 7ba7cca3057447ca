import { type Block, ENTRY, type FlowGraph } from '../../analysis/flow-graph.js';
import type { TypeFlow } from '../../analysis/type-flow.js';
import { fallsThrough } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import type { Label } from '../../model/instruction.js';
import { CodeCopier } from '../emit/code-copier.js';

// Nested subroutines can multiply the code without bound.
const MOST_INSTRUCTIONS = 4_000_000;

/** One copy of a subroutine, or the method's own code. */
interface Instance {
  readonly caller: Instance | undefined;
  readonly entry: Block;
  readonly blocks: ReadonlySet<Block>;
  readonly labels: Map<Block, Label>;
  /** The position after the `jsr`. */
  readonly returnPosition: number;
}

/**
 * Replaces each `jsr` with a copy of its subroutine. Returns undefined if some `ret` cannot be matched to its `jsr`.
 *
 *        jsr S                       aconst_null; goto S1
 *     N: ...                =>    N: ...
 *     S: astore 1; ...           S1: astore 1; ...
 *        ret 1                       goto N
 */
export function inlineSubroutines(flow: TypeFlow): CodeChunk | undefined {
  const { graph, code } = flow;
  const copier = new CodeCopier(flow);
  const { out } = copier;
  const bodies = new Map<Block, Set<Block>>();
  const instances: Instance[] = [];
  const instantiate = (entry: Block, caller: Instance | undefined, returnPosition: number): Instance => {
    const blocks = bodies.get(entry) ?? reachedFrom(graph, entry);
    bodies.set(entry, blocks);
    instances.push({ caller, entry, blocks, labels: new Map(), returnPosition });
    return instances[instances.length - 1];
  };
  const labelIn = (instance: Instance, position: number): Label => {
    const block = graph.blockAt(position);
    const { labels } = ownerOf(instance, block);
    if (!labels.has(block)) labels.set(block, out.newLabel());
    return labels.get(block) as Label;
  };
  instantiate(ENTRY, undefined, -1);
  for (const instance of instances) {
    copier.cover([]);
    copier.routeJump = (position): Label => labelIn(instance, position);
    copier.routeCatch = ({ target }): Label => labelIn(instance, target);
    for (const block of [...instance.blocks].sort((a, b) => a - b)) {
      if (ownerOf(instance, block) !== instance) continue;
      const [start, end] = [graph.startOf(block), graph.endOf(block)];
      const last = end - 1;
      const opcode = code.opcodeAt(last);
      out.place(labelIn(instance, start));
      copier.cover(graph.catchesOf(block));
      for (let position = start; position < end; position++) {
        copier.markLineOf(position);
        copier.names?.enterScope(position);
        if (position < last || (opcode !== Opcode.JSR && opcode !== Opcode.RET)) copier.copy(position);
      }
      if (opcode === Opcode.JSR) {
        const entry = graph.successorOf(block, 0);
        if (callersOf(instance).some((each) => each.blocks.has(entry)) || out.length > MOST_INSTRUCTIONS)
          return undefined;
        // Null stands in for the return address, which the subroutine stores.
        out.emit(Opcode.ACONST_NULL);
        out.emit(Opcode.GOTO, labelIn(instantiate(entry, instance, end), graph.startOf(entry)));
      } else if (opcode === Opcode.RET) {
        const returning = callersOf(instance).find(({ entry }) => {
          const first = graph.startOf(entry);
          return code.opcodeAt(first) === Opcode.ASTORE && code.operandAt(first) === code.operandAt(last);
        });
        if (returning?.caller === undefined) return undefined;
        out.emit(Opcode.GOTO, labelIn(returning.caller, returning.returnPosition));
      } else if (fallsThrough(opcode) && ownerOf(instance, graph.blockAt(end)) !== instance) {
        out.emit(Opcode.GOTO, labelIn(instance, end));
      }
    }
  }
  return copier.finish();
}

/** The instance and those that called it, innermost first. */
function callersOf(instance: Instance): Instance[] {
  const chain = [instance];
  for (const { caller } of chain) if (caller !== undefined) chain.push(caller);
  return chain;
}

/**
 * The instance that gets the copy of a block. A jump into a caller's code leaves the subroutine, so it is the outermost
 * one.
 */
function ownerOf(instance: Instance, block: Block): Instance {
  return callersOf(instance).findLast(({ blocks }) => blocks.has(block)) ?? instance;
}

/** The blocks that can be reached from an entry, stepping over each `jsr`. */
function reachedFrom(graph: FlowGraph, entry: Block): Set<Block> {
  const reached = new Set([entry]);
  for (const block of reached) {
    const end = graph.endOf(block);
    const calls = graph.code.opcodeAt(end - 1) === Opcode.JSR;
    for (const successor of calls ? [graph.blockAt(end)] : graph.successorsOf(block)) reached.add(successor);
    for (const { target } of graph.catchesOf(block)) reached.add(graph.blockAt(target));
  }
  return reached;
}
