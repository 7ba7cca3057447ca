// A typed array with a buffer of its own costs a call into the system's allocator, which is more than it takes to write
// a small method. So small ones are cut from a shared buffer, which lives until the last of them goes.
const SLAB_BYTES = 1 << 16;
const LARGEST_SHARED = SLAB_BYTES / 4;

let slab = new ArrayBuffer(0);
let used = SLAB_BYTES;

function take(bytes: number): number {
  if (used + bytes > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  const offset = used;
  used += (bytes + 3) & ~3;
  return offset;
}

/** Zeros, for internal use: the array's `buffer` is not its own. */
export function intArray(length: number): Int32Array {
  if (4 * length > LARGEST_SHARED) return new Int32Array(length);
  const offset = take(4 * length);
  return new Int32Array(slab, offset, length);
}

/** Zeros, for internal use: the array's `buffer` is not its own. */
export function byteArray(length: number): Uint8Array {
  if (length > LARGEST_SHARED) return new Uint8Array(length);
  const offset = take(length);
  return new Uint8Array(slab, offset, length);
}
