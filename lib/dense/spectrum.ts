/** What `eigh` and `eighTridiagonal` share: which eigenpairs are wanted, and the result's shape. */
import type { EigenResponse, Request } from '../../binding';
import { checkArraySize, viewAs } from '../dtype';
import { EigenkitError } from '../errors';
import { aBoolean, aFunction, aSignal, integerFrom, oneOf, rule, type Rules } from '../options';
import type { DType } from '../types';
import type { EigenpairResult, EigenvalueResult, EighTridiagonalOptions } from './types';

export const SPECTRUM_RULES: Rules<EighTridiagonalOptions> = {
  count: integerFrom(1),
  which: oneOf('smallest', 'largest'),
  range: rule(
    '[low, high] with low ≤ high',
    (value) =>
      Array.isArray(value) &&
      value.length === 2 &&
      value.every((end) => typeof end === 'number') &&
      value[0] <= value[1],
  ),
  vectors: aBoolean,
  kernel: oneOf('auto', 'portable', 'avx2', 'avx512', 'neon'),
  threads: integerFrom(1),
  signal: aSignal,
  onProgress: aFunction,
  seed: integerFrom(0),
  device: oneOf('cpu', 'cuda'),
};

type Selection = Pick<Request, 'first' | 'count' | 'range' | 'vectors' | 'kernel' | 'threads'>;

export function invalidOption(message: string): EigenkitError {
  return new EigenkitError('INVALID_OPTION', message);
}

/** Checks the options against each other and against the problem. */
export function select(options: EighTridiagonalOptions, order: number, dtype: DType): Selection {
  const { count = order, which, range, vectors = true, kernel, threads } = options;
  if (options.device === 'cuda') {
    throw new EigenkitError('UNAVAILABLE', "this build has no CUDA back end; use device: 'cpu'");
  }
  if (count > order) {
    throw invalidOption(
      `count must be an integer from 1 to ${order} (the matrix order); got ${count}`,
    );
  }
  if (range !== undefined && options.count !== undefined) {
    throw invalidOption('count and range both choose the eigenvalues; give one of them');
  }
  if (which !== undefined && options.count === undefined) {
    throw invalidOption(`which: '${which}' needs a count, the number of eigenvalues to return`);
  }
  if (vectors && range === undefined) checkArraySize('the eigenvectors', dtype, order, count);
  return {
    first: which === 'largest' ? order - count : 0,
    count,
    range: range && [range[0], range[1]],
    vectors,
    kernel: kernel === 'auto' ? undefined : kernel,
    threads,
  };
}

export function toResult(
  response: EigenResponse,
): EigenvalueResult<DType, string> | EigenpairResult<DType, string> {
  const { dtype, order, method, kernel, threads, seconds } = response;
  const values = viewAs(dtype, response.values);
  const info = { method, kernel, threads, seconds: { ...seconds } };
  if (response.vectors === undefined) return { values, info };
  const data = viewAs(dtype, response.vectors);
  const vectors = { data, rows: order, cols: values.length, dtype, order: 'column-major' as const };
  return { values, vectors, info };
}
