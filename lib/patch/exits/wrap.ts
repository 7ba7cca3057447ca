// Hooks that wrap existing code. The hook calls `proceed` at the place where that code is to run.
import { parameterWordsOf } from '../../analysis/flow-graph.js';
import { isWide, kindOfType, type Uninitialized } from '../../analysis/verifier-types.js';
import type { MethodBody } from '../../builder/body/method-body.js';
import type { Local } from '../../builder/local.js';
import type { MethodBuilder } from '../../builder/method-builder.js';
import { Type } from '../../builder/types/java-type.js';
import { type Kind, wordsOf } from '../../jvm/descriptors.js';
import { OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { MethodWithCode } from '../../model/class-model.js';
import { typedOpcode } from '../../model/emit.js';
import type { CodeEditor, Place } from '../code-editor.js';
import type { ExitPoint, Hook, PatchPoint, UsePoint, WrapPoint } from '../hook.js';
import { settleResult } from './hook-returns.js';

/** Wraps the code from a position on; -1 is the method's entry. */
export function wrapMethod(editor: CodeEditor, position: number, hook: Hook<WrapPoint>): MethodWithCode {
  editor.copyUpTo(position);
  const method = editor.open({ position });
  const { body } = method;
  let hasProceeded = false;
  const proceed = (): MethodBuilder => {
    body.begin('proceed');
    if (hasProceeded) throw body.fault("a method's code can run in only one place, so call proceed once");
    if (body.stack.depth > 0) throw body.fault("the stack must be empty, as it is where a method's code starts");
    hasProceeded = true;
    keepingParameters(editor, body, position, () => emitOldCode(editor, body));
    body.push(body.signature.returnType.value);
    return method;
  };
  hook(method, { ...editor.pointAt(method, position, []), proceed });
  if (!hasProceeded) throw editor.refusal('the hook must call proceed; overwrite gives a method other code');
  if (body.isReachable && !body.isComplete && body.flow.construct === undefined) method.methodReturn();
  editor.close(method, undefined);
  return editor.finish();
}

function emitOldCode(editor: CodeEditor, body: MethodBody): void {
  const { out, flow } = editor;
  const wrapped = { start: body.code.here(), exit: out.newLabel() };
  editor.copyUpTo(Infinity, (position, copy) => {
    if (OPCODES[flow.code.opcodeAt(position)].flow !== 'return' || !flow.graph.isReachable(position)) return copy();
    settleResult(editor, position, body.locals.nextSlot);
    out.emit(Opcode.GOTO, wrapped.exit);
  });
  out.place(wrapped.exit);
  editor.wraps = [...editor.wraps, wrapped];
  // The handlers that the hook adds from now on enclose the old code, so they go after its handlers in the table.
  body.handlerCount = out.handlers.length;
}

/**
 * Code may assign to a parameter, and an optimiser may reuse its slot. So such parameters are saved before the wrapped
 * code and restored after it, for the hook to see the values that were passed.
 */
function keepingParameters({ flow, out }: CodeEditor, body: MethodBody, position: number, emit: () => void): void {
  const written = new Set<number>();
  for (let at = Math.max(position, 0); at < flow.code.length; at++) {
    const { form, pops } = OPCODES[flow.code.opcodeAt(at)];
    if (form === 'store' || form === 'increment') written.add(flow.code.operandAt(at));
    if (form === 'store' && wordsOf(pops) === 2) written.add(flow.code.operandAt(at) + 1);
  }
  const kept = [...new Array<undefined>(parameterWordsOf(body.method)).keys()].flatMap((slot) => {
    const type = body.insertion?.typeAt(slot);
    const isWritten = type && (written.has(slot) || written.has(slot + type.words - 1));
    return isWritten ? [{ kind: type.kind, slot, copy: body.locals.declare(type).slot }] : [];
  });
  const move = (kind: Kind, from: number, to: number): void => {
    body.code.emit(typedOpcode(Opcode.ILOAD, kind), from);
    out.emit(typedOpcode(Opcode.ISTORE, kind), to);
  };
  const restore = (): void => kept.forEach(({ kind, slot, copy }) => move(kind, copy, slot));
  for (const { kind, slot, copy } of kept) move(kind, slot, copy);
  const start = body.code.here();
  emit();
  if (kept.length === 0) return;
  const [end, onward] = [out.here(), out.newLabel()];
  restore();
  out.emit(Opcode.GOTO, onward);
  body.addHandler({ start, end, target: out.here(), catchType: undefined });
  restore();
  out.emit(Opcode.ATHROW);
  out.place(onward);
}

/** Turns an `onExit` hook into a `wrap` hook, which runs it after a return and after an exception. */
export function exiting(hook: Hook<ExitPoint>): Hook<WrapPoint> {
  return (method, { proceed, ...point }) => {
    const run = (thrown?: Local): void => {
      const { body } = method;
      const { depth } = body.stack;
      hook(method, { ...point, thrown });
      body.operation = 'onExit';
      if (body.isReachable && body.stack.depth !== depth)
        throw body.fault(`the hook must leave ${depth === 0 ? 'the stack empty' : 'only the result on the stack'}`);
    };
    method.startTry();
    proceed().startCatch(Type.THROWABLE.name);
    const thrown = method.declareLocal(Type.THROWABLE.name);
    method.setLocal(thrown);
    run(thrown);
    if (method.isReachable) method.getLocal(thrown).throwException();
    method.completeTry();
    run();
  };
}

/**
 * Wraps the call or field access between two places. An exception clears the stack, so all of it waits in variables,
 * and the hook has an empty one. `takes` is the number of operands, with the receiver if there is one.
 */
export function wrapUse(
  editor: CodeEditor,
  [start, end]: readonly [Place, Place],
  { takes, hasReceiver }: { takes: number; hasReceiver: boolean },
  copy: () => void,
  hook: (method: MethodBuilder, point: Omit<UsePoint & WrapPoint, keyof PatchPoint>) => unknown,
): void {
  const { out, flow } = editor;
  const member = flow.code.memberAt(start.position);
  const types = flow.stackAt(start.position).above(0);
  const first = types.length - takes;
  const created = member.name === '<init>' ? (types[first] as Uninitialized) : undefined;
  if (created && created.position < 0) throw editor.refusal('super(...) and this(...) cannot be wrapped');
  // The copy of a new object that is under the constructor's receiver counts as its result.
  const setAside = created && types[first - 1] === created ? first - 1 : first;

  let free = flow.graph.maxLocals;
  const saved = types.map((type) => {
    const slot = free;
    free += isWide(type) ? 2 : 1;
    return { kind: kindOfType(type), slot };
  });
  const load = ({ kind, slot }: (typeof saved)[number]): void => out.emit(typedOpcode(Opcode.ILOAD, kind), slot);
  const store = ({ kind, slot }: (typeof saved)[number]): void => out.emit(typedOpcode(Opcode.ISTORE, kind), slot);
  saved.toReversed().forEach(store);

  const method = editor.open({ ...start, setAside: types.length }, free - flow.graph.maxLocals);
  const { body } = method;
  const operands = editor
    .stackAt(start)
    .above(first)
    .map(({ type, creation }, index) => (creation ? undefined : body.givenLocal(saved[first + index].slot, type)));
  const results = editor.stackAt({ ...end, setAside }).above(0);
  const proceed = (): MethodBuilder => {
    void body.begin('proceed').code;
    saved.slice(setAside).forEach(load);
    copy();
    for (const result of results) body.push(result);
    return method;
  };
  const receiver = hasReceiver ? operands.shift() : undefined;
  hook(method, { member, receiver, arguments: operands as Local[], proceed });
  editor.close(method, { ...end, setAside });

  const result = setAside === 0 ? [] : results.map(({ type }) => ({ kind: type.kind, slot: free }));
  result.forEach(store);
  [...saved.slice(0, setAside), ...result].forEach(load);
}
