import type { Device } from '../device';
import type { Switched } from '../options';
import type { DataOf, DType, Matrix, MatrixBatch, MatrixInput } from '../types';

/** A set of SIMD kernels. `info().kernels` lists those that this processor can run. */
export type KernelName = 'portable' | 'avx2' | 'avx512' | 'neon';
/** How a matrix is reduced to tridiagonal form: directly, or by way of a band. */
export type DenseMethod = 'one-stage' | 'two-stage';

/** What the error of a value is small against: the largest value of its block, or the value itself. */
export type Accuracy = 'absolute' | 'relative';

/**
 * The phases of a solve, which has only some. Those of `eigh` come first, up to `normalize` in the
 * order in which they run. `blocks` and those of an iteration may repeat.
 */
export type Phase =
  | 'load'
  | 'scale'
  | 'blocks'
  | 'cholesky'
  | 'invert-triangular'
  | 'generalized-to-standard'
  | 'full-to-tridiagonal'
  | 'full-to-band'
  | 'band-to-tridiagonal'
  | 'tridiagonal-values'
  | 'tridiagonal-vectors'
  | 'tridiagonal-to-band'
  | 'band-to-full'
  | 'tridiagonal-to-full'
  | 'standard-to-generalized'
  | 'redistribute'
  | 'upload'
  | 'download'
  | 'normalize'
  | 'multiply'
  | 'jacobi'
  | 'batch'
  | 'small'
  | 'factor'
  | 'lanczos'
  | 'verify'
  | 'init-vectors'
  | 'filter'
  | 'partners'
  | 'qr'
  | 'rayleigh-ritz'
  | 'residuals'
  | 'bidiagonalize'
  | 'bidiagonal-svd'
  | 'back-transform'
  | 'fit'
  | 'synthesize'
  | 'mean'
  | 'deviations'
  | 'pilot'
  | 'covariance'
  | 'gram'
  | 'krylov'
  | 'diagonalize'
  | 'components'
  | 'scores'
  | 'start'
  | 'iterate';

/** What `onProgress` is called with. */
export interface Progress {
  phase: Phase;
  /** How much of this phase is done, from 0 to 1. */
  fraction: number;
}

/** Options that every solver takes. */
export interface CommonOptions {
  /** The most threads to use. Default: `info().threads`, which is also the ceiling. */
  threads?: number;
  /** Stops the solve, which then fails with the code `ABORTED`. */
  signal?: AbortSignal;
  /** Called as each phase starts and ends, and in between. What it throws ends the solve. */
  onProgress?: (progress: Progress) => void;
  /** Seeds random choices. The dense solvers make none: every seed gives the same bits. */
  seed?: number;
  /** Where to compute. Default: `'cpu'`. A solver without a CUDA form fails with `UNAVAILABLE`. */
  device?: Device;
}

/** Options that every dense eigensolver takes. */
export interface EigenOptions extends CommonOptions {
  /** Whether to compute eigenvectors. Default: true. */
  vectors?: boolean;
  /** The SIMD kernels to use, one of `info().kernels`. Default: the widest. */
  kernel?: KernelName | 'auto';
}

/** Options of `eighBatch`, which apply to every matrix alike. */
export interface EighBatchOptions extends EigenOptions {
  /** Read only this triangle of each matrix. Default: read both, and check that they agree. */
  triangle?: 'upper' | 'lower';
}

/** Options of `eighTridiagonal`. Those that select eigenpairs serve `eigh` too. */
export interface EighTridiagonalOptions extends EigenOptions {
  /** How many eigenpairs to return, from the end that `which` names. Default: all. */
  count?: number;
  /** The end of the spectrum that `count` counts from. Default: `'smallest'`. */
  which?: 'smallest' | 'largest';
  /** Return the eigenpairs with low ≤ value ≤ high. Either end may be infinite. */
  range?: readonly [low: number, high: number];
  /** `'relative'` is slower, and for positive definite matrices. Default: `'absolute'`. */
  accuracy?: Accuracy;
}

/** Options of `eigh`. By default it finds every eigenpair of A x = λ x. */
export interface EighOptions extends EighTridiagonalOptions {
  /** A Hermitian positive definite matrix B, for the problem A x = λ B x. */
  b?: MatrixInput;
  /** Read only this triangle of `a` and `b`. Default: read both, and check that they agree. */
  triangle?: 'upper' | 'lower';
  /** How to reduce to tridiagonal form. Default: `'auto'`, the faster for this size and job. */
  method?: DenseMethod | 'auto';
  /** The width of the band between the two stages; selects the two-stage method. */
  intermediateBandwidth?: number;
  /** Lets a full set of eigenvectors take over the buffer of `a`, which is then detached. */
  overwrite?: boolean;
}

/** How a solve went. */
export interface SolveInfo<Method extends string = DenseMethod> {
  method: Method;
  kernel: KernelName;
  /** The threads that the work was divided among. Small problems take one. */
  threads: number;
  /** The CUDA device that did the heavy work, if one did. */
  device?: `cuda:${number}`;
  /** Seconds in each phase that ran. */
  seconds: Partial<Record<Phase, number>>;
}

/** What a dense eigensolver returns with `vectors: false`. */
export interface EigenvalueResult<D extends DType = DType, Method extends string = DenseMethod> {
  /** Ascending. */
  values: DataOf<D>;
  info: SolveInfo<Method>;
}

/** What a dense eigensolver returns by default: the values and their vectors. */
export interface EigenpairResult<
  D extends DType = DType,
  Method extends string = DenseMethod,
> extends EigenvalueResult<D, Method> {
  /** Column j belongs to `values[j]`. */
  vectors: Matrix<D>;
}

/** `Result` with `vectors`, unless the options of the call say `vectors: false`. */
type WithVectors<Result, Vectors, Options> = Result &
  Switched<Options, 'vectors', { vectors: Vectors }>;

/** The `Usual` method, or the `Relative` one if the options of the call ask for that accuracy. */
export type MethodFor<Options, Usual extends string, Relative extends string> = Options extends {
  accuracy: 'relative';
}
  ? Relative
  : 'accuracy' extends keyof Options
    ? 'relative' extends Options['accuracy']
      ? Usual | Relative
      : Usual
    : Usual;

/** What `eigh` returns. It has `vectors` unless `Options` say `vectors: false`. */
export type EighResult<D extends DType, Options, Method extends string = DenseMethod> = WithVectors<
  EigenvalueResult<D, Method>,
  Matrix<D>,
  Options
>;

/** `values` holds `size` for each matrix. The method is `'lanes'` if each SIMD lane took a matrix. */
export type EighBatchResult<D extends DType, Options> = WithVectors<
  EigenvalueResult<D, DenseMethod | 'lanes'>,
  MatrixBatch<D>,
  Options
>;

/** Options of `svd`, which finds every singular value of a dense matrix. */
export interface SvdOptions extends EigenOptions {
  /** Whether to compute singular vectors. Default: true. */
  vectors?: boolean;
  /** `'relative'` is slower, and for badly scaled rows or columns. Default: `'absolute'`. */
  accuracy?: Accuracy;
}

/** A = U diag(s) Vᴴ. Column j of `u` and of `v` belongs to `s[j]`. */
export interface SingularVectors<D extends DType = DType> {
  u: Matrix<D>;
  v: Matrix<D>;
}

/** What `svd` returns. It has `u` and `v` unless `Options` say `vectors: false`. */
export type SvdResult<D extends DType = DType, Options = object> = {
  /** Descending. */
  s: DataOf<D>;
  info: SolveInfo<'direct'>;
} & Switched<Options, 'vectors', SingularVectors<D>>;
