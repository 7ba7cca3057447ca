import { countStraightSlots } from '../../analysis/flow-graph.js';
import { FrameFlow } from '../../analysis/frame-flow.js';
import type { TypeFacts } from '../../analysis/type-facts.js';
import { wordsOf } from '../../jvm/descriptors.js';
import { OPCODES } from '../../jvm/opcode-table.js';
import { Version } from '../../jvm/versions.js';
import { isProven, type MethodWithCode } from '../../model/class-model.js';
import type { AttributeWriter } from './attribute-writer.js';
import { CodeLayout } from './code-layout.js';
import { addLines, addVariables, writtenVariables } from './debug-writer.js';
import { addFrames } from './frame-writer.js';
import { writeInstructions } from './instruction-writer.js';

/** Writes the body of a Code attribute (JVMS 4.7.3), and gives the length of the code. */
export function writeCode(
  out: AttributeWriter,
  method: MethodWithCode,
  parameterWords: number,
  facts: TypeFacts,
): number {
  const { pool, limits } = out;
  const { code } = method;
  const straight = measureStraightCode(method, parameterWords);
  const flow = straight === undefined ? new FrameFlow(method, facts) : undefined;
  const graph = flow?.graph;
  if (graph?.hasSubroutines && facts.model.version >= Version.INVOKEDYNAMIC) {
    throw graph.fault(0, `jsr and ret need a class version below ${Version.INVOKEDYNAMIC}`);
  }
  const { maxStack } = straight ?? (flow as FrameFlow);
  const layout = new CodeLayout(code, graph, (constant) => pool.symbol(constant), out.offsets);
  const handlers = layout.covering(code.handlers);
  const variables = writtenVariables(code, layout);
  let { maxLocals } = straight ?? (flow as FrameFlow).graph;
  for (const { slot, descriptor } of variables) maxLocals = Math.max(maxLocals, slot + wordsOf(descriptor));
  const fits = limits.check('code_length', layout.length);
  limits.check('max_stack', maxStack);
  limits.check('max_locals', maxLocals);
  limits.check('exception_table_length', handlers.length);
  out.u2(maxStack);
  out.u2(maxLocals);
  out.u4(layout.length);
  writeInstructions(out, code, layout);
  out.u2(handlers.length);
  for (const { start, end, target, catchType } of handlers) {
    for (const label of [start, end, target]) out.u2(layout.offsetOf(label));
    out.u2(catchType === undefined ? 0 : pool.class(catchType));
  }
  // The class will not be written, and the frames of so much code could be vast.
  if (!fits) return layout.length;

  const attributes = out.startAttributes();
  if (flow && facts.model.version >= Version.STACK_MAP_FRAMES && !flow.graph.hasSubroutines)
    addFrames(out, attributes, flow, layout);
  if (code.lines.length > 0) addLines(out, attributes, code, layout);
  if (variables.length > 0) addVariables(out, attributes, variables, layout);
  if (code.attributes.length > 0) {
    out.code = { handlers, offsetOf: (label) => layout.offsetOf(label) };
    attributes.addAll(code.attributes);
    out.code = undefined;
  }
  return layout.length;
}

/** Code that is known to be valid and runs straight through needs no frames, and so no analysis. */
function measureStraightCode(
  method: MethodWithCode,
  parameterWords: number,
): { maxStack: number; maxLocals: number } | undefined {
  const { code } = method;
  const { proof, length } = code;
  if (proof === undefined || !isProven(method)) return undefined;
  const { flow } = OPCODES[code.opcodeAt(length - 1)];
  if (flow !== 'return' && flow !== 'throw') return undefined;
  const slots = proof.straightSlots ?? countStraightSlots(code);
  return slots === undefined ? undefined : { maxStack: proof.maxStack, maxLocals: Math.max(parameterWords, slots) };
}
