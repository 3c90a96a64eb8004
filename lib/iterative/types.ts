import type { EigenOptions, SingularVectors, SolveInfo } from '../dense/types';
import type { Switched } from '../options';
import type { Complex, DataOf, DType, Matrix, MatrixInput, OperatorInput } from '../types';

/** How `eigsh` solves: by Lanczos, by a filtered subspace, or by `eigh` on a dense copy. */
export type EigshMethod = 'lanczos' | 'chebyshev' | 'direct';
/** How `svds` solves: by a restarted bidiagonalization, or by `svd` on a dense copy. */
export type SvdsMethod = 'lanczos' | 'direct';

/** One vector as a flat array, or several as the columns of a dense matrix. */
export type StartInput = MatrixInput | readonly (number | Complex)[];

/** Options of every solver that finds a few values by iteration. */
export interface IterativeOptions extends EigenOptions {
  /** How many values to return. Default: 6, or all if there are fewer. */
  count?: number;
  /**
   * The residual to reach, relative to ‖A‖; in `eigsh` also the error of each value, relative to the
   * entries that determine it. Default: 1e-13, or in single precision 1e-5.
   */
  tol?: number;
  /** Where the iteration starts, such as the vectors of a similar problem. Default: at random. */
  start?: StartInput;
  /** The most restarts of a Lanczos method, or passes of the Chebyshev filter. */
  maxIterations?: number;
  /** How many vectors the iteration works on; above `count`. Default: what should be fastest. */
  basisSize?: number;
}

/** Options of `eigsh`. By default it finds the 6 smallest eigenpairs. */
export interface EigshOptions extends IterativeOptions {
  /** The end of the spectrum that `count` counts from. Default: `'smallest'`. */
  which?: 'smallest' | 'largest' | 'largest-magnitude';
  /** Return the eigenvalues nearest to this number, which may be one of them. */
  near?: number;
  /** Writes (A − near B)⁻¹ x into `y`. Needed with `near` if `a` or `b` is an operator. */
  solve?(this: void, x: Matrix, y: Matrix): void;
  /** A Hermitian positive definite B, for the problem A x = λ B x. */
  b?: OperatorInput;
  /** Read only this triangle of the matrices among `a` and `b`. Default: check that both agree. */
  triangle?: 'upper' | 'lower';
  /** Default: `'auto'`, the one that should be fastest. */
  method?: EigshMethod | 'auto';
}

/** Options of `svds`. By default it finds the 6 largest singular values and their vectors. */
export interface SvdsOptions extends IterativeOptions {
  /** The end that `count` counts from. Default: `'largest'`. */
  which?: 'largest' | 'smallest';
  /** Default: `'auto'`, the one that should be fastest. */
  method?: SvdsMethod | 'auto';
}

/** How an iterative solve went. */
export interface IterativeInfo<Method extends string> extends SolveInfo<Method> {
  /** Restarts of a Lanczos method, or passes of the Chebyshev filter. */
  iterations: number;
  /** Vectors multiplied by the matrix or its adjoint, or solved for. */
  products: number;
  /** The estimate of ‖A‖ that `tol` multiplies. */
  norm: number;
}

/** The `info` of a result of `eigsh`: the method that ran, and what it cost. */
export interface EigshInfo extends IterativeInfo<EigshMethod> {
  /** The σ that the solver chose, if it came to work on (A − σB)⁻¹. */
  shift?: number;
  /** How A − σB was inverted; without a shift, how B was. */
  inverse?: 'dense' | 'banded' | 'conjugate-gradient' | 'caller';
}

/** What `eigsh` returns. It has `vectors` unless `Options` say `vectors: false`. */
export type EigshResult<D extends DType = DType, Options = object> = {
  /** Ascending. */
  values: DataOf<D>;
  /** How far each value may be from its eigenvalue. */
  bounds: DataOf<D>;
  /** ‖A x − λ B x‖ of each pair. */
  residuals: DataOf<D>;
  info: EigshInfo;
} & Switched<Options, 'vectors', { vectors: Matrix<D> }>;

/** What `svds` returns. It has `u` and `v` unless `Options` say `vectors: false`. */
export type SvdsResult<D extends DType = DType, Options = object> = {
  /** Descending. */
  s: DataOf<D>;
  /** The larger of ‖A v − σ u‖ and ‖Aᴴu − σ v‖ for each value, which bounds its error. */
  residuals: DataOf<D>;
  info: IterativeInfo<SvdsMethod>;
} & Switched<Options, 'vectors', SingularVectors<D>>;
