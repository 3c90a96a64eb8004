/**
 * Finds the numbers of a table among its titles, header and row labels. Only what cannot be a
 * number is left out unasked: dropping a row or column of the matrix would be a silent misread.
 */
import type { Matrix } from '../../types';
import { invalidFile } from '../errors';
import type { ReadMatrixOptions } from '../types';
import { isText, isValue } from './cells';
import type { Row } from './records';

const TOTAL = /^(?:grand )?(?:total|sum)s?:?$/i;

export interface Frame {
  /** The first row of the matrix. */
  first: Row;
  /** Whether there is a row of names above it. */
  hasHeader: boolean;
  /** How many empty columns lie left of the table. */
  margin: number;
  hasLabels: boolean;
  /** Whether the labels are known only by being words, so that a number among them is a doubt. */
  labelsAreGuessed: boolean;
}

/** Whether `cells` are 0, 1, 2, … or 1, 2, 3, … */
function countsUp(cells: readonly string[], starts = [0, 1]): boolean {
  return starts.some((start) => cells.every((cell, index) => cell === String(start + index)));
}

function leadingGaps({ cells }: Row): number {
  return cells.findIndex((cell) => cell !== '');
}

/** Whether `row` is a title or names the columns, in a table `width` cells wide. */
function isHeading({ cells }: Row, width: number): boolean {
  const filled = cells.filter((cell) => cell !== '');
  const words = filled.filter(isText).length;
  const values = filled.filter(isValue).length;
  if (width === 1 && /^[\d+\-.]\S*$/.test(filled[0])) return false;
  if (values === 0) return words > 0 || !/\d/.test(filled.join(''));
  return cells.length !== width && isText(filled[0]) && words > 1 && words >= values;
}

/** Whether `row` has an empty corner and then numbers that name the columns, as pandas writes. */
function isNumberedHeader(row: Row, below: readonly Row[], margin: number): boolean {
  const [corner, ...names] = row.cells.slice(margin);
  const labels = below.map(({ cells }) => cells[margin]);
  if (corner !== '' || labels.length === 0) return false;
  // That the names repeat the labels proves nothing: so does a symmetric matrix with a gap.
  return labels.every(isText) || (countsUp(names) && countsUp(labels));
}

/** Judges by `sample`, the first rows of the file. */
export function findFrame(path: string, sample: readonly Row[], options: ReadMatrixOptions): Frame {
  const detectsHeader = options.skipLines === undefined;
  const width = sample.at(-1)?.cells.length ?? 0;
  let start = sample.findIndex((row) => !detectsHeader || !isHeading(row, width));
  if (start < 0) {
    const advice = sample.length === 0 ? '' : ` up to line ${sample[sample.length - 1].line}`;
    throw invalidFile({ path }, `the file holds no row of numbers${advice}`);
  }
  // Empty columns are a margin only if the header leaves them empty too.
  const margin = Math.min(...sample.slice(Math.max(start - 1, 0)).map(leadingGaps));
  const isNamed = start > 0 && sample[start - 1].cells.length === sample[start].cells.length;
  if (detectsHeader && !isNamed && isNumberedHeader(sample[start], sample.slice(start + 1), margin))
    start++;

  const first = sample[start];
  const header = start > 0 ? sample[start - 1].cells : [];
  if (header.length > first.cells.length && header.length === first.width) {
    const cause = `column ${header.length} is empty, though the header names it`;
    throw invalidFile({ path, line: first.line }, cause);
  }
  const hasHeader = header.length === first.cells.length;
  const hasCorner = hasHeader && header[margin] === '';
  const labelsAreGuessed =
    options.rowLabels === undefined && !hasCorner && isText(first.cells[margin]);
  const hasLabels = options.rowLabels ?? (hasCorner || labelsAreGuessed);

  // R writes no corner, so that the header is one cell short.
  const lacksCorner = header.length > 1 && header.length === first.cells.length - 1;
  const column = sample.slice(start).map(({ cells }) => cells[margin]);
  if (options.rowLabels === undefined && !hasLabels && lacksCorner && countsUp(column)) {
    throw doubtLabels(path, first);
  }
  return { first, hasHeader, margin, hasLabels, labelsAreGuessed };
}

/** Refuses a last row that adds up the others, as spreadsheets often have. */
export function checkNotTotal(
  path: string,
  frame: Frame,
  last: Row,
  options: ReadMatrixOptions,
): void {
  const label = last.cells[frame.margin];
  if (!frame.hasLabels || options.rowLabels || !TOTAL.test(label)) return;
  const advice = 'delete it, or pass rowLabels: true if it belongs to the matrix';
  throw invalidFile(
    { path, line: last.line },
    `the row "${label}" seems to add up the others; ${advice}`,
  );
}

function doubtLabels(path: string, { line }: Row): Error {
  const advice = 'pass rowLabels: true if it does, or rowLabels: false if it belongs to the matrix';
  return invalidFile({ path, line }, `the first column seems to number the rows; ${advice}`);
}

/** Refuses a row-major matrix whose first row or column may only number the others. */
export function checkNotNumbered(
  path: string,
  { first, hasHeader, margin, hasLabels }: Frame,
  { data, rows, cols }: Matrix,
  options: ReadMatrixOptions,
): void {
  if (rows === cols || rows < 2 || cols < 2) return;
  const names = first.cells.slice(margin + Number(hasLabels));
  if (options.skipLines === undefined && !hasHeader && countsUp(names, [0])) {
    const hasFractions = !data.subarray(cols, 2 * cols).every(Number.isInteger);
    if (rows === cols + 1 || hasFractions) {
      const { line } = first;
      const advice = `pass skipLines: ${line} if it does, or skipLines: ${line - 1} if it belongs to the matrix`;
      throw invalidFile({ path, line }, `this row seems to number the columns; ${advice}`);
    }
  }
  if (options.rowLabels === undefined && hasHeader && !hasLabels && cols === rows + 1) {
    const column = Array.from({ length: rows }, (_, row) =>
      String(data[(row * data.length) / rows]),
    );
    if (countsUp(column)) throw doubtLabels(path, first);
  }
}
