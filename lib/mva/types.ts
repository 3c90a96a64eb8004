import type { CommonOptions, KernelName } from '../dense/types';
import type { Mask, NmfAlgorithm, SamplesInput } from '../multivariate/types';
import type {
  DataOf,
  Matrix,
  MatrixInput,
  NumericArray,
  OperatorInput,
  Order,
  RealDType,
} from '../types';
import type { LanczosNumericVector } from './lanczos-vector';

/** An array of any number of dimensions, with its last axis fastest. */
export interface ShapedInput {
  data: NumericArray;
  shape: readonly number[];
  /** `'column-major'` is that of a `Stack`: the matrix of pixels by channels, a channel at a time. */
  order?: Order;
}

/** Arrays within arrays, such as `stack[row][col][channel]`. */
export type NestedInput = readonly (NumericArray | NestedInput)[];

/** Spectra of N channels at P pixels: (r, c, N), (P, N), or with more pixel axes. */
export type StackInput = SamplesInput | ShapedInput | NestedInput;

/** An entry for each pixel, flat or in the shape of the image. Nonzero means that it is used. */
export type PixelMask = Mask | readonly Mask[] | ShapedInput | MatrixInput;

/** A row-major matrix with one image in each row. `shape` is NumPy's, such as [k, r, c]. */
export interface Images<D extends RealDType = RealDType> extends Matrix<D> {
  shape: number[];
}

/** Options of every function of `eigenkit/mva`. */
export interface MvaOptions extends CommonOptions {
  /** The SIMD kernels to use, one of `info().kernels`. Default: the widest. */
  kernel?: KernelName | 'auto';
}

/** Options of every function of `eigenkit/mva` that takes a stack. */
export interface StackOptions extends MvaOptions {
  /** The channel axis: the last (−1, the default) or the first (0). */
  index?: number;
  /** Take every b-th channel, or sum runs of b channels, as the function does. Default: 1. */
  binning?: number;
  /** The type of the results. `mdpICA` always gives float64, so `'float32'` only warns there. */
  dtype?: RealDType;
}

/** Options of `getCovarianceMatrix`, whose `binning` samples the channels. */
export interface CovarianceOptions extends StackOptions {
  /** Sums are always taken in blocks, so `false` only warns. */
  force?: boolean;
  /** Whether to subtract the mean spectrum. Default: true. */
  center?: boolean;
  /** A factor from 0 up for each channel, before or after sampling. Zero may hide NaN. */
  weights?: Mask;
  spatialMask?: PixelMask;
}

/** What `getCovarianceMatrix` returns: N × N for the N channels left after sampling. */
export interface CovarianceResult<D extends RealDType = RealDType> {
  /** With the divisor `pixels` − 1. */
  covariance: Matrix<D>;
  /** The mean spectrum times the weights, even without `center`. */
  average: DataOf<D>;
  /** How many pixels were used. */
  pixels: number;
}

/** Options that keep the PCA functions, `mdpICA` and `nnma` to some pixels and channels. */
export interface MaskedOptions extends StackOptions {
  /** The pixels to analyse. The others may hold NaN. */
  mask?: PixelMask;
  /** An entry for each channel after binning. Those above 0 are used; the others may hold NaN. */
  spectralMask?: Mask;
}

/** Options of `lanczosPCA` and `expectationMaximizationPCA`, on which the other PCAs build. */
export interface StackPcaOptions extends MaskedOptions {
  /** Default: 10. */
  ncomponents?: number;
  /** Results always have named fields. */
  legacy?: false;
}

/** Options of `numpyPCA`, whose `binning` samples the channels. */
export interface NumpyPcaOptions extends StackPcaOptions, Pick<CovarianceOptions, 'force'> {
  /** Whether to subtract the mean spectrum. The scores are never centred. Default: true. */
  center?: boolean;
  /** Whether to diagonalize the correlation matrix. Default: false, but true in `PCATools`. */
  scale?: boolean;
  /** As the `weights` of `getCovarianceMatrix`. */
  spectralMask?: Mask;
}

/** Options of the functions that cannot bin, such as `lanczosPCA2`. */
export interface UnbinnedPcaOptions extends StackPcaOptions {
  binning?: 1;
}

/** Options of `multipleArrayPCA`, which joins its stacks along the channel axis. */
export interface MultipleArrayPcaOptions extends UnbinnedPcaOptions {
  /** Whether to diagonalize the correlation matrix. Default: false. */
  scale?: boolean;
}

/** Options of `mdpPCA` and `mdpICA`, whose `binning` sums channels. */
export interface MdpOptions extends StackPcaOptions {
  /** The solver is chosen by shape and cost, so `false` only warns. */
  svd?: boolean | 'True' | 'False';
}

/** k components, largest first. */
export interface Decomposition<D extends RealDType = RealDType> {
  /** (k, r, c). Pixels outside the mask have scores too. */
  scores: Images<D>;
  eigenvalues: DataOf<D>;
  /** k × N, row-major. */
  eigenvectors: Matrix<D>;
  /** How many pixels were used. */
  pixels: number;
}

/** What `numpyPCA`, `lanczosPCA`, `expectationMaximizationPCA` and `mdpPCA` return. */
export interface StackPcaResult<D extends RealDType = RealDType> extends Decomposition<D> {
  /** The mean spectrum after binning and weighting. */
  average: Float64Array;
  /** The sum of all eigenvalues, found or not. */
  variance: number;
}

/** What `multipleArrayPCA` returns. Each eigenvector spans the channels of all the arrays. */
export interface MultipleArrayPcaResult<D extends RealDType = RealDType> extends Omit<
  StackPcaResult<D>,
  'average'
> {
  /** The mean spectrum of each array. */
  average: Float64Array[];
}

/** Of the 2k scores and vectors, the first k are independent and the rest are whitened principal. */
export interface MdpIcaResult extends StackPcaResult<'float64'> {
  converged: boolean;
}

/** A value of `nnma`'s option `function`. Each is also exported, for plain matrices. */
export type NnmaAlgorithm = Exclude<NmfAlgorithm, 'HALS'>;

/** None is negative. An algorithm takes only its own. */
export interface NnmaParameters {
  /** The weight of the penalty: on squares for ALS and GDCLS, or else on ΣX. Default: 0. */
  regul?: number;
  /** The weight of ΣX. Default: 0 for SNMF, 1e-9 for NNSC. */
  sparsePar?: number;
  /** The step. Default: 0.1, but 1e-3 for NNSC. */
  alpha?: number;
  /** Newton steps on each factor. Default: 2. */
  tau?: number;
  /** Added to the diagonal in a Newton step, if above 1e-9. */
  stabil?: number;
  /** The damping of RRI. Default: 1e-12. */
  psi?: number;
}

/** What the algorithms for Y ≈ A X share. */
export interface FactorOptions extends MvaOptions {
  /** m × k. Default: random. Both starts are multiplied by the number that fits Y best. */
  Astart?: MatrixInput;
  /** k × n. Default: random. */
  Xstart?: MatrixInput;
  /** Stop once `obj` falls by less than this, unless the fit is plainly unfinished. Default: 1e-5, but 5e-5 in `nnma`. */
  eps?: number;
  /** The most iterations. Default: 1000. */
  maxcount?: number;
  /** Nothing is printed; see `onProgress`, and `history` in the result. */
  verbose?: false | 0;
  /** The type of the results. Default: `'float64'`, but `'float32'` in `nnma`. */
  dtype?: RealDType;
}

/** The options of an algorithm that has these parameters. */
export type AlgorithmOptions<Names extends keyof NnmaParameters = never> = FactorOptions &
  Pick<NnmaParameters, Names>;

/** How an iteration went. */
export interface Convergence {
  /** ‖Y − AX‖ / ‖Y‖ in the Frobenius norm, but KL(Y ‖ AX) / ‖Y‖ for SNMF. */
  obj: number;
  /** Iterations done. */
  count: number;
  /** Whether it stopped before `maxcount`. */
  converged: boolean;
  /** `obj` after each iteration. */
  history: Float64Array;
}

/** Y ≈ A X, as `NMF`, `FastHALS` and the other algorithms return it. */
export interface Factors<D extends RealDType = RealDType> extends Convergence {
  /** m × k, column-major. */
  A: Matrix<D>;
  /** k × n, row-major. */
  X: Matrix<D>;
}

/** Parameters default to `alpha` 0.1, `tau` 2, `regul` 0.01, `sparsePar` 0.1 and `psi` 0.001. */
export interface NnmaOptions extends MaskedOptions, FactorOptions, NnmaParameters {
  /** Default: `'FNMAI'`. */
  function?: NnmaAlgorithm;
  /** Whether to append a map of the nearest spectrum to each pixel, counting from 1. */
  kmeans?: boolean;
}

/** Components descend in their share of the counts. */
export interface NnmaResult<D extends RealDType = RealDType> extends Convergence {
  /** (k, r, c), each with a maximum of 1, and 0 outside the mask. */
  maps: Images<D>;
  /** Each component's counts, as a percentage of all that were analysed. */
  values: DataOf<D>;
  /** k × N, row-major. */
  spectra: Matrix<D>;
}

/** An operator in PyMca's form, such as a `LanczosNumericMatrix`. */
export interface LanczosOperator {
  readonly dim: number;
  /** Adds the product with `v` to `res`. */
  Moltiplica(res: LanczosNumericVector, v: LanczosNumericVector): void;
}

/** What `solveEigenSystem` and `Lanczos` take: a matrix, or an operator of either form. */
export type LanczosInput = OperatorInput | LanczosOperator;

/** Options of `new Lanczos`, which `solveEigenSystem` takes too. */
export interface LanczosOptions extends MvaOptions {
  /** A positive definite M for which M S is symmetric. The vectors are then M-orthonormal. */
  metrica?: LanczosInput;
  /** The residual to reach, relative to the norm. Default and least: 1e-13. */
  tol?: number;
  /** The most restarts. Default: those of `eigsh`. */
  maxIterations?: number;
}

/** Options of `solveEigenSystem`. */
export interface EigenSystemOptions extends LanczosOptions {
  /** Find the largest |λ + shift|, in that order. Default: the smallest λ, ascending. */
  shift?: number;
}

/** Options of one `diagoCustom` of a `Lanczos`. */
export interface DiagoCustomOptions extends Pick<EigenSystemOptions, 'shift'> {
  /** How many pairs to find. Default: 5. */
  minDim?: number;
}

/** What `solveEigenSystem` and `diagoCustom` return. Row j belongs to `eigenvalues[j]`. */
export interface EigenSystem {
  /** Of S itself, without the shift. */
  eigenvalues: Float64Array;
  /** Row-major, with one vector in each row. */
  eigenvectors: Matrix<'float64'>;
  converged: boolean;
}
