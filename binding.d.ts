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

interface BaseRequest {
  dtype: DType;
  order: number;
  kernel?: KernelName;
  threads?: number;
}

interface BaseResponse {
  kernel: KernelName;
  threads: number;
  /** By phase, in the order in which they ran. */
  seconds: Record<string, number>;
}

interface EigenRequest extends BaseRequest {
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
  /** How A − near B was inverted; without `near`, how B was. */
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
  | SynthesisRequest;
export type ResponseTo<R extends Request> = Responses[R['task']];

export type ProgressListener = (phase: string, fraction: number) => void;

/** The addon's own failures are plain errors marked with an eigenkit error code. */
export interface NativeError extends Error {
  eigenkitCode: string;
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
  systemInfo(): SystemInfo;
}
