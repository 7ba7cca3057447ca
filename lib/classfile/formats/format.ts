// A format says once how a structure is laid out, for reading and for writing. What it reads is frozen, since an
// attribute that is still the same object counts as unchanged.
import type { AttributeReader } from '../read/attribute-reader.js';
import type { AttributeWriter } from '../write/attribute-writer.js';

export interface Format<Value> {
  read(input: AttributeReader): Value;
  write(output: AttributeWriter, value: Value): void;
}

export const u1: Format<number> = { read: (input) => input.u1(), write: (output, value) => output.u1(value) };
export const u2: Format<number> = { read: (input) => input.u2(), write: (output, value) => output.u2(value) };
export const text: Format<string> = { read: (input) => input.text(), write: (output, value) => output.text(value) };

export const className: Format<string> = {
  read: (input) => input.className(),
  write: (output, name) => output.className(name),
};

/** A pool index that may be 0. */
export function optional<Value>(format: Format<Value>): Format<Value | undefined> {
  return {
    read: (input) => (input.pool.skipsNothing(input) ? undefined : format.read(input)),
    write: (output, value) => (value === undefined ? output.u2(0) : format.write(output, value)),
  };
}

/** A count, and that many items. */
export function list<Item>(item: Format<Item>, count: Format<number> = u2): Format<readonly Item[]> {
  return {
    read(input) {
      const items: Item[] = [];
      for (let left = count.read(input); left > 0; left--) items.push(item.read(input));
      return Object.freeze(items);
    },
    write(output, items) {
      output.limits.check(count === u1 ? 'short_table_length' : 'table_length', items.length, 'an attribute');
      count.write(output, items.length);
      for (const each of items) item.write(output, each);
    },
  };
}

/** Fields, one after another. */
export function record<Value>(fields: { [Key in keyof Value]: Format<Value[Key]> }): Format<Value> {
  const keys = Object.keys(fields) as (keyof Value)[];
  return {
    read(input) {
      const value = {} as Value;
      for (const key of keys) value[key] = fields[key].read(input);
      return Object.freeze(value);
    },
    write(output, value) {
      for (const key of keys) fields[key].write(output, value[key]);
    },
  };
}
