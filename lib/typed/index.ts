export type { Stack } from './stack-types.js';
export { type TypedBody, TypedClassBuilder } from './typed-class-builder.js';
export type {
  CompletedMethod,
  MethodTypes,
  TypedField,
  TypedLabel,
  TypedLocal,
  TypedMethodBuilder,
} from './typed-method-builder.js';
