import type { TypeFlow } from '../../analysis/type-flow.js';
import { typesOfMethod } from '../../analysis/type-interpreter.js';
import { TypeUses } from '../../analysis/type-uses.js';
import { Join, kindOfType, NULL, Uninitialized, type VerifierType } from '../../analysis/verifier-types.js';
import {
  arrayClassOf,
  descriptorOfClass,
  elementClassOf,
  OBJECT,
  parseMethodDescriptor,
} from '../../jvm/descriptors.js';
import { Opcode } from '../../jvm/opcodes.js';
import { Version } from '../../jvm/versions.js';
import type { CodeChunk } from '../../model/code-chunk.js';
import { bytesOf } from '../emit/measure.js';
import { emitLoad, emitStore } from '../emit/slots.js';
import { type Cast, Casts, emitCast } from './casts.js';
import { innermostClassOf, type LoadedClasses, supertypesOf } from './loaded-classes.js';

/**
 * The type under which the values of some class travel between a host and its parts. It is that class or a supertype
 * that satisfies every use of those values. For example, a package-private `Impl` that is only ever used as a `List`
 * travels as a `List`.
 */
export class StandIn {
  readonly className: string;
  /** The cast that restores it from `Object`. Undefined if no cast is safe. */
  readonly cast: Cast | undefined;
  /** Whether a descriptor may name it. */
  readonly isNamed: boolean;
  readonly castSize: number;

  constructor(className: string, cast: Cast | undefined, isNamed: boolean) {
    this.className = className;
    this.cast = cast;
    this.isNamed = isNamed;
    this.castSize = cast === undefined ? 0 : bytesOf((out) => emitCast(out, cast));
  }

  /** Whether it can be a parameter or a result. */
  get canPass(): boolean {
    return this.isNamed || this.cast !== undefined;
  }

  get isPlainlyCast(): boolean {
    return this.cast !== undefined && this.cast.guard === undefined;
  }

  get descriptor(): string {
    return descriptorOfClass(this.isNamed ? this.className : OBJECT);
  }

  /** Emits the cast for a value that was just loaded from an `Object[]`. */
  emitCast(out: CodeChunk): void {
    if (this.cast === undefined) throw new Error(`classwright planned to cast to ${this.className}, which it cannot`);
    emitCast(out, this.cast);
  }

  /** Emits the cast for a value on the stack that has the type of {@link descriptor}, if that type is `Object`. */
  emitArrival(out: CodeChunk): void {
    if (!this.isNamed) this.emitCast(out);
  }

  /** Like {@link emitArrival}, for a parameter: it is cast and stored back into its slot. */
  emitArrivalIn(out: CodeChunk, slot: number): void {
    if (this.isNamed || this.castSize === 0) return;
    emitLoad(out, 'A', slot);
    this.emitCast(out);
    emitStore(out, 'A', slot);
  }
}

/** The stand-in for values that can be neither passed nor carried, so that no cut may separate them from their uses. */
function immovable(className: string): StandIn {
  return new StandIn(className, undefined, false);
}

/**
 * The stand-in for a result that is always null. It is replaced by `aconst_null` and not cast, since in a hidden class
 * a cast to the class's own name does not give the type that the method's descriptor names.
 */
class NullStandIn extends StandIn {
  constructor() {
    super(OBJECT, { className: OBJECT }, false);
  }

  override emitCast(out: CodeChunk): void {
    out.emit(Opcode.POP);
    out.emit(Opcode.ACONST_NULL);
  }
}

/**
 * Chooses a stand-in for each class in a method. New code verifies if it has the stand-in wherever the old code had the
 * class, so the stand-ins are also the hints for its frames.
 */
export class StandIns {
  private readonly flow: TypeFlow;
  private readonly loaded: LoadedClasses;
  private readonly casts: Casts;
  private readonly chosen = new Map<string, StandIn>();
  private ownResult: StandIn | undefined = undefined;
  private readArrays: Set<unknown> | undefined = undefined;
  private superOwners: Set<string> | undefined = undefined;

  constructor(flow: TypeFlow, loaded: LoadedClasses) {
    this.flow = flow;
    this.loaded = loaded;
    this.casts = new Casts(flow, loaded);
  }

  /** The stand-in for a type. Undefined for a primitive, for null and for an uninitialised object. */
  of(type: VerifierType): StandIn | undefined {
    const resolved = this.flow.resolve(type);
    if (typeof resolved !== 'string') return undefined;
    return type instanceof Join && this.sparesLoading(type) ? immovable(resolved) : this.forClass(resolved);
  }

  /** The stand-in for the method's own result, if that is a reference. */
  get result(): StandIn | undefined {
    const { result } = typesOfMethod(this.flow.graph.method.descriptor);
    return typeof result === 'string' ? (this.ownResult ??= this.standInForResult(result)) : undefined;
  }

  /** The descriptor with which a sub-method gives the method's own result. */
  get resultDescriptor(): string {
    return this.result?.descriptor ?? parseMethodDescriptor(this.flow.graph.method.descriptor).returnType;
  }

  readonly classFor = (className: string): string => this.forClass(className).className;

  /** Whether a value can travel in the carrier. */
  canCarry(type: VerifierType): boolean {
    if (typeof type === 'number') return true;
    const standIn = this.of(type);
    return standIn === undefined ? !(type instanceof Uninitialized) : standIn.cast !== undefined;
  }

  /** Whether a value can be a parameter or a result. */
  canPass(type: VerifierType): boolean {
    return this.of(type)?.canPass ?? !(type instanceof Uninitialized);
  }

  /**
   * A value's type in a sub-method's descriptor. Every int is an `I`, since returning it as `Z`, `B` or `S` would
   * truncate it.
   */
  descriptorOf(type: VerifierType): string {
    const kind = kindOfType(type);
    return kind === 'A' ? (this.of(type)?.descriptor ?? descriptorOfClass(OBJECT)) : kind;
  }

  private standInForResult(className: string): StandIn {
    const { flow } = this;
    const standIn = this.exactly(className, OBJECT);
    const returnsObject = (position: number): boolean =>
      flow.code.opcodeAt(position) === Opcode.ARETURN && flow.resolve(flow.stackAt(position).top) !== NULL;
    return standIn.isNamed || flow.graph.findLastInstructions(returnsObject).length > 0 ? standIn : new NullStandIn();
  }

  /** Makes `className` the stand-in for values whose inferred type is `actual`. */
  private exactly(className: string, actual: string): StandIn {
    return new StandIn(className, this.casts.find(actual, className), this.loaded.canName(className));
  }

  private forClass(className: string): StandIn {
    let standIn = this.chosen.get(className);
    if (standIn !== undefined) return standIn;
    if (this.chosen.size === 0) this.flow.facts.learn(TypeUses.of(this.flow).claims());
    if (this.mayBeTooWide(className)) {
      this.chosen.set(className, (standIn = immovable(className)));
      return standIn;
    }
    // The class is recorded as its own stand-in first, because `weaken` can recurse back to it when interfaces merge
    // into each other.
    this.chosen.set(className, (standIn = this.exactly(className, className)));
    if (!standIn.isNamed || !standIn.isPlainlyCast) this.chosen.set(className, (standIn = this.weaken(standIn)));
    return standIn;
  }

  /**
   * Among the supertypes that satisfy every use, picks the best: one with a plain cast, else a guarded cast, else a
   * name.
   */
  private weaken(own: StandIn): StandIn {
    // Verification by type inference loads any two different classes that meet at a join. A weakened value would differ
    // from the other values of its class, and so could make the verifier load a class that is absent.
    const isOwn = innermostClassOf(own.className) === this.flow.graph.className;
    if (this.isOld && !isOwn && (own.className[0] === '[' || !this.loaded.isLinked(own.className))) return own;
    const needs = [...this.needsOf(own.className)];
    const doesFor = (candidate: string, need: string): boolean =>
      candidate === need || (this.loaded.isLinked(need) && this.flow.facts.isKnownAssignable(candidate, need));
    const candidates: StandIn[] = [];
    for (const className of [OBJECT, ...needs]) {
      if (!needs.every((need) => doesFor(className, need))) continue;
      const candidate = this.exactly(className, own.className);
      if (candidate.isPlainlyCast) return candidate;
      candidates.push(candidate);
    }
    if (own.isPlainlyCast) return own;
    candidates.push(own);
    return candidates.find(({ cast }) => cast !== undefined) ?? candidates.find(({ isNamed }) => isNamed) ?? own;
  }

  /** The classes that a stand-in for `className` must be assignable to, for all uses of its values to verify. */
  private needsOf(className: string): Set<string> {
    const { operands, merges } = TypeUses.of(this.flow);
    const needs = new Set(operands.get(className));
    for (const merged of merges.get(className) ?? []) needs.add(this.classFor(merged));
    const element = elementClassOf(className);
    if (element !== undefined && (this.readArrays ??= findReadArrays(this.flow)).has(className))
      needs.add(arrayClassOf(this.classFor(element)));
    needs.delete(OBJECT);
    if (this.mayHaveProtectedUse(className, [...(operands.get(className) ?? [])])) needs.add(className);
    return needs;
  }

  /**
   * Whether a join's type must not be written into the code. Verification by type inference merges an array with a
   * class without loading the class, but would load it to merge it with the `Object` that a part returns.
   */
  private sparesLoading(join: Join): boolean {
    if (!this.isOld) return false;
    const classes = join.inputClasses();
    const isArray = (name: string): boolean => name[0] === '[';
    return classes.some(isArray) && classes.some((name) => !isArray(name) && !this.loaded.isLinked(name));
  }

  /** Whether the JVM will infer the types, and not check frames. */
  private get isOld(): boolean {
    return this.flow.facts.model.version < Version.STACK_MAP_FRAMES;
  }

  /**
   * Whether a join's class may be too general to cast to. In an old class without a hierarchy, it is inferred from the
   * join's uses. But the receiver of a protected member must be of the current class, whichever class the instruction
   * names.
   */
  private mayBeTooWide(className: string): boolean {
    const { facts } = this.flow;
    if (!this.isOld) return false;
    const isSupertype = supertypesOf(facts).has(className);
    return [...TypeUses.of(this.flow).merges].some(
      ([from, merged]) =>
        merged.has(className) &&
        (isSupertype || from === facts.model.name) &&
        this.mayHaveProtectedUse(from, [className]),
    );
  }

  /**
   * Whether a value may be the receiver of an inherited protected member. It must then keep its own class (JVMS
   * 4.10.1.8).
   */
  private mayHaveProtectedUse(className: string, operands: readonly string[]): boolean {
    const { facts } = this.flow;
    const owners = (this.superOwners ??= findSuperOwners(this.flow));
    if (/^(\[|java\/)/.test(className) || !operands.some((need) => owners.has(need))) return false;
    return facts.ask((hierarchy) => hierarchy.isSubtype(className, facts.model.name)) ?? true;
  }
}

/** Whether an instruction reads a reference from an array, and no cast follows. */
export function readsUncast(code: CodeChunk, position: number): boolean {
  return code.opcodeAt(position) === Opcode.AALOAD && code.opcodeAt(position + 1) !== Opcode.CHECKCAST;
}

/** The array types from which an element is loaded and used without a cast, so that the element type matters. */
function findReadArrays(flow: TypeFlow): Set<unknown> {
  const { code } = flow;
  const arrays = new Set<unknown>();
  for (let position = 0; position < code.length; position++) {
    if (readsUncast(code, position)) arrays.add(flow.tryResolve(flow.firstOperandAt(position)));
  }
  return arrays;
}

/** The classes whose instance members the code uses, and that may be superclasses of its own. */
function findSuperOwners({ code, facts }: TypeFlow): Set<string> {
  const owners = new Set<string>();
  const supertypes = supertypesOf(facts);
  const isComplete = [...supertypes].every(
    (type) => type === OBJECT || facts.isKnownInterface(type) || facts.hierarchy.find(type) !== undefined,
  );
  for (let position = 0; position < code.length; position++) {
    const opcode = code.opcodeAt(position);
    if (opcode !== Opcode.GETFIELD && opcode !== Opcode.PUTFIELD && opcode !== Opcode.INVOKEVIRTUAL) continue;
    const { owner } = code.memberAt(position);
    if (owner !== facts.model.name && (!isComplete || supertypes.has(owner))) owners.add(owner);
  }
  return owners;
}
