import { describe } from '../errors';
import { inspectMatrix, invalid, readEntries } from '../input';
import { runAtOnce } from '../steps';
import type { Complex, DTypeOf, Matrix, MatrixInput } from '../types';

/**
 * The Hermitian matrix that has the named triangle of the dense `matrix`, as a new row-major
 * matrix with a real diagonal. The other triangle is not read.
 *
 * @example
 * mirrorTriangle([[2, 1], [0, 3]], 'upper'); // data: 2, 1, 1, 3
 */
export function mirrorTriangle<M extends MatrixInput>(
  matrix: M,
  triangle: 'upper' | 'lower',
): Matrix<DTypeOf<M>> {
  const source = inspectMatrix('matrix', matrix);
  const { rows, cols } = source;
  if (rows !== cols) throw invalid(`matrix must be square; got ${rows} × ${cols}`);
  if (triangle !== 'upper' && triangle !== 'lower') {
    throw invalid(`triangle must be 'upper' or 'lower'; got ${describe(triangle)}`);
  }
  const isKept = (row: number, col: number): boolean =>
    triangle === 'upper' ? row < col : row > col;
  const entry = (row: number, col: number): unknown => {
    if (isKept(row, col)) return source.entry(row, col);
    const value = source.entry(col, row) as Partial<Complex> | null | undefined;
    if (typeof value?.im !== 'number') return value;
    return { re: value.re, im: row === col ? 0 : 0 - value.im };
  };
  const label = (row: number, col: number): string =>
    isKept(row, col) ? `matrix[${row}][${col}]` : `matrix[${col}][${row}]`;
  const { data, dtype } = runAtOnce(readEntries({ ...source, strided: undefined, entry, label }));
  return { data, rows, cols, dtype, order: 'row-major' } as Matrix<DTypeOf<M>>;
}
