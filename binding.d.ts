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

export type Request =
  EighRequest | TridiagonalRequest | BatchRequest | TriangularRequest | MultiplyRequest;
export type ResponseTo<R extends Request> = R extends TriangularRequest | MultiplyRequest
  ? MatrixResponse
  : EigenResponse;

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
