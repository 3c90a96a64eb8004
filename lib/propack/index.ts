/** `eigenkit/propack`: a few singular values, with the functions and options of PROPACK. */
import type { Exactly } from '../options';
import type { DTypeOf, MatrixInput, OperatorInput, SparseMatrixInput } from '../types';
import { callAtOnce, callInBackground } from './call';
import type { LansvdIrlOptions, LansvdOptions, LansvdResult } from './types';

export type * from './types';

type Stored = MatrixInput | SparseMatrixInput;

/**
 * The `k` largest singular values of a dense matrix, a sparse one or an operator with
 * `applyAdjoint`, by Lanczos bidiagonalization with partial reorthogonalization.
 *
 * Values descend. If they do not converge within `kmax` steps, `converged` is false.
 *
 * @example
 * const { u, s, vh } = await lansvd([[3, 0], [0, 4], [0, 0]], 1); // s: 4
 */
export function lansvd<A extends OperatorInput, const Options extends LansvdOptions = object>(
  a: A,
  k: number,
  options?: Exactly<Options, LansvdOptions>,
): Promise<LansvdResult<DTypeOf<A>, Options>> {
  return callInBackground('lansvd', a, k, options) as never;
}

/** {@link lansvd}, blocking the calling thread. */
export function lansvdSync<A extends OperatorInput, const Options extends LansvdOptions = object>(
  a: A,
  k: number,
  options?: Exactly<Options, LansvdOptions>,
): LansvdResult<DTypeOf<A>, Options> {
  return callAtOnce('lansvdSync', a, k, options) as never;
}

/** {@link lansvd} with restarts, which bound its memory and can find the smallest values too. */
export function lansvdIrl<A extends OperatorInput, const Options extends LansvdIrlOptions = object>(
  a: A,
  k: number,
  options?: Exactly<Options, LansvdIrlOptions>,
): Promise<LansvdResult<DTypeOf<A>, Options>> {
  return callInBackground('lansvdIrl', a, k, options) as never;
}

/** {@link lansvdIrl}, blocking the calling thread. */
export function lansvdIrlSync<
  A extends OperatorInput,
  const Options extends LansvdIrlOptions = object,
>(
  a: A,
  k: number,
  options?: Exactly<Options, LansvdIrlOptions>,
): LansvdResult<DTypeOf<A>, Options> {
  return callAtOnce('lansvdIrlSync', a, k, options) as never;
}

/** {@link lansvd} for a dense or sparse matrix, whose products never call back into JavaScript. */
export function lansvdAprod<A extends Stored, const Options extends LansvdOptions = object>(
  a: A,
  k: number,
  options?: Exactly<Options, LansvdOptions>,
): Promise<LansvdResult<DTypeOf<A>, Options>> {
  return callInBackground('lansvdAprod', a, k, options) as never;
}

/** {@link lansvdAprod}, blocking the calling thread. */
export function lansvdAprodSync<A extends Stored, const Options extends LansvdOptions = object>(
  a: A,
  k: number,
  options?: Exactly<Options, LansvdOptions>,
): LansvdResult<DTypeOf<A>, Options> {
  return callAtOnce('lansvdAprodSync', a, k, options) as never;
}

/** {@link lansvdIrl} for a dense or sparse matrix, whose products never call back into JavaScript. */
export function lansvdIrlAprod<A extends Stored, const Options extends LansvdIrlOptions = object>(
  a: A,
  k: number,
  options?: Exactly<Options, LansvdIrlOptions>,
): Promise<LansvdResult<DTypeOf<A>, Options>> {
  return callInBackground('lansvdIrlAprod', a, k, options) as never;
}

/** {@link lansvdIrlAprod}, blocking the calling thread. */
export function lansvdIrlAprodSync<
  A extends Stored,
  const Options extends LansvdIrlOptions = object,
>(
  a: A,
  k: number,
  options?: Exactly<Options, LansvdIrlOptions>,
): LansvdResult<DTypeOf<A>, Options> {
  return callAtOnce('lansvdIrlAprodSync', a, k, options) as never;
}
