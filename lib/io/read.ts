import { DTYPES } from '../dtype';
import { aBoolean, aSignal, checkOptions, integerFrom, oneOf, rule, type Rules } from '../options';
import type { DType, Matrix } from '../types';
import { readTable } from './csv/read';
import { checkOptionsApply, checkPath, formatNamedBy, FORMATS } from './formats';
import { BANNER } from './mtx/header';
import { readMatrixMarket } from './mtx/read';
import { NPY_MAGIC } from './npy/header';
import { readNpy } from './npy/read';
import { type ByteSource, withSource } from './source';
import { peekText } from './text';
import type { MatrixFormat, ReadMatrixOptions } from './types';

const RULES: Rules<ReadMatrixOptions> = {
  format: oneOf(...FORMATS),
  dtype: oneOf(...DTYPES),
  signal: aSignal,
  maxBytes: integerFrom(0),
  maxUnzippedBytes: integerFrom(0),
  decimal: oneOf('.', ','),
  delimiter: rule(
    'one character that is no letter, digit, sign, point, quote or line end',
    (value) => typeof value === 'string' && /^[^\p{L}\d+\-."\r\n]$/u.test(value),
  ),
  skipLines: integerFrom(0),
  rowLabels: aBoolean,
};

const READERS = { mtx: readMatrixMarket, npy: readNpy, csv: readTable, tsv: readTable };

async function detectFormat(source: ByteSource): Promise<MatrixFormat> {
  if (await source.startsWith(NPY_MAGIC)) return 'npy';
  if (BANNER.test(await peekText(source))) return 'mtx';
  return formatNamedBy(source.path) ?? 'csv';
}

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
export async function readMatrix<D extends DType = DType>(
  path: string | URL,
  options?: ReadMatrixOptions<D>,
): Promise<Matrix<D>> {
  const name = checkPath(path);
  const checked = checkOptions<ReadMatrixOptions>('readMatrix', options, RULES);
  return withSource(name, checked, async (source) => {
    const format = checked.format ?? (await detectFormat(source));
    checkOptionsApply(name, format, checked);
    return (await READERS[format](source, checked)) as Matrix<D>;
  });
}
