/** Between dense matrices and compressed rows. */
import { partsOf } from '../../dtype';
import type { Steps } from '../../steps';
import type { Matrix, SparseMatrix } from '../../types';
import type { Place } from '../errors';
import { zeros } from '../storage';
import { inRuns, isZero, sparseZeros, sumUp } from './storage';

type Visitor = (row: number, col: number, at: number) => void;

/** Visits the nonzero entries as they lie in memory, which in each row is from left to right. */
function* visitNonzeros({ data, rows, cols, dtype, order }: Matrix, visit: Visitor): Steps<void> {
  const parts = partsOf(dtype);
  yield* inRuns(rows * cols, (start, end) => {
    for (let index = start; index < end; index++) {
      if (isZero(data, index * parts, parts)) continue;
      if (order === 'row-major') visit(Math.floor(index / cols), index % cols, index * parts);
      else visit(index % rows, Math.floor(index / rows), index * parts);
    }
  });
}

export function* toSparse(place: Place, dense: Matrix, maxBytes?: number): Steps<SparseMatrix> {
  let count = 0;
  yield* visitNonzeros(dense, () => count++);
  const matrix = sparseZeros(place, dense, count, maxBytes);
  const { data, indices, indptr } = matrix;
  // `indptr[row + 1]` starts as the row's start, and ends as its end.
  yield* visitNonzeros(dense, (row) => row + 1 < dense.rows && indptr[row + 2]++);
  yield* sumUp(indptr);
  const parts = partsOf(dense.dtype);
  yield* visitNonzeros(dense, (row, col, at) => {
    const entry = indptr[row + 1]++;
    indices[entry] = col;
    for (let part = 0; part < parts; part++) data[entry * parts + part] = dense.data[at + part];
  });
  return matrix;
}

/** Visits the stored entries of compressed rows, each with its number. */
export function* visitStored(
  { indices, indptr }: Pick<SparseMatrix, 'indices' | 'indptr'>,
  visit: Visitor,
): Steps<void> {
  let row = 0;
  yield* inRuns(indices.length, (start, end) => {
    for (let entry = start; entry < end; entry++) {
      while (indptr[row + 1] <= entry) row++;
      visit(row, indices[entry], entry);
    }
  });
}

/** `sparse` must have no two entries at one place. */
export function* toDense(place: Place, sparse: SparseMatrix): Steps<Matrix> {
  const { rows, cols, dtype, data } = sparse;
  const matrix = zeros(place, { rows, cols, dtype, order: 'row-major' }, {});
  const parts = partsOf(dtype);
  yield* visitStored(sparse, (row, col, entry) => {
    const at = (row * cols + col) * parts;
    for (let part = 0; part < parts; part++) matrix.data[at + part] = data[entry * parts + part];
  });
  return matrix;
}
