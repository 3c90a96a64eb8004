import { isComplex } from '../dtype';
import type { StridedMatrix } from '../input';
import type { Complex, SparseMatrix } from '../types';

/** What a writer takes. The rows of a sparse matrix are sorted, with no column twice. */
export type Entries = StridedMatrix | SparseMatrix;

/** The number of the stored entry (row, col), or -1 if there is none. */
function search({ indices, indptr }: SparseMatrix, row: number, col: number): number {
  for (let low = indptr[row], high = indptr[row + 1]; low < high;) {
    const middle = (low + high) >>> 1;
    if (indices[middle] === col) return middle;
    if (indices[middle] < col) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** Entry (row, col) of a real or complex matrix. */
export function entryAt(matrix: Entries, row: number, col: number): Complex {
  const { data, dtype } = matrix;
  const isSparse = 'indptr' in matrix;
  const at = isSparse
    ? search(matrix, row, col)
    : matrix.offset + row * matrix.rowStride + col * matrix.colStride;
  if (isSparse && at < 0) return { re: 0, im: 0 };
  return isComplex(dtype) ? { re: data[2 * at], im: data[2 * at + 1] } : { re: data[at], im: 0 };
}
