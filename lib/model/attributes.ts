import type { Constant } from './constants.js';

/** An attribute of a class, field, method or method's code, as typed data (JVMS 4.7). */
export type Attribute =
  | { readonly kind: 'ConstantValue'; readonly value: Constant }
  | { readonly kind: 'Exceptions'; readonly classes: readonly string[] };

/** The first attribute of the given kind. */
export function findAttribute<Kind extends Attribute['kind']>(
  attributes: readonly Attribute[],
  kind: Kind,
): (Attribute & { kind: Kind }) | undefined {
  return attributes.find((attribute): attribute is Attribute & { kind: Kind } => attribute.kind === kind);
}
