import { ByteReader } from '../../classfile/read/byte-reader.js';
import { MAX_U2 } from '../../jvm/limits.js';
import { OPCODES, plainFormOf } from '../../jvm/opcode-table.js';
import { Opcode } from '../../jvm/opcodes.js';
import { shortArray } from '../../support/slab.js';
import { type Findings, reject } from '../findings.js';
import { type Attributes, readAttributes } from './attributes.js';
import { type CheckedPool, CLASS } from './checked-pool.js';

/** A row of the exception table. */
export interface Handler {
  readonly start: number;
  readonly end: number;
  readonly target: number;
  /** A pool index, or 0 for any exception. */
  readonly catchType: number;
}

const PLAIN_OPCODES = Uint8Array.from(OPCODES, (_, opcode) => plainFormOf(opcode).opcode);
const IMPLIED_SLOTS = Int8Array.from(OPCODES, (_, opcode) => plainFormOf(opcode).slot ?? -1);
const LENGTHS = Uint8Array.from(OPCODES, ({ length }, opcode) => {
  if (opcode === Opcode.LDC_W || opcode === Opcode.LDC2_W) return 3;
  return opcode === Opcode.GOTO_W || opcode === Opcode.JSR_W ? 5 : length;
});
const WIDE_LENGTHS: Partial<Record<string, number>> = { load: 4, store: 4, ret: 4, increment: 6 };
const NO_TARGETS: readonly number[] = [];

/** A Code attribute (JVMS 4.7.3). Its instructions are not decoded, but read from the bytes by their offset. */
export class MethodCode {
  readonly pool: CheckedPool;
  readonly maxStack: number;
  readonly maxLocals: number;
  readonly length: number;
  readonly bytes: Uint8Array;
  readonly handlers: readonly Handler[];
  readonly attributes: Attributes;
  /** By offset, the length of the instruction that starts there, or 0. */
  readonly lengths: Uint16Array;

  constructor({ data, at, end, structure }: ByteReader, pool: CheckedPool, findings: Findings) {
    const body = new ByteReader(data, at, end, structure);
    this.pool = pool;
    this.maxStack = body.u2();
    this.maxLocals = body.u2();
    const length = (this.length = body.u4());
    if (length === 0 || length > MAX_U2) reject(`code cannot be ${length} bytes long`);
    this.bytes = data.subarray(body.skip(length), body.at);
    this.lengths = shortArray(length);
    for (let offset = 0, size; offset < length; offset += size) {
      findings.offset = offset;
      size = this.measure(offset);
      if (size > length - offset) reject('the instruction runs past the end of the code');
      this.lengths[offset] = size;
    }
    findings.offset = -1;
    this.handlers = body.list(() => this.readHandler(body));
    this.attributes = readAttributes(body, pool, 'code');
    body.expectEnd();
  }

  startsAt(offset: number): boolean {
    return offset >= 0 && offset < this.length && this.lengths[offset] > 0;
  }

  isBoundary(offset: number): boolean {
    return offset === this.length || this.startsAt(offset);
  }

  /** The opcode in its plain form: `iload` for `iload_0` and `wide iload` too. */
  opcodeAt(offset: number): number {
    const opcode = this.bytes[offset];
    return opcode === Opcode.WIDE ? this.bytes[offset + 1] : PLAIN_OPCODES[opcode];
  }

  /** The local that a load, a store, `iinc` or `ret` names. */
  slotAt(offset: number): number {
    const opcode = this.bytes[offset];
    if (opcode === Opcode.WIDE) return this.u2(offset + 2);
    return IMPLIED_SLOTS[opcode] < 0 ? this.bytes[offset + 1] : IMPLIED_SLOTS[opcode];
  }

  /** The pool entry that an instruction names. */
  indexAt(offset: number): number {
    return this.bytes[offset] === Opcode.LDC ? this.bytes[offset + 1] : this.u2(offset + 1);
  }

  /** Where a jump or a switch can go; a switch's default comes first. */
  targetsOf(offset: number): readonly number[] {
    const opcode = this.opcodeAt(offset);
    const { form } = OPCODES[opcode];
    if (form === 'jump')
      return [offset + (this.lengths[offset] === 3 ? (this.u2(offset + 1) << 16) >> 16 : this.s4(offset + 1))];
    if (form !== 'switch') return NO_TARGETS;
    const table = tableOf(offset);
    const targets = [offset + this.s4(table)];
    const step = opcode === Opcode.TABLESWITCH ? 4 : 8;
    for (let at = table + 12; at < offset + this.lengths[offset]; at += step) targets.push(offset + this.s4(at));
    return targets;
  }

  s4(at: number): number {
    return (this.u2(at) << 16) | this.u2(at + 2);
  }

  private u2(at: number): number {
    return (this.bytes[at] << 8) | this.bytes[at + 1];
  }

  private measure(offset: number): number {
    const opcode = this.bytes[offset];
    if (opcode >= LENGTHS.length) reject(`${opcode} is not an opcode`);
    if (opcode === Opcode.WIDE)
      return WIDE_LENGTHS[OPCODES[this.bytes[offset + 1]]?.form] ?? reject('what follows wide cannot be widened');
    if (opcode !== Opcode.TABLESWITCH && opcode !== Opcode.LOOKUPSWITCH) return LENGTHS[opcode];
    const table = tableOf(offset);
    const isDense = opcode === Opcode.TABLESWITCH;
    const cases = isDense ? this.s4(table + 8) - this.s4(table + 4) + 1 : this.s4(table + 4);
    if (cases < (isDense ? 1 : 0)) reject(`the switch has ${cases} cases`);
    return table - offset + (isDense ? 12 + 4 * cases : 8 + 8 * cases);
  }

  private readHandler(body: ByteReader): Handler {
    const [start, end, target, catchType] = [body.u2(), body.u2(), body.u2(), body.u2()];
    if (start >= end || !this.startsAt(start) || !this.isBoundary(end))
      reject(`a handler covers offsets ${start} to ${end}, which is empty or does not start and end at instructions`);
    if (!this.startsAt(target)) reject(`a handler is at offset ${target}, where no instruction starts`);
    return { start, end, target, catchType: catchType && this.pool.expect(catchType, CLASS) };
  }
}

/** Where the table of a switch starts, after its padding. */
export function tableOf(offset: number): number {
  return (offset + 4) & ~3;
}
