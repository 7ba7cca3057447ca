import { dimensionsOf, dottedName } from '../../jvm/descriptors.js';
import { InvalidNameError } from '../../jvm/errors.js';
import { quote } from '../builder-error.js';

const PRIMITIVE_NAMES = ['boolean', 'byte', 'short', 'char', 'int', 'long', 'float', 'double', 'void'];
const PRIMITIVE_DESCRIPTORS = 'ZBSCIJFDV';

/** `java.lang.String[]` as `[Ljava/lang/String;`. */
export function descriptorOfType(name: string): string {
  let end = name.length;
  while (name.endsWith('[]', end)) end -= 2;
  const base = name.slice(0, end);
  const primitive: string | undefined = PRIMITIVE_DESCRIPTORS[PRIMITIVE_NAMES.indexOf(base)];
  if (base.split('.').some((part) => !/^[^;[\]/<>]+$/.test(part)) || (primitive === 'V' && end < name.length)) {
    throw new InvalidNameError(`${quote(name)} is not a type; write it as in Java source, such as java.lang.String[]`);
  }
  return '['.repeat((name.length - end) / 2) + (primitive ?? `L${base.replaceAll('.', '/')};`);
}

/** The inverse of {@link descriptorOfType}. */
export function typeNameOf(descriptor: string): string {
  const dimensions = dimensionsOf(descriptor);
  const primitive: string | undefined = PRIMITIVE_NAMES[PRIMITIVE_DESCRIPTORS.indexOf(descriptor[dimensions])];
  return (primitive ?? dottedName(descriptor.slice(dimensions + 1, -1))) + '[]'.repeat(dimensions);
}

/** Throws unless the name is an unqualified one (JVMS 4.2.2). */
export function checkMemberName(name: string, kind: 'field' | 'method'): void {
  if ((kind === 'field' ? /^[^.;[/]+$/ : /^[^.;[/<>]+$/).test(name)) return;
  const forbidden = kind === 'field' ? '. ; [ /' : '. ; [ / < >';
  throw new InvalidNameError(`${quote(name)} is not a ${kind} name: it may not be empty or hold any of ${forbidden}`);
}
