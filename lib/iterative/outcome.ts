/** What `eigsh` and `svds` report of an iteration, whether or not it converged. */
import type { EigshResponse, SvdsResponse } from '../../binding';
import { toInfo } from '../dense/spectrum';
import { EigenkitError } from '../errors';
import type { Matrix } from '../types';
import type { IterativeInfo } from './types';

type Response = EigshResponse | SvdsResponse;

/** In units of ε‖A‖, a residual that more iterations will not lower. */
const ROUNDING_LEVEL = 32;

export function toIterativeInfo(response: Response): IterativeInfo<string> {
  const { iterations, products, norm } = response;
  return { ...toInfo(response), iterations, products, norm };
}

function explain(response: Response, residuals: Matrix['data'], advice: string): string {
  const { method, iterations, products, norm, tol } = response;
  const worst = Array.from(residuals).reduce((a, b) => Math.max(a, b), 0) / (norm || 1);
  const gap = `the largest residual is ${worst.toExponential(1)} of the norm of a, and tol is ${tol.toExponential(1)}`;
  const epsilon = residuals.BYTES_PER_ELEMENT === 4 ? 2 ** -23 : 2 ** -52;
  if (method === 'direct' || (tol < worst && worst < ROUNDING_LEVEL * epsilon)) {
    return `${gap}, which is less than rounding errors allow; raise tol, or leave it out`;
  }
  const state = worst <= tol ? 'the residuals meet tol, but values may have been missed' : gap;
  return (
    `after ${iterations} iteration${iterations === 1 ? '' : 's'} of '${method}' and ${products} products, ` +
    `${state}; raise maxIterations, basisSize or tol, or ${advice}`
  );
}

export function notConverged(reason: string, partial: object): EigenkitError {
  return new EigenkitError('NOT_CONVERGED', `the solve did not converge: ${reason}`, { partial });
}

/** `result` if the solve converged. If not, it is thrown as the `partial` of an error. */
export function ifConverged<Result extends { residuals: Matrix['data'] }>(
  result: Result,
  response: Response,
  advice: string,
): Result {
  if (response.converged) return result;
  throw notConverged(explain(response, result.residuals, advice), result);
}
