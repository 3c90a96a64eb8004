import type { CommonOptions } from '../dense/types';
import type {
  ElpaAutotuneDomain,
  ElpaAutotuneLevel,
  ElpaComplexKernel,
  ElpaMatrixOrder,
  ElpaRealKernel,
  ElpaSolver,
} from './enumerations';

type Flag = 0 | 1;

/** Every key of a handle, with the type of its values. */
export interface ElpaSettings {
  /** The order of the matrix, and the only key that `setup` requires. */
  na: number;
  /** How many eigenvectors to compute, from the lowest eigenvalue up. Default: `na`. */
  nev: number;
  nblk: number;
  /** The leading dimension of the arrays. Default: `na`. */
  local_nrows: number;
  local_ncols: number;
  /** Declares that the matrix is zero further than this from its diagonal. */
  bandwidth: number;
  process_row: number;
  process_col: number;
  process_id: number;
  num_processes: number;
  num_process_rows: number;
  num_process_cols: number;
  mpi_comm_parent: number;
  mpi_comm_rows: number;
  mpi_comm_cols: number;

  /** Default: the faster for the size and the job. */
  solver: ElpaSolver;
  real_kernel: ElpaRealKernel;
  complex_kernel: ElpaComplexKernel;
  /** The most threads to use. Default: all. */
  omp_threads: number;
  qr: Flag;
  intermediate_bandwidth: number;
  stripewidth_real: number;
  stripewidth_complex: number;
  max_stored_rows: number;
  blocking_in_band_to_full: number;
  blocking_in_tridi: number;
  blocking_in_cholesky: number;
  blocking_in_multiply: number;

  timings: Flag;
  debug: Flag;
  verbose: Flag;

  gpu: Flag;
  'nvidia-gpu': Flag;
  'amd-gpu': Flag;
  'intel-gpu': Flag;
  use_gpu_id: number;
  gpu_tridiag: Flag;
  gpu_solve_tridi: Flag;
  gpu_trans_ev: Flag;
  gpu_bandred: Flag;
  gpu_trans_ev_tridi_to_band: Flag;
  gpu_trans_ev_band_to_full: Flag;
  gpu_cholesky: Flag;
  gpu_invert_trm: Flag;
  gpu_hermitian_multiply: Flag;

  blacs_context: number;
  matrix_order: ElpaMatrixOrder;
  min_tile_size: number;
  cannon_for_generalized: Flag;
  pxtrmm_for_generalized: Flag;
  pxgemm_for_generalized: Flag;
  measure_performance: Flag;
  print_flops: Flag;
  check_pd: Flag;
  thres_pd_double: number;
  thres_pd_single: number;
}

export type ElpaKey = keyof ElpaSettings;

/** The optional last argument of every routine. */
export type ElpaCallOptions = Pick<CommonOptions, 'signal' | 'onProgress'>;

/** The upper triangle, the lower triangle, or (`'F'`, `'N'`) the full matrix. */
export type ElpaUplo = 'U' | 'L' | 'F' | 'N' | 'u' | 'l' | 'f' | 'n';

/** A search for the fastest settings of one handle, made by `autotuneSetup`. */
export interface ElpaAutotuneState {
  readonly level: ElpaAutotuneLevel;
  readonly domain: ElpaAutotuneDomain;
  /** Ends the search. The handle keeps the settings that were last installed. */
  deallocate(): void;
}
