import { boundedCache } from '../../jvm/bounded-cache.js';
import { isFieldDescriptor } from '../../jvm/descriptors.js';
import { InvalidNameError } from '../../jvm/errors.js';
import { checkMemberName } from '../../jvm/type-names.js';
import { BuilderError, quote } from '../builder-error.js';
import { type JavaType, typeNamed, typeOfDescriptor } from './java-type.js';
import { type Signature, signatureOfDescriptor } from './signature.js';

const checkedFieldName = boundedCache((name) => (checkMemberName(name, 'field'), name));
const checkedMethodName = boundedCache((name) => (checkMemberName(name, 'method'), name));

/** A call of a builder: it checks the arguments, and says where a fault is. */
export class Site {
  /** As in Java source. */
  readonly className: string;
  readonly version: number;
  operation: string;

  constructor(className: string, version: number, operation: string) {
    this.className = className;
    this.version = version;
    this.operation = operation;
  }

  fault(problem: string): BuilderError {
    return new BuilderError(problem, this.className, this.operation);
  }

  requireVersion(version: number, feature: string): void {
    if (this.version >= version) return;
    throw this.fault(`${feature} needs class version ${version} or later, and this class has version ${this.version}`);
  }

  /** A type or `void`. */
  returnType(name: string): JavaType {
    return this.parse(typeNamed, name, 'a type');
  }

  type(name: string): JavaType {
    const type = this.returnType(name);
    if (type.words === 0) throw this.fault('void is not the type of a value');
    return type;
  }

  types(names: readonly string[]): JavaType[] {
    return this.list(names, 'the types').map((name) => this.type(name));
  }

  /** The type of a field descriptor, as raw instructions have them. */
  descriptor(text: string): JavaType {
    const isWellFormed = isFieldDescriptor(this.text(text, 'a descriptor')) && !text.includes('.');
    if (!isWellFormed) throw this.fault(`${quote(text)} is not a descriptor`);
    this.type(typeOfDescriptor(text).name);
    return typeOfDescriptor(text);
  }

  methodDescriptor(text: string): Signature {
    const signature = this.parse(signatureOfDescriptor, text, 'a descriptor');
    for (const { descriptor, words } of [...signature.parameters, signature.returnType])
      if (words > 0) this.descriptor(descriptor);
    return signature;
  }

  referenceType(name: string): JavaType {
    const type = this.type(name);
    if (type.kind !== 'A') throw this.fault(`needs a class or array type, not ${type.name}`);
    return type;
  }

  classType(name: string): JavaType {
    const type = this.type(name);
    if (type.kind !== 'A' || type.isArray) throw this.fault(`needs a class, not ${type.name}`);
    return type;
  }

  memberName(name: string, kind: 'field' | 'method'): string {
    return kind === 'field'
      ? this.parse(checkedFieldName, name, 'the name of a field')
      : this.parse(checkedMethodName, name, 'the name of a method');
  }

  text(value: unknown, what: string): string {
    if (typeof value !== 'string') throw this.fault(`${what} must be a string, not ${quote(value)}`);
    return value;
  }

  object<Fields>(value: Fields, what: string): Fields {
    if (typeof value !== 'object' || value === null) throw this.fault(`${what} must be an object, not ${quote(value)}`);
    return value;
  }

  list<Item>(items: readonly Item[], what: string): readonly Item[] {
    if (!Array.isArray(items)) throw this.fault(`${what} must be an array, not ${quote(items)}`);
    return items;
  }

  integer(value: unknown, what: string, lowest = -(2 ** 31), highest = 2 ** 31 - 1): number {
    if (typeof value === 'number' && (value | 0) === value && value >= lowest && value <= highest) return value | 0;
    throw this.fault(`${what} must be an integer from ${lowest} to ${highest}, not ${quote(value)}`);
  }

  private parse<Result>(parser: (text: string) => Result, text: string, what: string): Result {
    try {
      return parser(this.text(text, what));
    } catch (error) {
      throw error instanceof InvalidNameError ? this.fault(error.message) : error;
    }
  }
}
