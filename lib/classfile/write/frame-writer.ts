import type { Block } from '../../analysis/flow-graph.js';
import type { LocalTypes } from '../../analysis/local-types.js';
import type { FrameFlow } from '../../analysis/frame-flow.js';
import { type FrameType, isWide } from '../../analysis/verifier-types.js';
import {
  FULL,
  OBJECT_TAG,
  SAME_EXTENDED,
  SAME_LOCALS_ONE_ITEM,
  SAME_LOCALS_ONE_ITEM_EXTENDED,
  UNINITIALIZED_TAG,
  UNINITIALIZED_THIS_TAG,
} from '../frame-tags.js';
import type { ByteWriter } from './byte-writer.js';
import type { CodeLayout } from './code-layout.js';
import type { PoolWriter } from './pool-writer.js';

/** The blocks that need a frame: every target, and what follows a conditional jump that was widened. */
export function framedBlocks({ graph }: FrameFlow, layout: CodeLayout): Block[] {
  return graph.blocks.filter(({ isTarget, start, rank }) => isTarget || (rank >= 0 && layout.widened.has(start - 1)));
}

/** Writes the body of a StackMapTable attribute, each frame in its shortest form. */
export function writeFrames(
  out: ByteWriter,
  blocks: readonly Block[],
  flow: FrameFlow,
  layout: CodeLayout,
  pool: PoolWriter,
): void {
  const writeType = (type: FrameType): void => {
    if (typeof type === 'number') return out.u1(type);
    if (typeof type !== 'string' && type.position < 0) return out.u1(UNINITIALIZED_THIS_TAG);
    out.u1(typeof type === 'string' ? OBJECT_TAG : UNINITIALIZED_TAG);
    out.u2(typeof type === 'string' ? pool.class(type) : layout.offsets[type.position]);
  };
  let previousLocals = flow.entryLocals;
  let previous = listLocals(flow, previousLocals);
  let previousOffset = -1;
  out.u2(blocks.length);
  for (const { index, start } of blocks) {
    const locals = flow.blockLocals[index] === previousLocals ? previous : listLocals(flow, flow.blockLocals[index]);
    const stack = flow.blockStacks[index].above(0).map((type) => flow.resolve(type));
    const delta = layout.offsets[start] - previousOffset - 1;
    const added = locals.length - previous.length;
    const agrees = locals === previous || locals.every((type, at) => at >= previous.length || type === previous[at]);
    if (agrees && added === 0 && stack.length <= 1 && delta < 64) {
      out.u1(delta + stack.length * SAME_LOCALS_ONE_ITEM);
    } else if (agrees && (stack.length === 0 ? Math.abs(added) <= 3 : stack.length === 1 && added === 0)) {
      out.u1(stack.length === 0 ? SAME_EXTENDED + added : SAME_LOCALS_ONE_ITEM_EXTENDED);
      out.u2(delta);
      locals.slice(previous.length).forEach(writeType);
    } else {
      out.u1(FULL);
      out.u2(delta);
      out.u2(locals.length);
      locals.forEach(writeType);
      out.u2(stack.length);
    }
    stack.forEach(writeType);
    previousLocals = flow.blockLocals[index];
    previous = locals;
    previousOffset = layout.offsets[start];
  }
}

/** A frame lists a long or double once, though it takes two slots. */
function listLocals(flow: FrameFlow, locals: LocalTypes): FrameType[] {
  const slots = locals.toArray();
  const types: FrameType[] = [];
  for (let slot = 0; slot < slots.length; slot += isWide(slots[slot]) ? 2 : 1) types.push(flow.resolve(slots[slot]));
  return types;
}
