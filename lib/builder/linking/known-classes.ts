import { Hierarchy } from '../../analysis/hierarchy.js';
import { OBJECT } from '../../jvm/descriptors.js';
import { Modifier } from '../../jvm/modifiers.js';
import type { ClassModel, FieldModel, MethodModel } from '../../model/class-model.js';
import { type ClassOutline, ENUM, OUTLINES, RECORD, SERIALIZABLE, stubOf } from '../lookup/platform.js';
import { boxOf, primitiveOf, widens } from '../types/boxes.js';
import type { JavaType } from '../types/java-type.js';

/** A class with all its supertypes, as far as they are known. */
export interface Lineage {
  /** The class itself, then its superclasses from the nearest. */
  readonly classes: readonly ClassModel[];
  readonly interfaces: readonly ClassModel[];
  readonly hasAllClasses: boolean;
  /** The first supertype that is unknown. */
  readonly missing: string | undefined;
}

const ARRAY_INTERFACES = ['java/lang/Cloneable', SERIALIZABLE];

// A shorter list of members is searched as it is.
const LEAST_INDEXED = 256;
const QUICK_CLAIMS = 16;

interface MemberIndex {
  readonly positions: Map<string, number[]>;
  count: number;
  last: FieldModel | undefined;
}

/** What the builders of a class and its nested classes know of how classes relate. */
export class KnownClasses extends Hierarchy {
  /** The user's hierarchy, if any. */
  readonly hierarchy: Hierarchy | undefined;
  /** The classes that are being built. */
  readonly models = new Map<string, ClassModel>();
  /** The uses of one class as another that the code makes, for the writer's frames. */
  readonly claims = new Map<string, Set<string>>();
  /** For a class that is being built, the methods and constructors that it would be given if it were built now. */
  readonly implicitMethods = new Map<string, () => MethodModel[]>();
  // In pairs. Most classes make no others, and a list is quicker to search than the map.
  private readonly firstClaims: JavaType[] = [];
  private readonly host: string | undefined;
  private readonly lineages = new Map<string, Lineage>();
  private indexes: Map<readonly FieldModel[], MemberIndex> | undefined = undefined;

  /** `host` is the top-level class that is being built. */
  constructor(hierarchy: Hierarchy | undefined, host?: string) {
    super();
    this.hierarchy = hierarchy;
    this.host = host;
  }

  /** The same knowledge, with the finished forms of the classes that are being built. */
  finishedAs(models: readonly ClassModel[]): KnownClasses {
    const finished = new KnownClasses(this.hierarchy, this.host);
    for (const model of models) finished.models.set(model.name, model);
    return finished;
  }

  protected load(className: string): ClassModel | undefined {
    return (this.isUnfinished(className) ? this.models.get(className) : undefined) ?? this.hierarchy?.find(className);
  }

  override isExported(name: string): boolean {
    return this.hierarchy?.isExported(name) ?? super.isExported(name);
  }

  /** Whether the class is being built, or has the name of a nested class that may yet be declared. */
  isUnfinished(className: string): boolean {
    const { host } = this;
    if (host === undefined) return this.models.has(className);
    return (
      className === host ||
      (className.length > host.length && className[host.length] === '$' && className.startsWith(host))
    );
  }

  /** Whether the members of a class may be known by the time that it is built. */
  mayKnowMembers(className: string): boolean {
    if (this.hierarchy !== undefined || className[0] === '[' || this.isUnfinished(className)) return true;
    return className === OBJECT || className === ENUM || className === RECORD;
  }

  /** The class with its members. */
  declarationOf(className: string): ClassModel | undefined {
    return this.load(className) ?? stubOf(className);
  }

  /** The fields or the methods of a class that have a name. */
  named<Member extends FieldModel>(members: readonly Member[], name: string): Member[] {
    if (members.length < LEAST_INDEXED) return members.filter((member) => member.name === name);
    let index = (this.indexes ??= new Map<readonly FieldModel[], MemberIndex>()).get(members);
    // A builder only appends, but a patcher also removes.
    if (index === undefined || members[index.count - 1] !== index.last)
      this.indexes.set(members, (index = { positions: new Map(), count: 0, last: undefined }));
    for (const { positions } = index; index.count < members.length; index.count++) {
      index.last = members[index.count];
      if (!positions.get(index.last.name)?.push(index.count)) positions.set(index.last.name, [index.count]);
    }
    return (index.positions.get(name) ?? []).map((position) => members[position]);
  }

  /** It survives a cycle. */
  lineageOf(className: string): Lineage {
    const known = this.lineages.get(className);
    if (known !== undefined) return known;
    const lineage = this.traceLineage(className);
    const { missing } = lineage;
    // A patcher may add interfaces, and a builder the class that is missing.
    const mayChange = this.host === undefined ? this.models.has(className) : missing && this.isUnfinished(missing);
    if (!mayChange) this.lineages.set(className, lineage);
    return lineage;
  }

  private traceLineage(className: string): Lineage {
    const classes: ClassModel[] = [];
    const interfaces: ClassModel[] = [];
    let missing: string | undefined;
    for (let name: string | undefined = className; name !== undefined;) {
      const model = this.declarationOf(name);
      if (model === undefined) missing = name;
      if (model === undefined || classes.some((each) => each.name === model.name)) break;
      classes.push(model);
      name = model.superClass;
    }
    const hasAllClasses = missing === undefined;
    if (classes.some((each) => each.interfaces.length > 0)) {
      const names = new Set(classes.flatMap((each) => each.interfaces));
      for (const name of names) {
        const model = this.declarationOf(name);
        if (model === undefined) missing ??= name;
        else interfaces.push(model);
        model?.interfaces.forEach((each) => names.add(each));
      }
    }
    return { classes, interfaces, hasAllClasses, missing };
  }

  /** Whether every value of the first type is an instance of the second; undefined if a class on the way is unknown. */
  isInstance(from: JavaType, to: JavaType): boolean | undefined {
    while (from.isArray && to.isArray) [from, to] = [from.element, to.element];
    if (from.is(to)) return true;
    if (from.kind !== 'A' || to.kind !== 'A' || to.isArray) return false;
    const { className } = to;
    if (className === OBJECT) return true;
    if (from.isArray) return ARRAY_INTERFACES.includes(className);
    const { classes, interfaces, missing } = this.lineageOf(from.className);
    const isBelow = (model: ClassModel): boolean =>
      model.superClass === className || model.interfaces.includes(className);
    if (classes.some(isBelow) || interfaces.some(isBelow)) return true;
    if (missing === undefined || this.has(className, Modifier.FINAL)) return false;
    const isSubclass = this.isSubclass(from.className, className);
    return isSubclass || (this.has(className, Modifier.INTERFACE) === false ? isSubclass : undefined);
  }

  /** Whether a value passes for a type with at most boxing, unboxing and widening (JLS 5.3). */
  converts(from: JavaType, to: JavaType): boolean | undefined {
    return to.kind === 'A' ? this.isInstance(boxOf(from), to) : widens(primitiveOf(from) ?? from, to);
  }

  outlineOf(className: string): ClassOutline | undefined {
    return this.load(className) ?? OUTLINES.get(className);
  }

  /** Whether the class has a modifier; undefined if the class is unknown. */
  has(className: string, modifier: number): boolean | undefined {
    const outline = this.outlineOf(className);
    return outline && (outline.modifiers & modifier) !== 0;
  }

  /**
   * False if the verifier is known to refuse the first reference type where the second is needed (JVMS 4.10.1.2).
   * `isClass` says that the use shows the second to be no interface.
   */
  accepts(from: JavaType, to: JavaType, isClass: boolean): boolean {
    const { firstClaims } = this;
    for (let at = 0; at < firstClaims.length; at += 2)
      if (firstClaims[at] === from && firstClaims[at + 1] === to) return true;
    return this.acceptsAnew(from, to, isClass);
  }

  private acceptsAnew(from: JavaType, to: JavaType, isClass: boolean): boolean {
    if (from.isArray && to.isArray) return this.accepts(from.element, to.element, isClass);
    if (from.is(to)) return true;
    if (from.kind !== 'A' || to.kind !== 'A' || to.isArray) return false;
    if (to.className === OBJECT || this.claims.get(from.className)?.has(to.className)) return true;
    if (from.isArray) return ARRAY_INTERFACES.includes(to.className);
    const isSubclass = this.isSubclass(from.className, to.className);
    if (isSubclass === false)
      return !isClass && !this.lacksPackage(to) && this.has(to.className, Modifier.INTERFACE) !== false;
    if (isSubclass === undefined && this.has(to.className, Modifier.FINAL)) return false;
    const claimed = this.claims.get(from.className) ?? new Set<string>();
    this.claims.set(from.className, claimed.add(to.className));
    if (this.firstClaims.length < 2 * QUICK_CLAIMS) this.firstClaims.push(from, to);
    return true;
  }

  /** Whether a type is unknown, and has the name of a class of `java.lang` without the package. */
  lacksPackage({ className }: JavaType): boolean {
    return OUTLINES.has(`java/lang/${className}`) && this.outlineOf(className) === undefined;
  }

  /** Undefined if a class on the way is unknown. */
  isSubclass(className: string, superClass: string): boolean | undefined {
    const below: string[] = [];
    for (let name: string | undefined = className; name !== undefined && !below.includes(name);) {
      if (name === superClass) return true;
      const outline = this.outlineOf(name);
      if (outline === undefined) return undefined;
      below.push(name);
      name = outline.superClass;
    }
    return false;
  }
}
