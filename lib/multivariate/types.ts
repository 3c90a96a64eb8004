import type { CommonOptions, KernelName, SolveInfo } from '../dense/types';
import type { Exactly, Switched } from '../options';
import type {
  DataOf,
  DTypeOf,
  Matrix,
  MatrixInput,
  NumericArray,
  Order,
  RealDType,
  SparseMatrixInput,
} from '../types';

/** A typed array of real numbers, integers included. */
export type RealArray = Exclude<NumericArray, readonly number[]>;

/** A spectral image as a matrix: a row for each pixel, the last pixel axis fastest. */
export interface Stack<Data extends RealArray = RealArray> {
  data: Data;
  rows: number;
  cols: number;
  order: Order;
  /** The pixel axes and then the channels, such as [50, 40, 162]. */
  shape: number[];
}

/** A real matrix with a row for each sample and a column for each channel. */
export type SamplesInput = MatrixInput | SparseMatrixInput | Stack;

/** Matrices with equally many columns, which stand for their rows one after another. */
export type Blocks = Iterable<SamplesInput> | AsyncIterable<SamplesInput>;

/** Blocks that can be read twice: a function that starts a new reading, or an array. */
export type RepeatableBlocks = (() => Blocks | Promise<Blocks>) | readonly SamplesInput[];

/** An entry for each row or column; a truthy one means that it is used. */
export type Mask = NumericArray | readonly (boolean | number)[];

/** Options of every call that works on samples. */
export interface SamplesOptions extends CommonOptions {
  /** The rows to use. The others may hold NaN, and their results are zero. Default: all. */
  mask?: Mask;
  /** The type of the results. Default: `'float32'` for float32 data, or else `'float64'`. */
  dtype?: RealDType;
  /** The SIMD kernels to use, one of `info().kernels`. Default: the widest. */
  kernel?: KernelName | 'auto';
}

/** Options that `pca`, `nmf` and `ica` share. `dtype` is also the working precision. */
export interface FitOptions extends SamplesOptions {
  /** How many components to find. Default: as many as the fewer of rows and channels in use. */
  components?: number;
  /** The channels to use. The others may hold NaN, and their results are zero. Default: all. */
  channelMask?: Mask;
}

/** Whether `pca` diagonalizes XᵀX or X Xᵀ, or iterates on products with X. */
export type PcaMethod = 'covariance' | 'gram' | 'krylov';

/** The analysis is of (x − mean) / scale × weights. */
export interface PcaOptions extends FitOptions {
  /** Whether to subtract the mean of each channel. Default: true. */
  center?: boolean;
  /** Whether to divide each channel by its standard deviation, unless that is only rounding. Default: false. */
  scale?: boolean;
  /** A factor from 0 up for each channel, applied after scaling. Zero drops the channel. */
  weights?: NumericArray;
  /** Whether to give the scores unit variance. Default: false. */
  whiten?: boolean;
  /** Whether to compute the scores. Default: true, unless `x` can be read only once. */
  scores?: boolean;
  /** Default: `'auto'`, the cheapest for the shape. Blocks always take `'covariance'`. */
  method?: PcaMethod | 'auto';
}

/** The update rule of `nmf`. All but `'HALS'` are also functions of `eigenkit/mva`. */
export type NmfAlgorithm =
  | 'HALS'
  | 'NMF'
  | 'NMFKL'
  | 'SNMF'
  | 'RRI'
  | 'ALS'
  | 'GDCLS'
  | 'GDCLS_L1'
  | 'FNMAI'
  | 'FNMAI_SPARSE'
  | 'NNSC'
  | 'FastHALS';

/** Options of `nmf`. Only `components` is required. */
export interface NmfOptions extends FitOptions {
  /** The rank of the factorization. */
  components: number;
  /** Default: `'HALS'`, the fastest. */
  algorithm?: NmfAlgorithm;
  /** How to start, or factors to start from; one that is left out is random. Default: `'nndsvda'`. */
  start?: 'nndsvda' | 'nndsvd' | 'random' | { w?: MatrixInput; h?: MatrixInput };
  /**
   * Stop once an iteration changes the objective by less than this part of it, and a trial with a
   * surer method gains less than its root. Default: 1e-5.
   */
  tol?: number;
  /** Default: 1000. With 0, the start is returned. */
  maxIterations?: number;
  /** ALS and GDCLS: the weight of the penalty on squares. Default: 0. */
  ridge?: number;
  /** SNMF, GDCLS_L1, FNMAI_SPARSE and NNSC: the weight of ΣH. Default: 0, but 1e-9 for NNSC. */
  sparsity?: number;
  /** FNMAI and FNMAI_SPARSE: the part of a Newton step, 0.1. NNSC: the step, 1 / ‖H Hᵀ‖∞. */
  step?: number;
  /** FNMAI and FNMAI_SPARSE: steps on each factor, 2. HALS: the most sweeps over each factor. */
  sweeps?: number;
  /** RRI, FNMAI and FNMAI_SPARSE: what keeps a step finite. Default: 1e-12. */
  damping?: number;
}

/** Whether `ica` separates by non-Gaussianity, or by correlations between rows. */
export type IcaAlgorithm = 'fastica' | 'tdsep';

/** Options of `ica`, which whitens to `components` principal components and rotates them. */
export interface IcaOptions extends FitOptions {
  /** Default: `'fastica'`. `'tdsep'` separates by correlations between rows, so their order counts. */
  algorithm?: IcaAlgorithm;
  /** FastICA: the measure of non-Gaussianity. Default: `'logcosh'`. */
  contrast?: 'logcosh' | 'exp' | 'cube';
  /** FastICA: a k × k matrix with a filter of the whitened data in each row. Default: random. */
  start?: MatrixInput;
  /** TDSEP: distances between rows, counted among those in use. Default: [1]. */
  lags?: NumericArray;
  /** Default: 1e-6. */
  tol?: number;
  /** Default: 1000. */
  maxIterations?: number;
}

/** Options of `transform` and `inverseTransform`, where `dtype` is by default the model's. */
export type TransformOptions = SamplesOptions;

/** The weights of new samples are found by an iteration. */
export interface NmfTransformOptions extends TransformOptions {
  /** As in `nmf`. Default: 1e-9. */
  tol?: number;
  /** Default: 10000. Reaching it fails with `NOT_CONVERGED`. */
  maxIterations?: number;
}

/** The `dtype` that `Options` name, or else `Default`. */
export type ChosenDType<Options, Default extends RealDType> = Options extends {
  dtype: infer D extends RealDType;
}
  ? D
  : 'dtype' extends keyof Options
    ? RealDType
    : Default;

/** The type of the results for samples of type `X`. That of blocks is known only once they are read. */
export type FitDType<X, Options> =
  ChosenDType<
    Options,
    X extends Stack<infer Data>
      ? Extract<DTypeOf<Data>, RealDType>
      : X extends SamplesInput
        ? Extract<DTypeOf<X>, RealDType>
        : RealDType
  > extends infer D extends RealDType
    ? D
    : never; // Spares the compiler seconds of proof at each use.

/** What every fitted model can do. A flat array stands for one row. */
export interface ModelMethods<D extends RealDType = RealDType, Known = TransformOptions> {
  /** The scores, weights or sources of new samples: n × k, column-major. */
  transform<const Options extends TransformOptions = object>(
    x: SamplesInput,
    options?: Exactly<Options, Known>,
  ): Promise<Matrix<ChosenDType<Options, D>>>;
  /** `transform`, blocking the calling thread. */
  transformSync<const Options extends TransformOptions = object>(
    x: SamplesInput,
    options?: Exactly<Options, Known>,
  ): Matrix<ChosenDType<Options, D>>;
  /** The samples that `scores` stand for: n × d, row-major, with zeros in unused channels. */
  inverseTransform<const Options extends TransformOptions = object>(
    scores: SamplesInput,
    options?: Exactly<Options, TransformOptions>,
  ): Promise<Matrix<ChosenDType<Options, D>>>;
  /** `inverseTransform`, blocking the calling thread. */
  inverseTransformSync<const Options extends TransformOptions = object>(
    scores: SamplesInput,
    options?: Exactly<Options, TransformOptions>,
  ): Matrix<ChosenDType<Options, D>>;
  /** Writes a file for `loadModel`, whole or not at all. It holds nothing about single samples. */
  save(path: string | URL, options?: ModelFileOptions): Promise<void>;
}

/** Options of `loadModel`, and of a model's `save`. */
export interface ModelFileOptions {
  /** Stops the reading or writing, which then fails with the code `ABORTED`. */
  signal?: AbortSignal;
}

/** What every model knows of its channels. */
export interface ModelChannels {
  /** 1 for each channel in use and 0 for the others. Present only if some are not used. */
  channelMask?: Uint8Array;
}

/** Principal components: k of them, over d channels. */
export interface PcaModel<D extends RealDType = RealDType> extends ModelMethods<D>, ModelChannels {
  kind: 'pca';
  /** Of the scores before whitening, with the divisor n − 1. Descending. */
  variances: DataOf<D>;
  /** Each variance as a part of `totalVariance`. */
  explainedVarianceRatio: DataOf<D>;
  /** Of the centred, scaled and weighted data. */
  singularValues: DataOf<D>;
  /** The sum over all components, found or not. */
  totalVariance: number;
  /** k × d, row-major, with orthonormal rows. The largest entry of each is positive. */
  components: Matrix<D>;
  /** Of each channel of `x`, even without `center`. */
  mean: Float64Array;
  /** What each channel was divided by, if `scale` was asked for; 1 for a constant or unused one. */
  scale?: Float64Array;
  weights?: Float64Array;
  center: boolean;
  whiten: boolean;
  /** How many rows the model was fitted to. */
  samples: number;
  /** How many of the components stand above rounding errors. */
  rank: number;
}

/** `scores` is n × k and column-major. `Default` is what the result has if the options are silent. */
export type PcaResult<
  D extends RealDType = RealDType,
  Options = object,
  Default = { scores: Matrix<D> },
> = PcaModel<D> & { info: SolveInfo<PcaMethod> } & Switched<
    Options,
    'scores',
    { scores: Matrix<D> },
    Default
  >;

/** The spectra H of a factorization x ≈ W H. */
export interface NmfModel<D extends RealDType = RealDType>
  extends ModelMethods<D, NmfTransformOptions>, ModelChannels {
  kind: 'nmf';
  /** k × d, row-major. */
  h: Matrix<D>;
  /** ‖x − WH‖ / ‖x‖ in the Frobenius norm, but KL(x ‖ WH) / ‖x‖ for SNMF. No penalty is included. */
  objective: number;
  iterations: number;
  converged: boolean;
  algorithm: NmfAlgorithm;
}

/** What `nmf` returns: the model, and the weights W of the samples that it was fitted to. */
export interface NmfResult<D extends RealDType = RealDType> extends NmfModel<D> {
  /** n × k, column-major. */
  w: Matrix<D>;
  /** The objective after each iteration. */
  history: Float64Array;
  info: SolveInfo<NmfAlgorithm>;
}

/** Independent components: sources = (x − mean) unmixingᵀ, and x ≈ sources mixingᵀ + mean. */
export interface IcaModel<D extends RealDType = RealDType> extends ModelMethods<D>, ModelChannels {
  kind: 'ica';
  /** k × d, row-major. */
  unmixing: Matrix<D>;
  /** d × k, column-major. The largest entry of each column is positive. */
  mixing: Matrix<D>;
  mean: Float64Array;
  /** Of the principal components that were rotated. */
  variances: DataOf<D>;
  iterations: number;
  converged: boolean;
  algorithm: IcaAlgorithm;
}

/** What `ica` returns: the model, and the sources of the samples that it was fitted to. */
export interface IcaResult<D extends RealDType = RealDType> extends IcaModel<D> {
  /** n × k, column-major, of unit variance, descending in the variance of `x` that they explain. */
  sources: Matrix<D>;
  /** `method` is that of the principal components. */
  info: SolveInfo<PcaMethod>;
}

/** What `loadModel` returns. `kind` tells which. */
export type Model = PcaModel | NmfModel | IcaModel;
