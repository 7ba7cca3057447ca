import type { LimitChecker } from '../jvm/diagnostics.js';
import type { Attribute } from '../model/attributes.js';
import type { ByteWriter } from './byte-writer.js';
import type { PoolWriter } from './pool-writer.js';

/** Where the parts of one class are written. */
export interface ClassOutput {
  readonly out: ByteWriter;
  readonly pool: PoolWriter;
  readonly limits: LimitChecker;
}

/** Writes an `attributes_count` and then the attributes that are added (JVMS 4.7). */
export class AttributeTable {
  private readonly output: ClassOutput;
  private readonly countOffset: number;
  private count = 0;

  constructor(output: ClassOutput) {
    this.output = output;
    this.countOffset = output.out.length;
    output.out.u2(0);
  }

  add(name: string, writeBody: () => void): void {
    const { out, pool } = this.output;
    out.setU2(this.countOffset, ++this.count);
    out.u2(pool.utf8(name));
    const start = out.startLength();
    writeBody();
    out.endLength(start);
  }

  /** Adds an attribute whose body is a counted list, unless the list is empty. */
  addList<Row>(name: string, rows: readonly Row[], writeRow: (row: Row) => void): void {
    if (rows.length === 0) return;
    this.output.limits.check('table_length', rows.length, name);
    this.add(name, () => {
      this.output.out.u2(rows.length);
      rows.forEach(writeRow);
    });
  }

  addAll(attributes: readonly Attribute[]): void {
    const { out, pool } = this.output;
    for (const attribute of attributes) {
      if (attribute.kind === 'ConstantValue') this.add(attribute.kind, () => out.u2(pool.symbol(attribute.value)));
      else if (attribute.kind === 'Exceptions')
        this.addList(attribute.kind, attribute.classes, (name) => out.u2(pool.class(name)));
    }
  }
}
