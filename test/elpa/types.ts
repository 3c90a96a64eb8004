/** Compiled, never run: each line under a directive must be refused, and no other. */
import {
  ELPA_2STAGE_COMPLEX_GENERIC,
  ELPA_2STAGE_REAL_DEFAULT,
  ELPA_2STAGE_REAL_INVALID,
  ELPA_2STAGE_REAL_SVE512_BLOCK6,
  ELPA_AUTOTUNE_DOMAIN_ANY,
  ELPA_AUTOTUNE_FAST,
  ELPA_SOLVER_2STAGE,
  elpaAllocate,
  type ElpaHandle,
  elpaKernels,
  type ElpaSolver,
} from 'eigenkit/elpa';

const doubles = new Float64Array(4);
const singles = new Float32Array(4);
const real = elpaAllocate();
const complex = elpaAllocate('complex64');

real.set('solver', ELPA_SOLVER_2STAGE);
real.set('real_kernel', ELPA_2STAGE_REAL_DEFAULT);
real.set('real_kernel', elpaKernels().real[0].value);
real.set('complex_kernel', ELPA_2STAGE_COMPLEX_GENERIC);
real.set('thres_pd_double', 1e-7);
real.skewEigenvaluesSync(doubles, doubles);
real.hermitianMultiplySync('U', 'F', 2, doubles, doubles, 2, 2, doubles, 2, 2);
complex.generalizedEigenvaluesSync(singles, singles, singles, false, { onProgress: () => {} });
real.autotuneStep(real.autotuneSetup(ELPA_AUTOTUNE_FAST, ELPA_AUTOTUNE_DOMAIN_ANY));
export const solver: ElpaSolver = real.get('solver');
export const handles: ElpaHandle[] = [real, complex];
export const disposable: Disposable = real;

// @ts-expect-error: no such key
real.set('solvr', 1);
// @ts-expect-error: no such key
real.get('nvidia_gpu');
// @ts-expect-error: no such solver
real.set('solver', 3);
// @ts-expect-error: a flag is 0 or 1
real.set('debug', 2);
// @ts-expect-error: a size is a number
real.set('na', '10');
// @ts-expect-error: not a kernel
real.set('real_kernel', ELPA_2STAGE_REAL_INVALID);
// @ts-expect-error: no complex kernel has this number
real.set('complex_kernel', ELPA_2STAGE_REAL_SVE512_BLOCK6);
// @ts-expect-error: the wrong precision
real.choleskySync(singles);
// @ts-expect-error: only for real handles
complex.skewEigenvaluesSync(singles, singles);
// @ts-expect-error: no such triangle
real.hermitianMultiplySync('X', 'F', 2, doubles, doubles, 2, 2, doubles, 2, 2);
// @ts-expect-error: threads are a key
real.choleskySync(doubles, { threads: 1 });
// @ts-expect-error: the level comes first
real.autotuneSetup(ELPA_AUTOTUNE_DOMAIN_ANY, ELPA_AUTOTUNE_FAST);
