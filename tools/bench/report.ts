import type { Row } from './measure.js';

const rounded = (value: number): string => String(Number(value.toPrecision(3)));
const ratioOf = ({ ours, theirs }: Row): number => ours / theirs;

export function verdictOf(row: Row): 'aim' | 'must' | 'missed' {
  return ratioOf(row) <= row.aim ? 'aim' : ratioOf(row) <= row.must ? 'must' : 'missed';
}

export const TABLE_HEAD = '| work | classwright | peer | ratio | must | aim | meets |\n|---|---|---|---|---|---|---|';

export function formatRow(row: Row): string {
  const { work, peer, unit, ours, theirs, must, aim } = row;
  return `| ${[work, `${rounded(ours)} ${unit}`, `${peer}: ${rounded(theirs)}`, ...[ratioOf(row), must, aim].map(rounded), verdictOf(row)].join(' | ')} |`;
}

/** Of rows that are titled `work: shape`, only the worst for each work. */
export function worstRows(rows: readonly Row[]): Row[] {
  const worst = new Map<string, Row>();
  for (const row of rows) {
    const [work] = row.work.split(':');
    if (ratioOf(row) >= ratioOf(worst.get(work) ?? row)) worst.set(work, row);
  }
  return [...worst.values()];
}

const COLOURS = { aim: '#2e7d32', must: '#1565c0', missed: '#c62828' };
const [ROW_HEIGHT, ORIGIN, PER_DOUBLING, WIDTH] = [26, 590, 44, 860];

/** A bar for each ratio, on a scale of doublings, with a tick at its "must". */
export function drawChart(rows: readonly Row[]): string {
  const xOf = (ratio: number): number => Math.round(ORIGIN + PER_DOUBLING * Math.log2(ratio));
  const height = ROW_HEIGHT * (rows.length + 3);
  const grid = [1 / 16, 1 / 4, 1, 4, 16].map(
    (ratio) =>
      `<path d="M${xOf(ratio)} 40V${height - 30}" stroke="${ratio === 1 ? '#555' : '#ddd'}"/><text x="${xOf(ratio)}" y="${height - 12}" text-anchor="middle">${ratio < 1 ? `1/${1 / ratio}` : ratio}x</text>`,
  );
  const bars = rows.map((row, index) => {
    const [y, x] = [48 + ROW_HEIGHT * index, xOf(ratioOf(row))];
    const bar = `<rect x="${Math.min(x, ORIGIN)}" y="${y}" width="${Math.abs(x - ORIGIN)}" height="16" fill="${COLOURS[verdictOf(row)]}"/>`;
    const ratio = `<text x="${WIDTH - 12}" y="${y + 13}" text-anchor="end">${rounded(ratioOf(row))}x</text>`;
    return `<text x="12" y="${y + 13}">${row.work}</text>${bar}<path d="M${xOf(row.must)} ${y - 3}v22" stroke="#000" stroke-width="2"/>${ratio}`;
  });
  const title =
    '<text x="12" y="24" font-weight="bold">classwright over its peer; less is better. Tick: the must. Green meets the aim, blue the must, red neither.</text>';
  const frame = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13">`;
  return [frame, '<rect width="100%" height="100%" fill="#fff"/>', title, ...grid, ...bars, '</svg>\n'].join('\n');
}
