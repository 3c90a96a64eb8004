/** The contract between `lib/` and the addon. The addon rechecks all that memory safety rests on. */

export type DType = 'float32' | 'float64' | 'complex64' | 'complex128';
export type KernelName = 'portable' | 'avx2' | 'avx512' | 'neon';
export type Triangle = 'upper' | 'lower';

/** Entry (i, j) is scalar number `offset + i * rowStride + j * colStride` of `data`. */
export interface StridedInput {
  data: Float32Array | Float64Array;
  offset: number;
  rowStride: number;
  colStride: number;
}

/** The CUDA module, and its device `id`; by default `localRank` modulo their number. */
export interface DeviceChoice {
  module: string;
  id?: number;
  localRank: number;
}

/** Holds a matrix and vectors in device memory, from one `ChaseRequest` to the next. */
export interface Keeper {
  release(): void;
}

interface BaseRequest {
  dtype: DType;
  order: number;
  kernel?: KernelName;
  threads?: number;
  /** Read by the tasks of `eigh`, ELPA and Chase, and by `pca` and `scatter`. */
  device?: DeviceChoice;
}

interface BaseResponse {
  /** The number of the device, if one was used. */
  device?: number;
  kernel: KernelName;
  threads: number;
  /** By phase, in the order in which they ran. */
  seconds: Record<string, number>;
}

/** `'relative'` takes no `device`, `form` or `allValues`. */
export type Accuracy = 'absolute' | 'relative';

interface EigenRequest extends BaseRequest {
  accuracy?: Accuracy;
  /** Eigenpairs `first` to `first + count - 1` in ascending order, less those outside `range`. */
  first: number;
  count: number;
  range?: readonly [number, number];
  vectors: boolean;
  /** Return every eigenvalue, whichever eigenvectors are selected. */
  allValues?: boolean;
}

/** Choices that change the speed of a dense solve. One that is left out takes the fastest value. */
export interface Tuning {
  /** Two stages, all phases but the tridiagonal ones: the width of the band between the stages. */
  bandwidth?: number;
  /** `full-to-band`: whether a panel is factored by recursive blocks, or column by column. */
  blockedPanels?: boolean;
  /** `tridiagonal-to-band`: reflectors fused in one sweep; 1, 2, 4 or 6, or if complex 1 or 2. */
  reflectorKernel?: { kernel: KernelName; group: number };
  /** `full-to-tridiagonal`: rank-2 updates applied together; 1, or else rounded up to 16s. */
  heldUpdates?: number;
  /** `tridiagonal-to-full`: reflectors in one block. */
  reflectorBlock?: number;
  /** `band-to-full` and `tridiagonal-to-full`: rows of the eigenvectors in one kernel call. */
  rowsPerProduct?: number;
  /** Every back-transformation: eigenvectors in one stripe, rounded up to whole register tiles. */
  stripeWidth?: number;
}

/** Other ways to pose a dense problem. */
export interface Form {
  /** `a` is real and skew-symmetric, and stands for −i a. `dtype` is complex, and there is no `b`. */
  skew?: boolean;
  /** `a` is zero further than this from its diagonal, which two stages check and exploit. No `b`. */
  inputBandwidth?: number;
  /**
   * With B = UᴴU. `'wanted'`: read only the upper triangle of `b`, and return U⁻¹ too.
   * `'given'`: the upper triangle of `b` is U⁻¹.
   */
  inverseFactor?: 'wanted' | 'given';
}

export interface EighRequest extends EigenRequest {
  task: 'eigh';
  a: StridedInput;
  b?: StridedInput;
  triangle?: Triangle;
  method?: 'one-stage' | 'two-stage';
  tuning?: Tuning;
  form?: Form;
  /** A buffer to detach and reuse, if the eigenvectors fill it exactly. */
  donor?: ArrayBuffer;
}

export interface TridiagonalRequest extends EigenRequest {
  task: 'tridiagonal';
  /** Of at least `order` and `order - 1` entries. */
  diagonal: Float32Array | Float64Array;
  offDiagonal: Float32Array | Float64Array;
}

export interface EigenResponse extends BaseResponse {
  values: ArrayBuffer;
  /** Column-major, `order` rows. */
  vectors?: ArrayBuffer;
  /** Column-major and square, with zeros below the diagonal. */
  inverseFactor?: ArrayBuffer;
  method: string;
}

/** `count` matrices of one order, back to back. */
export interface BatchRequest extends BaseRequest {
  task: 'batch';
  data: Float32Array | Float64Array;
  count: number;
  isRowMajor: boolean;
  triangle?: Triangle;
  vectors: boolean;
}

/** U with a = UᴴU, or the inverse of a. Either reads only the upper triangle of `a`. */
export interface TriangularRequest extends BaseRequest {
  task: 'cholesky' | 'invert-triangular';
  a: StridedInput;
  tileSize?: number;
}

/** aᴴb, for a square `a` and a `b` with `cols` columns. */
export interface MultiplyRequest extends BaseRequest {
  task: 'multiply-adjoint';
  a: StridedInput;
  b: StridedInput;
  cols: number;
  /** All that is read of `a`; the rest counts as zero. */
  triangleOfA?: Triangle;
  /** All that is wanted of the product; the rest is unspecified. */
  triangleOfProduct?: Triangle;
  /** Rows of the product in one task. */
  blockSize?: number;
}

export interface MatrixResponse extends BaseResponse {
  /** Column-major, `order` rows. A triangular result has zeros below its diagonal. */
  matrix: ArrayBuffer;
}

export interface DenseOperand extends StridedInput {
  kind: 'dense';
}

/** The addon checks the entries of all three arrays. Rows may be unsorted; duplicates add up. */
export interface SparseOperand {
  kind: 'sparse';
  data: Float32Array | Float64Array;
  indices: Int32Array;
  indptr: Int32Array;
}

/**
 * A product that JavaScript computes. The addon fills the array that `input` returns with `cols`
 * columns, calls `apply`, and checks and copies the columns that this returns.
 */
export interface CallbackOperand {
  kind: 'callback';
  input(cols: number, isAdjoint: boolean): Float32Array | Float64Array;
  apply(cols: number, isAdjoint: boolean): Float32Array | Float64Array;
}

/** Every operand of a request has the request's `dtype`. */
export type Operand = DenseOperand | SparseOperand | CallbackOperand;

export interface StartBlock extends StridedInput {
  rows: number;
  cols: number;
}

interface IterativeRequest extends BaseRequest {
  a: Operand;
  seed?: number;
  start?: StartBlock;
}

interface FewRequest extends IterativeRequest {
  count: number;
  vectors: boolean;
  tol?: number;
  /** Restarts of a Lanczos method, or passes of the Chebyshev filter. */
  maxIterations?: number;
  /** Above `count`; lowered to the size of the problem. */
  basisSize?: number;
}

export interface EigshRequest extends FewRequest {
  task: 'eigsh';
  b?: Operand;
  /** Not read if there is a `near`. */
  which: 'smallest' | 'largest' | 'largest-magnitude';
  near?: number;
  /** (A − near B)⁻¹. Needed with `near` if `a` or `b` is a callback, unless the method is direct. */
  solve?: CallbackOperand;
  triangle?: Triangle;
  method?: 'lanczos' | 'chebyshev' | 'direct';
}

export interface FewResponse extends BaseResponse {
  /** `count` reals each, converged or not. */
  values: ArrayBuffer;
  residuals: ArrayBuffer;
  converged: boolean;
  /** The estimate of ‖A‖ that `tol` multiplies, and the `tol` in force. */
  norm: number;
  tol: number;
  iterations: number;
  /** Vectors multiplied by the matrix or its adjoint, or solved for. */
  products: number;
}

export interface EigshResponse extends FewResponse {
  vectors?: ArrayBuffer;
  method: 'lanczos' | 'chebyshev' | 'direct';
  /** `count` reals: how far each value may be from its eigenvalue. */
  bounds: ArrayBuffer;
  /** The value that kept the solve from converging, if only because it is far below ‖A‖. */
  unresolved?: number;
  /** The σ of the last search, if that worked on (A − σB)⁻¹. */
  shift?: number;
  /** How A − σB was inverted; without a shift, how B was. */
  inverse?: 'dense' | 'banded' | 'conjugate-gradient' | 'caller';
}

/** PROPACK's options, under its names. With these, `tol` is relative to each singular value. */
export interface PropackOptions {
  /** Whether to restart when the basis is full. */
  restarts: boolean;
  shifts?: number;
  minRelgap?: number;
  delta?: number;
  eta?: number;
  anorm?: number;
  cgs?: boolean;
  elr?: boolean;
}

/** `a` is `rows` × `order`. `start` is in the space of the right vectors, or with `propack` the left. */
export interface SvdsRequest extends FewRequest {
  task: 'svds';
  rows: number;
  which: 'smallest' | 'largest';
  method?: 'lanczos' | 'direct';
  propack?: PropackOptions;
}

/** The thin decomposition of a `rows` × `order` matrix. */
export interface SvdRequest extends BaseRequest {
  task: 'svd';
  accuracy?: Accuracy;
  rows: number;
  a: StridedInput;
  vectors: boolean;
}

export interface SvdResponse extends BaseResponse {
  /** Descending. */
  values: ArrayBuffer;
  /** Column-major, with a column for each value. */
  u?: ArrayBuffer;
  v?: ArrayBuffer;
}

export interface SvdsResponse extends SvdResponse, FewResponse {
  method: 'lanczos' | 'direct';
}

export interface ChaseParameters {
  tol: number;
  maxIter: number;
  optimization: boolean;
  deg: number;
  maxDeg: number;
  degExtra: number;
  lanczosIter: number;
  numLanczos: number;
  cholqr: boolean;
  /** The condition number up to which one pass of CholeskyQR is enough. */
  cholqr1Threshold: number;
  /** If false, only the upper triangle of a matrix is read, and a callback is not probed. */
  symCheck: boolean;
  decayingRate: number;
  upperbScaleRate: number;
  clusterAwareDegrees: boolean;
  mixedPrecision: boolean;
}

/** A `start` of 1 to `nev + nex` columns makes it a warm start. Messages call the matrix `h`. */
export interface ChaseRequest extends IterativeRequest {
  task: 'chase';
  nev: number;
  nex: number;
  parameters: ChaseParameters;
  isPseudoHermitian: boolean;
  /** Of H, or of S H if it is pseudo-Hermitian. */
  triangle?: Triangle;
  /** Only check the matrix; the arrays of the response are then empty. */
  checkOnly?: boolean;
  /** It is empty while the request runs, and stays so if that fails or has no `device`. */
  keeper?: Keeper;
}

export interface ChaseIteration {
  /** Columns filtered, and pairs locked afterwards. */
  active: number;
  locked: number;
  /** Products with one vector in the filter; a step with H² counts twice. */
  filtered: number;
  maxDegree: number;
  /** Afterwards, among the wanted pairs. */
  maxResidual: number;
  /** The interval that was damped; for H², the square roots of its ends. */
  lower: number;
  upper: number;
  precision: 'single' | 'double';
  qr: 'cholqr1' | 'cholqr2' | 'shifted-cholqr2' | 'householder';
}

export interface ChaseResponse extends BaseResponse {
  /** All `nev + nex` pairs, ascending. */
  values: ArrayBuffer;
  vectors: ArrayBuffer;
  residuals: ArrayBuffer;
  converged: boolean;
  /** The runs that estimated the spectrum, and the steps of each. */
  lanczosRuns: number;
  lanczosSteps: number;
  history: ChaseIteration[];
}

/** Fits `count` FIDs of `order` points that lie back to back. The arithmetic is in double precision. */
export interface HlsvdRequest extends BaseRequest {
  task: 'hlsvd';
  dtype: 'complex64' | 'complex128';
  data: Float32Array | Float64Array;
  count: number;
  /** Whether a FID that fails is listed in `failures`, or fails the request. */
  isBatch: boolean;
  /** The leading points that are fitted, from 2 to `order`. */
  points: number;
  /** The Hankel matrix has `points - m` rows, at least 2, and `m + 1` columns. */
  m: number;
  /** At most the columns, and less than the rows. */
  sought: number;
  /** Form the Hankel matrix and decompose all of it. */
  isDense?: boolean;
  /** Return the singular vectors too, if `count` is 1. */
  vectors?: boolean;
  /** Subtract, at full length, the lines with low ≤ frequency ≤ high, in cycles per sample. */
  band?: readonly [low: number, high: number];
}

/** Per sample: frequencies in cycles, dampings as ln |z|, and phases in radians. */
export interface RawLines<Numbers> {
  frequencies: Numbers;
  dampings: Numbers;
  amplitudes: Numbers;
  phases: Numbers;
}

/** Arrays of lines hold `sought` doubles for each FID, of which the first `found` count. */
export interface HlsvdResponse extends BaseResponse, RawLines<ArrayBuffer> {
  /** A 32-bit integer for each FID: 0 if it is all zeros or has failed. */
  found: ArrayBuffer;
  singularValues: ArrayBuffer;
  /** Column-major complex128, with `sought` columns of which the first `found` count. */
  u?: ArrayBuffer;
  v?: ArrayBuffer;
  /** Like `data`. A FID that has failed is unchanged. */
  cleaned?: ArrayBuffer;
  /** By rising index. */
  failures: { index: number; error: NativeError }[];
}

/** `order` samples of each line, or of their sum. A damping may be −Infinity. */
export interface SynthesisRequest extends BaseRequest, RawLines<Float64Array> {
  task: 'synthesize';
  dtype: 'complex128';
  sums: boolean;
}

export type SampleArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

/** Read in place, a few rows at a time, for as long as the request runs. */
export interface DenseSamples extends Omit<StridedInput, 'data'> {
  kind: 'dense';
  data: SampleArray;
}

/**
 * A request on a real matrix `x` of `rows` samples and `order` channels. It works on n of the rows
 * and on d channels, and all other arrays have those sizes. What is left out may hold anything.
 */
interface SamplesRequest extends BaseRequest {
  /** Of the one result with n rows. All other arrays are in double precision. */
  dtype: 'float32' | 'float64';
  x: DenseSamples | SparseOperand;
  /** What messages call `x`, and the number that they give to its first row. */
  name?: string;
  firstRow?: number;
  rows: number;
  /** Rising. All, if left out. */
  keptRows?: Int32Array;
  keptChannels?: Int32Array;
  /** Each kept channel c stands for the sum of `width` channels c, c + `stride`, … Dense only. */
  bin?: { width: number; stride: number };
}

/** The analysis is of (x − mean) / scale × weights. */
export interface Standardization {
  center: boolean;
  /** Divide by the root of Σ (x − mean)² / (n − 1), or of Σ x² / (n − 1) without `center`. */
  scale: boolean;
  weights?: Float64Array;
}

/** Adds any number of rows to the running sums of a stream. */
export interface ScatterRequest extends SamplesRequest {
  task: 'scatter';
  /** From the last response, and detached by this request. */
  sums?: ArrayBuffer;
}

export interface ScatterResponse extends BaseResponse {
  sums: ArrayBuffer;
}

export interface CovarianceRequest extends SamplesRequest, Standardization {
  task: 'covariance';
}

export interface CovarianceResponse extends BaseResponse {
  /** d × d and symmetric, with the divisor n − 1. */
  covariance: ArrayBuffer;
  /** Of x itself, even without `center`. */
  mean: ArrayBuffer;
}

export type PcaMethod = 'covariance' | 'gram' | 'krylov';

export interface PcaRequest extends SamplesRequest, Standardization {
  task: 'pca';
  /** From 1 to min(n, d), where n is at least 2. */
  count: number;
  method?: PcaMethod;
  seed?: number;
  scores: boolean;
  /** Give the scores unit variance. Fails with SINGULAR if `rank` is below `count`. */
  whiten?: boolean;
}

/** The same from the sums of a stream of `order` kept channels, which it detaches. No scores. */
export interface StreamPcaRequest extends BaseRequest, Standardization {
  task: 'stream-pca';
  dtype: 'float32' | 'float64';
  sums: ArrayBuffer;
  count: number;
}

export interface PcaResponse extends BaseResponse {
  method: PcaMethod;
  samples: number;
  /** How many of the components stand above the rounding errors of data and method. */
  rank: number;
  /** Descending, with the divisor n − 1. All fit `dtype`, or the request fails with OVERFLOW. */
  variances: ArrayBuffer;
  /** Their roots and their shares of the total, which are right even if a variance underflows. */
  deviations: ArrayBuffer;
  ratios: ArrayBuffer;
  totalVariance: number;
  /** `count` orthonormal vectors of d entries, back to back. The largest entry of each is positive. */
  components: ArrayBuffer;
  /** Of x itself, even without `center`. */
  mean: ArrayBuffer;
  /** If asked for; 1 for a constant channel. */
  scale?: ArrayBuffer;
  /** Column-major, n × `count`. */
  scores?: ArrayBuffer;
}

/** (((x − mean) × factors) matrix) × gains + offsets, where × scales columns. n may be 0. */
export interface TransformRequest extends SamplesRequest {
  task: 'transform';
  mean?: Float64Array;
  factors?: Float64Array;
  /** d × `count`, of a Float64Array. */
  matrix: StridedInput;
  count: number;
  gains?: Float64Array;
  offsets?: Float64Array;
  /** The order of the response's `matrix`. */
  isRowMajor: boolean;
  /** Let a dense row with NaN or Infinity spoil its own results, and do not fail. */
  passesNonFinite?: boolean;
}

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

/** None is negative. An algorithm reads only its own. PyMca's names are in brackets. */
export interface NmfParameters {
  /** [regul] ALS and GDCLS. 0. */
  ridge?: number;
  /** [regul] GDCLS_L1 and FNMAI_SPARSE; [sparse_par] SNMF and NNSC. 0, but 1e-9 for NNSC. */
  sparsity?: number;
  /** [alpha] FNMAI and FNMAI_SPARSE: 0.1. NNSC: 1 / ‖H Hᵀ‖∞, which cannot overshoot. */
  step?: number;
  /** [tau] FNMAI and FNMAI_SPARSE: 2. HALS: at most this many, by default as the shape suggests. */
  sweeps?: number;
  /** [stabil] FNMAI and FNMAI_SPARSE; [psi] RRI. 1e-12. */
  damping?: number;
}

/** x ≈ W H. A dense x is held, and multiplied, in `dtype`. */
export interface NmfRequest extends SamplesRequest {
  task: 'nmf';
  /** From 1 to min(n, d); with `fixesH`, any. */
  count: number;
  algorithm: NmfAlgorithm;
  parameters: NmfParameters;
  /** How factors that are not given start. NNDSVD needs both to be left out. */
  start: 'random' | 'nndsvd' | 'nndsvda';
  seed?: number;
  /** n × `count` and `count` × d, of Float64Arrays. */
  w?: StridedInput;
  h?: StridedInput;
  /** Multiply both starts by the root of ⟨x, WH⟩ / ⟨WH, WH⟩. */
  fitsStart?: boolean;
  /** Find only W, for the given H: by least squares for HALS, by divergence for NMFKL. */
  fixesH?: boolean;
  /**
   * Stops once the objective changes by less than tol × max(objective, tol). With `stopsAsPyMca`,
   * once −tol < change ≤ 1e-12.
   */
  tol: number;
  stopsAsPyMca?: boolean;
  /** 0 returns the start. */
  maxIterations: number;
}

export interface NmfResponse extends BaseResponse {
  /** Column-major, n × `count`. */
  w: ArrayBuffer;
  /** Row-major, `count` × d. */
  h: ArrayBuffer;
  /** ‖x − WH‖ / ‖x‖ in the Frobenius norm, but KL(x ‖ WH) / ‖x‖ for SNMF; 0 if x is zero. */
  objective: number;
  /** The objective after each iteration. */
  history: ArrayBuffer;
  converged: boolean;
  /** The sum of all entries of x. */
  total: number;
}

/** Rotates principal components: `x` has their centred scores, not whitened, and of full rank. */
export interface IcaRequest extends SamplesRequest {
  task: 'ica';
  /** As in a `PcaResponse`, with `order` components of `channels` entries. */
  components: Float64Array;
  deviations: Float64Array;
  channels: number;
  algorithm: 'fastica' | 'tdsep';
  /** FastICA only. `start` is `order` × `order`, a filter in each row, as scikit-learn's w_init. */
  contrast?: 'logcosh' | 'exp' | 'cube';
  start?: Float64Array;
  seed?: number;
  /** TDSEP only: each from 1 to n − 2. */
  lags?: Int32Array;
  /** FastICA: of 1 − |cos| between successive filters. TDSEP: of the sine of a Jacobi rotation. */
  tol: number;
  maxIterations: number;
}

/** Sources descend in the variance that they explain. The largest entry of a pattern is positive. */
export interface IcaResponse extends BaseResponse {
  /** Column-major, n × `order`, of unit variance with the divisor n − 1. */
  sources: ArrayBuffer;
  /** `order` vectors of `channels` entries each: source = filter · (x − mean), and its pattern. */
  filters: ArrayBuffer;
  patterns: ArrayBuffer;
  iterations: number;
  converged: boolean;
}

interface Responses {
  eigh: EigenResponse;
  tridiagonal: EigenResponse;
  batch: EigenResponse;
  cholesky: MatrixResponse;
  'invert-triangular': MatrixResponse;
  'multiply-adjoint': MatrixResponse;
  eigsh: EigshResponse;
  svd: SvdResponse;
  svds: SvdsResponse;
  chase: ChaseResponse;
  hlsvd: HlsvdResponse;
  synthesize: MatrixResponse;
  scatter: ScatterResponse;
  covariance: CovarianceResponse;
  pca: PcaResponse;
  'stream-pca': PcaResponse;
  transform: MatrixResponse;
  nmf: NmfResponse;
  ica: IcaResponse;
}

export type Request =
  | EighRequest
  | TridiagonalRequest
  | BatchRequest
  | TriangularRequest
  | MultiplyRequest
  | EigshRequest
  | SvdRequest
  | SvdsRequest
  | ChaseRequest
  | HlsvdRequest
  | SynthesisRequest
  | ScatterRequest
  | CovarianceRequest
  | PcaRequest
  | StreamPcaRequest
  | TransformRequest
  | NmfRequest
  | IcaRequest;
export type ResponseTo<R extends Request> = Responses[R['task']];

export type ProgressListener = (phase: string, fraction: number) => void;

/** The addon's own failures are plain errors marked with an eigenkit error code. */
export interface NativeError extends Error {
  eigenkitCode: string;
  reason?: 'no-module' | 'no-driver' | 'no-device' | 'device-memory' | 'device-failure';
  /** In a batch, the first matrix that failed. */
  index?: number;
}

/** One request, solved off the event loop. */
export interface Job<R extends Request> {
  /** Copies input for about a millisecond. True once all of it is copied. */
  load(): boolean;
  /** Queues the loaded job. `onDone` is called once, after the last `onProgress`. */
  start(
    onProgress: ProgressListener | undefined,
    onDone: (error: unknown, response?: ResponseTo<R>) => void,
  ): void;
  /** In place of `start`, solves at once. */
  run(onProgress: ProgressListener | undefined): ResponseTo<R>;
  /** Stops a started job, which then fails; frees the memory of one that has not started. */
  cancel(): void;
}

export interface SystemInfo {
  threads: number;
  /** The kernels that this processor runs, the default last. */
  kernels: KernelName[];
  blas: { source: 'bundled' | 'system'; config: string; core: string };
}

export interface Binding {
  Job: new <R extends Request>(request: R) => Job<R>;
  solve<R extends Request>(request: R, onProgress: ProgressListener | undefined): ResponseTo<R>;
  /**
   * Replaces the column-major matrix at the start of `scratch`, of order 1 to 16, with its
   * eigenvectors and then its eigenvalues. Returns the kernel that did so; nothing if it declined.
   */
  solveSmall(
    scratch: Float32Array | Float64Array,
    dtype: DType,
    order: number,
    triangle: Triangle | undefined,
    kernel: KernelName | undefined,
  ): KernelName | undefined;
  /** Counts a new buffer as in use. If the process has no room for it, detaches it and fails. */
  claimMemory(buffer: ArrayBuffer): void;
  systemInfo(): SystemInfo;
  Keeper: new () => Keeper;
  /** These two throw unless there is one. */
  listDevices(module: string): { id: number; name: string; memory: number; capability: string }[];
  findDevice(choice: DeviceChoice): number;
}
