/** Turns every accepted form of a matrix into one strided view, copying only where it must. */
import { types } from 'node:util';
import { allocate, DTYPES, isSingle, partsOf } from './dtype';
import { describe, EigenkitError } from './errors';
import type { StackFormat } from './io/stack/types';
import type { Steps } from './steps';
import type { Complex, DType } from './types';

/** Entry (i, j) is scalar number `offset + i * rowStride + j * colStride` of `data`. */
export interface StridedMatrix {
  data: Float32Array | Float64Array;
  rows: number;
  cols: number;
  dtype: DType;
  offset: number;
  rowStride: number;
  colStride: number;
}

/** A matrix whose shape is checked and whose entries have not been read yet. */
export interface MatrixSource {
  name: string;
  rows: number;
  cols: number;
  /** Entries found to be complex while reading widen this. */
  dtype: DType;
  entry(row: number, col: number): unknown;
  /** Present if the entries can be read in place. */
  strided?: StridedMatrix;
  /** Present if the entries lie in one list, of whatever type. */
  stored?: Pick<StridedMatrix, 'offset' | 'rowStride' | 'colStride'> & { data: List };
  /** What messages call an entry, if not `name[row][col]`. */
  label?(row: number, col: number): string;
}

export type Fields = Record<string, unknown>;
export type List = ArrayLike<unknown>;

/** Entries converted between two yields. */
export const ENTRIES_PER_STEP = 1 << 14;

export function invalid(message: string): EigenkitError {
  return new EigenkitError('INVALID_ARGUMENT', message);
}

export function isList(value: unknown): value is List {
  return Array.isArray(value) || types.isTypedArray(value);
}

/** Like `Array.from`, which throws for a typed array whose buffer was transferred or shrunk. */
export function itemsOf(list: List): unknown[] {
  return Array.from({ length: list.length }, (_, at) => list[at]);
}

function isComplexEntry(value: unknown): value is Complex {
  const entry = value as Partial<Complex> | null | undefined;
  return typeof entry?.re === 'number' && typeof entry.im === 'number';
}

function realTypeOf(data: unknown): DType {
  return types.isFloat32Array(data) ? 'float32' : 'float64';
}

export function holds(data: unknown, dtype: DType): data is Float32Array | Float64Array {
  return isSingle(dtype) ? types.isFloat32Array(data) : types.isFloat64Array(data);
}

/** How many numbers a column-major matrix spans, if its columns are `stride` scalars apart. */
export function spanOf(dtype: DType, rows: number, cols: number, stride: number): number {
  return rows * cols === 0 ? 0 : ((cols - 1) * stride + rows) * partsOf(dtype);
}

/** Whether `data` still has `count` numbers. Optimized code in Node 20 may see a stale `length`. */
export function reaches(data: Float32Array | Float64Array, count: number): boolean {
  return count === 0 || count - 1 in data;
}

export function extent(name: string, value: unknown): number {
  if (Number.isSafeInteger(value) && (value as number) >= 0) return value as number;
  throw invalid(`${name} must be an integer from 0 up; got ${describe(value)}`);
}

/** The offset or a stride of an ndarray. */
export function stride(name: string, value: unknown): number {
  const step = typeof value === 'bigint' ? Number(value) : value;
  if (Number.isSafeInteger(step)) return step as number;
  throw invalid(`the offset and strides of ${name} must be integers; got ${describe(value)}`);
}

/** The `dtype` of `matrix`, by default the real type of its `data`. */
export function dtypeOf(name: string, matrix: Fields): DType {
  const { dtype: named = realTypeOf(matrix.data) } = matrix;
  const dtype = DTYPES.find((known) => known === named);
  if (dtype !== undefined) return dtype;
  throw invalid(`${name}.dtype must be one of ${DTYPES.join(', ')}; got ${describe(named)}`);
}

/** The end of a message about the length of `list`. */
export function gotLength({ length }: List): string {
  return `got ${length}${length === 0 ? ' (was its buffer transferred?)' : ''}`;
}

function fromStrides(name: string, data: List, layout: Omit<StridedMatrix, 'data'>): MatrixSource {
  const { rows, cols, dtype, offset, rowStride, colStride } = layout;
  const at = (row: number, col: number): number => offset + row * rowStride + col * colStride;
  const entry: MatrixSource['entry'] =
    partsOf(dtype) === 1
      ? (row, col) => data[at(row, col)]
      : (row, col) => ({ re: data[2 * at(row, col)], im: data[2 * at(row, col) + 1] });
  const strided = holds(data, dtype)
    ? { data, rows, cols, dtype, offset, rowStride, colStride }
    : undefined;
  return {
    name,
    rows,
    cols,
    dtype,
    entry,
    strided,
    stored: { data, offset, rowStride, colStride },
  };
}

/** A stack that `readStack` has read is dense, and its `format` is that of its file. */
const DENSE_FORMATS: readonly unknown[] = Object.keys({
  dense: 0,
  npy: 0,
  csv: 0,
  tsv: 0,
  hdf5: 0,
  edf: 0,
} satisfies Record<'dense' | StackFormat, 0>);
/** What sparse layouts call their lists: of where each line starts, and of where each entry lies. */
const LINE_STARTS = /^(indptr|offsets|(row|col|column)_?(ptr|pointer|start|offset)s?)$/i;
const ENTRY_PLACES =
  /^([ij]|[ij]a|indices|coords|(row|col|column)_?(ind|index|indices|idx|id)?s?)$/i;

/** The `data` of a sparse matrix may happen to be as long as that of a dense one. */
function requireDenseLayout(name: string, matrix: Fields): void {
  const { format, data, dtype } = matrix;
  const refuse = (found: string): never => {
    throw invalid(
      `${name} has ${found}, which is no layout that eigenkit reads; give a dense matrix as ` +
        "{ data, rows, cols } or, where sparse ones are taken, { format: 'csr', rows, cols, data, indices, indptr }",
    );
  };
  if (typeof format !== 'function' && !DENSE_FORMATS.includes(format ?? 'dense')) {
    refuse(`the format ${describe(format)}`);
  }
  for (const field in matrix) {
    const list = matrix[field];
    if (list === data || !isList(list) || !isList(data)) continue;
    const parts = String(dtype).startsWith('complex') ? 2 : 1;
    const placesEach = ENTRY_PLACES.test(field) && list.length * parts === data.length;
    if (placesEach || LINE_STARTS.test(field)) refuse(`the list ${field} of a sparse format`);
  }
}

function fromFlat(name: string, matrix: Fields): MatrixSource {
  requireDenseLayout(name, matrix);
  const { data, order = 'row-major' } = matrix;
  if (!isList(data)) throw invalid(`${name}.data must be a typed array; got ${describe(data)}`);
  const rows = extent(`${name}.rows`, matrix.rows);
  const cols = extent(`${name}.cols`, matrix.cols);
  const dtype = dtypeOf(name, matrix);
  if (order !== 'row-major' && order !== 'column-major') {
    throw invalid(`${name}.order must be 'row-major' or 'column-major'; got ${describe(order)}`);
  }
  if ((types.isFloat32Array(data) || types.isFloat64Array(data)) && !holds(data, dtype)) {
    const wanted = isSingle(dtype) ? 'Float32Array' : 'Float64Array';
    throw invalid(`${name}.data must be a ${wanted} for dtype ${dtype}; got ${describe(data)}`);
  }
  const length = rows * cols * partsOf(dtype);
  if (data.length !== length) {
    throw invalid(
      `${name}.data must hold ${length} numbers for ${rows} × ${cols} ${dtype}; ${gotLength(data)}`,
    );
  }
  const [rowStride, colStride] = order === 'row-major' ? [cols, 1] : [1, rows];
  return fromStrides(name, data, { rows, cols, dtype, offset: 0, rowStride, colStride });
}

function fromBare(name: string, data: List): MatrixSource {
  const order = Math.sqrt(data.length);
  if (!Number.isInteger(order)) {
    throw invalid(
      `${name} is a flat array of ${data.length} numbers, which fill no square matrix; ` +
        'pass { data, rows, cols }',
    );
  }
  if (types.isTypedArray(data) && data.length === 0) {
    throw invalid(`${name} is an empty typed array (was its buffer transferred?)`);
  }
  return fromFlat(name, { data, rows: order, cols: order });
}

function fromRows(name: string, rows: readonly unknown[]): MatrixSource {
  const cols = (rows[0] as List).length;
  const lists = Array.from(rows, (row, index) => {
    if (isList(row) && row.length === cols) return row;
    throw invalid(
      `row ${index} of ${name} must have ${cols} entries like row 0; got ${describe(row)}`,
    );
  });
  return { name, rows: lists.length, cols, dtype: 'float64', entry: (row, col) => lists[row][col] };
}

/** stdlib wraps complex storage in a class of its own; this is the interleaved array beneath. */
function interleaved(data: unknown, dtype: DType): List | undefined {
  const { buffer, byteOffset, length } = data as Float64Array;
  if (!types.isAnyArrayBuffer(buffer)) return undefined;
  return isSingle(dtype)
    ? new Float32Array(buffer as ArrayBuffer, byteOffset, 2 * length)
    : new Float64Array(buffer as ArrayBuffer, byteOffset, 2 * length);
}

function fromNdarray(name: string, array: Fields, get: MatrixSource['entry']): MatrixSource {
  const shape = array.shape as List;
  if (shape.length !== 2) throw invalid(`${name} must have 2 dimensions; got ${shape.length}`);
  const rows = extent(`${name}.shape[0]`, shape[0]);
  const cols = extent(`${name}.shape[1]`, shape[1]);
  const dtype = DTYPES.find((known) => known === String(array.dtype)) ?? realTypeOf(array.data);
  const data = partsOf(dtype) === 2 ? interleaved(array.data, dtype) : array.data;
  const strides = array.strides ?? array.stride;
  if (!isList(strides) || !isList(data)) return { name, rows, cols, dtype, entry: get };
  const [offset, rowStride, colStride] = [array.offset ?? 0, strides[0], strides[1]].map((step) =>
    stride(name, step),
  );
  return fromStrides(name, data, { rows, cols, dtype, offset, rowStride, colStride });
}

export const DENSE_FORMS = '{ data, rows, cols }, an array of rows, an ml-matrix or an ndarray';

/** Which form `input` has, if any. Nothing else about it is checked. */
export function formOf(
  input: unknown,
): 'rows' | 'bare' | 'ndarray' | 'ml-matrix' | 'operator' | 'sparse' | 'flat' | undefined {
  if (isList(input)) return Array.isArray(input) && isList(input[0]) ? 'rows' : 'bare';
  if (typeof input !== 'object' || input === null) return undefined;
  const fields = input as Fields;
  // These come first because an ml-matrix has an `apply` of its own.
  if (typeof fields.get === 'function') {
    if (isList(fields.shape)) return 'ndarray';
    if ('columns' in fields) return 'ml-matrix';
  }
  if (typeof fields.apply === 'function') return 'operator';
  if (fields.format === 'csr') return 'sparse';
  return 'data' in fields ? 'flat' : undefined;
}

/** Recognises the form of `input` and checks its shape. `name` is what messages call it. */
export function inspectMatrix(name: string, input: unknown): MatrixSource {
  const form = formOf(input);
  if (form === undefined) {
    throw invalid(`${name} must be a matrix: ${DENSE_FORMS}; got ${describe(input)}`);
  }
  if (form === 'rows') return fromRows(name, input as unknown[]);
  if (form === 'bare') return fromBare(name, input as List);
  const fields = input as Fields;
  if (form === 'ndarray' || form === 'ml-matrix') {
    const get = (fields.get as MatrixSource['entry']).bind(input);
    if (form === 'ndarray') return fromNdarray(name, fields, get);
    const rows = extent(`${name}.rows`, fields.rows);
    const cols = extent(`${name}.columns`, fields.columns);
    return { name, rows, cols, dtype: 'float64', entry: get };
  }
  // A dense matrix may have a method called `apply`.
  if (fields.format !== 'csr' && 'data' in fields) return fromFlat(name, fields);
  const got = form === 'sparse' ? 'a sparse one' : 'an operator';
  throw invalid(`${name} must be a dense matrix; got ${got}, which eigsh and svds take`);
}

/** The entries of `source` in place if they are stored as `dtype`, or else a row-major copy. */
export function* readEntries(source: MatrixSource, dtype = source.dtype): Steps<StridedMatrix> {
  if (source.strided?.dtype === dtype) return source.strided;
  const { name, rows, cols } = source;
  const data = allocate(name, dtype, rows, cols);
  for (let start = 0; start < rows * cols; start += ENTRIES_PER_STEP) {
    if (start > 0) yield;
    const end = Math.min(start + ENTRIES_PER_STEP, rows * cols);
    if (!copyEntries(source, data, partsOf(dtype), start, end)) {
      return yield* readEntries(source, isSingle(dtype) ? 'complex64' : 'complex128');
    }
  }
  return { data, rows, cols, dtype, offset: 0, rowStride: cols, colStride: 1 };
}

/** Copies entries `start` to `end` in row-major order; false if one is complex and `data` is not. */
function copyEntries(
  source: MatrixSource,
  data: Float32Array | Float64Array,
  parts: number,
  start: number,
  end: number,
): boolean {
  for (let index = start; index < end; index++) {
    const row = Math.floor(index / source.cols);
    const col = index - row * source.cols;
    const value = source.entry(row, col);
    if (typeof value === 'number' || typeof value === 'bigint') {
      data[index * parts] = Number(value);
    } else if (!isComplexEntry(value)) {
      const label = source.label?.(row, col) ?? `${source.name}[${row}][${col}]`;
      throw invalid(`${label} must be a number or { re, im }; got ${describe(value)}`);
    } else if (parts === 1) {
      return false;
    } else {
      data[2 * index] = value.re;
      data[2 * index + 1] = value.im;
    }
  }
  return true;
}
