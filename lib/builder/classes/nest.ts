import { Version } from '../../jvm/versions.js';
import { findAttribute, type InnerClass, setAttribute } from '../../model/attributes.js';
import type { ClassModel } from '../../model/class-model.js';

/** A top-level class and all the classes inside it. */
export class Nest {
  readonly host: string;
  /** Each comes after the class that it is in. */
  readonly members: InnerClass[] = [];

  readonly builders: { getModel(): ClassModel }[] = [];

  constructor(host: string) {
    this.host = host;
  }

  /** Gives one of the classes its attributes (JVMS 4.7.6, 4.7.28, 4.7.29). The host also lists `companions`. */
  describe({ name, version, attributes }: ClassModel, companions: readonly string[]): void {
    if (this.members.length === 0) return;
    const declared = findAttribute(attributes, 'InnerClasses')?.classes ?? [];
    setAttribute(attributes, { kind: 'InnerClasses', classes: [...this.members, ...declared] });
    if (version < Version.NESTS) return;
    if (name !== this.host) return setAttribute(attributes, { kind: 'NestHost', hostClass: this.host });
    const others = findAttribute(attributes, 'NestMembers')?.classes ?? [];
    setAttribute(attributes, {
      kind: 'NestMembers',
      classes: [...this.members.map((each) => each.name), ...companions, ...others],
    });
  }
}
