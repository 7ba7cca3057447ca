const [LF, CR] = [10, 13];

/**
 * Turns chunks of a text file into lines. It tells UTF-8 from UTF-16 by a byte-order mark or by the NULs, and takes
 * LF, CRLF and CR as line ends. A line that is not valid in the encoding comes as undefined.
 */
export class LineDecoder {
  private pending: Uint8Array[] = [];
  private pendingLength = 0;
  private decoder: InstanceType<typeof TextDecoder> | undefined = undefined;
  private unitBytes = 1;
  /** The index of the low byte in a code unit. */
  private lowByte = 0;
  private wasAfterCr = false;

  /** The lines that this chunk completes. */
  push(chunk: Uint8Array): (string | undefined)[] {
    const mayEndLine =
      chunk.includes(LF) ||
      chunk.includes(CR) ||
      (this.unitBytes === 2 && chunk[0] === 0 && this.pendingLength % 2 === 1);
    this.pending.push(chunk);
    this.pendingLength += chunk.length;
    if (!mayEndLine || (this.decoder === undefined && this.pendingLength < 2)) return [];
    const bytes = this.takePending();
    let end = bytes.length - (bytes.length % this.unitBytes);
    while (end > 0 && !this.endsLine(bytes, end - this.unitBytes)) end -= this.unitBytes;
    this.pending = [bytes.slice(end)];
    this.pendingLength = bytes.length - end;
    return end === 0 ? [] : this.split(bytes.subarray(0, end)).slice(0, -1);
  }

  /** The last line, which may be empty. */
  end(): (string | undefined)[] {
    return this.split(this.takePending());
  }

  private takePending(): Uint8Array {
    const bytes = new Uint8Array(this.pendingLength);
    this.pending.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0);
    if (this.decoder === undefined) {
      const isBig = bytes[0] === 0 || (bytes[0] === 0xfe && bytes[1] === 0xff);
      const isLittle = !isBig && (bytes[1] === 0 || (bytes[0] === 0xff && bytes[1] === 0xfe));
      [this.unitBytes, this.lowByte] = [isBig || isLittle ? 2 : 1, isBig ? 1 : 0];
      this.decoder = new TextDecoder(isBig ? 'utf-16be' : isLittle ? 'utf-16le' : 'utf-8', { fatal: true });
    }
    return bytes;
  }

  private unitAt(bytes: Uint8Array, at: number): number {
    return this.unitBytes === 1 ? bytes[at] : bytes[at + this.lowByte] | (bytes[at + 1 - this.lowByte] << 8);
  }

  private endsLine(bytes: Uint8Array, at: number): boolean {
    const unit = this.unitAt(bytes, at);
    return unit === LF || unit === CR;
  }

  private split(bytes: Uint8Array): (string | undefined)[] {
    const { unitBytes } = this;
    const skipsLf = this.wasAfterCr && this.unitAt(bytes, 0) === LF;
    this.wasAfterCr = this.unitAt(bytes, bytes.length - unitBytes) === CR;
    if (skipsLf) bytes = bytes.subarray(unitBytes);
    const text = this.decode(bytes);
    // Files that were joined have a byte-order mark where each began.
    if (text !== undefined) return text.split(/(?:\r\n?|\n)\ufeff?/);
    const lines: (string | undefined)[] = [];
    let start = 0;
    for (let at = 0; at < bytes.length; at += unitBytes) {
      if (!this.endsLine(bytes, at)) continue;
      lines.push(this.decode(bytes.subarray(start, at)));
      if (this.unitAt(bytes, at) === CR && this.unitAt(bytes, at + unitBytes) === LF) at += unitBytes;
      start = at + unitBytes;
    }
    return [...lines, this.decode(bytes.subarray(start))];
  }

  private decode(bytes: Uint8Array): string | undefined {
    try {
      return this.decoder?.decode(bytes);
    } catch {
      return undefined;
    }
  }
}

/** What to tell the user of a line that comes as undefined. */
export const UNDECODABLE = 'it is not valid UTF-8 or UTF-16; save the file as UTF-8';
