import { encodeModifiedUtf8 } from '../modified-utf8.js';

const LARGEST_SPARE = 1 << 18;
const spareBuffers: [Uint8Array, DataView][] = [];

/** A growing buffer of big-endian values. A value too large for its field is cut; limits are checked elsewhere. */
export class ByteWriter {
  length = 0;
  // Two views of the same memory.
  private buffer: Uint8Array;
  private data: DataView;

  constructor() {
    const views = spareBuffers.pop() ?? viewsOf(new ArrayBuffer(4096));
    this.buffer = views[0];
    this.data = views[1];
  }

  u1(value: number): void {
    this.reserve(1);
    this.buffer[this.length++] = value;
  }

  u2(value: number): void {
    this.reserve(2);
    this.data.setUint16(this.length, value);
    this.length += 2;
  }

  u4(value: number): void {
    this.reserve(4);
    this.data.setInt32(this.length, value);
    this.length += 4;
  }

  /** Appends a short range of another writer. That is quicker by words than through a view of it. */
  copy(from: ByteWriter, start: number, end: number): void {
    this.reserve(end - start);
    const { data: source } = from;
    const { data: target } = this;
    let { length } = this;
    for (; start + 4 <= end; start += 4, length += 4) target.setInt32(length, source.getInt32(start, true), true);
    for (; start < end; start++) target.setUint8(length++, source.getUint8(start));
    this.length = length;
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
    this.data.setUint16(offset, value);
  }

  /** Leaves room for a four-byte length, which {@link endLength} fills in. */
  startLength(): number {
    this.u4(0);
    return this.length;
  }

  endLength(start: number): void {
    this.data.setInt32(start - 4, this.length - start);
  }

  /** Makes room for so many more bytes, and for as many again if it has to grow. */
  reserve(count: number): void {
    if (this.length + count > this.buffer.length) this.grow(count);
  }

  /** What was written. It shares memory with this writer. */
  view(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  /** Leaves the buffer to a later writer. This one must not be used again. */
  release(): void {
    if (this.buffer.length <= LARGEST_SPARE) spareBuffers.push([this.buffer, this.data]);
  }

  private grow(count: number): void {
    const old = this.buffer;
    [this.buffer, this.data] = viewsOf(new ArrayBuffer(2 * (this.length + count)));
    this.buffer.set(old.subarray(0, this.length));
  }
}

function viewsOf(memory: ArrayBuffer): [Uint8Array, DataView] {
  return [new Uint8Array(memory), new DataView(memory)];
}
