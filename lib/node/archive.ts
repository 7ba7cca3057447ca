import { crc32, inflateRawSync } from 'node:zlib';
import yauzl from 'yauzl';
import { formatCount } from '../jvm/diagnostics.js';
import type { Entry } from './entry.js';
import { asFileError, FileError, withFile } from './file-error.js';

const MIB = 1 << 20;
// The most that an archive, one of its entries and one of its classes may unpack to.
const MOST_BYTES = { archive: 4096 * MIB, entry: 1000 * MIB, class: 128 * MIB };
const JMOD_HEADER_BYTES = 4;
const LOCAL_HEADER_BYTES = 30;
const UTF8_NAMES = 0x800;
const [STORED, DEFLATED] = [0, 8];

export function isArchive(file: Buffer): boolean {
  return /^(PK|JM\x01)/.test(file.toString('latin1', 0, 3)); // eslint-disable-line no-control-regex
}

export function isJmod(file: Buffer): boolean {
  return file.toString('latin1', 0, 2) === 'JM';
}

/** The entries of a jar or jmod, in its order. Each is unpacked when it is read. */
export async function readArchive(path: string, file: Buffer): Promise<Entry[]> {
  const zip = isJmod(file) ? file.subarray(JMOD_HEADER_BYTES) : file;
  const entries: Entry[] = [];
  let total = 0;
  try {
    const archive = await yauzl.fromBufferPromise(zip, { decodeStrings: false, validateEntrySizes: false });
    for await (const header of archive.eachEntry()) {
      // Java takes every name as UTF-8, whatever the flag says.
      const name = yauzl.getFileNameLowLevel(UTF8_NAMES, header.fileNameRaw, header.extraFields, false);
      const entryPath = `${path}!/${name}`;
      checkSize(path, (total += header.uncompressedSize), 'archive');
      entries.push({
        name,
        path: entryPath,
        modified: header.getLastModDate({ forceDosFormat: true }),
        isStored: header.compressionMethod === STORED,
        read() {
          checkSize(entryPath, header.uncompressedSize, name.endsWith('.class') ? 'class' : 'entry');
          return withFile(entryPath, () => unpack(zip, header));
        },
      });
    }
  } catch (error) {
    throw error instanceof FileError
      ? error
      : asFileError(path, new Error(`it is not a readable jar: ${(error as Error).message}`));
  }
  return entries;
}

function checkSize(path: string, bytes: number, kind: keyof typeof MOST_BYTES): void {
  if (bytes <= MOST_BYTES[kind]) return;
  throw new FileError(
    path,
    `it unpacks to more than ${formatCount(MOST_BYTES[kind] / MIB)} MiB, the limit for one ${kind}`,
  );
}

// A hierarchy must answer at once, and the library reads an entry only through a stream.
function unpack(zip: Buffer, header: yauzl.Entry): Uint8Array {
  const { relativeOffsetOfLocalHeader: offset, compressedSize, uncompressedSize, compressionMethod } = header;
  if (header.isEncrypted()) throw new Error('the entry is encrypted');
  if (compressionMethod !== STORED && compressionMethod !== DEFLATED)
    throw new Error(`the entry has compression method ${compressionMethod}, which Java cannot read`);
  try {
    const start = offset + LOCAL_HEADER_BYTES + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
    const packed = zip.subarray(start, start + compressedSize);
    const chunkSize = Math.min(Math.max(uncompressedSize + 1, 64), MIB);
    const bytes =
      compressionMethod === STORED
        ? packed
        : inflateRawSync(packed, { maxOutputLength: uncompressedSize + 1, chunkSize });
    if (bytes.length === uncompressedSize && crc32(bytes) === header.crc32) return bytes;
  } catch (cause) {
    throw new Error('the entry is corrupt, or larger than the archive says', { cause });
  }
  throw new Error('the entry is corrupt: its size or checksum is not what the archive says');
}
