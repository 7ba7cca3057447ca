import type { Local } from '../builder/local.js';
import type { MethodBuilder } from '../builder/method-builder.js';
import { type JavaType, Type, typeOfClass } from '../builder/types/java-type.js';
import { signatureOfDescriptor } from '../builder/types/signature.js';
import { fallsThrough } from '../jvm/opcode-table.js';
import { Opcode } from '../jvm/opcodes.js';
import type { CodeChunk } from '../model/code-chunk.js';
import type { Label } from '../model/instruction.js';
import { pushTo } from '../support/multimap.js';
import type { CodeEditor, Place } from './code-editor.js';
import { wrapUse } from './exits/wrap.js';
import type { Hook, PatchPoint, UsePoint, WrapPoint } from './hook.js';
import { follow, type MethodKey, type PatchedClass } from './patched-class.js';

/** One match, in the code as it is now. */
class Span {
  readonly editor: CodeEditor;
  readonly first: number;
  readonly last: number;

  constructor(editor: CodeEditor, first: number, last: number) {
    this.editor = editor;
    this.first = first;
    this.last = last;
  }

  get start(): Place {
    return { position: this.first, declared: effectOf(this.editor, this.first).takes };
  }

  /** The place after the match; undefined if the match ends in a return, a throw or an unconditional jump. */
  get end(): Place | undefined {
    const { editor, last } = this;
    return fallsThrough(editor.flow.code.opcodeAt(last))
      ? { position: last + 1, declared: effectOf(editor, last).leaves }
      : undefined;
  }

  requireEnd(): Place {
    const { end } = this;
    if (end === undefined)
      throw this.editor.refusal('the match ends with a return, a throw or a jump, so nothing follows it');
    return end;
  }

  pointFor(method: MethodBuilder, { position }: Place): PatchPoint {
    const { editor, first, last } = this;
    const { code } = editor.flow;
    const instructions = Array.from({ length: last - first + 1 }, (_, index) => code.instructionAt(first + index));
    return editor.pointAt(method, position, instructions);
  }

  run(hook: Hook, from: Place, to: Place | undefined): void {
    const method = this.editor.open(from);
    hook(method, this.pointFor(method, from));
    this.editor.close(method, to);
  }
}

/** The declared types of what a call or a field access takes and leaves; nothing for any other instruction. */
function effectOf(editor: CodeEditor, at: number): { takes: JavaType[]; leaves: JavaType[]; hasReceiver?: boolean } {
  const { code, graph } = editor.flow;
  const instruction = code.instructionAt(at);
  if (!('member' in instruction)) return { takes: [], leaves: [] };
  const { opcode, member } = instruction;
  const hasReceiver = opcode !== Opcode.INVOKESTATIC && opcode !== Opcode.GETSTATIC && opcode !== Opcode.PUTSTATIC;
  const receiver = hasReceiver ? [typeOfClass(opcode === Opcode.INVOKESPECIAL ? graph.className : member.owner)] : [];
  const isStore = opcode === Opcode.PUTFIELD || opcode === Opcode.PUTSTATIC;
  const descriptor =
    member.kind !== 'field' ? member.descriptor : isStore ? `(${member.descriptor})V` : `()${member.descriptor}`;
  const { parameters, returnType } = signatureOfDescriptor(descriptor);
  return { takes: [...receiver, ...parameters], leaves: returnType.words > 0 ? [returnType] : [], hasReceiver };
}

/**
 * The places in a method that a pattern has matched. They stay valid while other patches add code around them. Each
 * patch calls its hook once for each match, and throws `PatchError` if another patch has removed one.
 */
export class Matches {
  private readonly owner: PatchedClass;
  private readonly method: MethodKey;
  private readonly code: CodeChunk;
  private readonly starts: readonly number[];
  private readonly length: number;

  /** @internal */
  constructor(owner: PatchedClass, method: MethodKey, starts: readonly number[], length: number) {
    this.owner = owner;
    this.method = method;
    this.code = owner.codeOf(method).code;
    this.starts = starts;
    this.length = length;
  }

  /** The number of matches. */
  get count(): number {
    return this.starts.length;
  }

  /** Adds code before each match. Jumps to the match run it too. The hook must leave the same types on the stack. */
  insertBefore(hook: Hook): this {
    return this.edit('insertBefore', (span, position, copy) => {
      if (position === span.first) span.run(hook, span.start, span.start);
      copy();
    });
  }

  /** Adds code after each match. The hook must leave the same types on the stack, but may replace the values. */
  insertAfter(hook: Hook): this {
    return this.edit('insertAfter', (span, position, copy) => {
      copy();
      if (position === span.last) span.run(hook, span.requireEnd(), span.end);
    });
  }

  /**
   * Replaces each match. This is also how a call is redirected.
   *
   * @param hook - Must have the same stack effect as the instructions that it replaces.
   * @throws `PatchError` if other code jumps into the middle of a match, or a try starts or ends there.
   */
  replace(hook: Hook): this {
    let entered: ((span: Span) => boolean) | undefined;
    return this.edit('replace', (span, position) => {
      if (position !== span.first) return;
      if (span.last > span.first && (entered ??= entranceFinder(span.editor))(span)) {
        throw span.editor.refusal('other code jumps into the match, or a try starts or ends in it');
      }
      if (span.last - span.first >= this.length) this.owner.warnOfLostPatch('replace', this.method.name);
      span.run(hook, span.start, span.end);
    });
  }

  /**
   * Skips each match, which must leave the stack as it finds it.
   *
   * @param condition - `→ boolean`: the match is skipped if this pushes true. Without it, the match is always skipped.
   */
  jumpOver(condition?: Hook): this {
    let after: Label;
    return this.edit('jumpOver', (span, position, copy) => {
      const { editor, start } = span;
      if (position === span.first) {
        const method = editor.open(start);
        condition?.(method, span.pointFor(method, start));
        const body = method.body.begin('jumpOver', condition ? 1 : 0);
        if (condition) body.expect(body.stack.top, Type.BOOLEAN, 'the condition');
        const opcode = condition ? body.takeTest(true) : Opcode.GOTO;
        editor.checkStack(body, span.requireEnd());
        editor.close(method, start);
        editor.out.emit(opcode, (after = editor.out.newLabel()));
      }
      copy();
      if (position === span.last) editor.out.place(after);
    });
  }

  /** @internal */
  protected edit(operation: string, visit: (span: Span, position: number, copy: () => void) => void): this {
    if (this.count === 0) return this;
    this.owner.edit(this.method, operation, (editor) => {
      const now = (position: number): number => {
        const found = follow({ code: this.code, position }, editor.flow.code);
        if (found < 0 || !editor.flow.graph.isReachable(found))
          throw editor.refusal('another patch has taken the match away');
        return found;
      };
      const spans = this.starts.map((start) => new Span(editor, now(start), now(start + this.length - 1)));
      let next = 0;
      return editor.rewrite((position, copy) => {
        if (position > spans[next]?.last) next++;
        if (position >= spans[next]?.first) visit(spans[next], position, copy);
        else copy();
      });
    });
    return this;
  }
}

/** Gives a test of whether other code jumps into the middle of a match, or a handler's range starts or ends there. */
function entranceFinder({ flow: { graph } }: CodeEditor): (span: Span) => boolean {
  const sources = new Map<number, number[]>();
  graph.forEachJump((source, target) => pushTo(sources, target, source));
  for (const row of graph.catches)
    for (const position of [row.start, row.end, row.target]) pushTo(sources, position, -1);
  return ({ first, last }) => {
    for (let position = first + 1; position <= last; position++) {
      if (sources.get(position)?.some((source) => source < first || source > last)) return true;
    }
    return false;
  };
}

/** Calls or field accesses. A hook before or after one finds its receiver and arguments in variables. */
export class MemberUses extends Matches {
  /**
   * Adds code before each call or access. The receiver and the arguments are in the point's variables, and not on the
   * stack. Setting those variables changes what is passed.
   */
  override insertBefore(hook: Hook<UsePoint>): this {
    return this.edit('insertBefore', (span, _, copy) => {
      withOperands(span, (method, operands) => hook(method, { ...span.pointFor(method, span.start), ...operands }));
      copy();
    });
  }

  /** Adds code after each call or access. The hook is `[result] → [result]`, and may replace the result. */
  override insertAfter(hook: Hook<UsePoint>): this {
    return this.edit('insertAfter', (span, _, copy) => {
      const { editor } = span;
      const { member, receiver, arguments: locals } = withOperands(span, () => undefined);
      copy();
      const words = [...(receiver ? [receiver] : []), ...locals].reduce((sum, { javaType }) => sum + javaType.words, 0);
      const method = editor.open(span.requireEnd(), words);
      const given = ({ slot, javaType }: Local): Local => method.body.givenLocal(slot, javaType);
      const operands = { member, receiver: receiver && given(receiver), arguments: locals.map(given) };
      hook(method, { ...span.pointFor(method, span.requireEnd()), ...operands });
      editor.close(method, span.end);
    });
  }

  /**
   * Puts code around each call or access, for example a try.
   *
   * @param hook - `→ [result]`: starts with an empty stack, and with the operands in the point's variables. Each
   * `proceed` makes the call and pushes its result, which for a constructor is the new object.
   */
  wrap(hook: Hook<UsePoint & WrapPoint>): this {
    return this.edit('wrap', (span, _, copy) => {
      const { editor, start } = span;
      const { takes, hasReceiver = false } = effectOf(editor, span.first);
      wrapUse(editor, [start, span.requireEnd()], { takes: takes.length, hasReceiver }, copy, (method, point) =>
        hook(method, { ...span.pointFor(method, start), ...point }),
      );
    });
  }
}

type Operands = Omit<UsePoint, keyof PatchPoint>;

/** Moves the operands of a call or field access into variables, lets `between` emit, and brings them back. */
function withOperands(span: Span, between: (method: MethodBuilder, operands: Operands) => unknown): Operands {
  const { editor, first, start } = span;
  const method = editor.open(start);
  const { body } = method;
  const { takes, hasReceiver } = effectOf(editor, first);
  const values = body.stack.topValues(takes.length).filter(({ creation }) => creation === undefined);
  const locals = values.map(({ type }) => body.locals.declare(type));
  for (const local of locals.toReversed()) {
    body.store(local.slot);
    body.locals.mark(local, true);
  }
  const receiver = hasReceiver && values.length === takes.length ? locals[0] : undefined;
  const operands = { member: editor.flow.code.memberAt(first), receiver, arguments: locals.slice(receiver ? 1 : 0) };
  between(method, operands);
  if (body.isReachable) for (const { slot, javaType } of locals) body.load(slot, javaType.value);
  editor.close(method, start);
  return operands;
}
