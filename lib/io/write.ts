import { EigenkitError } from '../errors';
import {
  type Fields,
  formOf,
  inspectMatrix,
  type List,
  readEntries,
  type StridedMatrix,
} from '../input';
import { inspectSparse } from '../iterative/sparse';
import { aSignal, checkOptions, oneOf, type Rules } from '../options';
import { runInSlices, type Steps } from '../steps';
import type { MatrixInput, SparseMatrixInput } from '../types';
import { type PendingFile, writeAtomically } from './atomic';
import { encodeTable } from './csv/write';
import { checkOptionsApply, checkPath, formatNamedBy, FORMATS } from './formats';
import { FIELDS, LAYOUTS, SYMMETRIES } from './mtx/header';
import { encodeMatrixMarket } from './mtx/write';
import { encodeNpy } from './npy/write';
import { toCanonical } from './sparse/canonical';
import { toDense } from './sparse/convert';
import { inChunks } from './text';
import type { MatrixFormat, WriteMatrixOptions } from './types';

const RULES: Rules<WriteMatrixOptions> = {
  format: oneOf(...FORMATS),
  signal: aSignal,
  layout: oneOf(...LAYOUTS),
  field: oneOf(...FIELDS),
  symmetry: oneOf(...SYMMETRIES),
};

function* encode(
  matrix: StridedMatrix,
  format: MatrixFormat,
  options: WriteMatrixOptions,
): Iterable<Uint8Array> {
  const { length } = matrix.data;
  if (format === 'npy') yield* encodeNpy(matrix);
  else if (format === 'mtx') yield* inChunks(encodeMatrixMarket(matrix, options));
  else yield* inChunks(encodeTable(matrix, format === 'csv' ? ',' : '\t'));
  if (matrix.data.length < length) {
    const message = 'the buffer of matrix was transferred or shrunk while it was being written';
    throw new EigenkitError('INVALID_ARGUMENT', message);
  }
}

/** A flat list is a column, unless a symmetry says that it is the square that `eigh` takes it for. */
function shaped(input: unknown, { symmetry = 'general' }: WriteMatrixOptions): unknown {
  if (formOf(input) !== 'bare' || symmetry !== 'general') return input;
  const { length } = input as List;
  // An empty typed array may have been transferred, which `inspectMatrix` says.
  return length > 0 ? { data: input, rows: length, cols: 1 } : input;
}

function* prepareChunks(
  path: string,
  input: unknown,
  format: MatrixFormat,
  options: WriteMatrixOptions,
): Steps<PendingFile['chunks']> {
  if (formOf(input) !== 'sparse') {
    return encode(
      yield* readEntries(inspectMatrix('matrix', shaped(input, options))),
      format,
      options,
    );
  }
  const sparse = yield* toCanonical({ path }, inspectSparse('matrix', input as Fields));
  const listsCoordinates = format === 'mtx' && options.layout !== 'array';
  if (listsCoordinates) return inChunks(encodeMatrixMarket(sparse, options));
  return yield* prepareChunks(path, yield* toDense({ path }, sparse), format, options);
}

/** The file that holds `matrix`. Its entries are encoded as its chunks are taken. */
export async function prepareFile(
  path: string,
  matrix: MatrixInput | SparseMatrixInput,
  options: WriteMatrixOptions,
): Promise<PendingFile> {
  const format = options.format ?? formatNamedBy(path);
  if (format === undefined) {
    const extensions = FORMATS.map((known) => `.${known}`).join(', ');
    const message = `${path} names no format; end it in one of ${extensions}, or pass format`;
    throw new EigenkitError('INVALID_ARGUMENT', message);
  }
  checkOptionsApply(path, format, options);
  const chunks = await runInSlices(prepareChunks(path, matrix, format, options), options.signal);
  return { path, chunks };
}

/**
 * Writes a dense or sparse matrix as Matrix Market, .npy, CSV or TSV, gzipped if `path` ends in
 * `.gz`. Only Matrix Market's coordinates, the default for a sparse matrix, leave the zeros out.
 *
 * A flat list, such as the `values` of a solve, is written as one column.
 *
 * Every value reads back exactly. The file appears whole or not at all, replacing any that was
 * there. Leave the matrix unchanged until the promise settles.
 *
 * @example
 * await writeMatrix('a.mtx', [[2, 1], [1, 2]], { layout: 'coordinate', symmetry: 'symmetric' });
 */
export async function writeMatrix(
  path: string | URL,
  matrix: MatrixInput | SparseMatrixInput,
  options?: WriteMatrixOptions,
): Promise<void> {
  const name = checkPath(path);
  const checked = checkOptions<WriteMatrixOptions>('writeMatrix', options, RULES);
  await writeAtomically([await prepareFile(name, matrix, checked)], checked.signal);
}
