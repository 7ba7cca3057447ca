import { PoolTag } from '../../classfile/pool-tags.js';
import { parseMethodDescriptor, STRING, THROWABLE } from '../../jvm/descriptors.js';
import type { Reference } from '../../linking/resolution.js';
import type { CheckedPool } from '../format/checked-pool.js';
import { TOP, type Type } from './type-codes.js';
import type { TypeTable } from './type-table.js';

/** A field, method or call site, with the types that it takes and gives. */
export interface TypedMember extends Required<Reference> {
  readonly ownerType: Type;
  readonly parameters: readonly Type[];
  /** The type of a field or of a result; TOP for void. */
  readonly type: Type;
  /** Whether the protected check of JVMS 4.10.1.8 applies to it. Undefined until that is first needed. */
  isGuarded: boolean | undefined;
}

type TypedSignature = Pick<TypedMember, 'parameters' | 'type'>;

const CONSTANT_DESCRIPTORS: Partial<Record<number, string>> = {
  [PoolTag.int]: 'I',
  [PoolTag.float]: 'F',
  [PoolTag.long]: 'J',
  [PoolTag.double]: 'D',
  [PoolTag.string]: `L${STRING};`,
  [PoolTag.class]: 'Ljava/lang/Class;',
  [PoolTag.methodType]: 'Ljava/lang/invoke/MethodType;',
  [PoolTag.methodHandle]: 'Ljava/lang/invoke/MethodHandle;',
};

/** The types of a pool's entries, each worked out once. */
export class PoolTypes {
  readonly table: TypeTable;
  /** The class being verified. */
  readonly own: Type;
  readonly throwable: Type;
  private readonly pool: CheckedPool;
  private readonly classes: Int32Array;
  private readonly constants: (Type | undefined)[] = [];
  private readonly members: (TypedMember | undefined)[];
  private readonly signatures = new Map<string, TypedSignature>();

  constructor(table: TypeTable) {
    const { pool, name } = table.ancestry.own;
    this.table = table;
    this.pool = pool;
    this.own = table.named(name);
    this.throwable = table.named(THROWABLE);
    this.classes = new Int32Array(pool.size);
    this.members = new Array<undefined>(pool.size);
  }

  classAt(index: number): Type {
    return this.classes[index] || (this.classes[index] = this.table.named(this.pool.className(index)));
  }

  constantAt(index: number): Type {
    const tag = this.pool.tagAt(index);
    const descriptor = CONSTANT_DESCRIPTORS[tag];
    if (descriptor === undefined) return this.memberAt(index).type;
    return (this.constants[tag] ??= this.table.ofDescriptor(descriptor));
  }

  memberAt(index: number): TypedMember {
    return (this.members[index] ??= this.readMember(index));
  }

  signatureOf(descriptor: string): TypedSignature {
    let signature = this.signatures.get(descriptor);
    if (signature === undefined) this.signatures.set(descriptor, (signature = this.readSignature(descriptor)));
    return signature;
  }

  private readSignature(descriptor: string): TypedSignature {
    const { table } = this;
    if (descriptor[0] !== '(') return { parameters: [], type: table.ofDescriptor(descriptor) };
    const { parameters, returnType } = parseMethodDescriptor(descriptor);
    return {
      parameters: parameters.map((each) => table.ofDescriptor(each)),
      type: returnType === 'V' ? TOP : table.ofDescriptor(returnType),
    };
  }

  private readMember(index: number): TypedMember {
    const { pool } = this;
    const ownerType = pool.tagAt(index) >= PoolTag.dynamic ? TOP : this.classAt(pool.first(index));
    const descriptor = pool.descriptorOf(index);
    const { parameters, type } = this.signatureOf(descriptor);
    const owner = this.table.nameOf(ownerType);
    return { owner, name: pool.nameOf(index), descriptor, ownerType, parameters, type, isGuarded: undefined };
  }
}
