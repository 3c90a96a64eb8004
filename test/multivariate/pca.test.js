const { readFileSync } = require('node:fs');
const { runInNewContext } = require('node:vm');
const fc = require('fast-check');
const { column, pca, pcaSync, toArrays } = require('eigenkit');
const { readStack } = require('eigenkit/io');
const { dataPath, testWithData } = require('../support/data');
const { expectFailure } = require('../support/errors');
const {
  general,
  randomGeneral,
  scaled,
  uniform,
  withSingularValues,
} = require('../support/matrices');
const { toSparse } = require('../support/operands');
const {
  columnMajor,
  distance,
  dot,
  expectPca,
  fromRows,
  range,
  spectra,
  sum,
} = require('./support');

const METHODS = ['covariance', 'gram', 'krylov'];
const CASES = METHODS.flatMap((method) => ['float32', 'float64'].map((dtype) => [method, dtype]));

describe.each(CASES)('%s in %s', (method, dtype) => {
  const isSingle = dtype === 'float32';
  const check = (x, options, input = x) => {
    const result = pcaSync(input, { components: 4, method, ...options });
    expect([result.info.method, result.scores.dtype]).toEqual([method, dtype]);
    expectPca(x, result, { components: 4, ...options });
    return result;
  };

  test.each([
    [60, 17],
    [17, 60],
    [5, 4],
    [4, 5],
  ])('%i × %i agrees with the SVD of the centred data', (rows, cols) => {
    check(randomGeneral(rows, cols, dtype));
  });

  test('a large mean costs no digits', () => {
    const next = uniform(2);
    const x = general(50, 20, dtype, (i, j) => (isSingle ? 1e5 : 1e12) * (1 + j) + next());
    check(x);
    check(x, {}, toSparse(x));
    check(x, { scale: true });
  });

  test('a graded spectrum keeps its small values', () => {
    const values = range(6, (at) => (isSingle ? 0.2 : 0.02) ** at);
    const x = withSingularValues(40, 30, values, dtype);
    const { singularValues } = check(x, { components: 6, center: false });
    expect(distance(singularValues, values)).toBeLessThan(isSingle ? 1e-6 : 1e-13);
  });

  test('components beyond the rank are orthonormal too, and the rank is told', () => {
    expect(check(spectra(40, 30, { count: 2, noise: 0, dtype })).rank).toBe(2);
    expect(check(general(9, 8, dtype, () => 7)).rank).toBe(0);
  });

  test('sparse and column-major input give the same, with any standardization', () => {
    const next = uniform(3);
    const x = general(40, 25, dtype, () => Math.max(0, next() - 0.5));
    const weights = range(25, (at) => 1 + at / 7);
    for (const options of [{}, { center: false, scale: true }, { scale: true, weights }]) {
      for (const input of [toSparse(x), columnMajor(x)]) check(x, options, input);
    }
  });

  test('masks hide NaN, and leave zeros', () => {
    const mask = range(30, (row) => row % 4 !== 1);
    const channelMask = Uint8Array.from(range(12, (col) => col % 5));
    const full = spectra(30, 12, { dtype });
    const x = general(30, 12, dtype, (i, j) =>
      mask[i] && channelMask[j] ? full.data[12 * i + j] : NaN,
    );
    const keep = (flags) => (list) => Array.from(list).filter((_, at) => flags[at]);
    const small = check(fromRows(keep(mask)(toArrays(x)).map(keep(channelMask)), dtype));
    for (const input of [x, toSparse(x)]) {
      const result = pcaSync(input, { components: 4, method, mask, channelMask });
      const [scores, components] = [result.scores, result.components].map(toArrays);
      const limit = isSingle ? 1e-3 : 1e-9;
      expect(distance(keep(mask)(scores), small.scores)).toBeLessThan(limit);
      expect(distance(components.map(keep(channelMask)), small.components)).toBeLessThan(limit);
      expect([scores[1], components.map((row) => row[5]), result.mean[5]]).toEqual([
        [0, 0, 0, 0],
        [0, 0, 0, 0],
        0,
      ]);
      expect(result.samples).toBe(small.samples);
    }
  });

  test('huge and tiny data give the scaled singular values, or say that they overflow', async () => {
    const x = randomGeneral(20, 9, dtype);
    const options = { components: 4, method };
    const plain = pcaSync(x, options);
    const limit = isSingle ? 1e-5 : 1e-12;
    for (const factor of isSingle ? [1e18, 1e-35] : [1e150, 1e-300]) {
      const result = pcaSync(scaled(x, factor), options);
      expect(
        distance(
          result.singularValues,
          plain.singularValues.map((s) => s * factor),
        ),
      ).toBeLessThan(limit);
      expect(distance(result.explainedVarianceRatio, plain.explainedVarianceRatio)).toBeLessThan(
        limit,
      );
      const white = pcaSync(scaled(x, factor), { ...options, whiten: true });
      expect(distance(white.transformSync(scaled(x, factor)), white.scores)).toBeLessThan(limit);
    }
    const huge = scaled(x, isSingle ? 1e35 : 1e300);
    await expectFailure(() => pca(huge, options), 'OVERFLOW', /./);
    check(huge, { scale: true });
  });

  test('constant columns break neither centring nor scaling', () => {
    const x = fromRows(
      [
        [1, 5, 2],
        [2, 5, 4],
        [3, 5, 6],
        [4, 5, 8],
      ],
      dtype,
    );
    expect(distance(pcaSync(x, { method }).variances, [25 / 3, 0, 0])).toBeLessThan(1e-6);
    const { variances, scale } = pcaSync(x, { method, scale: true });
    expect(distance(variances, [2, 0, 0])).toBeLessThan(1e-6);
    expect(scale[1]).toBe(1);
  });

  test('a NaN is found and placed', async () => {
    const x = randomGeneral(12, 9, dtype);
    x.data[7 * 9 + 3] = NaN;
    const options = { method, components: 2, mask: range(12), channelMask: range(9) };
    for (const input of [x, columnMajor(x)])
      await expectFailure(() => pca(input, options), 'NOT_FINITE', /x\[7\]\[3\]/);
    await expectFailure(() => pca(toSparse(x), options), 'NOT_FINITE', /x/);
  });
});

test('any shape, method and standardization agrees with the SVD', () => {
  const size = fc.integer({ min: 2, max: 20 });
  const options = fc.record({
    method: fc.constantFrom('auto', ...METHODS),
    center: fc.boolean(),
    scale: fc.boolean(),
  });
  const property = fc.property(
    size,
    size,
    size,
    fc.nat(),
    options,
    (rows, cols, count, seed, given) => {
      const x = randomGeneral(rows, cols - 1, 'float64', seed);
      const all = { ...given, components: Math.min(rows, cols - 1, count - 1) };
      expectPca(x, pcaSync(x, all), all);
    },
  );
  fc.assert(property, { seed: 6, numRuns: 60 });
});

test.each([
  [30000, 5, 'covariance'],
  [5, 30000, 'gram'],
])('%i × %i takes the small product: %s', async (rows, cols, method) => {
  const result = await pca(randomGeneral(rows, cols));
  expect(result.info.method).toBe(method);
  expect(sum(result.explainedVarianceRatio)).toBeCloseTo(1, 12);
});

test.each([
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  BigInt64Array,
  BigUint64Array,
  Array,
])('%p is read as it is, and gives float64', (Type) => {
  const next = uniform(4);
  const x = general(
    20,
    7,
    'float64',
    () => Math.round(60 * next()) + (/Uint/.test(Type.name) ? 190 : 0),
  );
  const data = Type.from(x.data, /Big/.test(Type.name) ? BigInt : Number);
  const result = pcaSync({ data, rows: 20, cols: 7, order: 'row-major', shape: [4, 5, 7] });
  expect(result.scores.dtype).toBe('float64');
  expectPca(x, result);
});

test('rows, ndarrays with any strides and arrays of another realm are samples too', () => {
  const rows = [
    [1, 2],
    [2, 4],
    [3, 6],
  ];
  const reversed = {
    data: Int16Array.of(6, 3, 4, 2, 2, 1),
    shape: [3, 2],
    stride: [-2, -1],
    offset: 5,
    get() {},
  };
  const foreign = { data: runInNewContext('new Uint8Array([1, 2, 2, 4, 3, 6])'), rows: 3, cols: 2 };
  for (const x of [rows, reversed, foreign, { rows: 3, columns: 2, get: (i, j) => rows[i][j] }]) {
    const { variances, components, mean } = pcaSync(x);
    expect(distance(variances, [5, 0])).toBeLessThan(1e-15);
    expect(distance(toArrays(components)[0], [1 / Math.sqrt(5), 2 / Math.sqrt(5)])).toBeLessThan(
      1e-15,
    );
    expect(Array.from(mean)).toEqual([2, 4]);
  }
});

test('dtype sets the type of the results, but not of the mean', () => {
  const x = spectra(20, 6);
  const result = pcaSync(x, { dtype: 'float32', scale: true, scores: false });
  expect([result.variances, result.mean, result.scale].map((a) => a.BYTES_PER_ELEMENT)).toEqual([
    4, 8, 8,
  ]);
  expect(result).not.toHaveProperty('scores');
  expectPca(x, result, { scale: true });
  const single = spectra(20, 6, { dtype: 'float32' });
  for (const input of [single, toSparse(single)])
    expectPca(single, pcaSync(input, { dtype: 'float64' }));
});

test('a zero weight drops its channel, NaN and all', () => {
  const x = toArrays(spectra(10, 3)).map(([a, , c]) => [a, NaN, c]);
  const weighted = pcaSync(x, { weights: [1, 0, 1] });
  expect(Array.from(weighted.channelMask)).toEqual([1, 0, 1]);
  expect(distance(weighted.scores, pcaSync(x, { channelMask: [1, 0, 1] }).scores)).toBeLessThan(
    1e-14,
  );
});

test('whitened scores have unit variance, which a low rank rules out', async () => {
  const { scores } = await pca(spectra(30, 8), { components: 3, whiten: true });
  const variances = range(3, (at) => dot(column(scores, at), column(scores, at)) / 29);
  expect(distance(variances, [1, 1, 1])).toBeLessThan(1e-13);
  for (const scores of [true, false]) {
    await expectFailure(
      () => pca(spectra(30, 8, { noise: 0 }), { whiten: true, scores }),
      'SINGULAR',
      /rank/,
    );
  }
});

testWithData('a real spectrum image gives the reference values', async () => {
  const reference = JSON.parse(readFileSync(dataPath('stack', 'eels_cuzn.json'), 'utf8'));
  const stack = await readStack(dataPath('stack', 'eels_cuzn.npy'));
  const firstTen = (values) => values.slice(0, 10);
  for (const [x, method] of [
    [stack, 'auto'],
    [stack, 'krylov'],
    [[stack], 'covariance'],
  ]) {
    const result = await pca(x, { components: 10, method });
    expect(distance(result.variances, firstTen(reference.covarianceEigenvalues))).toBeLessThan(
      1e-12,
    );
    expect(result.totalVariance / reference.totalVariance).toBeCloseTo(1, 12);
    reference.numpyPcaEigenvectorsFloat32.forEach((vector, at) => {
      expect(Math.abs(dot(vector, toArrays(result.components)[at]))).toBeCloseTo(1, 6);
    });
  }
  const { variances } = await pca(stack, { components: 10, scale: true });
  expect(distance(variances, firstTen(reference.correlationEigenvalues))).toBeLessThan(1e-12);
});
