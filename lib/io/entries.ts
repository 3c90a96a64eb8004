import { isComplex } from '../dtype';
import type { StridedMatrix } from '../input';
import type { Complex } from '../types';

/** Entry (row, col) of a real or complex matrix. */
export function entryAt(matrix: StridedMatrix, row: number, col: number): Complex {
  const { data, dtype, offset, rowStride, colStride } = matrix;
  const at = offset + row * rowStride + col * colStride;
  return isComplex(dtype) ? { re: data[2 * at], im: data[2 * at + 1] } : { re: data[at], im: 0 };
}
