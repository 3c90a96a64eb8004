/** The report, which is all that the benchmark writes to stdout. */

export const ABSENT = '–';

/** @type {(text: string) => void} */
export const printBlock = (text) => console.log(`${text}\n`);

/** @param {{ description: string }[]} peers */
export function printPeers(peers) {
  if (peers.length > 0) printBlock(peers.map(({ description }) => `- ${description}.`).join('\n'));
}

/** @param {Record<string, string | number | undefined>[]} rows Their keys head the columns. */
export function printTable(rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const body = rows.map((row) => columns.map((column) => row[column] ?? ABSENT));
  const lines = [columns, columns.map(() => '---'), ...body];
  printBlock(lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n'));
}

/** @param {number} seconds */
export function duration(seconds) {
  const [value, unit] = seconds < 0.9995 ? [seconds * 1000, 'ms'] : [seconds, 's'];
  return `${value < 999.5 ? value.toPrecision(3) : Math.round(value)} ${unit}`;
}

/** @type {(seconds: number) => string} */
export const microseconds = (seconds) => `${Number((seconds * 1e6).toPrecision(3))} µs`;

/** @type {(threads: number) => string} */
export const onThreads = (threads) => `${threads} thread${threads === 1 ? '' : 's'}`;

/** @type {(bytes: number) => string} */
export const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;

/** @type {(ratio: number) => string} */
export const factor = (ratio) => `${ratio.toFixed(2)}×`;

/** @type {(target: string, isMet: boolean) => string} */
export const verdict = (target, isMet) => `${target}: ${isMet ? 'met' : '**missed**'}`;

/**
 * The cells that set one time against another.
 * @type {(ours: { seconds: number }, baseline: { seconds: number }, target?: number) => object}
 */
export function speedUpCells(ours, baseline, target) {
  const ratio = baseline.seconds / ours.seconds;
  return { 'Speed-up': factor(ratio), Target: target && verdict(`${target}×`, ratio >= target) };
}
