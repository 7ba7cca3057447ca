import { type Block, ENTRY } from '../../analysis/flow-graph.js';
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
import type { AttributeTable, AttributeWriter } from './attribute-writer.js';
import type { CodeLayout } from './code-layout.js';

const NO_TYPES: readonly FrameType[] = [];

/** Adds a StackMapTable attribute, with each frame in its shortest form, if the code needs one. */
export function addFrames(out: AttributeWriter, attributes: AttributeTable, flow: FrameFlow, layout: CodeLayout): void {
  const { widened } = layout;
  // Every target needs a frame, and so does what follows a conditional jump that was widened.
  const { graph } = flow;
  const blocks: Block[] = [];
  for (let block = ENTRY; block < graph.blockCount; block++) {
    const followsWideJump = widened.size > 0 && graph.rankOf(block) >= 0 && widened.has(graph.startOf(block) - 1);
    if (graph.isTarget(block) || followsWideJump) blocks.push(block);
  }
  if (blocks.length === 0) return;
  const tableStart = attributes.start('StackMapTable');
  let previousLocals = flow.entryLocals;
  let previous = listLocals(flow, previousLocals);
  let previousOffset = -1;
  out.u2(blocks.length);
  for (const block of blocks) {
    const start = graph.startOf(block);
    const locals = flow.blockLocals[block] === previousLocals ? previous : listLocals(flow, flow.blockLocals[block]);
    const stack =
      flow.blockStacks[block].depth === 0
        ? NO_TYPES
        : flow.blockStacks[block].above(0).map((type) => flow.resolve(type));
    const delta = layout.offsets[start] - previousOffset - 1;
    const added = locals.length - previous.length;
    const agrees = locals === previous || startAlike(locals, previous);
    if (agrees && added === 0 && stack.length <= 1 && delta < 64) {
      out.u1(delta + stack.length * SAME_LOCALS_ONE_ITEM);
    } else if (agrees && (stack.length === 0 ? Math.abs(added) <= 3 : stack.length === 1 && added === 0)) {
      out.u1(stack.length === 0 ? SAME_EXTENDED + added : SAME_LOCALS_ONE_ITEM_EXTENDED);
      out.u2(delta);
      writeTypes(out, locals, previous.length, layout);
    } else {
      out.u1(FULL);
      out.u2(delta);
      out.u2(locals.length);
      writeTypes(out, locals, 0, layout);
      out.u2(stack.length);
    }
    writeTypes(out, stack, 0, layout);
    previousLocals = flow.blockLocals[block];
    previous = locals;
    previousOffset = layout.offsets[start];
  }
  out.endLength(tableStart);
}

function startAlike(a: readonly FrameType[], b: readonly FrameType[]): boolean {
  for (let at = Math.min(a.length, b.length) - 1; at >= 0; at--) if (a[at] !== b[at]) return false;
  return true;
}

function writeTypes(out: AttributeWriter, types: readonly FrameType[], first: number, layout: CodeLayout): void {
  for (let index = first; index < types.length; index++) {
    const type = types[index];
    if (typeof type === 'number') {
      out.u1(type);
    } else if (typeof type === 'string') {
      out.u1(OBJECT_TAG);
      out.className(type);
    } else {
      out.u1(type.position < 0 ? UNINITIALIZED_THIS_TAG : UNINITIALIZED_TAG);
      if (type.position >= 0) out.u2(layout.offsets[type.position]);
    }
  }
}

/** A frame lists a long or double once, though it takes two slots. */
function listLocals(flow: FrameFlow, locals: LocalTypes): FrameType[] {
  const types: FrameType[] = [];
  for (let slot = 0, { length } = locals; slot < length;) {
    const type = locals.get(slot);
    types.push(flow.resolve(type));
    slot += isWide(type) ? 2 : 1;
  }
  return types;
}
