/** What the dense eigensolvers share: which eigenpairs are wanted, and the result's shape. */
import type { EigenResponse, EighRequest, TridiagonalRequest } from '../../binding';
import { checkArraySize, viewAs } from '../dtype';
import { EigenkitError } from '../errors';
import type { Exchange } from '../native';
import { aBoolean, aFunction, aSignal, integerFrom, oneOf, rule, type Rules } from '../options';
import type { DType } from '../types';
import type {
  EigenOptions,
  EigenpairResult,
  EigenvalueResult,
  EighTridiagonalOptions,
  SolveInfo,
} from './types';

export const SOLVER_RULES: Rules<EigenOptions> = {
  vectors: aBoolean,
  kernel: oneOf('auto', 'portable', 'avx2', 'avx512', 'neon'),
  threads: integerFrom(1),
  signal: aSignal,
  onProgress: aFunction,
  seed: integerFrom(0),
  device: oneOf('cpu', 'cuda'),
};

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
  ...SOLVER_RULES,
};

type Selection = Pick<EighRequest, 'first' | 'count' | 'range' | 'vectors' | 'kernel' | 'threads'>;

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

export function toInfo({ method, kernel, threads, seconds }: EigenResponse): SolveInfo<string> {
  return { method, kernel, threads, seconds: { ...seconds } };
}

export function toResult({
  request: { dtype, order },
  response,
}: Exchange<EighRequest | TridiagonalRequest>):
  EigenvalueResult<DType, string> | EigenpairResult<DType, string> {
  const values = viewAs(dtype, response.values);
  const info = toInfo(response);
  if (response.vectors === undefined) return { values, info };
  const data = viewAs(dtype, response.vectors);
  const vectors = { data, rows: order, cols: values.length, dtype, order: 'column-major' as const };
  return { values, vectors, info };
}
