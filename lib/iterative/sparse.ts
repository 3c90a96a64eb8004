/** Sparse input. The addon checks the structure; here it is only brought into the addon's types. */
import { types } from 'node:util';
import type { SparseOperand } from '../../binding';
import { allocate, partsOf } from '../dtype';
import { describe, EigenkitError } from '../errors';
import {
  dtypeOf,
  ENTRIES_PER_STEP,
  extent,
  type Fields,
  gotLength,
  inspectMatrix,
  invalid,
  isList,
  type List,
  type MatrixSource,
  readEntries,
} from '../input';
import type { Steps } from '../steps';
import type { DType } from '../types';

export interface SparseSource extends Pick<MatrixSource, 'name' | 'rows' | 'cols' | 'dtype'> {
  kind: 'sparse';
  /** The stored entries, as one column. */
  entries: MatrixSource;
  indices: List;
  indptr: List;
}

const MAX_INDEX = 2 ** 31 - 1;

export function inspectSparse(name: string, matrix: Fields): SparseSource {
  const rows = extent(`${name}.rows`, matrix.rows);
  const cols = extent(`${name}.cols`, matrix.cols);
  const [data, indices, indptr] = ['data', 'indices', 'indptr'].map((field) => {
    const list = matrix[field];
    if (isList(list)) return list;
    throw invalid(`${name}.${field} must be a typed array; got ${describe(list)}`);
  });
  const dtype = dtypeOf(name, matrix);
  const count = indices.length;
  if (Math.max(rows, cols, count) > MAX_INDEX) {
    throw new EigenkitError(
      'TOO_LARGE',
      `${name} is ${rows} × ${cols} with ${count} entries; a sparse matrix has at most ${MAX_INDEX} of each`,
    );
  }
  if (indptr.length !== rows + 1) {
    throw invalid(
      `${name}.indptr must hold ${rows + 1} numbers for ${rows} rows; ${gotLength(indptr)}`,
    );
  }
  if (data.length !== count * partsOf(dtype)) {
    throw invalid(
      `${name}.data must hold ${count * partsOf(dtype)} numbers, for a ${dtype} at each of ` +
        `the ${count} ${name}.indices; ${gotLength(data)}`,
    );
  }
  const entries = inspectMatrix(name, { data, rows: count, cols: 1, dtype });
  entries.label = (row) => `${name}.data[${row * partsOf(dtype)}]`;
  return { kind: 'sparse', name, rows, cols, dtype, entries, indices, indptr };
}

/** Checks each number before it is narrowed, which could wrap or round a bad one into a good one. */
function* readIndices(name: string, list: List, most: number): Steps<Int32Array> {
  if (types.isInt32Array(list)) return list;
  const indices = new Int32Array(allocate(name, 'float32', list.length, 1).buffer);
  for (let at = 0; at < indices.length; at++) {
    const value = list[at];
    const index = typeof value === 'bigint' ? Number(value) : value;
    if (typeof index !== 'number' || !Number.isInteger(index) || index < 0 || index > most) {
      throw invalid(`${name}[${at}] must be an integer from 0 to ${most}; got ${describe(value)}`);
    }
    indices[at] = index;
    if ((at + 1) % ENTRIES_PER_STEP === 0) yield;
  }
  return indices;
}

export function* readSparse(
  source: SparseSource,
  wanted: DType,
): Steps<SparseOperand & { dtype: DType }> {
  const { name, cols, entries } = source;
  const indptr = yield* readIndices(`${name}.indptr`, source.indptr, entries.rows);
  const indices = yield* readIndices(`${name}.indices`, source.indices, cols - 1);
  const { data, dtype } = yield* readEntries(entries, wanted);
  return { kind: 'sparse', dtype, data, indices, indptr };
}
