// What the JVM asks of a class's supertypes when it loads the class (JVMS 5.3.5, 4.10.1.5).
import { dottedName, OBJECT, packageOf } from '../../jvm/descriptors.js';
import { Modifier } from '../../jvm/modifiers.js';
import { formatMember } from '../../jvm/type-names.js';
import { findAttribute } from '../../model/attributes.js';
import type { ClassModel, MethodModel } from '../../model/class-model.js';
import { FeatureVersion } from '../feature-versions.js';
import type { KnownClasses } from '../linking/known-classes.js';
import { canUseClass } from '../lookup/access.js';

const { PUBLIC, PROTECTED, PRIVATE, STATIC, FINAL, INTERFACE } = Modifier;
const FINAL_IN_OBJECT = ['getClass', 'notify', 'notifyAll', 'wait'];

/** The classes that may extend a sealed class; undefined for any other. */
export function permittedBy({ version, attributes }: ClassModel): readonly string[] | undefined {
  return version < FeatureVersion.SEALED_CLASSES
    ? undefined
    : findAttribute(attributes, 'PermittedSubclasses')?.classes;
}

/** Why the direct supertypes are of the wrong kind, if they are. That is settled once they are declared. */
export function supertypeKindProblem(
  classes: KnownClasses,
  { superClass = '', interfaces }: ClassModel,
): string | undefined {
  if (classes.has(superClass, INTERFACE)) return `${dottedName(superClass)} is an interface; use the interfaces option`;
  if (classes.has(superClass, FINAL)) return `${dottedName(superClass)} is final, and cannot be extended`;
  const notInterface = interfaces.find((name) => classes.has(name, INTERFACE) === false);
  return notInterface && `${dottedName(notInterface)} is not an interface`;
}

/** Why a finished class cannot have its supertypes, if it cannot. */
export function supertypeProblem(classes: KnownClasses, model: ClassModel): string | undefined {
  const kindProblem = supertypeKindProblem(classes, model);
  if (kindProblem !== undefined) return kindProblem;
  const lineage = classes.lineageOf(model.name);
  const supertypesOf = ({ superClass = '', interfaces }: ClassModel): string[] => [superClass, ...interfaces];
  const below = [...lineage.classes, ...lineage.interfaces].find((each) => supertypesOf(each).includes(model.name));
  if (below !== undefined) return `the class is its own supertype, by way of ${dottedName(below.name)}`;
  for (const name of supertypesOf(model)) {
    const supertype = classes.declarationOf(name);
    if (supertype === undefined) continue;
    if (!canUseClass(model, supertype)) return `${dottedName(name)} is not public, and is in another package`;
    const permitted = permittedBy(supertype);
    if (permitted === undefined) continue;
    if (!permitted.includes(model.name)) return `${dottedName(name)} is sealed, and does not permit this class`;
    if (!(model.modifiers & PUBLIC) && packageOf(name) !== packageOf(model.name))
      return `${dottedName(name)} is sealed and in another package, so this class must be public`;
  }
  for (const method of model.methods) {
    const problem = overrideProblem(classes, model, method);
    if (problem !== undefined) return problem;
  }
  return undefined;
}

/** Why a class cannot have the method, if it would override a final one. */
export function overrideProblem(
  classes: KnownClasses,
  model: ClassModel,
  method: Pick<MethodModel, 'modifiers' | 'name' | 'descriptor'>,
): string | undefined {
  const { modifiers, name, descriptor } = method;
  if (modifiers & (PRIVATE | STATIC) || name[0] === '<' || model.superClass === undefined) return undefined;
  const above = classes.lineageOf(model.superClass);
  // Whatever lies between, Object is at the top.
  const isObjects = !above.hasAllClasses && FINAL_IN_OBJECT.includes(name);
  for (const owner of isObjects ? classes.lineageOf(OBJECT).classes : above.classes) {
    const flags = classes.named(owner.methods, name).find((each) => each.descriptor === descriptor)?.modifiers ?? 0;
    if ((flags & (FINAL | PRIVATE | STATIC)) !== FINAL || owner.name === model.name) continue;
    if (flags & (PUBLIC | PROTECTED) || packageOf(owner.name) === packageOf(model.name))
      return `${formatMember(method)} is final in ${dottedName(owner.name)}`;
  }
  return undefined;
}
