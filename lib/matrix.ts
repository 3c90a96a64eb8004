import { allocate, isComplex, partsOf } from './dtype';
import { describe, EigenkitError } from './errors';
import { inspectMatrix, readEntries, type StridedMatrix } from './input';
import { runAtOnce } from './steps';
import type { Complex, ComplexDType, DataOf, DType, Matrix } from './types';

/** One entry of a matrix of type `D`. */
export type EntryOf<D extends DType> = D extends ComplexDType ? Complex : number;

function view(matrix: Matrix): StridedMatrix {
  return runAtOnce(readEntries(inspectMatrix('matrix', matrix)));
}

/** A copy of column `index`, such as one eigenvector. Complex entries are interleaved re, im. */
export function column<D extends DType>(matrix: Matrix<D>, index: number): DataOf<D> {
  const { data, rows, cols, dtype, offset, rowStride, colStride } = view(matrix);
  if (!Number.isInteger(index) || index < 0 || index >= cols) {
    throw new EigenkitError(
      'INVALID_ARGUMENT',
      `the column index must be an integer from 0 to below ${cols}; got ${describe(index)}`,
    );
  }
  const parts = partsOf(dtype);
  const result = allocate('the column', dtype as D, rows, 1);
  for (let row = 0; row < rows; row++) {
    const at = (offset + row * rowStride + index * colStride) * parts;
    for (let part = 0; part < parts; part++) result[row * parts + part] = data[at + part];
  }
  return result;
}

/** The matrix as an array of rows, of numbers or of `{ re, im }`. */
export function toArrays<D extends DType>(matrix: Matrix<D>): EntryOf<D>[][] {
  const { data, rows, cols, dtype, offset, rowStride, colStride } = view(matrix);
  const entry = (at: number): number | Complex =>
    isComplex(dtype) ? { re: data[2 * at], im: data[2 * at + 1] } : data[at];
  return Array.from({ length: rows }, (_, row) =>
    Array.from({ length: cols }, (_, col) => entry(offset + row * rowStride + col * colStride)),
  ) as EntryOf<D>[][];
}
