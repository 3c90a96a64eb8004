/** The options that `eigsh` and `svds` share, checked against each other and against the problem. */
import type { SvdsRequest } from '../../binding';
import { invalidOption, select, SOLVER_RULES } from '../dense/spectrum';
import { invalid } from '../input';
import { aNumber, checkedLater, integerFrom, type Rules } from '../options';
import type { OperandSource } from './operand';
import type { IterativeOptions } from './types';

const DEFAULT_COUNT = 6;
const MAX_ITERATIONS = 2 ** 31 - 1;

export const ITERATIVE_RULES: Rules<IterativeOptions> = {
  count: integerFrom(1),
  tol: aNumber('a number above 0 and below 1', (tol) => tol > 0 && tol < 1),
  start: checkedLater,
  maxIterations: integerFrom(1, MAX_ITERATIONS),
  basisSize: integerFrom(1),
  ...SOLVER_RULES,
};

type Settings = Pick<
  SvdsRequest,
  'count' | 'tol' | 'maxIterations' | 'basisSize' | 'vectors' | 'kernel' | 'threads' | 'seed'
>;

/** How many eigenvalues or singular values `a` has, which must be some. */
export function valuesOf({ name, rows, cols }: OperandSource): number {
  if (rows > 0 && cols > 0) return Math.min(rows, cols);
  throw invalid(`${name} must have at least one row and one column; got ${rows} × ${cols}`);
}

/** The fields of a request that follow from `options`. `only` are those that need an iteration. */
export function toSettings<Options extends IterativeOptions & { method?: string }>(
  options: Options,
  a: OperandSource,
  only: readonly (keyof Options & string)[] = [],
): Settings {
  const most = valuesOf(a);
  const { count = Math.min(DEFAULT_COUNT, most), tol, maxIterations, basisSize, seed } = options;
  const { vectors, kernel, threads } = select(
    { ...options, count: undefined, which: undefined },
    0,
    a.dtype,
  );
  if (count > most) {
    throw invalidOption(
      `count must be an integer from 1 to ${most} for a ${a.rows} × ${a.cols} matrix; got ${count}`,
    );
  }
  for (const name of ['start', 'maxIterations', 'basisSize', ...only] as const) {
    if (options.method !== 'direct' || options[name] === undefined) continue;
    throw invalidOption(`${name} belongs to an iteration; leave it out with method 'direct'`);
  }
  if (basisSize !== undefined && basisSize <= count && basisSize < most) {
    throw invalidOption(`basisSize must be above count, which is ${count}; got ${basisSize}`);
  }
  const size = basisSize && Math.min(basisSize, most);
  return { count, tol, maxIterations, basisSize: size, vectors, kernel, threads, seed };
}
