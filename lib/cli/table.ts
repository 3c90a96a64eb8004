/** Results as text for people. */
import type { SolveInfo } from '../dense/types';

/** About as many significant digits as each precision holds. */
const SINGLE_DIGITS = 7;
const DOUBLE_DIGITS = 15;
/** A bound below this power of ten is zero but for rounding. */
const LEAST_PLACE = -320;

type Reals = Float32Array | Float64Array;

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function duration(seconds: number): string {
  return seconds < 1 ? `${(1000 * seconds).toFixed(1)} ms` : `${seconds.toFixed(2)} s`;
}

/** Such as `in 0.2 ms (one-stage, avx2 kernel, 1 thread)`. */
export function effort({ seconds, method, kernel, threads }: SolveInfo<string>): string {
  const total = Object.values(seconds).reduce((sum, phase) => sum + phase, 0);
  return `in ${duration(total)} (${method}, ${kernel} kernel, ${counted(threads, 'thread')})`;
}

/** The line that names the files written, if there are any. */
export function wrote(paths: readonly string[]): string {
  const list = [paths.slice(0, -1).join(', '), paths.at(-1)].filter(Boolean).join(' and ');
  return list && `wrote ${list}\n`;
}

function widest(texts: readonly string[]): number {
  return texts.reduce((width, text) => Math.max(width, text.length), 0);
}

/** Lines of cells, each column as wide as its widest. The first `numeric` are flush right. */
export function columnTable(
  rows: readonly (readonly (string | number)[])[],
  numeric = 0,
): string[] {
  const widths = rows[0].map((_, j) => widest(rows.map((row) => String(row[j]))));
  const pad = (cell: string | number, j: number): string =>
    j < numeric ? String(cell).padStart(widths[j]) : String(cell).padEnd(widths[j]);
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`);
}

/** Lines of a name and a value. */
export function nameTable(rows: Record<string, string | number>): string[] {
  return columnTable(Object.entries(rows));
}

/** `value` to its last digit that is off by at most one unit, and to `most` digits at most. */
function supportedText(value: number, bound: number, most: number): string {
  const full = value.toPrecision(most);
  const place = Math.ceil(Math.log10(Math.min(2 * bound, Number.MAX_VALUE)));
  if (place < LEAST_PLACE) return full;
  const units = Math.round(value / 10 ** place);
  if (units === 0) return `0e${place < 0 ? '' : '+'}${place}`;
  if (Math.abs(units) >= 10 ** (most - 1)) return full;
  return Number(`${units}e${place}`).toPrecision(String(Math.abs(units)).length);
}

/**
 * Lines of `values` under `heading`, numbered from 1, with their decimal points aligned. With
 * `bounds`, each has only the digits that its bound supports.
 */
export function valueTable(heading: string, values: Reals, bounds?: Reals): string[] {
  const digits = values instanceof Float32Array ? SINGLE_DIGITS : DOUBLE_DIGITS;
  const texts = Array.from(values, (value, index) =>
    supportedText(value, bounds?.[index] ?? 0, digits),
  );
  const wholeParts = texts.map((text) => text.split('.')[0]);
  const wholeWidth = widest(wholeParts);
  const line = (label: string, text: string): string =>
    `  ${label.padStart(String(values.length).length)}  ${text}\n`;
  return [
    line('#', heading),
    ...texts.map((text, index) =>
      line(String(index + 1), ' '.repeat(wholeWidth - wholeParts[index].length) + text),
    ),
  ];
}
