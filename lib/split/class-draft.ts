import type { TypeFacts } from '../analysis/type-facts.js';
import { readClass } from '../classfile/read/class-reader.js';
import { storedCodeOf } from '../classfile/read/stored-code.js';
import { pinSerialVersion } from '../classfile/serial-version.js';
import { type EncodedClass, encodeClass } from '../classfile/write/class-writer.js';
import { CodeLayout, SHORT_JUMP_REACH } from '../classfile/write/code-layout.js';
import { dottedName } from '../jvm/descriptors.js';
import { InvalidCodeError } from '../jvm/errors.js';
import { MAX_U2 } from '../jvm/limits.js';
import { type ClassModel, hasCode, keyOf, type MethodModel, type MethodWithCode } from '../model/class-model.js';
import { verifyBytes } from '../verify/verify-bytes.js';
import { withoutFinal } from './finals.js';
import { type FitOptions, targetOf } from './fit-options.js';
import { DeclaringClass, LongMethod } from './long-method.js';
import { countInts } from './pool/computed-ints.js';
import type { Distribution } from './pool/distribute.js';

export const POOL_IS_FULL = 'The constant pool has no room for more sub-methods.';
/** A part takes three pool entries: its name, a `CONSTANT_NameAndType` and a `CONSTANT_Methodref`. */
export const ENTRIES_PER_PART = 3;
// No instruction takes more bytes, except a switch, a widened conditional jump and `wide iinc`.
const LONGEST_INSTRUCTION = 5;

/** A class on its way through the loop of `fitClass`: its long methods, its bytes so far, and the faults in those. */
export class ClassDraft {
  readonly kind = 'class';
  /** The options that it started with, before any strategy changed {@link options}. */
  readonly givenOptions: FitOptions;
  /** The methods that are over their target and that no strategy has seen yet. */
  waiting: LongMethod[] = [];
  /** The methods that were over their target, in the order in which they were split. */
  methods: LongMethod[] = [];
  /** Undefined if the class has changed since it was last encoded. */
  encoded: EncodedClass | undefined = undefined;
  /** The methods of {@link encoded} that the verifier has yet to read. */
  unverified: readonly MethodModel[] = [];
  /** What the encoder or the verifier refused. */
  faults: readonly InvalidCodeError[] = [];
  /** Set once it is clear that the class needs companions, so that no strategy tries again to save pool entries. */
  isBoundForCompanions = false;
  /** Set once the code has been spread over several classes, which replace this one. The main class is the first. */
  spread: (Distribution & { readonly drafts: readonly ClassDraft[] }) | undefined = undefined;
  private owner: DeclaringClass;
  private splitFacts: TypeFacts | undefined = undefined;
  private poolCount: number | undefined = undefined;

  constructor(facts: TypeFacts, options: FitOptions) {
    this.givenOptions = options;
    this.owner = new DeclaringClass(facts, options);
    this.findLongMethods();
  }

  /** The class with its methods unsplit, and what is known of other classes. */
  get facts(): TypeFacts {
    return this.owner.facts;
  }

  get options(): FitOptions {
    return this.owner.options;
  }

  /** The class as it is now, with each split method in its old place and the parts at the end. */
  get model(): ClassModel {
    return this.currentFacts.model;
  }

  get parts(): MethodWithCode[] {
    return this.methods.flatMap(({ parts }) => parts);
  }

  /**
   * By how many entries the constant pool is over its limit. Until the class is encoded, this counts only the parts and
   * their ints. That is quick, and is nearly the whole pool of a long table of numbers.
   */
  get poolExcess(): number {
    if (this.poolCount === undefined) {
      const { parts } = this;
      this.poolCount = parts.length === 0 ? 0 : ENTRIES_PER_PART * parts.length + countInts(parts);
    }
    return this.poolCount - MAX_U2;
  }

  /** Whether the class has been encoded, and is over a limit. */
  violates(limit: 'code_length' | 'string_length'): boolean {
    return this.encoded?.violations.some((violation) => violation.limit === limit) ?? false;
  }

  /** Forgets all splits, to start again from another form of the class or with other options. */
  startOver(model: ClassModel, changes: Partial<FitOptions> = {}): void {
    this.owner = new DeclaringClass(this.facts.about(model), { ...this.options, ...changes });
    this.methods = [];
    this.noteChange();
    this.findLongMethods();
  }

  /** Must be called when a method has changed, since what was encoded and verified is then out of date. */
  noteChange(): void {
    this.encoded = this.splitFacts = this.poolCount = undefined;
    this.unverified = this.faults = [];
  }

  /** Like {@link noteChange}, for a change whose only effect on the pool is to free `count` entries. It saves a recount. */
  noteFreedEntries(count: number): void {
    const poolCount = MAX_U2 + this.poolExcess - count;
    this.noteChange();
    this.poolCount = poolCount;
  }

  /** Hands out the waiting methods one at a time, so that the types of only one are in memory. */
  *takeWaitingMethods(): Generator<LongMethod> {
    for (const method of this.waiting.splice(0)) {
      if (method.fitsWithoutDeadCode()) continue;
      this.methods.push(method);
      this.noteChange();
      yield method;
    }
  }

  /** Splits some methods again with the general algorithm. A `target` that is given replaces their own. */
  *splitAgain(methods: readonly LongMethod[], target?: number): Generator<LongMethod> {
    this.noteChange();
    for (const method of methods.filter(({ parts }) => parts.length > 0)) {
      if (target !== undefined && method.originalLength <= target) method.keepWhole(POOL_IS_FULL);
      else method.splitTo(target ?? method.target);
      yield method;
    }
  }

  encode(): void {
    let encoded: EncodedClass;
    try {
      encoded = this.encoded = encodeClass(this.currentFacts);
    } catch (error) {
      if (!(error instanceof InvalidCodeError)) throw error;
      this.faults = [error];
      return;
    }
    this.poolCount = encoded.poolCount;
    this.findLongMethods(encoded);
    if (encoded.bytes === undefined) return;
    const { model, methods, options } = this;
    this.unverified = options.checksNewCode ? newMethodsOf(model.methods) : methods.flatMap(methodsToVerify);
  }

  verify(): void {
    const bytes = this.encoded?.bytes as Uint8Array;
    const [{ methods }, unverified] = [this.model, new Set(this.unverified)];
    const checksCode = (index: number): boolean => unverified.has(methods[index]);
    const { faults } = verifyBytes(bytes, { hierarchy: this.currentFacts.hierarchy, checksCode });
    this.unverified = [];
    this.faults = faults.flatMap(({ method = '', descriptor = '', offset, message }) => {
      // A fault outside the code that was checked was already in the class that we were given.
      if (offset === undefined) return [];
      const position = positionAt(bytes, keyOf({ name: method, descriptor }), offset);
      return [new InvalidCodeError(message, { className: dottedName(this.model.name), method, descriptor, position })];
    });
  }

  /** @throws InvalidCodeError for a fault in code that was not split, which is the caller's own. */
  withdrawFaultySplits(): void {
    const sources = new Map<string, LongMethod>();
    for (const method of this.methods.filter(({ isChanged }) => isChanged))
      for (const written of [method.host, ...method.parts]) sources.set(keyOf(written), method);
    for (const fault of this.faults) {
      const source = sources.get(keyOf({ name: fault.place.method, descriptor: fault.place.descriptor }));
      if (source === undefined) throw fault;
      source.withdraw(fault);
    }
    this.noteChange();
  }

  private get currentFacts(): TypeFacts {
    if (this.splitFacts !== undefined) return this.splitFacts;
    const { facts } = this;
    const changed = this.methods.filter(({ isChanged }) => isChanged);
    if (changed.length === 0) return (this.splitFacts = facts);
    const hosts = new Map<MethodModel, MethodModel>(changed.map(({ original, host }) => [original, host]));
    const methods = [...facts.model.methods.map((method) => hosts.get(method) ?? method), ...this.parts];
    let { fields } = facts.model;
    for (const { dropsFinal, original } of changed)
      if (dropsFinal) fields = withoutFinal(facts.model.name, fields, original);
    const split = { ...facts.model, fields, methods };
    const model = fields === facts.model.fields ? split : pinSerialVersion(facts.model, split, facts.hierarchy);
    return (this.splitFacts = facts.about(model));
  }

  /**
   * Before the class is encoded, this finds the methods that are too long even if every `ldc` takes two bytes.
   * Afterwards it finds the rest, and those whose operand stack is too deep, which is cured by cutting them short.
   */
  private findLongMethods(encoded?: EncodedClass): void {
    const tooDeep = encoded?.violations.filter(({ limit }) => limit === 'max_stack').map(({ method }) => method);
    let known: Set<MethodModel> | undefined;
    this.waiting = [];
    this.facts.model.methods.forEach((method, index) => {
      const target = Math.min(
        targetOf(method, this.options),
        tooDeep?.includes(method.name) ? SHORT_JUMP_REACH : MAX_U2,
      );
      const length = encoded?.codeLengths[index] ?? storedCodeOf(method)?.length;
      if (!(length === undefined ? mayBeLonger(method, target) : length > target) || !hasCode(method)) return;
      known ??= new Set(this.methods.map(({ original }) => original));
      if (!known.has(method)) this.waiting.push(new LongMethod(this.owner, method, target, length));
    });
  }
}

/** The methods that are written from their model, and not copied from a class file. */
export function newMethodsOf(methods: readonly MethodModel[]): MethodModel[] {
  return methods.filter((method) => storedCodeOf(method) === undefined);
}

/** A method whose split was withdrawn is verified too, since the fault may have been in its own code. */
function methodsToVerify({ isChanged, host, parts, fault }: LongMethod): readonly MethodModel[] {
  if (isChanged) return [host, ...parts];
  return fault === undefined ? [] : newMethodsOf([host]);
}

/** Whether the code is over a target with short `ldc` instructions. Unreachable code is counted too. */
function mayBeLonger({ code }: MethodModel, target: number): boolean {
  if (code === undefined || code.length * LONGEST_INSTRUCTION <= target) return false;
  return code.length > target || new CodeLayout(code, undefined, () => 0).length > target;
}

/** The position of the instruction at a byte offset in a method of a class file. */
function positionAt(bytes: Uint8Array, key: string, offset: number): number {
  const method = readClass(bytes, { skipFrames: true, skipDebug: true }).methods.find((each) => keyOf(each) === key);
  return Math.max(0, (method && storedCodeOf(method)?.decode().offsets.indexOf(offset)) ?? 0);
}
