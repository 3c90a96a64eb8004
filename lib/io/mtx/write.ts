import { isComplex } from '../../dtype';
import { EigenkitError } from '../../errors';
import type { Complex } from '../../types';
import { type Entries, entryAt } from '../entries';
import { formatComplex, formatReal } from '../numbers';
import type { MatrixMarketField, MatrixMarketSymmetry, WriteMatrixOptions } from '../types';
import { type Banner, conflictIn, firstStoredRow, mirrorSigns } from './header';

function chooseBanner(matrix: Entries, options: WriteMatrixOptions): Banner {
  const {
    symmetry = 'general',
    field = isComplex(matrix.dtype) || symmetry === 'hermitian' ? 'complex' : 'real',
    layout = field === 'pattern' || 'indptr' in matrix ? 'coordinate' : 'array',
  } = options;
  const banner = { layout, field, symmetry };
  const conflict =
    symmetry === 'hermitian' && field !== 'complex'
      ? `a hermitian file needs the complex field; got '${field}'`
      : conflictIn(banner);
  if (conflict !== undefined) throw new EigenkitError('INVALID_OPTION', conflict);
  if (symmetry !== 'general' && matrix.rows !== matrix.cols) {
    const message = `a ${symmetry} matrix must be square; got ${matrix.rows} × ${matrix.cols}`;
    throw new EigenkitError('INVALID_ARGUMENT', message);
  }
  return banner;
}

function fieldHolds(field: MatrixMarketField, { re, im }: Complex): boolean {
  if (field === 'complex') return true;
  if (field === 'pattern') return im === 0 && (re === 0 || re === 1);
  return im === 0 && (field !== 'integer' || Number.isInteger(re));
}

function same(a: number, b: number): boolean {
  return a === b || Object.is(a, b);
}

function quote(matrix: Entries, row: number, col: number): string {
  const { re, im } = entryAt(matrix, row, col);
  return `matrix[${row}][${col}] is ${im === 0 ? formatReal(re) : formatComplex(re, im)}`;
}

/** Refuses an entry that the file would not give back. */
function checkEntry(matrix: Entries, banner: Banner, row: number, col: number): void {
  const { field, symmetry } = banner;
  const entry = entryAt(matrix, row, col);
  if (!fieldHolds(field, entry)) {
    const message = `${quote(matrix, row, col)}, which the ${field} field cannot hold`;
    throw new EigenkitError('INVALID_ARGUMENT', message);
  }
  if (symmetry === 'general') return;
  const mirror = entryAt(matrix, col, row);
  const [reSign, imSign] = mirrorSigns(symmetry);
  const isLost = row === col && symmetry === 'skew-symmetric' && isListed(entry, false);
  if (!isLost && same(mirror.re, reSign * entry.re) && same(mirror.im, imSign * entry.im)) return;
  const other = row === col ? '' : ` and ${quote(matrix, col, row)}`;
  const message = `matrix is not exactly ${symmetry}: ${quote(matrix, row, col)}${other}`;
  throw new EigenkitError('INVALID_ARGUMENT', message);
}

/** Whether an entry differs from the zero that stands for those left out. */
function isListed({ re, im }: Complex, keepsSign: boolean): boolean {
  return keepsSign ? !Object.is(re, 0) || !Object.is(im, 0) : re !== 0 || im !== 0;
}

function formatValue(field: MatrixMarketField, { re, im }: Complex): string {
  if (field === 'integer') return String(BigInt(re));
  return field === 'complex' ? `${formatReal(re)} ${formatReal(im)}` : formatReal(re);
}

/**
 * What `visit` returns for each stored entry of a sparse matrix, row by row; or for each entry of a
 * dense one that `symmetry` does not imply, column by column.
 */
function* mapEntries(
  matrix: Entries,
  symmetry: MatrixMarketSymmetry,
  visit: (row: number, col: number) => string,
): Generator<string> {
  const { rows, cols } = matrix;
  if ('indptr' in matrix) {
    const { indices, indptr } = matrix;
    for (let row = 0; row < rows; row++, yield '') {
      for (let at = indptr[row]; at < indptr[row + 1]; at++) yield visit(row, indices[at]);
    }
    return;
  }
  for (let col = 0; col < cols; col++) {
    for (let row = symmetry === 'general' ? 0 : col; row < rows; row++) yield visit(row, col);
  }
}

/** The file in pieces, many of them empty: each is a chance for the event loop to turn. */
export function* encodeMatrixMarket(
  matrix: Entries,
  options: WriteMatrixOptions,
): Generator<string> {
  const banner = chooseBanner(matrix, options);
  const { layout, field, symmetry } = banner;
  const { rows, cols } = matrix;
  const keepsSign = field !== 'pattern' && field !== 'integer';

  let listed = 0;
  yield* mapEntries(matrix, symmetry, (row, col) => {
    checkEntry(matrix, banner, row, col);
    const isStored = row >= firstStoredRow(symmetry, col);
    if (isStored && isListed(entryAt(matrix, row, col), keepsSign)) listed++;
    return '';
  });

  yield `%%MatrixMarket matrix ${layout} ${field} ${symmetry}\n`;
  yield layout === 'array' ? `${rows} ${cols}\n` : `${rows} ${cols} ${listed}\n`;
  yield* mapEntries(matrix, symmetry, (row, col) => {
    if (row < firstStoredRow(symmetry, col)) return '';
    const entry = entryAt(matrix, row, col);
    if (layout === 'array') return `${formatValue(field, entry)}\n`;
    if (!isListed(entry, keepsSign)) return '';
    if (field === 'pattern') return `${row + 1} ${col + 1}\n`;
    return `${row + 1} ${col + 1} ${formatValue(field, entry)}\n`;
  });
}
