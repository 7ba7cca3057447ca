import { ClasswrightError } from '../../jvm/errors.js';
import type { ClassModel } from '../../model/class-model.js';
import type { ReadOptions } from './attribute-reader.js';
import { StoredClass } from './stored-class.js';
import { ReadMethod } from './stored-code.js';

// A copy of the model made by spreading keeps this property, and so its constant pool.
const SOURCE = Symbol('class file');

type ReadModel = ClassModel & { [SOURCE]?: () => StoredClass };

/**
 * Reads a class file into a model that you can walk and change. Members and code are decoded when they are first
 * used, so a `ClassFormatError` can also come then. The bytes must not change while the model is in use.
 */
export function readClass(bytes: Uint8Array, options: ReadOptions = {}): ClassModel {
  if (!(bytes instanceof Uint8Array))
    throw new ClasswrightError('readClass needs the bytes of a class file, as a Uint8Array');
  // The slice of a Node Buffer is no copy, and that of a plain array is.
  const stored = new StoredClass(new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length), options);
  const model = { ...stored.header, interfaces: [...stored.header.interfaces], [SOURCE]: () => stored } as ReadModel;
  defineLazy(model, 'fields', () =>
    stored.membersOf('field').map(({ modifiers, name, descriptor, attributes }) => ({
      modifiers,
      name,
      descriptor,
      attributes: [...attributes],
    })),
  );
  defineLazy(model, 'methods', () =>
    stored.membersOf('method').map((each) => new ReadMethod(each, [...each.attributes], each.code)),
  );
  defineLazy(model, 'attributes', () => [...stored.attributes]);
  return model;
}

function defineLazy<Key extends keyof ClassModel>(model: ClassModel, key: Key, compute: () => ClassModel[Key]): void {
  let value: ClassModel[Key] | undefined;
  const set = (given: ClassModel[Key]): void => void (value = given);
  Object.defineProperty(model, key, { enumerable: true, configurable: true, get: () => (value ??= compute()), set });
}

/** The file that a model was read from, if any. */
export function sourceOf(model: ClassModel): StoredClass | undefined {
  return (model as ReadModel)[SOURCE]?.();
}

/** The same class, to be written with a new constant pool that holds only what it uses. */
export function withoutSource(model: ClassModel): ClassModel {
  return { ...model, [SOURCE]: undefined } as ReadModel;
}
