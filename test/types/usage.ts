/** Compiled, never run: each line states what the public types promise. */
import {
  eigh,
  eighBatchSync,
  eighSync,
  eighTridiagonalSync,
  type Matrix,
  type MatrixBatch,
  toArrays,
} from 'eigenkit';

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
