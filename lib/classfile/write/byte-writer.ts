import { encodeModifiedUtf8 } from '../modified-utf8.js';

const LARGEST_SPARE = 1 << 18;
const spareBuffers: Uint8Array[] = [];

/** A growing buffer of big-endian values. A value too large for its field is cut; limits are checked elsewhere. */
export class ByteWriter {
  length = 0;
  private buffer: Uint8Array;

  constructor(buffer: Uint8Array = spareBuffers.pop() ?? new Uint8Array(4096)) {
    this.buffer = buffer;
  }

  u1(value: number): void {
    this.reserve(1);
    this.buffer[this.length++] = value;
  }

  u2(value: number): void {
    this.reserve(2);
    this.setU2(this.length, value);
    this.length += 2;
  }

  u4(value: number): void {
    this.u2(value >>> 16);
    this.u2(value);
  }

  bytes(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Writes the text in modified UTF-8, with no length before it, and gives the number of bytes. */
  utf8(text: string): number {
    this.reserve(text.length * 3);
    const start = this.length;
    this.length = encodeModifiedUtf8(text, this.buffer, start);
    return this.length - start;
  }

  setU2(offset: number, value: number): void {
    this.buffer[offset] = value >> 8;
    this.buffer[offset + 1] = value;
  }

  /** Leaves room for a four-byte length, which {@link endLength} fills in. */
  startLength(): number {
    this.u4(0);
    return this.length;
  }

  endLength(start: number): void {
    this.setU2(start - 4, (this.length - start) >>> 16);
    this.setU2(start - 2, this.length - start);
  }

  /** What was written. It shares memory with this writer. */
  view(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  /** Leaves the buffer to a later writer. This one must not be used again. */
  release(): void {
    if (this.buffer.length <= LARGEST_SPARE) spareBuffers.push(this.buffer);
  }

  private reserve(count: number): void {
    if (this.length + count > this.buffer.length) this.grow(count);
  }

  private grow(count: number): void {
    const grown = new Uint8Array(2 * (this.length + count));
    grown.set(this.buffer);
    this.buffer = grown;
  }
}
