/** Spectra and sizes on which other eigensolvers have failed. */
const fc = require('fast-check');
const { eigh, eighSync, eighTridiagonalSync } = require('eigenkit');
const {
  DTYPES,
  epsilon,
  hermitian,
  isSingle,
  randomHermitian,
  randomPositiveDefinite,
  scaled,
  uniform,
  withSpectrum,
} = require('../support/matrices');
const { expectEigenpairs, expectValues } = require('../support/ratios');
const { KERNELS, METHODS, TYPES_AND_METHODS } = require('../support/variants');
const { expectRelative, listOf } = require('./exact');
const { secondDifference, secondDifferenceValues } = require('./scaled');

const SPECTRA = {
  zero: () => 0,
  constant: () => 1,
  'two repeated values': (k, n) => (k < n / 2 ? -1 : 1),
  'one tight cluster': (k, n, eps) => 1 + k * eps,
  'clusters of five': (k, n, eps) => Math.floor(k / 5) * (1 + 30 * (k % 5) * eps),
  graded: (k, n, eps) => eps ** (2 - (2 * k) / n),
  'rank one': (k, n) => (k === n - 1 ? 55 : 0),
};

describe.each(TYPES_AND_METHODS)('%s, %s', (dtype, method) => {
  test.each(Object.keys(SPECTRA))('a spectrum that is %s', (name) => {
    const n = 165;
    const spectrum = listOf(n, (k) => SPECTRA[name](k, n, epsilon(dtype)));
    const a = withSpectrum(spectrum, dtype);
    for (const count of [1, 20, n - 1, n]) {
      const result = eighSync(a, { method, count });
      expectValues(result.values, spectrum, dtype, { count });
      expectEigenpairs(a, result, { count });
    }
  });

  test('a subset inside a cluster has exactly as many values as were asked for', () => {
    for (let n = 3; n <= 40; n++) {
      const a = hermitian(n, dtype, (i, j) => Number(i === j) - 1 / n);
      for (const count of [1, 2]) {
        const result = eighSync(a, { method, count, which: 'largest' });
        expectValues(
          result.values,
          listOf(n, () => 1),
          dtype,
          { count },
        );
        expectEigenpairs(a, result, { count });
      }
    }
  });

  test('both copies of each eigenvalue of a cycle are found', () => {
    const a = hermitian(20, dtype, (i, j) =>
      i === j ? 1 : i - j === 1 || i - j === 19 ? -0.5 : 0,
    );
    const result = eighSync(a, { method, count: 5 });
    expectValues(
      result.values,
      listOf(20, (k) => 1 - Math.cos((Math.ceil(k / 2) * Math.PI) / 10)),
      dtype,
      { count: 5 },
    );
    expectEigenpairs(a, result, { count: 5 });
  });

  test.each(isSingle(dtype) ? [1e35, 1e-35] : [1e300, 1e-300])(
    'a matrix times %p has the scaled spectrum',
    (factor) => {
      const a = randomHermitian(120, dtype);
      const b = randomPositiveDefinite(120, dtype);
      const result = eighSync(scaled(a, factor), { method });
      expectValues(
        result.values.map((x) => x / factor),
        eighSync(a).values,
        dtype,
      );
      expectEigenpairs(scaled(a, factor), result);
      const pair = eighSync(scaled(a, factor), { b: scaled(b, factor), method });
      expectEigenpairs(a, { ...pair, vectors: scaled(pair.vectors, Math.sqrt(factor)) }, { b });
    },
  );

  test.each([1, -1])(
    'entries graded over the whole range of the type, direction %i',
    (direction) => {
      const n = 110;
      const next = uniform(5);
      const size = (i) =>
        (isSingle(dtype) ? 1e-21 : 1e-160) ** ((direction > 0 ? i : n - 1 - i) / n);
      const a = hermitian(n, dtype, (i, j) => [next(), next()].map((x) => x * size(i) * size(j)));
      expectEigenpairs(a, eighSync(a, { method }));
    },
  );
});

test.each([
  ['float32', 2895],
  ['complex64', 2896],
])(
  '%s of order %i, whose workspace single precision cannot count',
  async (dtype, order) => {
    const a = randomHermitian(order, dtype);
    expectEigenpairs(a, await eigh(a));
  },
  120_000,
);

test('any sparse, graded or repetitive matrix is solved, whatever the options', () => {
  const problems = fc.record({
    order: fc.integer({ min: 1, max: 120 }),
    dtype: fc.constantFrom(...DTYPES),
    seed: fc.nat(),
    density: fc.constantFrom(0.02, 0.2, 1),
    decades: fc.constantFrom(0, 3, 30),
    isWhole: fc.boolean(),
    isGeneralized: fc.boolean(),
    share: fc.integer({ min: 1, max: 10 }),
    options: fc.record({
      method: fc.constantFrom(...METHODS),
      kernel: fc.constantFrom(...KERNELS),
      which: fc.constantFrom('smallest', 'largest'),
      threads: fc.integer({ min: 1, max: 3 }),
    }),
  });
  const holds = ({
    order,
    dtype,
    seed,
    density,
    decades,
    isWhole,
    isGeneralized,
    share,
    options,
  }) => {
    const next = uniform(seed);
    const part = () => (isWhole ? Math.round(next()) : next()) * 10 ** (decades * next());
    const a = hermitian(order, dtype, () => (Math.abs(next()) < density ? [part(), part()] : 0));
    const b = isGeneralized ? randomPositiveDefinite(order, dtype, seed) : undefined;
    const count = Math.ceil((order * share) / 10);
    const result = eighSync(a, { ...options, b, count });
    expectEigenpairs(a, result, { b, count });
  };
  fc.assert(fc.property(problems, holds), { seed: 1, numRuns: 400 });
});

test('large blocks and small, 600 decades apart', () => {
  const orders = [130, 3, 140];
  const scales = [1e-300, 1, 1e300];
  const scaleOf = orders.flatMap((order, block) => listOf(order, () => scales[block]));
  const entry = (i, j) => (scaleOf[i] === scaleOf[j] ? scaleOf[i] * secondDifference(i, j) : 0);
  const expected = orders.flatMap((order, block) =>
    secondDifferenceValues(order).map((x) => x * scales[block]),
  );
  const n = expected.length;
  const a = hermitian(n, 'float64', entry);
  const b = hermitian(n, 'float64', (i, j) => Number(i === j));
  for (const result of [
    eighSync(a),
    eighSync(a, { b }),
    eighTridiagonalSync(
      listOf(n, (i) => entry(i, i)),
      listOf(n - 1, (i) => entry(i, i + 1)),
    ),
  ]) {
    expectRelative(result.values, expected, 1e-10);
    expectEigenpairs(a, result);
  }
});
