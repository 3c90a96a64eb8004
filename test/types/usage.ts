/** Compiled, never run: each line states what the public types promise. */
import {
  eigh,
  eighBatchSync,
  eighSync,
  eighTridiagonalSync,
  eigsh,
  eigshSync,
  type Matrix,
  type MatrixBatch,
  type Operator,
  type SparseMatrix,
  svd,
  svdsSync,
  svdSync,
  toArrays,
} from 'eigenkit';
import { Chase } from 'eigenkit/chase';
import {
  convertHlsvdResult,
  createHlsvdFids,
  describeLines,
  hlsvd,
  hlsvdproSync,
  hlsvdSync,
  removeWaterBatchSync,
  removeWaterSync,
  type Scan,
} from 'eigenkit/hlsvd';
import { readMatrix } from 'eigenkit/io';
import { lansvd, lansvdAprodSync, lansvdIrlSync, lansvdSync } from 'eigenkit/propack';

declare function holds<Expected>(value: Expected): void;
declare const single: Matrix<'float32'>;
declare const complex: Matrix<'complex128'>;
declare const maybe: boolean;

holds<Promise<{ values: Float64Array; vectors: Matrix<'float64'> }>>(eigh([[1]]));
holds<Float32Array>(eighSync(single).values);
holds<Matrix<'complex128'>>(eighSync(single, { b: complex }).vectors);
holds<Matrix<'complex128'>>(eighSync([[{ re: 1, im: 0 }]]).vectors);
holds<{ re: number }[][]>(toArrays(complex));
holds<Float32Array>(eighTridiagonalSync(new Float32Array(2), new Float32Array(1)).values);
holds<MatrixBatch<'float32'>>(
  eighBatchSync({ data: new Float32Array(1), count: 1, size: 1 }).vectors,
);

// @ts-expect-error -- there are no vectors
holds(eighSync(single, { vectors: false }).vectors);
// @ts-expect-error -- there may be none
holds<Matrix>(eighSync(single, { vectors: maybe }).vectors);
// @ts-expect-error -- misspelled
eighSync(single, { count: 1, whihc: 'largest' });
// @ts-expect-error -- not a method
eighSync(single, { method: 'qr' });

declare const sparse: SparseMatrix<'float32'>;
declare const operator: Operator<'complex64'>;

holds<Promise<{ values: Float32Array; vectors: Matrix<'float32'>; residuals: Float32Array }>>(
  eigsh(sparse),
);
holds<Matrix<'complex64'>>(eigshSync(operator, { b: sparse, start: [{ re: 1, im: 0 }] }).vectors);
holds<Matrix<'complex128'>>(eigshSync(sparse, { b: complex, start: complex }).vectors);
holds<Matrix<'float64'>>(
  eigshSync({ format: 'csr', rows: 1, cols: 1, data: [1], indices: [0], indptr: [0, 1] }).vectors,
);
holds<Matrix<'float32'>>(
  eigshSync({ rows: 1, cols: 1, dtype: 'float32', apply: (x, y) => y.data.set(x.data) }).vectors,
);
holds<Matrix<'complex64'>>(
  eigshSync(operator, { near: 0, solve: (x, y) => y.data.set(x.data) }).vectors,
);
holds<'lanczos' | 'chebyshev' | 'direct'>(eigshSync(single).info.method);
holds<Promise<{ u: Matrix<'float32'>; s: Float32Array; v: Matrix<'float32'> }>>(svd(single));
holds<{ u: Matrix<'complex64'>; residuals: Float32Array }>(
  svdsSync(operator, { which: 'smallest' }),
);
holds<Promise<{ vh: Matrix<'complex64'>; converged: boolean }>>(lansvd(operator, 1));
holds<{ info: number; bounds: Float32Array }>(
  lansvdIrlSync(sparse, 1, { which: 'S', fullOutput: true }),
);

holds<Matrix>(eighSync(single, { onProgress: ({ fraction }) => holds<number>(fraction) }).vectors);

// @ts-expect-error -- there are no vectors
holds(eigshSync(sparse, { vectors: false, onProgress: ({ phase }) => phase }).vectors);
// @ts-expect-error -- there are no vectors
holds(eigshSync(sparse, { vectors: false }).vectors);
// @ts-expect-error -- misspelled
eigshSync(sparse, { count: 1, sigma: 0 });
// @ts-expect-error -- there are no vectors
holds(svdSync(single, { vectors: false }).u);
// @ts-expect-error -- not dense
svdSync(operator);
// @ts-expect-error -- only for eigenvalues
svdsSync(sparse, { method: 'chebyshev' });
// @ts-expect-error -- there is no u
holds(lansvdSync(sparse, 1, { computeU: false }).u);
// @ts-expect-error -- only with fullOutput
holds(lansvdSync(sparse, 1).bounds);
// @ts-expect-error -- only with restarts
lansvdSync(sparse, 1, { shifts: 2 });
// @ts-expect-error -- only matrices
lansvdAprodSync(operator, 1);

declare const scan: Scan<'complex64'> & { source: string };
const rawFit = hlsvdproSync(complex, 20, { m: 5, sparse: false });
holds<Promise<{ units: 'converted'; growing: boolean[] }>>(hlsvd(scan, 20));
holds<{ units: 'converted'; vh: Matrix<'complex128'> }>(convertHlsvdResult(rawFit, 1));
holds<Matrix<'complex128'>>(createHlsvdFids(rawFit, 9, 1));
holds<Float64Array>(createHlsvdFids(hlsvdSync(scan, 20), 9, 1, { sumResults: true }));
holds<Float32Array>(removeWaterSync(new Float32Array(4)).fid);
holds<{ re: number[] }>(removeWaterSync({ re: [1, 2], im: [3, 4] }).fid);
holds<Matrix<'complex128'>>(removeWaterBatchSync(complex).scan);
holds<{ data: Float32Array; source: string; processing: object[] }>(
  removeWaterBatchSync(scan).scan,
);
// @ts-expect-error -- it is converted already
convertHlsvdResult(hlsvdSync(scan, 20), 1);
// @ts-expect-error -- raw lines have no hertz
describeLines(rawFit);
// @ts-expect-error -- a band has one unit
removeWaterSync(scan, { band: { hz: [0, 1], ppm: [0, 1] } });

holds<Promise<Matrix<'float32'>>>(readMatrix('a.mtx', { dtype: 'float32' }));
holds<Promise<SparseMatrix>>(readMatrix('a.mtx', { sparse: true }));
holds<Matrix<'complex128'>>(new Chase(complex, { nev: 1, tol: 1e-8 }).solveSync().vectors);
// @ts-expect-error -- it is spelled nex
new Chase(complex, { nev: 1, next: 1 });
