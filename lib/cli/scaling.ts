/** Whether a dense solve, which is accurate relative to the largest value, would lose the small ones. */
import { isSingle, partsOf } from '../dtype';
import type { Matrix, SparseMatrix } from '../types';

/** Rows that differ by this factor cost their values a third of the digits. */
const GREATEST_SPREAD = { single: 1e2, double: 1e5 };

function diagonalAt({ data, rows, dtype }: Matrix, row: number): number {
  return Math.abs(data[row * (rows + 1) * partsOf(dtype)]);
}

/** By the diagonals of dense square matrices; false for any others. */
export function isBadlyScaled(a: Matrix | SparseMatrix, b?: Matrix | SparseMatrix): boolean {
  if ('indptr' in a || (b && 'indptr' in b)) return false;
  if ([a.cols, b?.rows, b?.cols].some((size = a.rows) => size !== a.rows)) return false;
  let [least, most] = [Infinity, 0];
  for (let row = 0; row < a.rows; row++) {
    const size = diagonalAt(a, row) / (b ? diagonalAt(b, row) : 1);
    if (size > 0) [least, most] = [Math.min(least, size), Math.max(most, size)];
  }
  return most > least * GREATEST_SPREAD[isSingle(a.dtype) ? 'single' : 'double'];
}
