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

/** The class as which the values of another cross from method to method. It does for every use of such a value. */
export class StandIn {
  readonly className: string;
  /** How it comes back from an `Object`, if it can. */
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

  /** Follows a load from an `Object[]`. */
  emitCast(out: CodeChunk): void {
    if (this.cast === undefined) throw new Error(`classwright planned to cast to ${this.className}, which it cannot`);
    emitCast(out, this.cast);
  }

  /** Follows a call or a load that gives the type of the descriptor. */
  emitArrival(out: CodeChunk): void {
    if (!this.isNamed) this.emitCast(out);
  }

  /** The same for a parameter that stays in its slot. */
  emitArrivalIn(out: CodeChunk, slot: number): void {
    if (this.isNamed || this.castSize === 0) return;
    emitLoad(out, 'A', slot);
    this.emitCast(out);
    emitStore(out, 'A', slot);
  }
}

function immovable(className: string): StandIn {
  return new StandIn(className, undefined, false);
}

/** For a result that is always null. In a hidden class, a cast would not give the class that a descriptor names. */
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
 * Chooses a stand-in for each class in a method. New code is valid if it has these classes wherever the old code had
 * the others, so they are also the hints for its frames.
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

  /** Undefined for anything but an initialised object. */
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

  /** A value's type in a sub-method's descriptor. Every int is an `I`, since a narrower type would cut its bits. */
  descriptorOf(type: VerifierType): string {
    const kind = kindOfType(type);
    return kind === 'A' ? (this.of(type)?.descriptor ?? descriptorOfClass(OBJECT)) : kind;
  }

  private standInForResult(className: string): StandIn {
    const { flow } = this;
    const standIn = this.exactly(className, OBJECT);
    const returnsObject = (position: number): boolean =>
      flow.code.opcodeAt(position) === Opcode.ARETURN && flow.resolve(flow.stacks[position].top) !== NULL;
    return standIn.isNamed || flow.graph.ordered.some(({ end }) => returnsObject(end - 1))
      ? standIn
      : new NullStandIn();
  }

  /** `className` as the stand-in for the values of class `actual`. */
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
    // Interfaces can turn into each other in a circle, in which this one then counts as itself.
    this.chosen.set(className, (standIn = this.exactly(className, className)));
    if (!standIn.isNamed || !standIn.isPlainlyCast) this.chosen.set(className, (standIn = this.weaken(standIn)));
    return standIn;
  }

  /** Of the classes that do for every use, the one that is easiest to bring across. */
  private weaken(own: StandIn): StandIn {
    // The old verifier loads any two classes that meet, and a value would now differ from others of its class.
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

  /** The old verifier need not load a class that meets an array, but would if it met the join's `Object` instead. */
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

  /** Without frames or a hierarchy, a join has the class that its uses name, which will not do for a protected member. */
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

  /** A superclass's protected member needs a receiver of this class, whichever class the code names (JVMS 4.10.1.8). */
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

/** The arrays whose elements are used as what they are read as, with no cast. */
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
