// Allocating a typed array with a buffer of its own calls the system's allocator, which takes longer than writing a small
// method does. So small arrays are cut from a shared buffer, which is collected when the last of them is. All are filled
// with zeros. They may share their `buffer`, so they must not be handed to users.
const SLAB_BYTES = 1 << 16;
const LARGEST_SHARED = SLAB_BYTES / 4;

let slab = new ArrayBuffer(0);
let used = SLAB_BYTES;

export function intArray(length: number): Int32Array {
  if (4 * length > LARGEST_SHARED) return new Int32Array(length);
  const offset = take(4 * length);
  return new Int32Array(slab, offset, length);
}

export function shortArray(length: number): Uint16Array {
  if (2 * length > LARGEST_SHARED) return new Uint16Array(length);
  const offset = take(2 * length);
  return new Uint16Array(slab, offset, length);
}

export function byteArray(length: number): Uint8Array {
  if (length > LARGEST_SHARED) return new Uint8Array(length);
  const offset = take(length);
  return new Uint8Array(slab, offset, length);
}

/** Returns the offset of so many bytes in `slab`, which it may replace. The offset is a multiple of four. */
function take(bytes: number): number {
  if (used + bytes > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  const offset = used;
  used += (bytes + 3) & ~3;
  return offset;
}
