import type { BatchRequest } from '../../binding';
import { partsOf, viewAs } from '../dtype';
import { describe } from '../errors';
import { extent, inspectMatrix, invalid, isList, readEntries } from '../input';
import { type Exchange, solveAtOnce, solveInBackground } from '../native';
import { checkOptions, type Exactly, oneOf, type Rules } from '../options';
import type { Steps } from '../steps';
import type { DTypeOf, MatrixBatch, MatrixBatchInput } from '../types';
import { select, SOLVER_RULES, toInfo } from './spectrum';
import type { EighBatchOptions, EighBatchResult } from './types';

const RULES: Rules<EighBatchOptions> = { ...SOLVER_RULES, triangle: oneOf('upper', 'lower') };

function* prepare(input: unknown, options: EighBatchOptions): Steps<BatchRequest> {
  const { data, count, size, dtype, order = 'row-major' } = (input ?? {}) as MatrixBatchInput;
  if (!isList(data)) {
    throw invalid(`batch must be { data, count, size } with a typed array; got ${describe(input)}`);
  }
  if (order !== 'row-major' && order !== 'column-major') {
    throw invalid(`batch.order must be 'row-major' or 'column-major'; got ${describe(order)}`);
  }
  const length =
    extent('batch.count', count) * extent('batch.size', size) ** 2 * partsOf(dtype ?? 'float64');
  if (data.length !== length) {
    throw invalid(
      `batch.data must hold ${length} numbers for ${count} matrices of size ${size}; got ${data.length}`,
    );
  }
  // To be converted, the batch is one matrix with a row for each of its own.
  const source = inspectMatrix('batch', { data, rows: count, cols: size * size, dtype });
  const { vectors, kernel, threads } = select(options, size, source.dtype);
  const entries = yield* readEntries(source);
  return {
    task: 'batch',
    dtype: entries.dtype,
    order: size,
    data: entries.data,
    count,
    isRowMajor: order === 'row-major',
    triangle: options.triangle,
    vectors,
    kernel,
    threads,
  };
}

function toResult({ request, response }: Exchange<BatchRequest>): object {
  const { dtype, count, order: size } = request;
  const values = viewAs(dtype, response.values);
  const info = toInfo(response);
  if (response.vectors === undefined) return { values, info };
  const data = viewAs(dtype, response.vectors);
  const vectors: MatrixBatch = { data, count, size, dtype, order: 'column-major' };
  return { values, vectors, info };
}

/**
 * Solves `count` real symmetric or complex Hermitian matrices of one `size`, stored back to back.
 *
 * The results lie back to back too, each as `eigh` would give it. If a matrix is bad, the call fails
 * and the error's `index` is that of the first such matrix.
 *
 * @example
 * const data = Float64Array.of(2, 1, 1, 2, 5, 0, 0, 4);
 * const { values } = await eighBatch({ data, count: 2, size: 2 }); // values: 1, 3, 4, 5
 */
export async function eighBatch<
  Batch extends MatrixBatchInput,
  const Options extends EighBatchOptions = object,
>(
  batch: Batch,
  options?: Exactly<Options, EighBatchOptions>,
): Promise<EighBatchResult<DTypeOf<Batch>, Options>> {
  const checked = checkOptions<EighBatchOptions>('eighBatch', options, RULES);
  return toResult(await solveInBackground(prepare(batch, checked), checked)) as never;
}

/** {@link eighBatch}, blocking the calling thread. */
export function eighBatchSync<
  Batch extends MatrixBatchInput,
  const Options extends EighBatchOptions = object,
>(
  batch: Batch,
  options?: Exactly<Options, EighBatchOptions>,
): EighBatchResult<DTypeOf<Batch>, Options> {
  const checked = checkOptions<EighBatchOptions>('eighBatchSync', options, RULES);
  return toResult(solveAtOnce(prepare(batch, checked), checked)) as never;
}
