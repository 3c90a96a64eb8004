const fc = require('fast-check');
const { eighBatch, eighBatchSync, eighSync } = require('eigenkit');
const { expectFailure } = require('../support/errors');
const {
  DTYPES,
  epsilon,
  hermitian,
  isComplex,
  isSingle,
  randomHermitian,
  scaled,
  uniform,
  withSpectrum,
} = require('../support/matrices');
const { expectEigenpairs, expectValues } = require('../support/ratios');
const { KERNELS } = require('../support/variants');

const listOf = (length, entry) => Array.from({ length }, (_, k) => entry(k));

function stack(matrices) {
  const [{ data: first, rows: size, dtype }] = matrices;
  const data = new first.constructor(first.length * matrices.length);
  matrices.forEach((matrix, index) => data.set(matrix.data, index * first.length));
  return { data, count: matrices.length, size, dtype };
}

function itemOf({ values, vectors }, index) {
  const { data, count, size, dtype, order } = vectors;
  const length = data.length / count;
  return {
    values: values.slice(index * size, (index + 1) * size),
    vectors: {
      data: data.slice(index * length, (index + 1) * length),
      rows: size,
      cols: size,
      dtype,
      order,
    },
  };
}

function expectSolved(matrices, options) {
  const result = eighBatchSync(stack(matrices), options);
  matrices.forEach((matrix, index) => expectEigenpairs(matrix, itemOf(result, index)));
  return result;
}

describe.each(DTYPES)('%s', (dtype) => {
  const randoms = (count, size) => listOf(count, (seed) => randomHermitian(size, dtype, seed));

  test.each(KERNELS)('%s: sizes on both sides of the lanes, with a ragged last group', (kernel) => {
    for (const size of [1, 2, 3, 8, 17, 32, 64, 65]) {
      const { values, info } = expectSolved(randoms(19, size), { kernel });
      expect(info).toMatchObject({ kernel, method: size <= 64 ? 'lanes' : 'one-stage' });
      expect(eighBatchSync(stack(randoms(19, size)), { kernel, vectors: false }).values).toEqual(
        values,
      );
    }
  });

  test('a few large matrices take turns on all the threads', () => {
    expect(expectSolved(randoms(2, 200)).info.threads).toBe(
      eighSync(randoms(1, 200)[0]).info.threads,
    );
  });

  test('vectors have the sign and phase that eigh gives them', async () => {
    const matrices = [...randoms(5, 2), hermitian(2, dtype, (i, j) => (i === j ? 2 : 1))];
    const result = await eighBatch(stack(matrices));
    matrices.forEach((matrix, index) => {
      const expected = Array.from(eighSync(matrix, { method: 'one-stage' }).vectors.data, (x) =>
        expect.closeTo(x, 4),
      );
      expect(Array.from(itemOf(result, index).vectors.data)).toEqual(expected);
    });
  });

  test('hard matrices side by side are each solved, and each as if it were alone', () => {
    const n = 12;
    const eps = epsilon(dtype);
    const spectra = [
      () => 0,
      () => 1,
      (k) => 1 + k * eps,
      (k) => k >> 2,
      (k) => eps ** (2 - k / 6),
      (k) => Number(k === 11),
    ];
    const factors = isSingle(dtype) ? [1e35, 1e-35, 1e20] : [1e300, 1e-300, 1e170];
    const matrices = [
      ...spectra.map((entry) => withSpectrum(listOf(n, entry), dtype)),
      ...factors.map((factor) => scaled(randomHermitian(n, dtype), factor)),
      hermitian(n, dtype, (i, j) => (i === j ? Math.abs(i - 5.5) : Number(i === j + 1))),
      hermitian(n, dtype, (i, j) => Number(i === j + 1 && i % 3 !== 0)),
    ];
    const result = expectSolved(matrices);
    spectra.forEach((entry, index) =>
      expectValues(itemOf(result, index).values, listOf(n, entry), dtype),
    );
    matrices.forEach((matrix, index) => {
      expect(itemOf(eighBatchSync(stack([matrix])), 0).values).toEqual(
        itemOf(result, index).values,
      );
    });
  });

  test.each([5, 70])('size %i: either order, and one triangle alone', (size) => {
    const parts = isComplex(dtype) ? 2 : 1;
    for (const [order, triangle] of [
      ['row-major', 'upper'],
      ['column-major', 'lower'],
    ]) {
      const matrices = randoms(3, size).map((matrix) => ({ ...matrix, order }));
      const batch = { ...stack(matrices), order };
      batch.data[size * parts] = NaN;
      const result = eighBatchSync(batch, { triangle });
      matrices.forEach((matrix, index) => expectEigenpairs(matrix, itemOf(result, index)));
    }
  });

  test.each([
    [3, 3000],
    [70, 12],
  ])('size %i: the first bad matrix is reported by its index', async (size, count) => {
    const batch = stack(randoms(count, size));
    const length = batch.data.length / count;
    batch.data[(count - 1) * length] = Infinity;
    await expectFailure(
      () => eighBatch(batch),
      'NOT_FINITE',
      `^matrix ${count - 1} of the batch: a\\[0\\]\\[0\\]`,
    );
    batch.data[9 * length + 2] += 1;
    const before = batch.data.slice();
    await expect(eighBatch(batch)).rejects.toMatchObject({ code: 'NOT_HERMITIAN', index: 9 });
    expect(Buffer.from(batch.data.buffer).equals(Buffer.from(before.buffer))).toBe(true);
  });
});

test('any batch of sparse, graded or repetitive matrices is solved', () => {
  const batches = fc.record({
    size: fc.integer({ min: 1, max: 24 }),
    dtype: fc.constantFrom(...DTYPES),
    kernel: fc.constantFrom(...KERNELS),
    seed: fc.nat(),
    density: fc.constantFrom(0.1, 0.4, 1),
    decades: fc.constantFrom(0, 0, 8, 25),
  });
  const holds = ({ size, dtype, kernel, seed, density, decades }) => {
    const next = uniform(seed);
    const part = () => Math.round(next()) * 10 ** (decades * next());
    const entry = () => (Math.abs(next()) < density ? [part(), part()] : 0);
    expectSolved(
      listOf(17, () => hermitian(size, dtype, entry)),
      { kernel },
    );
  };
  fc.assert(fc.property(batches, holds), { seed: 4, numRuns: 120 });
});

test('integers are converted, and an empty batch gives empty results', async () => {
  const { values } = await eighBatch({
    data: Int8Array.of(2, 0, 0, 1, 5, 0, 0, 4),
    count: 2,
    size: 2,
  });
  expect(Array.from(values)).toEqual([1, 2, 4, 5]);
  for (const [count, size] of [
    [0, 3],
    [3, 0],
  ]) {
    expect((await eighBatch({ data: new Float64Array(0), count, size })).values).toHaveLength(0);
  }
});

test.each([
  [undefined, /batch must be \{ data, count, size \}/],
  [{ data: [1, 2], count: 1, size: 2 }, /must hold 4 numbers for 1 matrices of size 2; got 2/],
  [{ data: [1], count: 1 }, /batch.size must be an integer/],
  [{ data: [1], count: 1, size: 1, order: 'C' }, /batch.order must be/],
  [{ data: [1], count: 1, size: 1, dtype: 'half' }, /batch.dtype must be/],
])('refuses the batch %j', (batch, message) =>
  expectFailure(() => eighBatch(batch), 'INVALID_ARGUMENT', message),
);

test('a signal stops a batch', async () => {
  const controller = new AbortController();
  const onProgress = ({ phase }) => phase === 'batch' && controller.abort();
  const batch = stack(listOf(50, (seed) => randomHermitian(80, 'float64', seed)));
  await expectFailure(
    () => eighBatch(batch, { onProgress, signal: controller.signal }),
    'ABORTED',
    /signal/,
  );
});
