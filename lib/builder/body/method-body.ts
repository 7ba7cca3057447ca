import { parameterWordsOf } from '../../analysis/flow-graph.js';
import { BuilderError } from '../../diagnostics/builder-error.js';
import { Modifier } from '../../jvm/modifiers.js';
import { invertJump, OPCODES } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import type { MethodModel } from '../../model/class-model.js';
import { CodeChunk } from '../../model/code-chunk.js';
import { emitInt, typedOpcode } from '../../model/emit.js';
import type { Handler } from '../../model/instruction.js';
import type { ClassContext } from '../classes/class-context.js';
import { Local } from '../local.js';
import { Site } from '../site.js';
import { type JavaType, Type, Value } from '../types/java-type.js';
import { type Signature, signatureOfDescriptor } from '../types/signature.js';
import { Flow, Target } from './flow.js';
import { Locals } from './locals.js';
import { OperandStack } from './operand-stack.js';

/** A place in an existing method at which a patcher's builder adds code. */
export interface Insertion {
  /** The code up to the place. What is built is appended, and its handlers go before those that are there. */
  readonly code: CodeChunk;
  readonly stack: OperandStack;
  /** The lowest slot that the method does not use. */
  readonly firstFreeSlot: number;
  /** False in a constructor, before `super(...)` or `this(...)`. */
  readonly isThisReady: boolean;
  /** The declared type of what a slot holds at the place, if it holds anything usable. */
  typeAt(slot: number): JavaType | undefined;
}

// The opcode that copies the top value under the second. It is indexed by the sizes of the two in words, minus one.
const DUP_UNDER = [
  [Opcode.DUP_X1, Opcode.DUP_X2],
  [Opcode.DUP2_X1, Opcode.DUP2_X2],
];

/**
 * The state of a method that is being built. Operations check all they can first and change it only then, so the
 * steps here that emit code check nothing.
 */
export class MethodBody extends Site {
  readonly context: ClassContext;
  readonly method: MethodModel;
  readonly signature: Signature;
  readonly insertion: Insertion | undefined;
  /** The method's code, for adding labels and table rows. Instructions must be added through {@link code}. */
  readonly chunk: CodeChunk;
  readonly locals: Locals;
  readonly flow: Flow;
  /** Locals that were set before the builder began, such as parameters, by slot. */
  givenLocals: Map<number, Local> | undefined = undefined;
  stack: OperandStack;
  maxStack: number;
  isReachable = true;
  isThisReady: boolean;
  isComplete = false;
  /** How many rows this builder has added to the exception table. They come before any rows of a patched method. */
  handlerCount = 0;
  /**
   * A comparison is not turned into 0 or 1 at once, since a conditional usually follows and can jump on it directly.
   * While the top value is such a pending comparison, this is the opcode that jumps if it is true. Otherwise it is 0.
   */
  private deferredJump = 0;
  private earlyThis: Value | undefined = undefined;
  private returns: Target | undefined = undefined;

  constructor(context: ClassContext, method: MethodModel, signature?: Signature, insertion?: Insertion) {
    super(context.type.name, context.model.version, '');
    this.context = context;
    this.method = method;
    this.signature = signature ?? signatureOfDescriptor(method.descriptor);
    this.insertion = insertion;
    this.chunk = insertion?.code ?? method.code ?? new CodeChunk();
    this.locals = new Locals(insertion?.firstFreeSlot ?? parameterWordsOf(method));
    this.flow = new Flow(this);
    this.stack = insertion?.stack ?? OperandStack.EMPTY;
    this.maxStack = this.stack.words;
    this.isThisReady = insertion?.isThisReady ?? (method.name !== '<init>' || context.model.superClass === undefined);
  }

  get isStatic(): boolean {
    return (this.method.modifiers & Modifier.STATIC) !== 0;
  }

  /** The method's code, ready for the next instruction: any pending comparison has been turned into a value. */
  get code(): CodeChunk {
    if (this.deferredJump !== 0) this.computeTest();
    return this.chunk;
  }

  /** The target that stands for a return, among the exits of a region. */
  get returnTarget(): Target {
    return (this.returns ??= new Target(-1, undefined));
  }

  override fault(problem: string): BuilderError {
    const { className, operation, method, chunk, stack } = this;
    return new BuilderError(problem, className, operation, method.name, chunk.sourceAt(), stack.names());
  }

  /** Starts an operation that adds code and takes some values. */
  begin(operation: string, operands = 0): this {
    this.operation = operation;
    if (this.isComplete) {
      const isBodiless = this.method.modifiers & (Modifier.ABSTRACT | Modifier.NATIVE);
      throw this.fault(isBodiless ? 'an abstract or native method has no code' : 'the method is already complete');
    }
    if (this.stack.depth < operands) this.need(operands);
    return this;
  }

  /** Starts an operation that adds no code. */
  declaring(operation: string): this {
    this.operation = operation;
    return this;
  }

  need(count: number): void {
    const { depth } = this.stack;
    if (depth >= count) return;
    const held = depth === 0 ? 'is empty' : `holds only ${depth}`;
    throw this.fault(`stack underflow: needs ${count === 1 ? 'a value' : `${count} values`}, but the stack ${held}`);
  }

  /**
   * False if the verifier is known to refuse the value where the type is needed. `isClass` says that the instruction
   * shows the type to be a class, and not an interface.
   */
  fits(value: Value, wanted: JavaType, isClass = false): boolean {
    if (value === wanted.value) return true;
    if (value.type.kind !== wanted.kind || value.creation !== undefined) return false;
    if (wanted.kind !== 'A') return true;
    const { sources } = value;
    for (let at = 0; at < sources.length; at++)
      if (!this.context.classes.accepts(sources[at], wanted, isClass)) return false;
    return true;
  }

  /** Throws unless the value {@link fits} the type. `role` names the value in the message, as in `the condition`. */
  expect(value: Value, wanted: JavaType, role: string, isClass = false): void {
    if (this.fits(value, wanted, isClass)) return;
    const isReference = value.type.kind === 'A' && wanted.kind === 'A' && value.creation === undefined;
    const found = isReference ? value.sources.map(({ name }) => name).join(' or ') : value;
    const short = [wanted, value.type].find((type) => this.context.classes.lacksPackage(type.className));
    const isBoxing = (value.type.kind === 'A') !== (wanted.kind === 'A');
    let hint = isReference || value.creation ? '' : isBoxing ? '; coerce boxes and unboxes' : '; cast converts';
    if (short) hint = `; a type needs its package: java.lang.${short.name}`;
    throw this.fault(`${role} must be ${wanted.is(Type.OBJECT) ? 'a reference' : wanted.name}, but is ${found}${hint}`);
  }

  /** The same for an interface that the value must really implement, which the verifier would not check. */
  expectInstance(value: Value, wanted: JavaType, role: string): void {
    this.expect(value, wanted, role);
    const { classes } = this.context;
    if (value.sources.some((each) => !each.is(Type.OBJECT) && classes.isInstance(each, wanted) === false))
      throw this.fault(`${role} must be ${wanted.name}, but is ${value}`);
  }

  /** The value of `this`, which is uninitialised early in a constructor. */
  thisValue(): Value {
    if (this.isStatic) throw this.fault('a static method has no this');
    const { type } = this.context;
    return this.isThisReady
      ? type.value
      : (this.earlyThis ??= new Value(type, [type], { isThis: true, lowestDepth: 0 }));
  }

  /** Pushes a value, or nothing for void. */
  push(value: Value): void {
    if (value.type.words === 0) return;
    this.stack = this.stack.push(value);
    if (this.stack.words > this.maxStack) this.maxStack = this.stack.words;
  }

  /** Accounts for an instruction that takes some values and leaves one of a type, or none. */
  replace(count: number, result: JavaType = Type.VOID): void {
    this.stack = this.stack.drop(count);
    this.push(result.value);
  }

  pushInt(value: number, type: JavaType = Type.INT): void {
    emitInt(this.code, value);
    this.push(type.value);
  }

  load(slot: number, value: Value): void {
    this.code.emit(typedOpcode(Opcode.ILOAD, value.type.kind), slot);
    this.push(value);
  }

  store(slot: number): void {
    this.code.emit(typedOpcode(Opcode.ISTORE, this.stack.top.type.kind), slot);
    this.replace(1);
  }

  pop(): void {
    this.code.emit(this.stack.top.type.words === 2 ? Opcode.POP2 : Opcode.POP);
    this.replace(1);
  }

  dup(): void {
    this.code.emit(this.stack.top.type.words === 2 ? Opcode.DUP2 : Opcode.DUP);
    this.push(this.stack.top);
  }

  /** `a b → b a b` */
  dupUnder(): void {
    const { top, below } = this.stack;
    this.code.emit(DUP_UNDER[top.type.words - 1][below.top.type.words - 1]);
    this.stack = below.below.push(top).push(below.top);
    this.push(top);
  }

  swap(): void {
    const { top, below } = this.stack;
    if (top.type.words + below.top.type.words === 2) {
      this.code.emit(Opcode.SWAP);
      this.stack = below.below.push(top).push(below.top);
    } else {
      this.dupUnder();
      this.pop();
    }
  }

  /** Replaces the operands of a conditional jump by a boolean, which is computed only if no jump takes it. */
  defer(jumpIfTrue: number): void {
    this.deferredJump = jumpIfTrue;
    this.replace(OPCODES[jumpIfTrue].pops.length, Type.BOOLEAN);
  }

  /**
   * Pops a boolean, and gives the opcode of the jump that is taken if it equals `when`. The caller must emit that next.
   */
  takeTest(when: boolean): number {
    const jumpIfTrue = this.deferredJump || Opcode.IFNE;
    this.deferredJump = 0;
    this.replace(1);
    return when ? jumpIfTrue : invertJump(jumpIfTrue);
  }

  negateTest(): void {
    this.deferredJump = this.takeTest(false);
    this.push(Type.BOOLEAN.value);
  }

  /** Adds a row to the exception table, after those of inner code. */
  addHandler(handler: Handler): void {
    this.chunk.handlers.splice(this.handlerCount++, 0, handler);
  }

  private computeTest(): void {
    const { chunk } = this;
    const [otherwise, end] = [chunk.newLabel(), chunk.newLabel()];
    chunk.emit(invertJump(this.deferredJump), otherwise);
    chunk.emit(Opcode.ICONST_1);
    chunk.emit(Opcode.GOTO, end);
    chunk.place(otherwise);
    chunk.emit(Opcode.ICONST_0);
    chunk.place(end);
    this.deferredJump = 0;
  }

  /** The handle of a local that was set before the builder began. */
  givenLocal(slot: number, type: JavaType): Local {
    let local = (this.givenLocals ??= new Map<number, Local>()).get(slot);
    if (local === undefined) this.givenLocals.set(slot, (local = new Local(type, slot, -1, -1)));
    return local;
  }

  parameterSlot(index: number): number {
    const { parameters } = this.signature;
    if (parameters.length === 0) throw this.fault('the method has no parameters');
    this.integer(index, "the parameter's index", 0, parameters.length - 1);
    let slot = this.isStatic ? 0 : 1;
    for (let before = 0; before < index; before++) slot += parameters[before].words;
    if (this.insertion && this.insertion.typeAt(slot)?.kind !== parameters[index].kind) {
      throw this.fault(`the slot of parameter ${index} holds something else here`);
    }
    return slot;
  }
}
