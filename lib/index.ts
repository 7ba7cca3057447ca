export * from './jvm/index.js';
export * from './model/index.js';
export * from './builder/index.js';
export { type FoundMember, Hierarchy } from './analysis/hierarchy.js';
export type { ReadOptions } from './classfile/read/attribute-reader.js';
export { readClass } from './classfile/read/class-reader.js';
export { printClass, type PrintOptions } from './print/class-printer.js';
export type { Split, SplitPart } from './split/report.js';
export { formatSplit } from './print/split-report.js';
