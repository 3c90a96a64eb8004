/** `accuracy: 'relative'`. */
const { eigh, eighSync, eighTridiagonal, eighTridiagonalSync, svd, svdSync } = require('eigenkit');
const { expectTriplets } = require('../iterative/judge');
const { expectFailure } = require('../support/errors');
const {
  DTYPES,
  epsilon,
  general,
  isSingle,
  randomPositiveDefinite,
  tridiagonal,
  uniform,
  withSingularValues,
  withSpectrum,
} = require('../support/matrices');
const { expectEigenpairs } = require('../support/ratios');
const {
  ascending,
  expectExactEigenvalues,
  expectExactSingularValues,
  expectRelative,
  listOf,
} = require('./exact');
const {
  disguised,
  forAll,
  gradedDefinite,
  grades,
  scaledGeneral,
  secondDifference,
  secondDifferenceValues,
  shuffled,
  string,
} = require('./scaled');

const accuracy = 'relative';

describe.each(DTYPES)('%s', (dtype) => {
  const tolerance = 50 * epsilon(dtype);

  test('a definite matrix that is graded over 20 decades, in any order', () => {
    forAll([1, 6], 5, (next, n) => {
      const a = gradedDefinite(grades(n, 20, next), dtype, next);
      const result = eighSync(a, { accuracy });
      expectExactEigenvalues(result.values, a, tolerance);
      expectEigenpairs(a, result);
    });
  });

  test('a pencil whose matrices are graded differently', () => {
    forAll([1, 5], 4, (next, n) => {
      const [a, b] = [0, 1].map(() => gradedDefinite(grades(n, 12, next), dtype, next));
      const result = eighSync(a, { b, accuracy });
      expectExactEigenvalues(result.values, a, tolerance, b);
      expectEigenpairs(a, result, { b });
    });
  });

  test('(D A D, D B D) has the values of (A, B), for a D over 20 decades', () => {
    forAll([3, 70], 5, (next, N) => {
      const { stiffness, mass, values } = string(N);
      const d = grades(N, 20, next);
      const rows = shuffled(
        listOf(N - 1, (k) => k + 1),
        next,
      );
      const [a, b] = [stiffness, mass].map((entry) =>
        disguised(rows, dtype, (i, j) => d[i] * d[j] * entry(i, j)),
      );
      expectRelative(eighSync(a, { b, accuracy }).values, values, 10 * N * N * epsilon(dtype));
    });
  });

  test.each([1e8, 1e12, 1e16, 1e20, 1e30])('a penalty of %p removes its rows', (penalty) => {
    forAll([3, 60], 3, (next, N) => {
      const { stiffness, mass, values } = string(N);
      const rows = shuffled(
        listOf(N + 1, (k) => k),
        next,
      );
      const held = (entry) =>
        disguised(rows, dtype, (i, j) => entry(i, j) + (i === j && i % N === 0 ? penalty : 0));
      const [a, b, count] = [held(stiffness), disguised(rows, dtype, mass), N - 1];
      // A spring is not a wall: it lowers each value by about 1 / penalty.
      const allowed = 10 * N * N * epsilon(dtype) + 20 / penalty;
      const result = eighSync(a, { b, count, accuracy });
      expectRelative(result.values, values, allowed);
      expectEigenpairs(a, result, { b, count });
      const standard = eighSync(held(secondDifference), { count, accuracy });
      expectRelative(standard.values, secondDifferenceValues(N - 1), allowed);
    });
  });

  test('subsets are parts of the whole, on any number of threads', () => {
    const a = gradedDefinite(grades(70, 20, uniform(1)), dtype, uniform(2));
    const all = eighSync(a, { accuracy });
    expectEigenpairs(a, all);
    expect(all.info.method).toBe('jacobi');
    const length = all.vectors.data.length / 70;
    for (const [options, first, end] of [
      [{ count: 3, threads: 1 }, 0, 3],
      [{ count: 4, which: 'largest' }, 66, 70],
      [{ range: [all.values[5], all.values[9]] }, 5, 10],
      [{ range: [-2, -1] }, 0, 0],
    ]) {
      const { values, vectors } = eighSync(a, { accuracy, ...options });
      expect(values).toEqual(all.values.slice(first, end));
      expect(vectors.data).toEqual(all.vectors.data.slice(first * length, end * length));
    }
    expect(eighSync(a, { accuracy, vectors: false }).values).toEqual(all.values);
  });

  test('repeated values have orthonormal vectors', () => {
    const spectrum = listOf(60, (k) => (k < 30 ? 1 : 2));
    const a = withSpectrum(spectrum, dtype);
    const result = eighSync(a, { accuracy });
    expectRelative(result.values, spectrum, tolerance);
    expectEigenpairs(a, result);
  });

  test.each([
    [6, 4],
    [4, 6],
    [4, 4],
  ])('svd of %i × %i, with its columns or rows scaled', (rows, cols) => {
    for (const decades of [20, isSingle(dtype) ? 60 : 500]) {
      forAll([0, 1], decades > 100 ? 2 : 4, (next, byRows) => {
        const d = grades(byRows ? rows : cols, decades, next);
        const a = scaledGeneral(rows, cols, dtype, next, (i, j) => d[byRows ? i : j]);
        const result = svdSync(a, { accuracy });
        expectExactSingularValues(result.s, a, 20 * tolerance);
        expectTriplets(a, result, ascending(result.s), { count: result.s.length });
      });
    }
  });

  test.each([
    [90, 70],
    [40, 75],
  ])('svd of %i × %i, of full rank and of less', (rows, cols) => {
    const count = Math.min(rows, cols);
    const level = listOf(count, (k) => (k < 5 ? 0 : 1 + (k >> 2)));
    for (const [a, values] of [
      [withSingularValues(rows, cols, level, dtype), level],
      [general(rows, cols, dtype, () => 0), level.map(() => 0)],
      [
        general(rows, cols, dtype, () => 1),
        level.map((_, k) => (k === count - 1 ? Math.sqrt(rows * cols) : 0)),
      ],
    ]) {
      expectTriplets(a, svdSync(a, { accuracy }), values, { count });
    }
  });
});

describe.each([
  ['float32', Float32Array],
  ['float64', Float64Array],
])('tridiagonal, %s', (dtype, Type) => {
  test.each([20, isSingle(dtype) ? 34 : 280])('graded over %i decades, in any order', (decades) => {
    forAll([1, decades > 100 ? 5 : 12], 4, (next, n) => {
      const scales = grades(n, decades, next);
      const d = Type.from(scales, (x) => 3 * x * x);
      const e = Type.from(scales.slice(1), (x, i) => x * scales[i] * next());
      const [a, all] = [tridiagonal(d, e, dtype), eighTridiagonalSync(d, e, { accuracy })];
      expectExactEigenvalues(all.values, a, 20 * epsilon(dtype));
      expectEigenpairs(a, all);
      const last = all.values.slice(-1);
      for (const options of [{ count: 1, which: 'largest' }, { range: [last[0], last[0]] }]) {
        const some = eighTridiagonalSync(d, e, { accuracy, ...options });
        expect([some.values, some.vectors.data]).toEqual([last, all.vectors.data.slice(-n)]);
      }
      expect(eighTridiagonalSync(d, e, { accuracy, range: [-1, 0] }).vectors.cols).toBe(0);
    });
  });

  test('a few values of a large matrix need no square array', () => {
    const n = 200_000;
    const options = { accuracy, count: 3, vectors: false };
    const { values, info } = eighTridiagonalSync(
      new Type(n).fill(2),
      new Type(n - 1).fill(-1),
      options,
    );
    expectRelative(values, secondDifferenceValues(n).slice(0, 3), 1e-6);
    expect(info.method).toBe('bisection');
  });
});

describe('refusals', () => {
  const A = [
    [2, 1],
    [1, 2],
  ];

  test.each([
    ['indefinite', [1, 1], [2]],
    ['singular', [1, 2, 1], [-1, -1]],
    ['singular but for rounding', [0.1, 0.1 + 0.2, 0.2], [-0.1, -0.2]],
    ['with a zero block', [1, 0], [0]],
  ])('a matrix that is %s, with advice that works', async (_, d, e) => {
    const message = /not positive definite: pivot \d .*accuracy: 'relative' .* leave it out$/;
    const a = tridiagonal(d, e);
    await expectFailure(() => eigh(a, { accuracy }), 'NOT_POSITIVE_DEFINITE', message);
    await expectFailure(
      () => eighTridiagonal(d, e, { accuracy }),
      'NOT_POSITIVE_DEFINITE',
      message,
    );
    await expectFailure(
      () => eigh(randomPositiveDefinite(d.length), { b: a, accuracy }),
      'NOT_POSITIVE_DEFINITE',
      /^b is/,
    );
    expectEigenpairs(a, await eigh(a));
  });

  test.each([
    [() => eigh(A, { accuracy, method: 'one-stage' }), /leave out method/],
    [() => eigh(A, { accuracy, intermediateBandwidth: 1 }), /leave out method/],
    [() => eigh(A, { accuracy, device: 'cuda' }), /leave out device/],
    [() => eighTridiagonal([1], [], { accuracy, device: 'cuda' }), /leave out device/],
    [() => svd(A, { accuracy: 'high' }), /accuracy must be one of 'absolute', 'relative'/],
  ])('options that it cannot honour: %#', (call, message) =>
    expectFailure(call, 'INVALID_OPTION', message),
  );

  test.each([
    ['jacobi', (options) => eighSync(randomPositiveDefinite(40), options)],
    ['jacobi', (options) => svdSync(randomPositiveDefinite(40), options)],
    ['tridiagonal-values', (options) => eighTridiagonalSync([2, 2], [1], options)],
  ])('a signal stops the phase %s', async (name, solve) => {
    const controller = new AbortController();
    const onProgress = ({ phase }) => phase === name && controller.abort();
    await expectFailure(
      () => solve({ accuracy, signal: controller.signal, onProgress }),
      'ABORTED',
      /./,
    );
  });
});
