import { dottedName, isMethodDescriptor } from '../../jvm/descriptors.js';
import { abbreviate } from '../../jvm/diagnostics.js';
import { ClasswrightError, InvalidNameError } from '../../jvm/errors.js';
import { LineDecoder, UNDECODABLE } from '../../jvm/line-decoder.js';
import { checkMemberName, toDescriptor, toInternalName, toMethodDescriptor } from '../../jvm/type-names.js';
import { renameDescriptor } from './model-renamer.js';

/** New names for old ones. Classes are named as in Java source, and undefined keeps a name. */
export interface Mapping {
  className?(name: string): string | undefined;
  /** `owner` is the class that declares the field or method. It and the descriptor have the old names. */
  memberName?(owner: string, name: string, descriptor: string): string | undefined;
}

/** A mapping file has a line that cannot be read. */
export class MappingError extends ClasswrightError {
  override name = 'MappingError';
  /** The line's number, from 1. */
  readonly line: number;

  /** @internal */
  constructor(problem: string, line: number) {
    super(`line ${line}: ${problem}`);
    this.line = line;
  }
}

/** The owner, the name, the descriptor (which SRG does not give for a field) and the new name. */
type MemberRow = readonly [string, string, string, string];

const PROGUARD_CLASS = /^(\S+)\s*->\s*(\S+?)\s*:$/;
// The numbers are ranges of source lines, in the obfuscated class and in the original.
const PROGUARD_MEMBER = /^(\d+:\d+:)?(\S+)\s+([^\s(]+)(?:\(([^)]*)\)(?::\d+){0,2})?\s*->\s*(\S+)$/;

/** The names of a ProGuard or SRG file. ProGuard's lead from readable to obfuscated, and SRG's the other way. */
export class MappingFile implements Mapping {
  private readonly classes = new Map<string, string>();
  private readonly members = new Map<string, MemberRow>();

  private constructor() {}

  /** Reads a file of either kind, in UTF-8 or UTF-16 and with any line ends. Throws `MappingError`. */
  static parse(content: Uint8Array | string): MappingFile {
    const decoder = new LineDecoder();
    const lines = [
      ...decoder.push(typeof content === 'string' ? new TextEncoder().encode(content) : content),
      ...decoder.end(),
    ];
    const texts = lines.map((line) => line?.replace(/#.*/, '').trim());
    const mapping = new MappingFile();
    let owner: string | undefined;
    texts.forEach((text, index) => {
      try {
        if (text === undefined) throw new InvalidNameError(UNDECODABLE);
        if (/^(PK|CL|FD|MD):\s/.test(text)) mapping.addSrg(text.split(/\s+/));
        else if (text !== '') owner = mapping.addProguard(text, owner, texts[index + 1]);
      } catch (error) {
        throw error instanceof InvalidNameError ? new MappingError(error.message, index + 1) : error;
      }
    });
    if (mapping.classes.size + mapping.members.size === 0) throw new MappingError('the file maps no name', 1);
    return mapping;
  }

  /** The new name of a class. */
  className(name: string): string | undefined {
    return this.classes.get(name);
  }

  /** The new name of a field or method. */
  memberName(owner: string, name: string, descriptor: string): string | undefined {
    return (this.members.get(`${owner} ${name} ${descriptor}`) ??
      (descriptor[0] === '(' ? undefined : this.members.get(`${owner} ${name} `)))?.[3];
  }

  /** The mapping that undoes this one. */
  reverse(): MappingFile {
    const reversed = new MappingFile();
    const rename = (name: string): string => toInternalName(this.className(dottedName(name)) ?? dottedName(name));
    for (const [from, to] of this.classes) reversed.classes.set(to, from);
    for (const [owner, name, descriptor, renamed] of this.members.values()) {
      reversed.addMember([this.className(owner) ?? owner, renamed, renameDescriptor(descriptor, rename), name]);
    }
    return reversed;
  }

  private addClass(from: string, to: string): void {
    for (const name of [from, to]) toInternalName(name);
    if ((this.classes.get(from) ?? to) !== to)
      throw new InvalidNameError(`${abbreviate(from)} has another new name already`);
    this.classes.set(from, to);
  }

  private addMember(row: MemberRow): void {
    for (const name of [row[1], row[3]]) checkMemberName(name, 'field');
    this.members.set(row.slice(0, 3).join(' '), row);
  }

  /** Gives the class whose members follow. */
  private addProguard(text: string, owner: string | undefined, nextText = ''): string {
    const [, from, to] = PROGUARD_CLASS.exec(text) ?? [];
    if (from !== undefined) this.addClass(from, to);
    if (from !== undefined) return from;
    const [, range, type, name, parameters, renamed] = PROGUARD_MEMBER.exec(text) ?? [];
    if (type === undefined || owner === undefined) {
      throw new InvalidNameError(
        `'${abbreviate(text)}' is neither ProGuard's 'a.B -> c:' or a member under one, nor SRG's 'CL: a/B c'`,
      );
    }
    // A method that was inlined comes before its caller, with the same range and new name.
    const isInlined =
      name.includes('.') ||
      (range !== undefined && nextText.startsWith(range) && nextText.endsWith(` ${renamed}`) && /:\d+\s*->/.test(text));
    const descriptor =
      parameters === undefined ? toDescriptor(type) : toMethodDescriptor(type, parameters.match(/[^\s,]+/g) ?? []);
    if (!isInlined) this.addMember([owner, name, descriptor, renamed]);
    return owner;
  }

  private addSrg([kind, ...words]: readonly string[]): void {
    const hasDescriptors = words.length === 4 && (kind === 'FD:' || (kind === 'MD:' && isMethodDescriptor(words[1])));
    if (!hasDescriptors && (words.length !== 2 || kind === 'MD:')) {
      throw new InvalidNameError(
        `${kind} needs an old and a new name${kind === 'MD:' ? ', each with a descriptor' : ''}`,
      );
    }
    if (kind === 'CL:') this.addClass(dottedName(words[0]), dottedName(words[1]));
    if (kind === 'CL:' || kind === 'PK:') return;
    const [from, to] = [words[0], words[hasDescriptors ? 2 : 1]].map((path) => /^(.+)\/([^/]+)$/.exec(path));
    if (from === null || to === null)
      throw new InvalidNameError(`${kind} names a member with its class, such as a/B/name`);
    this.addMember([dottedName(from[1]), from[2], hasDescriptors ? words[1] : '', to[2]]);
  }
}
