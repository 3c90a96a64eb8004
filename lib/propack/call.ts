/** One call of any of PROPACK's functions: its request, and its result in PROPACK's shape. */
import type { SvdsRequest } from '../../binding';
import { toAdjoint, toTriplets } from '../dense/svd';
import { viewAs } from '../dtype';
import { describe } from '../errors';
import { invalid } from '../input';
import { inspectOperand, readStart } from '../iterative/operand';
import { valuesOf } from '../iterative/settings';
import { toRequest } from '../iterative/svds';
import { type Exchange, solveAtOnce, solveInBackground } from '../native';
import { checkOptions } from '../options';
import type { Steps } from '../steps';
import { PLAIN_RULES, planBasis, RESTARTED_RULES, warnOfBlocksize } from './options';
import type { LansvdIrlOptions, LansvdOptions } from './types';

/** `Irl` restarts, and `Aprod` takes only matrices. */
type Routine = `lansvd${'' | 'Irl'}${'' | 'Aprod'}${'' | 'Sync'}`;

const isRestarted = (routine: Routine): boolean => routine.includes('Irl');

function check(routine: Routine, options?: object): LansvdIrlOptions {
  return isRestarted(routine)
    ? checkOptions<LansvdIrlOptions>(routine, options, RESTARTED_RULES)
    : checkOptions<LansvdOptions>(routine, options, PLAIN_RULES);
}

function* prepare(
  routine: Routine,
  input: unknown,
  k: number,
  options: LansvdIrlOptions,
): Steps<SvdsRequest> {
  const source = inspectOperand('a', input);
  if (source.kind === 'callback' && routine.includes('Aprod')) {
    throw invalid(
      `a must be a dense or sparse matrix; got an operator, which ${routine.replace('Aprod', '')} takes`,
    );
  }
  const most = valuesOf(source);
  if (!Number.isInteger(k) || k < 1 || k > most) {
    throw invalid(
      `k must be an integer from 1 to ${most} for a ${source.rows} × ${source.cols} matrix; got ${describe(k)}`,
    );
  }
  const basis = planBasis(options, k, most, isRestarted(routine));
  warnOfBlocksize(options);
  const { which, tol, v0, computeU = true, computeV = true } = options;
  const request = yield* toRequest(source, {
    ...options,
    count: k,
    which: which === 'S' ? 'smallest' : 'largest',
    tol: tol || undefined,
    method: 'lanczos',
    vectors: computeU || computeV,
  });
  const start =
    v0 === undefined ? undefined : yield* readStart('v0', v0, source.rows, request.dtype);
  return { ...request, ...basis, start };
}

function toResult(exchange: Exchange<SvdsRequest>, options: LansvdIrlOptions): object {
  const { computeU = true, computeV = true, fullOutput } = options;
  const { converged, residuals } = exchange.response;
  const { u, s, v } = toTriplets(exchange);
  return {
    ...(computeU && { u }),
    s,
    ...(computeV && v && { vh: toAdjoint(v) }),
    converged,
    ...(fullOutput && {
      info: converged ? 0 : -1,
      bounds: viewAs(exchange.request.dtype, residuals),
    }),
  };
}

export async function callInBackground(
  routine: Routine,
  a: unknown,
  k: number,
  options?: object,
): Promise<object> {
  const checked = check(routine, options);
  return toResult(await solveInBackground(prepare(routine, a, k, checked), checked), checked);
}

export function callAtOnce(routine: Routine, a: unknown, k: number, options?: object): object {
  const checked = check(routine, options);
  return toResult(solveAtOnce(prepare(routine, a, k, checked), checked), checked);
}
