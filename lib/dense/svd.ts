import type { SvdRequest, SvdsRequest } from '../../binding';
import { checkArraySize, isComplex, viewAs } from '../dtype';
import { inspectMatrix, readEntries } from '../input';
import { type Exchange, solveAtOnce, solveInBackground } from '../native';
import { checkOptions, type Exactly, type Rules } from '../options';
import type { Steps } from '../steps';
import type { DType, DTypeOf, Matrix, MatrixInput } from '../types';
import { anAccuracy, select, SOLVER_RULES, toInfo } from './spectrum';
import type { SingularVectors, SvdOptions, SvdResult } from './types';

const RULES: Rules<SvdOptions> = { ...SOLVER_RULES, accuracy: anAccuracy };

/** Refuses `count` pairs of singular vectors that no typed arrays can hold. */
export function checkVectorSizes(
  { dtype, rows, cols }: Pick<Matrix, 'dtype' | 'rows' | 'cols'>,
  count: number,
): void {
  checkArraySize('the singular vectors', dtype, Math.max(rows, cols), count);
}

function* prepare(input: unknown, options: SvdOptions): Steps<SvdRequest> {
  const source = inspectMatrix('a', input);
  const { rows, cols } = source;
  const { vectors, kernel, threads, accuracy } = select(options, 0, source.dtype);
  if (vectors) checkVectorSizes(source, Math.min(rows, cols));
  const a = yield* readEntries(source);
  return { task: 'svd', dtype: a.dtype, rows, order: cols, a, vectors, kernel, threads, accuracy };
}

/** The singular values, between the vectors if there are any. */
export function toTriplets({
  request: { dtype, rows, order },
  response: { u, values, v },
}: Exchange<SvdRequest | SvdsRequest>): Partial<SingularVectors> & { s: Matrix['data'] } {
  const s = viewAs(dtype, values);
  if (u === undefined || v === undefined) return { s };
  const columns = { cols: s.length, dtype, order: 'column-major' as const };
  return {
    u: { data: viewAs(dtype, u), rows, ...columns },
    s,
    v: { data: viewAs(dtype, v), rows: order, ...columns },
  };
}

/** The adjoint of a column-major matrix, in the same storage. */
export function toAdjoint<D extends DType>({ data, rows, cols, dtype }: Matrix<D>): Matrix<D> {
  if (isComplex(dtype)) for (let at = 1; at < data.length; at += 2) data[at] = 0 - data[at];
  return { data, rows: cols, cols: rows, dtype, order: 'row-major' };
}

function toResult(exchange: Exchange<SvdRequest>): object {
  return { ...toTriplets(exchange), info: toInfo({ ...exchange.response, method: 'direct' }) };
}

/**
 * The thin singular value decomposition A = U diag(s) Vᴴ of a dense m × n matrix.
 *
 * The min(m, n) values descend, and each is accurate to a small multiple of ε s[0], or with
 * `accuracy: 'relative'` of ε times itself if only the rows or columns are badly scaled. The columns of
 * `u` and `v` are orthonormal; the largest entry of each column of `v` is real and positive. The
 * work takes O(m n min(m, n)) time and runs off the event loop.
 *
 * @example
 * const { u, s, v } = await svd([[1, 2], [2, 4]]); // s: 5, 0
 */
export async function svd<A extends MatrixInput, const Options extends SvdOptions = object>(
  a: A,
  options?: Exactly<Options, SvdOptions>,
): Promise<SvdResult<DTypeOf<A>, Options>> {
  const checked = checkOptions<SvdOptions>('svd', options, RULES);
  return toResult(await solveInBackground(prepare(a, checked), checked)) as never;
}

/** {@link svd}, blocking the calling thread. */
export function svdSync<A extends MatrixInput, const Options extends SvdOptions = object>(
  a: A,
  options?: Exactly<Options, SvdOptions>,
): SvdResult<DTypeOf<A>, Options> {
  const checked = checkOptions<SvdOptions>('svdSync', options, RULES);
  return toResult(solveAtOnce(prepare(a, checked), checked)) as never;
}
