/** What the dense eigensolvers share: which eigenpairs are wanted, and the result's shape. */
import type { EigenResponse, EighRequest, TridiagonalRequest } from '../../binding';
import { aDevice, deviceUsed, requireCpu, toDevice } from '../device';
import { checkArraySize, viewAs } from '../dtype';
import { EigenkitError } from '../errors';
import type { Exchange } from '../native';
import {
  aBoolean,
  aFunction,
  aSignal,
  integerFrom,
  oneOf,
  rule,
  type Rule,
  type Rules,
} from '../options';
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
  device: aDevice,
};

export const anAccuracy: Rule = oneOf('absolute', 'relative');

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
  accuracy: anAccuracy,
  ...SOLVER_RULES,
};

type Selection = Pick<
  EighRequest,
  'first' | 'count' | 'range' | 'vectors' | 'kernel' | 'threads' | 'device' | 'accuracy'
>;

export function invalidOption(message: string): EigenkitError {
  return new EigenkitError('INVALID_OPTION', message);
}

/** {@link selectAnywhere}, for a solver that has no CUDA form. */
export function select(options: EighTridiagonalOptions, order: number, dtype: DType): Selection {
  requireCpu(options.device);
  return selectAnywhere(options, order, dtype);
}

/** Checks the options against each other and against the problem. */
export function selectAnywhere(
  options: EighTridiagonalOptions,
  order: number,
  dtype: DType,
): Selection {
  const { count = order, which, range, vectors = true, kernel, threads, accuracy } = options;
  const device = toDevice(options.device);
  if (accuracy === 'relative' && device) {
    throw invalidOption("accuracy: 'relative' runs on the CPU only; leave out device");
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
    device,
    accuracy,
  };
}

export function toInfo(response: EigenResponse): SolveInfo<string> {
  const { method, kernel, threads, seconds } = response;
  return { method, kernel, threads, ...deviceUsed(response), seconds: { ...seconds } };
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
