import { Modifier } from '../jvm/modifiers.js';
import type { FieldModel } from '../model/class-model.js';
import type { MemberRef } from '../model/constants.js';
import type { ClassContext } from './state/class-context.js';
import { type JavaType, typeOfDescriptor } from './state/java-type.js';

/** A field of a class that is being built, from `addField`. */
export class Field {
  /** @internal */
  readonly context: ClassContext;
  /** @internal */
  readonly model: FieldModel;
  /** @internal */
  readonly javaType: JavaType;
  /** @internal */
  readonly reference: MemberRef;

  /** @internal */
  constructor(context: ClassContext, model: FieldModel) {
    this.context = context;
    this.model = model;
    this.javaType = typeOfDescriptor(model.descriptor);
    this.reference = { kind: 'field', owner: context.model.name, name: model.name, descriptor: model.descriptor };
  }

  /** The field's name. */
  get name(): string {
    return this.model.name;
  }

  /** The field's type, as in Java source. */
  get type(): string {
    return this.javaType.name;
  }

  /** @internal */
  get isStatic(): boolean {
    return (this.model.modifiers & Modifier.STATIC) !== 0;
  }
}
