export type { Annotation, ElementValue, TypeAnnotation, TypeTarget } from './annotations.js';
export type { AttributeCodec, AttributeInput, AttributeOutput } from './attribute-codec.js';
export {
  type Attribute,
  type AttributeOf,
  findAttribute,
  type InnerClass,
  type ModuleDeclaration,
  type PackageAccess,
  type RecordComponent,
} from './attributes.js';
export type { ClassModel, FieldModel, MethodModel } from './class-model.js';
export { CodeChunk } from './code-chunk.js';
export type {
  Bootstrap,
  CallSite,
  ClassConstant,
  Constant,
  DynamicConstant,
  MemberRef,
  MethodHandleConstant,
} from './constants.js';
export type { CodeElement, Handler, Instruction, Label, LocalVariable, SwitchTable } from './instruction.js';
