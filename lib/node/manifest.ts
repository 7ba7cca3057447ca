import type { Entry } from './entry.js';

export const MANIFEST = 'META-INF/MANIFEST.MF';

// A line of a manifest has at most 72 bytes with its end, and goes on in lines that start with a space.
const LINE_BYTES = 70;

export function manifestLine(header: string, value: string): string {
  const lines = [`${header}: `];
  for (const character of value) {
    if (Buffer.byteLength(lines[lines.length - 1] + character) > LINE_BYTES) lines.push(' ');
    lines[lines.length - 1] += character;
  }
  return lines.join('\r\n');
}

export function manifestOf(mainClass?: string): Entry {
  const lines = ['Manifest-Version: 1.0', ...(mainClass === undefined ? [] : [manifestLine('Main-Class', mainClass)])];
  return { name: MANIFEST, path: MANIFEST, read: () => Buffer.from(`${lines.join('\r\n')}\r\n\r\n`) };
}
