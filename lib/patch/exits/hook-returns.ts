// A compiler puts a copy of each enclosing finally block before each return. A return that a hook adds needs the same.
// The copy is taken from the block's exception handler, which has this shape:
//
//   astore t; <the finally block>; aload t; athrow
//
// The handler that releases the lock of a synchronized block has the same shape.
import type { Catch } from '../../analysis/flow-graph.js';
import { isWide } from '../../analysis/verifier-types.js';
import { copyFragment } from '../../builder/body/code-copy.js';
import { kindOf, parseMethodDescriptor, THROWABLE } from '../../jvm/descriptors.js';
import { OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { MethodWithCode } from '../../model/class-model.js';
import { typedOpcode } from '../../model/emit.js';
import type { Label } from '../../model/instruction.js';
import type { CodeEditor, Wrapped } from '../code-editor.js';
import { catchesAll, Locks } from './locks.js';

/** The positions of a finally block inside its handler, and of the `athrow` that ends the handler. */
interface CleanUp {
  readonly start: number;
  readonly end: number;
  readonly rethrow: number;
}

const SUPPRESSING = ['addSuppressed', '$closeResource', 'closeFinally'];

/**
 * Makes the returns at some positions run the enclosing finally blocks first. Gives undefined if none has any to run.
 */
export function leadOut(editor: CodeEditor, returns: readonly number[]): MethodWithCode | undefined {
  const { out, flow } = editor;
  const locks = new Locks(flow.graph);
  const detours = new Map(
    returns
      .filter((position) => flow.graph.isReachable(position))
      .map((position) => [position, { ...wayOutOf(editor, locks, position), label: out.newLabel() }] as const)
      .filter(([, { cleanUps, exit }]) => cleanUps.length > 0 || exit !== undefined),
  );
  if (detours.size === 0) return undefined;
  // One jump takes the place of one return, so the positions in the new code are those in the old.
  editor.copyUpTo(Infinity, (position, copy) => {
    const detour = detours.get(position);
    if (detour === undefined) copy();
    else out.emit(Opcode.GOTO, detour.label);
  });
  for (const [position, { label, cleanUps, exit }] of detours) {
    out.place(label);
    settleResult(editor, position, flow.graph.maxLocals, () => cleanUps.forEach((each) => repeat(editor, each)));
    if (exit === undefined) out.emit(flow.code.opcodeAt(position));
    else out.emit(Opcode.GOTO, exit);
  }
  return editor.finish();
}

/**
 * Pops everything but the result off the stack of a return. The result waits in `slot` while `between` emits its code.
 */
export function settleResult({ out, flow }: CodeEditor, position: number, slot: number, between?: () => void): void {
  const { returnType } = parseMethodDescriptor(flow.graph.method.descriptor);
  const kind = returnType === 'V' ? undefined : kindOf(returnType);
  const others = flow
    .stackAt(position)
    .above(0)
    .slice(0, kind ? -1 : undefined);
  if (others.length === 0 && between === undefined) return;
  if (kind) out.emit(typedOpcode(Opcode.ISTORE, kind), slot);
  for (const type of others.toReversed()) out.emit(isWide(type) ? Opcode.POP2 : Opcode.POP);
  between?.();
  if (kind) out.emit(typedOpcode(Opcode.ILOAD, kind), slot);
}

/**
 * The finally blocks that a return at a position must run, innermost first, and the label to jump to if the code is
 * wrapped.
 */
function wayOutOf(editor: CodeEditor, locks: Locks, from: number): { cleanUps: CleanUp[]; exit: Label | undefined } {
  const { code, graph } = editor.flow;
  const isIn = ({ start, exit }: Wrapped, at: number): boolean =>
    code.positionOf(start) <= at && at < code.positionOf(exit);
  const wrapped = editor.wraps.find((each) => isIn(each, from));
  const refusal = (problem: string): Error => editor.refusal(`a hook cannot return here, since ${problem}`);
  const cleanUps: CleanUp[] = [];
  const passed = new Set<number>();
  for (let position = from; ;) {
    const held = locks.heldBefore(position);
    const row = graph
      .catchesAt(position)
      .filter((each) => !passed.has(each.target) && !locks.isInside(each, held))
      .find((each) => (!wrapped || isIn(wrapped, each.target)) && (catchesAll(each) || closesResource(editor, each)));
    if (row === undefined) {
      if (held === (wrapped && locks.heldBefore(code.positionOf(wrapped.start))))
        return { cleanUps, exit: wrapped?.exit };
      throw refusal('the code holds a lock that no handler releases');
    }
    if (!catchesAll(row)) throw refusal('the resource of a try would stay open');
    const cleanUp = cleanUpAt(editor, row.target);
    if (cleanUp === undefined)
      throw refusal('the enclosing finally block was not compiled in a form that can be copied');
    cleanUps.push(cleanUp);
    passed.add(row.target);
    position = cleanUp.rethrow;
  }
}

/** From Java 11 on, a try with resources has no finally block, but a catch that notes a failure to close. */
function closesResource({ flow: { code } }: CodeEditor, { catchType, target }: Catch): boolean {
  for (let at = target; catchType === THROWABLE && at < code.length && code.opcodeAt(at) !== Opcode.ATHROW; at++) {
    if (OPCODES[code.opcodeAt(at)].flow === 'return') break;
    if (OPCODES[code.opcodeAt(at)].form === 'method' && SUPPRESSING.includes(code.memberAt(at).name)) return true;
  }
  return false;
}

function cleanUpAt({ flow: { code } }: CodeEditor, handler: number): CleanUp | undefined {
  const isAt = (position: number, ...opcodes: number[]): boolean =>
    opcodes.every((opcode, index) => position + index < code.length && code.opcodeAt(position + index) === opcode);
  // The exception may also wait on the stack while a lock is released.
  if (isAt(handler, Opcode.ALOAD, Opcode.MONITOREXIT, Opcode.ATHROW))
    return { start: handler, end: handler + 2, rethrow: handler + 2 };
  const usesSlot = (position: number): boolean =>
    /^(load|store)$/.test(OPCODES[code.opcodeAt(position)].form) &&
    code.operandAt(position) === code.operandAt(handler);
  if (!isAt(handler, Opcode.ASTORE)) return undefined;
  let end = handler + 1;
  while (end < code.length && !usesSlot(end)) end++;
  return isAt(end, Opcode.ALOAD, Opcode.ATHROW) ? { start: handler + 1, end, rethrow: end + 1 } : undefined;
}

/** Emits a copy of a finally block. The handlers that cover the block cover the copy too, except the block's own. */
function repeat({ out, flow: { code, graph } }: CodeEditor, { start, end }: CleanUp): void {
  const labelAt = (position: number): Label => {
    const label = out.newLabel();
    out.place(label, position);
    return label;
  };
  const handlers = graph.catches
    .filter((row) => row.start < end && row.end > start && row.target !== start && row.target !== start - 1)
    .map((row) => ({
      ...code.handlers[row.row],
      start: labelAt(Math.max(row.start, start)),
      end: labelAt(Math.min(row.end, end)),
    }));
  const lines = code.lines.filter((_, index, all) => all[index & ~1] >= start && all[index & ~1] < end);
  out.handlers.push(...copyFragment({ code: out, start, end, handlers, variables: [], lines }, out).handlers);
}
