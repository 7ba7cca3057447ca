export { BuilderError } from './builder-error.js';
export { type BuildResult, type BuiltClass, ClassBuilder } from './class-builder.js';
export type { ClassDeclaration, ClassOptions } from './class-options.js';
export type { Field } from './field.js';
export type { Local } from './local.js';
export { MethodBuilder } from './method-builder.js';
export type { Arguments, MethodDescription } from './operations/calls.js';
