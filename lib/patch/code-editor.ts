import { TypeFacts } from '../analysis/type-facts.js';
import { TypeFlow } from '../analysis/type-flow.js';
import {
  isReference,
  kindOfType,
  NULL,
  RETURN_ADDRESS,
  TOP,
  Uninitialized,
  type VerifierType,
} from '../analysis/verifier-types.js';
import { MethodBody } from '../builder/body/method-body.js';
import { OperandStack, stacksAgree } from '../builder/body/operand-stack.js';
import type { ClassContext } from '../builder/classes/class-context.js';
import { checkEnd, finish } from '../builder/flow/exits.js';
import type { Local } from '../builder/local.js';
import { MethodBuilder } from '../builder/method-builder.js';
import { type JavaType, Type, typeOfClass, typeOfDescriptor, typeOfKind, Value } from '../builder/types/java-type.js';
import type { CodeElement, Instruction, Label, LocalVariable } from '../model/instruction.js';
import { formatStack, quote } from '../support/text.js';
import { InvalidCodeError } from '../jvm/errors.js';
import { OPCODES } from '../jvm/opcode-table.js';
import { Opcode } from '../jvm/opcodes.js';
import type { MethodWithCode } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import { CodePrinter } from '../print/code-printer.js';
import { Coverage } from './exits/coverage.js';
import type { PatchPoint } from './hook.js';
import { NoMatchError, PatchError } from './patch-error.js';

/**
 * A position in the old code, with the declared types of the values on top of the stack, where a descriptor has them.
 */
export interface Place {
  readonly position: number;
  readonly declared?: readonly JavaType[];
  /**
   * How many values from the bottom of the stack have been moved into variables, so that the hook does not see them.
   */
  readonly setAside?: number;
}

/** The old code of a method that was wrapped. It has no return, but jumps to `exit` with its result. */
export interface Wrapped {
  readonly start: Label;
  readonly exit: Label;
}

interface History {
  readonly previous: CodeChunk;
  /** Where each instruction of the previous chunk went; -1 for one that is gone. */
  readonly positions: Int32Array;
  /** The stretches of code that `wrap` and `onExit` have wrapped so far, innermost first. */
  readonly wraps: readonly Wrapped[];
}

/**
 * For each patched version of a method's code, how it came from the version before. Matches use it to find their
 * instructions again.
 */
export const histories = new WeakMap<CodeChunk, History>();

/**
 * Is called for each instruction of the old code, after its labels have been placed. It calls `copy` to keep the
 * instruction.
 */
type Visit = (position: number, copy: () => void) => void;

/** One pass over a method that copies its code, and lets builders add to it. */
export class CodeEditor {
  readonly flow: TypeFlow;
  readonly out: CodeChunk;
  wraps: readonly Wrapped[];
  /** The positions in the new code of the returns that hooks have added. */
  readonly addedReturns: number[] = [];
  private readonly context: ClassContext;
  private readonly method: MethodWithCode;
  private readonly operation: string;
  private readonly uninitialized = new Map<Uninitialized, Value>();
  private readonly elements: Iterator<CodeElement>;
  private readonly positions: Int32Array;
  /** The instruction that is being visited, or the last that was. */
  private position = -1;
  private opened: { readonly place: Place; readonly start: number } | undefined = undefined;
  private coverage: Coverage | undefined = undefined;

  constructor(context: ClassContext, method: MethodWithCode, operation: string) {
    this.context = context;
    this.method = method;
    this.operation = operation;
    this.flow = this.analyse(method.code);
    this.out = method.code.emptyCopy();
    // The names of the parameters also hold in code that is added at the head.
    const entry = this.out.here();
    this.out.localVariables = method.code.localVariables.map((each) =>
      method.code.positionOf(each.start) === 0 ? { ...each, start: entry } : each,
    );
    this.wraps = histories.get(method.code)?.wraps ?? [];
    this.elements = method.code[Symbol.iterator]();
    this.positions = new Int32Array(method.code.length).fill(-1);
  }

  /** The whole pass. */
  rewrite(visit: Visit): MethodWithCode {
    this.copyUpTo(Infinity, visit);
    return this.finish();
  }

  /** Continues the pass up to a position. The labels of the instruction there are not placed yet. */
  copyUpTo(end: number, visit: Visit = (_, copy) => copy()): void {
    const { out, positions } = this;
    while (this.position + 1 < end) {
      const { done, value: element } = this.elements.next() as IteratorResult<CodeElement, undefined>;
      if (done) return;
      if (element.kind === 'label' || element.kind === 'line') {
        out.add(element);
        continue;
      }
      const position = ++this.position;
      visit(position, () => {
        if (element.opcode === Opcode.MONITORENTER || element.opcode === Opcode.MONITOREXIT)
          this.coverage?.rejoin(position, positions);
        positions[position] = out.length;
        out.add(element);
      });
    }
  }

  /** Checks the new code, and gives the method with it. */
  finish(): MethodWithCode {
    const { out, method, positions, wraps } = this;
    this.coverage?.finish();
    try {
      this.analyse(out);
    } catch (error) {
      if (!(error instanceof InvalidCodeError)) throw error;
      const listing = new CodePrinter({ ...method, code: out }).excerpt(error.place.position);
      throw this.refusal(`the patched code would not verify: ${error.message}`, listing);
    }
    histories.set(out, { previous: method.code, positions, wraps });
    return { ...method, code: out };
  }

  /** A builder that adds to the new code. Its variables start above the method's, and above `reservedSlots` more. */
  open(place: Place, reservedSlots = 0): MethodBuilder {
    const { position } = place;
    const first = this.localsAt(position).get(0);
    const body = new MethodBody(this.context, this.method, undefined, {
      code: this.out,
      stack: this.stackAt(place),
      firstFreeSlot: this.flow.graph.maxLocals + reservedSlots,
      isThisReady: !(first instanceof Uninitialized && first.position < 0),
      typeAt: (slot) => this.typeAt(position, slot),
    });
    this.opened = { place, start: this.out.length };
    return new MethodBuilder(body);
  }

  /**
   * Ends the code that a builder from {@link open} has added. Its stack must match that of the old code at `place`.
   * Without a place, it must end in a return or a throw.
   */
  close({ body }: MethodBuilder, place: Place | undefined): void {
    if (body.isComplete) throw this.refusal('a hook must not call complete');
    body.operation = this.operation;
    checkEnd(body);
    if (body.isReachable && place === undefined)
      throw body.fault('the replaced code returns, throws or jumps, so the new code must return or throw');
    if (body.isReachable && place !== undefined) this.checkStack(body, place);
    finish(body);
    const { out, position, opened } = this;
    const start = opened?.start ?? out.length;
    for (let at = start; at < out.length; at++)
      if (OPCODES[out.opcodeAt(at)].flow === 'return') this.addedReturns.push(at);
    // Code that replaces an instruction keeps that instruction's handlers. Code that is added beside one may need
    // others.
    if (position < 0 || start === out.length || opened?.place.position !== place?.position) return;
    this.coverage ??= new Coverage(this.flow.graph, out);
    this.coverage.cover({ position, isAfter: this.positions[position] >= 0, start, ownRows: body.handlerCount });
  }

  checkStack(body: MethodBody, place: Place): void {
    const wanted = this.stackAt(place);
    const suits = (old: Value, now: Value): boolean => {
      if (old.creation !== undefined) return old.creation === now.creation;
      // Where the old code has a plain null, it may be used as any class later, so only a null may take its place.
      return old === Type.OBJECT.nullValue ? now.sources.length === 0 : body.fits(now, old.type);
    };
    if (!stacksAgree(wanted, body.stack, suits))
      throw body.fault(`the patch must leave the stack as ${formatStack(wanted.names())}`);
  }

  pointAt({ body }: MethodBuilder, position: number, instructions: readonly Instruction[]): PatchPoint {
    const getLocal = (wanted: string | number): Local => {
      const variables = this.variablesAt(position);
      const slot = typeof wanted === 'number' ? wanted : variables.find(({ name }) => name === wanted)?.slot;
      const type = slot === undefined ? undefined : this.typeAt(position, slot);
      if (slot !== undefined && type !== undefined) return body.givenLocal(slot, type);
      const names = variables.map(({ name }) => name).join(', ');
      const known = names === '' ? 'the class file names none here' : `those here are ${names}`;
      throw new NoMatchError(`no variable ${quote(wanted)} is set here; ${known}`, body.className, this.method.name);
    };
    return { instructions, getLocal };
  }

  refusal(problem: string, listing?: readonly string[]): PatchError {
    return new PatchError(`${this.operation}: ${problem}`, this.context.type.name, this.method.name, listing);
  }

  private analyse(code: CodeChunk): TypeFlow {
    const { model, classes } = this.context;
    return new TypeFlow({ ...this.method, code }, new TypeFacts(model, classes.hierarchy, classes.claims));
  }

  /**
   * The types of the locals at a position. Position -1 is the method's entry, which differs from position 0 if a loop
   * jumps back there.
   */
  private localsAt(position: number): TypeFlow['entryLocals'] {
    return position < 0 ? this.flow.entryLocals : this.flow.localsAt(position);
  }

  private variablesAt(position: number): LocalVariable[] {
    const { code } = this.method;
    const at = Math.max(position, 0);
    return code.localVariables.filter(({ start, end }) => code.positionOf(start) <= at && at < code.positionOf(end));
  }

  private typeAt(position: number, slot: number): JavaType | undefined {
    const type = slot >= 0 && slot < this.flow.graph.maxLocals ? this.localsAt(position).get(slot) : TOP;
    if (type === TOP || type === RETURN_ADDRESS || type instanceof Uninitialized) return undefined;
    const named = this.variablesAt(position).find((variable) => variable.slot === slot);
    const declared = named && typeOfDescriptor(named.descriptor);
    return declared?.kind === kindOfType(type) ? declared : this.valueOf(type).type;
  }

  stackAt({ position, declared = [], setAside = 0 }: Place): OperandStack {
    const values =
      position < 0
        ? []
        : this.flow
            .stackAt(position)
            .above(setAside)
            .map((type) => this.valueOf(type));
    const first = values.length - declared.length;
    return OperandStack.EMPTY.pushAll(
      values.map((value, index) => {
        const type = declared[index - first] as JavaType | undefined;
        if (type === undefined || value.creation !== undefined) return value;
        return type.kind === 'A' && !value.type.is(Type.OBJECT) ? new Value(type, value.sources) : type.value;
      }),
    );
  }

  private valueOf(type: VerifierType): Value {
    if (type instanceof Uninitialized) {
      const created = typeOfClass(type.className);
      const value =
        this.uninitialized.get(type) ?? new Value(created, [created], { isThis: type.position < 0, lowestDepth: 0 });
      this.uninitialized.set(type, value);
      return value;
    }
    if (!isReference(type)) return typeOfKind(kindOfType(type)).value;
    const resolved = this.flow.resolve(type);
    return resolved === NULL ? Type.OBJECT.nullValue : typeOfClass(resolved as string).value;
  }
}
