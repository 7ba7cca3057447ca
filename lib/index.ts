export * from './jvm/index.js';
export * from './model/index.js';
export * from './classfile/index.js';
export * from './print/index.js';
export * from './builder/index.js';
export { type FoundMember, Hierarchy } from './analysis/hierarchy.js';
export type { Split } from './split/fit-class.js';
