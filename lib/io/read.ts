import { DTYPES } from '../dtype';
import { aBoolean, checkOptions, oneOf, type Rules } from '../options';
import { runInSlices } from '../steps';
import type { DType, Matrix, SparseMatrix } from '../types';
import { readTable } from './csv/read';
import { checkOptionsApply, checkPath, formatNamedBy, FORMATS } from './formats';
import { BANNER } from './mtx/header';
import { readMatrixMarket, type SparseChoice } from './mtx/read';
import { NPY_MAGIC } from './npy/header';
import { readNpy } from './npy/read';
import { FILE_RULES } from './rules';
import { type ByteSource, withSource } from './source';
import { toSparse } from './sparse/convert';
import { peekText } from './text';
import type { MatrixFormat, ReadMatrixOptions } from './types';

type Options<D extends DType = DType> = ReadMatrixOptions<D, boolean>;

const RULES: Rules<Options> = {
  format: oneOf(...FORMATS),
  dtype: oneOf(...DTYPES),
  sparse: aBoolean,
  ...FILE_RULES,
};

const READERS = { mtx: readMatrixMarket, npy: readNpy, csv: readTable, tsv: readTable };

async function detectFormat(source: ByteSource): Promise<MatrixFormat> {
  if (await source.startsWith(NPY_MAGIC)) return 'npy';
  if (BANNER.test(await peekText(source))) return 'mtx';
  return formatNamedBy(source.path) ?? 'csv';
}

/** Reads a file into a dense matrix, unless it lists coordinates and `staysSparse` says so. */
export async function readEither(
  path: string | URL,
  options: Options | undefined,
  staysSparse: SparseChoice,
): Promise<Matrix | SparseMatrix> {
  const name = checkPath(path);
  const { sparse, ...checked } = checkOptions<Options>('readMatrix', options, RULES);
  const matrix = await withSource(name, checked, async (source) => {
    const format = checked.format ?? (await detectFormat(source));
    checkOptionsApply(name, format, checked);
    return READERS[format](source, checked, (header) => sparse ?? staysSparse(header));
  });
  if (!sparse || 'indptr' in matrix) return matrix;
  return runInSlices(toSparse({ path: name }, matrix, checked.maxBytes), checked.signal);
}

/**
 * Reads the nonzero entries of a Matrix Market, .npy, CSV or TSV file into compressed rows, each
 * sorted by column. A Matrix Market file of coordinates is never held as a dense matrix.
 *
 * @example
 * const { data, indices, indptr } = await readMatrix('stiffness.mtx.gz', { sparse: true });
 */
export function readMatrix<D extends DType = DType>(
  path: string | URL,
  options: ReadMatrixOptions<D, true> & { sparse: true },
): Promise<SparseMatrix<D>>;
/**
 * Reads a dense matrix from a Matrix Market, .npy, CSV or TSV file, gzipped or not.
 *
 * The result keeps the `order` of the file. The file is streamed, and the event loop keeps turning.
 * A file that can be understood in two ways fails with `INVALID_FILE` and a message that names the
 * line and the option that settles it.
 *
 * @example
 * const a = await readMatrix('stiffness.mtx.gz', { dtype: 'float32' });
 */
export function readMatrix<D extends DType = DType>(
  path: string | URL,
  options?: ReadMatrixOptions<D>,
): Promise<Matrix<D>>;
/** Reads a dense matrix or a sparse one, as `sparse` turns out. */
export function readMatrix<D extends DType = DType>(
  path: string | URL,
  options?: ReadMatrixOptions<D, boolean>,
): Promise<Matrix<D> | SparseMatrix<D>>;
export function readMatrix(path: string | URL, options?: Options): Promise<Matrix | SparseMatrix> {
  return readEither(path, options, () => false);
}
