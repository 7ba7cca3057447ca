import { elementClassOf, OBJECT, packageOf, THROWABLE } from '../jvm/descriptors.js';
import { MissingClassError } from '../jvm/errors.js';
import { Modifier } from '../jvm/modifiers.js';
import { OPCODES } from '../jvm/opcode-table.js';
import { Opcode } from '../jvm/opcodes.js';
import type { ClassModel } from '../model/class-model.js';
import type { CodeChunk } from '../model/code-chunk.js';
import { type Hierarchy, ModelHierarchy } from './hierarchy.js';

/** Pairs of internal names: a value of the first class may be used as the second. */
export type SubtypeClaims = ReadonlyMap<string, ReadonlySet<string>>;

// Public classes and interfaces of every Java platform, which generated code uses without naming a member.
const inJavaLang = (names: string): string[] => names.split(' ').map((name) => `java/lang/${name}`);
const NUMBERS = inJavaLang('Byte Short Integer Long Float Double');
const THROWABLES = inJavaLang('RuntimeException Exception Throwable');
const PLATFORM_CLASSES = [
  ...NUMBERS,
  ...THROWABLES,
  ...inJavaLang('Object String Class Number Boolean Character Error'),
];
const PLATFORM_INTERFACES = [
  ...inJavaLang('CharSequence Comparable Cloneable Runnable Iterable'),
  'java/io/Serializable',
];

/** What a class's own code shows of the types that it names, given that it links. */
interface Evidence {
  readonly interfaces: Set<string>;
  /** Classes, not interfaces, that this class can access. */
  readonly classes: Set<string>;
  /** Classes or interfaces that this class can access. */
  readonly accessible: Set<string>;
  readonly throwables: Set<string>;
}

/** All that is known of other classes while one class is written. Where it does not know, it says so. */
export class TypeFacts {
  readonly model: ClassModel;
  /** The first class that a question needed and the user's hierarchy lacked. */
  missingClass: string | undefined = undefined;
  private readonly userHierarchy: Hierarchy | undefined;
  private readonly claims: SubtypeClaims | undefined;
  private knownClasses: Hierarchy | undefined = undefined;
  private gathered: Evidence | undefined = undefined;

  constructor(model: ClassModel, hierarchy?: Hierarchy, claims?: SubtypeClaims) {
    this.model = model;
    this.userHierarchy = hierarchy;
    this.claims = claims;
  }

  /** The same knowledge, for a rewritten form of the class or for one that takes over some of its code. */
  about(model: ClassModel): TypeFacts {
    const facts = new TypeFacts(model, this.userHierarchy, this.claims);
    facts.knownClasses = model.name === this.model.name ? this.knownClasses : this.hierarchy.including([model]);
    facts.gathered = this.gathered;
    return facts;
  }

  /** The user's hierarchy, if any, with this class in it. */
  get hierarchy(): Hierarchy {
    return (this.knownClasses ??= new ModelHierarchy([this.model], this.userHierarchy));
  }

  /** The hierarchy's answer, or undefined if it lacks a class. */
  ask<Answer>(question: (hierarchy: Hierarchy) => Answer): Answer | undefined {
    try {
      return question(this.hierarchy);
    } catch (error) {
      if (!(error instanceof MissingClassError)) throw error;
      if (this.userHierarchy !== undefined) this.missingClass ??= error.className;
      return undefined;
    }
  }

  commonSuperclass(a: string, b: string): string | undefined {
    if (a === OBJECT || b === OBJECT) return OBJECT;
    // An error for each of 100,000 joins would be slow.
    if (this.userHierarchy === undefined) return undefined;
    return this.ask((hierarchy) => hierarchy.commonSuperclass(a, b));
  }

  isKnownInterface(name: string): boolean {
    const found = name[0] === '[' ? undefined : this.hierarchy.find(name);
    return found ? (found.modifiers & Modifier.INTERFACE) !== 0 : this.evidence.interfaces.has(name);
  }

  /** Whether the verifier is known to accept the first type where the second is needed (JVMS 4.10.1.2). */
  isKnownAssignable(from: string, to: string): boolean {
    if (from === to || to === OBJECT) return true;
    const [fromElement, toElement] = [elementClassOf(from), elementClassOf(to)];
    if (fromElement !== undefined && toElement !== undefined) return this.isKnownAssignable(fromElement, toElement);
    if (from[0] === '[') return to === 'java/lang/Cloneable' || to === 'java/io/Serializable';
    if (this.isKnownInterface(to)) return true;
    if (THROWABLES.includes(from) && THROWABLES.indexOf(from) < THROWABLES.indexOf(to)) return true;
    if (to === THROWABLE && this.evidence.throwables.has(from)) return true;
    if (to === 'java/lang/Number' && NUMBERS.includes(from)) return true;
    return this.ask((hierarchy) => hierarchy.isSubtype(from, to)) ?? this.isClaimed(from, to);
  }

  /** Whether this is known to be a class, not an interface, and one that this class may name in a cast. */
  isAccessibleClass(name: string): boolean {
    if (this.isKnownInterface(name)) return false;
    const found = this.hierarchy.find(name);
    if (found === undefined) return this.evidence.classes.has(name);
    if (this.isNamedInCode(name) || packageOf(name) === packageOf(this.model.name)) return true;
    // A hierarchy knows nothing of modules, and the JDK does not export these packages.
    return (found.modifiers & Modifier.PUBLIC) !== 0 && !/^(jdk|sun|com\/sun)\//.test(name);
  }

  /** Whether the code already resolves this class or interface, and so has access to it. */
  isNamedInCode(name: string): boolean {
    return this.evidence.accessible.has(name) || this.evidence.classes.has(name);
  }

  private isClaimed(from: string, to: string): boolean {
    const reached = new Set([from]);
    for (const name of reached) this.claims?.get(name)?.forEach((supertype) => reached.add(supertype));
    return reached.has(to);
  }

  private get evidence(): Evidence {
    if (this.gathered === undefined) {
      this.gathered = {
        interfaces: new Set([...PLATFORM_INTERFACES, ...this.model.interfaces]),
        classes: new Set([...PLATFORM_CLASSES, this.model.superClass ?? OBJECT]),
        accessible: new Set(),
        throwables: new Set(),
      };
      for (const { code } of this.model.methods) if (code !== undefined) gatherEvidence(code, this.gathered);
    }
    return this.gathered;
  }
}

function gatherEvidence(code: CodeChunk, { interfaces, classes, accessible, throwables }: Evidence): void {
  for (const { catchType = THROWABLE } of code.handlers) {
    throwables.add(catchType);
    classes.add(catchType);
  }
  for (let position = 0; position < code.length; position++) {
    const opcode = code.opcodeAt(position);
    const { form } = OPCODES[opcode];
    if (form === 'type') {
      (opcode === Opcode.NEW ? classes : accessible).add(code.classAt(position));
    } else if (form === 'method' || form === 'field') {
      const { kind, owner } = code.memberAt(position);
      if (kind === 'interfaceMethod') interfaces.add(owner);
      else (opcode === Opcode.GETSTATIC || opcode === Opcode.PUTSTATIC ? accessible : classes).add(owner);
    }
  }
}
