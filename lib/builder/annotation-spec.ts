/**
 * The value of an annotation's element, which must have the element's type. A bare number is an int, and a bigint a
 * long. As in a `ConstantSpec`, a tagged long, float or double may be a string.
 */
export type AnnotationValue =
  | string
  | number
  | bigint
  | boolean
  | readonly AnnotationValue[]
  | { readonly byte: number }
  | { readonly short: number }
  | { readonly char: number | string }
  | { readonly long: bigint | number | string }
  | { readonly float: number | string }
  | { readonly double: number | string }
  | { readonly class: string }
  | { readonly enum: string; readonly name: string }
  | { readonly annotation: string; readonly elements?: AnnotationElements };

/** An annotation's elements by name. */
export interface AnnotationElements {
  readonly [name: string]: AnnotationValue;
}

/** Whether an annotation is seen by reflection (`runtime`) or only by tools that read the file (`class`). */
export type Retention = 'runtime' | 'class';
