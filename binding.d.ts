/** The contract between `lib/` and the addon. The addon rechecks all that memory safety rests on. */

export type DType = 'float32' | 'float64' | 'complex64' | 'complex128';
export type KernelName = 'portable' | 'avx2' | 'avx512' | 'neon';

/** Entry (i, j) is scalar number `offset + i * rowStride + j * colStride` of `data`. */
export interface StridedInput {
  data: Float32Array | Float64Array;
  offset: number;
  rowStride: number;
  colStride: number;
}

interface EigenRequest {
  dtype: DType;
  order: number;
  /** Eigenpairs `first` to `first + count - 1` in ascending order, less those outside `range`. */
  first: number;
  count: number;
  range: readonly [number, number] | undefined;
  vectors: boolean;
  kernel: KernelName | undefined;
  threads: number | undefined;
}

export interface EighRequest extends EigenRequest {
  task: 'eigh';
  a: StridedInput;
  b: StridedInput | undefined;
  triangle: 'upper' | 'lower' | undefined;
  method: 'one-stage' | 'two-stage' | undefined;
  bandwidth: number | undefined;
  /** A buffer to detach and reuse, if the eigenvectors fill it exactly. */
  donor: ArrayBuffer | undefined;
}

export interface TridiagonalRequest extends EigenRequest {
  task: 'tridiagonal';
  diagonal: Float32Array | Float64Array;
  offDiagonal: Float32Array | Float64Array;
}

export interface EigenResponse {
  dtype: DType;
  order: number;
  values: ArrayBuffer;
  /** Column-major, `order` rows. */
  vectors: ArrayBuffer | undefined;
  method: string;
  kernel: KernelName;
  threads: number;
  seconds: Record<string, number>;
}

export type Request = EighRequest | TridiagonalRequest;
export type ProgressListener = (phase: string, fraction: number) => void;

/** The addon's own failures are plain errors marked with an eigenkit error code. */
export interface NativeError extends Error {
  eigenkitCode: string;
}

/** One request, solved off the event loop. */
export interface Job {
  /** Copies input for a few milliseconds. True once all of it is copied. */
  load(): boolean;
  /** Queues the loaded job. `onDone` is called once, after the last `onProgress`. */
  start(
    onProgress: ProgressListener | undefined,
    onDone: (error: unknown, response?: EigenResponse) => void,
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
  Job: new (request: Request) => Job;
  solve(request: Request, onProgress: ProgressListener | undefined): EigenResponse;
  systemInfo(): SystemInfo;
}
