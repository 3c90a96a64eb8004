import type { SvdsRequest } from '../../binding';
import { checkVectorSizes, toTriplets } from '../dense/svd';
import { viewAs } from '../dtype';
import { invalid } from '../input';
import { type Exchange, solveAtOnce, solveInBackground } from '../native';
import { checkOptions, type Exactly, oneOf, type Rules } from '../options';
import type { Steps } from '../steps';
import type { DTypeOf, OperatorInput } from '../types';
import { inspectOperand, type OperandSource, readOperand, readStart } from './operand';
import { ifConverged, toIterativeInfo } from './outcome';
import { ITERATIVE_RULES, toSettings } from './settings';
import type { SvdsOptions, SvdsResult } from './types';

const RULES: Rules<SvdsOptions> = {
  which: oneOf('largest', 'smallest'),
  method: oneOf('auto', 'lanczos', 'direct'),
  ...ITERATIVE_RULES,
};

/** The request for singular values of `source`, without a start. */
export function* toRequest(source: OperandSource, options: SvdsOptions): Steps<SvdsRequest> {
  const { which = 'largest', method } = options;
  if (source.kind === 'callback' && !source.adjoint) {
    throw invalid(
      'a.applyAdjoint must be a function that writes Aᴴx into y, since singular values need both products; got undefined',
    );
  }
  const settings = toSettings(options, source);
  checkVectorSizes(source, settings.count);
  const a = yield* readOperand(source, source.dtype, options.signal);
  return {
    task: 'svds',
    dtype: a.dtype,
    rows: source.rows,
    order: source.cols,
    a,
    which,
    method: method === 'auto' ? undefined : method,
    ...settings,
  };
}

function* prepare(input: unknown, options: SvdsOptions): Steps<SvdsRequest> {
  const request = yield* toRequest(inspectOperand('a', input), options);
  if (options.start === undefined) return request;
  return {
    ...request,
    start: yield* readStart('start', options.start, request.order, request.dtype),
  };
}

function toResult(exchange: Exchange<SvdsRequest>): object {
  const { request, response } = exchange;
  const residuals = viewAs(request.dtype, response.residuals);
  const result = { ...toTriplets(exchange), residuals, info: toIterativeInfo(response) };
  return ifConverged(result, response, "use method 'direct'");
}

/**
 * Finds the largest or smallest few singular values of a dense matrix, a sparse one or an operator
 * with `applyAdjoint`, and their vectors.
 *
 * Values descend, with every copy of a repeated one, and each is within its entry of `residuals` of
 * a true one. Vectors are as those of `svd`. If the iteration does not converge, the error has the
 * code `NOT_CONVERGED` and the result so far in `partial`.
 *
 * @example
 * const { u, s, v } = await svds([[3, 0], [0, 4], [0, 0]], { count: 1 }); // s: 4
 */
export async function svds<A extends OperatorInput, const Options extends SvdsOptions = object>(
  a: A,
  options?: Exactly<Options, SvdsOptions>,
): Promise<SvdsResult<DTypeOf<A>, Options>> {
  const checked = checkOptions<SvdsOptions>('svds', options, RULES);
  return toResult(await solveInBackground(prepare(a, checked), checked)) as never;
}

/** {@link svds}, blocking the calling thread. */
export function svdsSync<A extends OperatorInput, const Options extends SvdsOptions = object>(
  a: A,
  options?: Exactly<Options, SvdsOptions>,
): SvdsResult<DTypeOf<A>, Options> {
  const checked = checkOptions<SvdsOptions>('svdsSync', options, RULES);
  return toResult(solveAtOnce(prepare(a, checked), checked)) as never;
}
