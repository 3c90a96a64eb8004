import { EigenkitError } from '../errors';
import { inspectMatrix, readEntries, type StridedMatrix } from '../input';
import { aSignal, checkOptions, oneOf, type Rules } from '../options';
import { runInSlices } from '../steps';
import type { MatrixInput } from '../types';
import { type PendingFile, writeAtomically } from './atomic';
import { encodeTable } from './csv/write';
import { checkOptionsApply, checkPath, formatNamedBy, FORMATS } from './formats';
import { FIELDS, LAYOUTS, SYMMETRIES } from './mtx/header';
import { encodeMatrixMarket } from './mtx/write';
import { encodeNpy } from './npy/write';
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
): Generator<Uint8Array> {
  const { length } = matrix.data;
  if (format === 'npy') yield* encodeNpy(matrix);
  else if (format === 'mtx') yield* inChunks(encodeMatrixMarket(matrix, options));
  else yield* inChunks(encodeTable(matrix, format === 'csv' ? ',' : '\t'));
  if (matrix.data.length < length) {
    const message = 'the buffer of matrix was transferred or shrunk while it was being written';
    throw new EigenkitError('INVALID_ARGUMENT', message);
  }
}

/** The file that holds `matrix`. Its entries are encoded as its chunks are taken. */
export async function prepareFile(
  path: string,
  matrix: MatrixInput,
  options: WriteMatrixOptions,
): Promise<PendingFile> {
  const format = options.format ?? formatNamedBy(path);
  if (format === undefined) {
    const extensions = FORMATS.map((known) => `.${known}`).join(', ');
    const message = `${path} names no format; end it in one of ${extensions}, or pass format`;
    throw new EigenkitError('INVALID_ARGUMENT', message);
  }
  checkOptionsApply(path, format, options);
  const entries = await runInSlices(readEntries(inspectMatrix('matrix', matrix)), options.signal);
  return { path, chunks: encode(entries, format, options) };
}

/**
 * Writes a matrix as Matrix Market, .npy, CSV or TSV, gzipped if `path` ends in `.gz`.
 *
 * Every value reads back exactly. The file appears whole or not at all, replacing any that was
 * there. Leave the matrix unchanged until the promise settles.
 *
 * @example
 * await writeMatrix('a.mtx', [[2, 1], [1, 2]], { layout: 'coordinate', symmetry: 'symmetric' });
 */
export async function writeMatrix(
  path: string | URL,
  matrix: MatrixInput,
  options?: WriteMatrixOptions,
): Promise<void> {
  const name = checkPath(path);
  const checked = checkOptions<WriteMatrixOptions>('writeMatrix', options, RULES);
  await writeAtomically([await prepareFile(name, matrix, checked)], checked.signal);
}
