import type { Hierarchy } from '../../analysis/hierarchy.js';
import { dottedName, OBJECT, packageOf } from '../../jvm/descriptors.js';
import { MissingClassError } from '../../jvm/errors.js';
import { Modifier } from '../../jvm/modifiers.js';
import { checkMemberName, formatMember, toInternalName } from '../../jvm/type-names.js';
import { findAttribute } from '../../model/attributes.js';
import { type ClassModel, type FieldModel, keyOf } from '../../model/class-model.js';
import { PatchError } from '../patch-error.js';
import { type Mapping, MappingFile } from './mapping.js';
import type { MemberKey, Names } from './model-renamer.js';

const OBJECT_METHODS = [
  'toString.()Ljava/lang/String;',
  'hashCode.()I',
  'equals.(Ljava/lang/Object;)Z',
  'clone.()Ljava/lang/Object;',
  'finalize.()V',
];

/** Declarations that must keep one name: a field, or methods that override one another. */
interface Family {
  readonly name: string;
  readonly descriptor: string;
  readonly owners: Set<string>;
  /** Supertypes that may declare the method too, but cannot be found. */
  readonly unknownOwners: Set<string>;
  newName?: string;
}

const isVirtual = ({ name, descriptor, modifiers }: FieldModel): boolean =>
  descriptor[0] === '(' && name[0] !== '<' && !(modifiers & (Modifier.PRIVATE | Modifier.STATIC));

/** Works out from a mapping the new name of every use of a class or member. The mapping is asked once for each. */
export class NameResolver implements Names {
  private readonly mapping: Mapping;
  private readonly inputs: ReadonlyMap<string, ClassModel>;
  private readonly hierarchy: Hierarchy | undefined;
  private readonly classNames = new Map<string, string>();
  private readonly families = new Map<string, Family>();
  private readonly declarations = new Map<string, Map<string, FieldModel> | undefined>();
  private readonly lineages = new Map<string, string[]>();

  constructor(models: readonly ClassModel[], mapping: Mapping, hierarchy: Hierarchy | undefined) {
    this.mapping = mapping;
    this.inputs = new Map(models.map((model) => [model.name, model]));
    this.hierarchy = hierarchy;
    if (mapping.memberName !== undefined) for (const { name } of models) this.uniteOverrides(name);
  }

  /** A nested class that the mapping does not name follows its outer class. */
  className(name: string): string {
    let renamed = this.classNames.get(name);
    if (renamed === undefined) {
      const mapped =
        name.startsWith('java/') || name.endsWith('module-info') ? name : this.mapping.className?.(dottedName(name));
      const [, outer, rest] = /^(.*[^/$])(\$[^/]+)$/.exec(name) ?? [];
      renamed =
        mapped === name
          ? name
          : mapped !== undefined
            ? toInternalName(mapped)
            : outer
              ? this.className(outer) + rest
              : name;
      this.classNames.set(name, renamed);
    }
    return renamed;
  }

  memberName(member: MemberKey): string {
    if (this.mapping.memberName === undefined || member.name[0] === '<' || member.owner[0] === '[') return member.name;
    const lineage = this.lineageOf(member.owner);
    const owner = lineage.find((each) => this.membersOf(each)?.has(keyOf(member)));
    if (owner !== undefined) return this.nameOf(this.familyOf(owner, member));
    const unknown = lineage.filter((each) => this.membersOf(each) === undefined);
    return (
      unknown.map((each) => this.nameOf(this.familyOf(each, member))).find((name) => name !== member.name) ??
      member.name
    );
  }

  elementName(owner: string, name: string): string {
    const element = this.find(owner)?.methods.find((method) => method.name === name);
    return element ? this.memberName({ owner, name, descriptor: element.descriptor }) : name;
  }

  /** Throws if two members that the class has or inherits would become one. */
  checkClashes(className: string): void {
    const seen = new Map<string, FieldModel>();
    for (const owner of this.mapping.memberName === undefined ? [] : this.lineageOf(className)) {
      for (const member of this.membersOf(owner)?.values() ?? []) {
        if (owner !== className && !this.isInherited(member, owner, className)) continue;
        const name = this.memberName({ ...member, owner });
        const other = seen.get(keyOf({ name, descriptor: member.descriptor })) ?? member;
        if (other.name !== member.name)
          throw new PatchError(
            `${formatMember(other)} and ${formatMember(member)} would both be named ${name}`,
            dottedName(className),
          );
        seen.set(keyOf({ name, descriptor: member.descriptor }), other);
      }
    }
  }

  private isInherited({ modifiers }: FieldModel, owner: string, heir: string): boolean {
    return modifiers & (Modifier.PUBLIC | Modifier.PROTECTED)
      ? true
      : !(modifiers & Modifier.PRIVATE) && packageOf(owner) === packageOf(heir);
  }

  private find(name: string): ClassModel | undefined {
    return this.inputs.get(name) ?? this.hierarchy?.find(name);
  }

  private membersOf(owner: string): Map<string, FieldModel> | undefined {
    if (!this.declarations.has(owner)) {
      const model = this.find(owner);
      const members =
        model &&
        [...model.fields, ...model.methods].map(({ modifiers, name, descriptor }) => ({
          modifiers,
          name,
          descriptor,
          attributes: [],
        }));
      this.declarations.set(owner, members && new Map(members.map((member) => [keyOf(member), member])));
    }
    return this.declarations.get(owner);
  }

  /** The class, its superclasses, and then their interfaces, as far as they can be found. */
  private lineageOf(name: string): string[] {
    if (!this.lineages.has(name)) {
      const reached = new Set([name]);
      for (const each of reached) reached.add(this.find(each)?.superClass ?? each);
      for (const each of reached) this.find(each)?.interfaces.forEach((supertype) => reached.add(supertype));
      this.lineages.set(name, [...reached]);
    }
    return this.lineages.get(name) as string[];
  }

  private familyOf(owner: string, { name, descriptor }: Omit<MemberKey, 'owner'>): Family {
    const key = `${owner}.${name}.${descriptor}`;
    if (!this.families.has(key))
      this.families.set(key, { name, descriptor, owners: new Set([owner]), unknownOwners: new Set() });
    return this.families.get(key) as Family;
  }

  // An inherited method can implement an interface of the subclass, so all that one class sees belong together.
  private uniteOverrides(className: string): void {
    const lineage = this.lineageOf(className);
    const unknown = lineage.filter((owner) => owner !== OBJECT && this.membersOf(owner) === undefined);
    const visible = new Map<string, Family>();
    for (const owner of lineage.toReversed()) {
      for (const [key, member] of this.membersOf(owner) ?? []) {
        if (!isVirtual(member)) continue;
        const [family, own] = [visible.get(key) ?? this.familyOf(owner, member), this.familyOf(owner, member)];
        visible.set(key, family);
        for (const each of [...unknown, ...own.unknownOwners]) family.unknownOwners.add(each);
        for (const each of own === family ? [] : own.owners) {
          family.owners.add(each);
          this.families.set(`${each}.${key}`, family);
        }
      }
    }
  }

  private nameOf(family: Family): string {
    return (family.newName ??= this.decide(family));
  }

  private decide({ name, descriptor, owners, unknownOwners }: Family): string {
    const ask = (candidates: Iterable<string>): string | undefined => {
      for (const owner of candidates) {
        const answer = owner.startsWith('java/')
          ? undefined
          : this.mapping.memberName?.(dottedName(owner), name, descriptor);
        if (answer !== undefined) checkMemberName(answer, descriptor[0] === '(' ? 'method' : 'field');
        if (answer !== undefined) return answer;
      }
      return undefined;
    };
    // What overrides a method of a library must have that method's name.
    const outside = [...owners].filter((owner) => !this.inputs.has(owner));
    if (outside.length > 0) return ask(outside) ?? name;
    const models = [...owners].map((owner) => this.inputs.get(owner) as ClassModel);
    // The platform looks up these methods by name.
    if (
      OBJECT_METHODS.includes(keyOf({ name, descriptor })) ||
      (name === 'values' && models[0].modifiers & Modifier.ENUM)
    )
      return name;
    for (const { name: owner, attributes } of models) {
      const component = findAttribute(attributes, 'Record')?.components.find(
        (each) => each.name === name && `()${each.descriptor}` === descriptor,
      );
      if (component !== undefined && owners.size === 1) return this.memberName({ ...component, owner });
    }
    if (this.mapping instanceof MappingFile) return ask([...owners, ...unknownOwners]) ?? name;
    const answer = ask(owners) ?? name;
    for (const missing of answer === name ? [] : unknownOwners) throw new MissingClassError(dottedName(missing));
    return answer;
  }
}
