import { escapeControls, formatCount } from '../jvm/diagnostics.js';
import type { Split } from '../split/report.js';

/** One line that says what became of a method that was split. */
export function formatSplit({ className, method, originalLength, length, parts }: Split): string {
  const longest = parts.reduce((most, part) => Math.max(most, part.length), 0);
  const companions = new Set(parts.map((part) => part.className).filter((name) => name !== className)).size;
  const count = parts.length === 1 ? '1 part of' : `${formatCount(parts.length)} parts of at most`;
  const elsewhere = companions === 0 ? '' : `, with ${companions} companion class${companions === 1 ? '' : 'es'}`;
  const sizes = `${formatCount(originalLength)} bytes became ${formatCount(length)}, and ${count} ${formatCount(longest)}`;
  return escapeControls(`${className}.${method}: ${sizes}${elsewhere}`);
}
