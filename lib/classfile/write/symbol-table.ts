import { LIMITS } from '../../jvm/limits.js';
import type { MemberRef } from '../../model/constants.js';
import { PoolTag } from '../pool-tags.js';
import { ByteWriter } from './byte-writer.js';
import { EntryTable } from './entry-table.js';

const [MOST_SYMBOLS, MOST_BYTES] = [1 << 14, 1 << 20];
const TOO_MANY_DIMENSIONS = '['.repeat(LIMITS.array_dimensions.maximum + 1);

/** What a symbol's index is. It holds only in the pool that has the table for that turn. */
export interface Indexed {
  turn: number;
  index: number;
}

/** A text, with the place of its pool entry among the table's bytes. */
export interface TextSymbol extends Indexed {
  readonly number: number;
  readonly text: string;
  readonly start: number;
  readonly end: number;
  /** Whether it would name an array type that is over the limit, if it were a descriptor. */
  readonly hasManyDimensions: boolean;
  /** The class of this name. */
  asClass: Indexed | undefined;
}

export interface NameAndTypeSymbol extends Indexed {
  readonly number: number;
  readonly name: TextSymbol;
  readonly descriptor: TextSymbol;
}

export interface MemberSymbol extends Indexed {
  readonly kind: MemberRef['kind'];
  readonly tag: number;
  readonly owner: TextSymbol;
  readonly nameAndType: NameAndTypeSymbol;
}

let spare: SymbolTable | undefined;

/**
 * One object for each text, class and member, so that a pool needs no search and no encoding. It passes from pool to
 * pool, since a generator names the same few in every class. That saves time and no more: no index depends on it.
 */
export class SymbolTable {
  readonly bytes = new ByteWriter();
  /** It goes up with each pool. */
  turn = 0;
  private readonly texts = new Map<string, TextSymbol>();
  // The reader and the builder use one object for all the uses of a member.
  private readonly references = new Map<MemberRef, MemberSymbol>();
  // Finds one of the pairs by the numbers of its two parts.
  private readonly places = new EntryTable();
  private readonly pairs: (NameAndTypeSymbol | MemberSymbol)[] = [];

  /** A table that no other pool has. */
  static take(): SymbolTable {
    const table = spare ?? new SymbolTable();
    spare = undefined;
    table.turn++;
    return table;
  }

  /** Leaves a table to the next pool, unless it is full. */
  static release(table: SymbolTable): void {
    const { texts, references, pairs, bytes } = table;
    if (texts.size + references.size + pairs.length < MOST_SYMBOLS && bytes.length < MOST_BYTES) spare = table;
  }

  text(text: string): TextSymbol {
    return this.texts.get(text) ?? this.addText(text);
  }

  nameAndType(name: TextSymbol, descriptor: TextSymbol): NameAndTypeSymbol {
    const { pairs } = this;
    const number = this.places.intern(PoolTag.nameAndType, name.number, descriptor.number, pairs.length);
    if (number === pairs.length) pairs.push({ turn: 0, index: 0, number, name, descriptor });
    return pairs[number] as NameAndTypeSymbol;
  }

  member(reference: MemberRef): MemberSymbol {
    const known = this.references.get(reference);
    return known !== undefined && stillSays(reference, known) ? known : this.addReference(reference);
  }

  private addText(text: string): TextSymbol {
    const { bytes, texts } = this;
    const start = bytes.length;
    bytes.u1(PoolTag.utf8);
    bytes.u2(0);
    bytes.setU2(start + 1, bytes.utf8(text));
    const symbol = {
      turn: 0,
      index: 0,
      number: texts.size,
      text,
      start,
      end: bytes.length,
      hasManyDimensions: text.length > 255 && text.includes(TOO_MANY_DIMENSIONS),
      asClass: undefined,
    };
    texts.set(text, symbol);
    return symbol;
  }

  private addReference(reference: MemberRef): MemberSymbol {
    const { pairs } = this;
    const { kind, descriptor } = reference;
    const tag = kind === 'method' ? PoolTag.method : kind === 'field' ? PoolTag.field : PoolTag.interfaceMethod;
    const owner = this.text(reference.owner);
    const nameAndType = this.nameAndType(this.text(reference.name), this.text(descriptor));
    const number = this.places.intern(tag, owner.number, nameAndType.number, pairs.length);
    if (number === pairs.length) pairs.push({ turn: 0, index: 0, kind, tag, owner, nameAndType });
    const symbol = pairs[number] as MemberSymbol;
    this.references.set(reference, symbol);
    return symbol;
  }
}

/** Plain JavaScript can change a member between two classes. */
function stillSays(member: MemberRef, { kind, owner, nameAndType }: MemberSymbol): boolean {
  return (
    member.kind === kind &&
    member.owner === owner.text &&
    member.name === nameAndType.name.text &&
    member.descriptor === nameAndType.descriptor.text
  );
}
