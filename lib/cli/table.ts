/** Results as text for people. */

/** About as many significant digits as each precision holds. */
const SINGLE_DIGITS = 7;
const DOUBLE_DIGITS = 15;

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${(1000 * seconds).toFixed(1)} ms` : `${seconds.toFixed(2)} s`;
}

function widest(texts: readonly string[]): number {
  return texts.reduce((width, text) => Math.max(width, text.length), 0);
}

/** Lines of cells, each column as wide as its widest. */
export function columnTable(rows: readonly (readonly (string | number)[])[]): string[] {
  const widths = rows[0].map((_, j) => widest(rows.map((row) => String(row[j]))));
  const padded = rows.map((row) => row.map((cell, j) => String(cell).padEnd(widths[j])));
  return padded.map((cells) => `${cells.join('  ').trimEnd()}\n`);
}

/** Lines of a name and a value. */
export function nameTable(rows: Record<string, string | number>): string[] {
  return columnTable(Object.entries(rows));
}

/** Lines of `values` under `heading`, numbered from 1, with their decimal points aligned. */
export function valueTable(heading: string, values: Float32Array | Float64Array): string[] {
  const digits = values instanceof Float32Array ? SINGLE_DIGITS : DOUBLE_DIGITS;
  const texts = Array.from(values, (value) => value.toPrecision(digits));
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
