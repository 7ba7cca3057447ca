// The instructions of a switch on an int or a string.
import type { CodeChunk } from '../../model/code-chunk.js';
import { pushTo } from '../../support/multimap.js';
import { quote } from '../../support/text.js';
import { Opcode } from '../../jvm/opcodes.js';
import { emitSwitch } from '../../model/emit.js';
import type { Label } from '../../model/instruction.js';
import type { Target } from '../body/flow.js';
import type { MethodBody } from '../body/method-body.js';
import type { SwitchKey } from '../constant-spec.js';
import { invokeKnown } from '../linking/members.js';
import { Type } from '../types/java-type.js';
import { toChar } from '../types/literals.js';

/** Checks the selector on the stack and the keys, and gives the keys as they are compared. */
export function checkKeys(body: MethodBody, keys: readonly SwitchKey[]): SwitchKey[] {
  const { top } = body.stack;
  const isString = top.type.kind === 'A';
  body.expect(top, isString ? Type.STRING : Type.INT, 'the selector');
  const isChar = top.type.is(Type.CHAR);
  const compared = Array.from(body.list(keys, 'the keys'), (given) =>
    isString ? body.text(given, 'a key') : isChar ? toChar(body, given) : body.integer(given, 'a key'),
  );
  const seen = new Set<SwitchKey>();
  const repeated = ascend(compared) ? -1 : compared.findIndex((key) => seen.size === seen.add(key).size);
  if (repeated >= 0) throw body.fault(`duplicate key ${quote(keys[repeated])}`);
  return compared;
}

/** Most tables list their keys in ascending order, and then need no memory for finding duplicates or for sorting. */
function ascend(keys: readonly SwitchKey[]): boolean {
  return keys.every((key, index) => index === 0 || keys[index - 1] < key);
}

/** Takes the selector and jumps to the target of its key. All of them have been checked. */
export function dispatch(
  body: MethodBody,
  keys: readonly SwitchKey[],
  targets: readonly Target[],
  otherwise: Target,
): void {
  const { code, flow, stack } = body;
  body.replace(1);
  // Many keys may share a target, and each brings the same state.
  const reached = new Map<Target, Label>();
  for (const target of targets) if (!reached.has(target)) reached.set(target, flow.leadTo(target));
  const labels = targets.map((target) => reached.get(target) as Label);
  const defaultLabel = flow.leadTo(otherwise);
  body.stack = stack;
  if (stack.top.type.kind === 'A') dispatchString(body, keys as string[], labels, defaultLabel);
  else emitSorted(code, keys as number[], labels, defaultLabel);
  flow.stop();
}

function emitSorted(code: CodeChunk, keys: readonly number[], labels: readonly Label[], otherwise: Label): void {
  if (ascend(keys)) return emitSwitch(code, keys, labels, otherwise);
  const order = keys.map((_, index) => index).sort((a, b) => keys[a] - keys[b]);
  const sorted = <Item>(items: readonly Item[]): Item[] => order.map((index) => items[index]);
  emitSwitch(code, sorted(keys), sorted(labels), otherwise);
}

/** As javac does, switches on the string's hash code, and then compares it with each key that has that code. */
function dispatchString(body: MethodBody, keys: readonly string[], labels: readonly Label[], otherwise: Label): void {
  const { code, locals } = body;
  const buckets = new Map<number, number[]>();
  keys.map(hashCode).forEach((hash, index) => pushTo(buckets, hash, index));
  const starts = new Map([...buckets.keys()].map((hash) => [hash, code.newLabel()]));
  const selector = locals.declare(Type.STRING);
  body.dup();
  body.store(selector.slot);
  invokeKnown(body, Opcode.INVOKEVIRTUAL, Type.STRING, 'hashCode', Type.INT);
  emitSorted(code, [...starts.keys()], [...starts.values()], otherwise);
  body.replace(1);
  for (const [hash, indexes] of buckets) {
    code.place(starts.get(hash) as Label);
    for (const index of indexes) {
      body.load(selector.slot, Type.STRING.value);
      code.emitSymbol(Opcode.LDC, { kind: 'string', value: keys[index] });
      body.push(Type.STRING.value);
      invokeKnown(body, Opcode.INVOKEVIRTUAL, Type.STRING, 'equals', Type.BOOLEAN, Type.OBJECT);
      code.emit(body.takeTest(true), labels[index]);
    }
    code.emit(Opcode.GOTO, otherwise);
  }
  locals.release(selector.index, code);
}

/** As `String.hashCode` specifies it. */
function hashCode(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) | 0;
  return hash;
}
