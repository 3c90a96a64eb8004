/** With the default accuracy: uncoupled blocks, penalties, and grades that a reduction preserves. */
const {
  eigh,
  eighBatchSync,
  eighSync,
  eighTridiagonalSync,
  eigshSync,
  svdSync,
} = require('eigenkit');
const { expectTriplets } = require('../iterative/judge');
const { expectFailure } = require('../support/errors');
const {
  DTYPES,
  epsilon,
  general,
  hermitian,
  isSingle,
  tridiagonal,
  uniform,
} = require('../support/matrices');
const { expectEigenpairs } = require('../support/ratios');
const { KERNELS, METHODS, TYPES_AND_METHODS } = require('../support/variants');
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

const indices = (n) => listOf(n, (k) => k);
const asBatch = ({ data, rows, dtype }) => ({ data, count: 1, size: rows, dtype });
/** Nearly the whole range of the type. */
const decadesOf = (dtype) => (isSingle(dtype) ? 64 : 600);

/** Second differences of orders up to 9, each at its own scale, with their rows shuffled. */
function blocksOf(count, dtype, next) {
  const scales = grades(count, decadesOf(dtype), next).map((x) => x * Math.sign(next()));
  const orders = scales.map(() => 1 + Math.floor(9 * Math.abs(next())));
  const rows = shuffled(
    orders.flatMap((order, block) => listOf(order, (k) => ({ block, k }))),
    next,
  );
  const matrix = (weight) =>
    disguised(rows, dtype, (p, q) => (p.block === q.block ? weight(p.block, p.k, q.k) : 0));
  const values = orders.flatMap((order, block) =>
    secondDifferenceValues(order).map((x) => x * scales[block]),
  );
  return {
    scales,
    matrix,
    values: ascending(values),
    a: matrix((block, i, j) => scales[block] * secondDifference(i, j)),
  };
}

/** The vectors of `blocksOf` solve the problem in which every block has the scale one, too. */
function expectOwnVectors({ matrix, scales }, { values, vectors }) {
  const nearest = (x) => scales.find((scale) => x / scale > 0.09 && x / scale < 4);
  const level = values.map((x) => x / nearest(x));
  const order = indices(level.length).sort((i, j) => level[i] - level[j]);
  const length = vectors.data.length / vectors.cols;
  const data = vectors.data.map(
    (_, at) => vectors.data[order[Math.floor(at / length)] * length + (at % length)],
  );
  expectEigenpairs(
    matrix((_, i, j) => secondDifference(i, j)),
    { values: level.toSorted(), vectors: { ...vectors, data } },
    { count: level.length },
  );
}

describe.each(TYPES_AND_METHODS)('%s, %s', (dtype, method) => {
  const tolerance = 200 * epsilon(dtype);

  test('blocks of any scales, in any order of rows, keep their values and vectors', () => {
    forAll([2, 14], 6, (next, count) => {
      const blocks = blocksOf(count, dtype, next);
      const { a, values } = blocks;
      const half = Math.ceil(a.rows / 2);
      const range = [values[1] - Math.abs(values[1]) / 1000, Infinity];
      for (const [options, expected] of [
        [{}, values],
        [{ count: half }, values.slice(0, half)],
        [{ count: half, which: 'largest' }, values.slice(-half)],
        [{ range }, values.slice(1)],
      ]) {
        const result = eighSync(a, { method, ...options });
        expectRelative(result.values, expected, tolerance);
        expectOwnVectors(blocks, result);
        expect(eighSync(a, { method, ...options, vectors: false }).values).toEqual(result.values);
      }
    });
  });

  test('so do the blocks of a pencil', () => {
    forAll([2, 8], 4, (next, count) => {
      const { matrix, values, scales } = blocksOf(count, dtype, next);
      const root = (block) => Math.sqrt(Math.abs(scales[block]));
      const a = matrix((block, i, j) => (scales[block] / root(block)) * secondDifference(i, j));
      const b = matrix((block, i, j) => Number(i === j) / root(block));
      expectRelative(eighSync(a, { b, method }).values, values, tolerance);
    });
  });

  test('(D A D, D B D) has the values of (A, B), for a D over 20 decades', () => {
    forAll([3, 60], 5, (next, N) => {
      const { stiffness, mass, values } = string(N);
      const d = grades(N, 20, next);
      const rows = shuffled(indices(N).slice(1), next);
      const [a, b, plainA, plainB] = [d, d.map(() => 1)].flatMap((by) =>
        [stiffness, mass].map((entry) =>
          disguised(rows, dtype, (i, j) => by[i] * by[j] * entry(i, j)),
        ),
      );
      const result = eighSync(a, { b, method });
      expectRelative(result.values, values, 10 * N * N * epsilon(dtype));
      const parts = a.data.length / a.rows ** 2;
      const data = result.vectors.data.map((x, at) => x * d[rows[Math.floor(at / parts) % a.rows]]);
      expectEigenpairs(plainA, { ...result, vectors: { ...result.vectors, data } }, { b: plainB });
    });
  });

  test('a penalty of 1e30 holds the ends of a string', () => {
    const { stiffness, mass, values } = string(100);
    const a = disguised(
      indices(101),
      dtype,
      (i, j) => stiffness(i, j) + (i === j && i % 100 === 0 ? 1e30 : 0),
    );
    const b = disguised(indices(101), dtype, mass);
    const result = eighSync(a, { b, method, count: 3 });
    expectRelative(result.values, values.slice(0, 3), 2e4 * epsilon(dtype));
    expectEigenpairs(a, result, { b, count: 3 });
  });
});

describe.each(DTYPES)('%s', (dtype) => {
  const tolerance = 200 * epsilon(dtype);

  test('1e20 beside the second difference of order 7, by every way in', () => {
    const expected = [...secondDifferenceValues(7), 1e20];
    forAll([8, 8], 8, (next) => {
      const entry = (i, j) =>
        i === 7 || j === 7 ? 1e20 * Number(i === j) : secondDifference(i, j);
      const a = disguised(shuffled(indices(8), next), dtype, entry);
      for (const kernel of KERNELS) {
        expectRelative(eighSync(a, { kernel }).values, expected, tolerance);
        expectRelative(eighBatchSync(asBatch(a), { kernel }).values, expected, tolerance);
      }
      expectRelative(svdSync(a).s, expected.toReversed(), tolerance);
    });
  });

  test.each([1e-2, 1e-5, 1e-10])('the small value of [[1, %p], [·, twice its square]]', (x) => {
    for (const rows of [
      [0, 1],
      [1, 0],
    ]) {
      const a = disguised(rows, dtype, (i, j) => (i + j === 2 ? 2 : 1) * x ** (i + j));
      const ways = [
        ...KERNELS.map((kernel) => ({ kernel })),
        ...METHODS.map((method) => ({ method })),
      ];
      for (const options of ways) {
        const result = eighSync(a, options);
        expectExactEigenvalues(result.values, a, 16 * epsilon(dtype));
        expectEigenpairs(a, result);
      }
      expectExactEigenvalues(eighBatchSync(asBatch(a)).values, a, 16 * epsilon(dtype));
    }
  });

  test.each([1e-20, isSingle(dtype) ? 2 ** -126 : 2 ** -1022])('uncoupled masses of %p', (tiny) => {
    const { stiffness, mass, values } = string(30);
    const held = (entry, end) => (i, j) => (i % 30 && j % 30 ? entry(i, j) : end * Number(i === j));
    const [a, b] = [held(stiffness, 1), held(mass, tiny)].map((entry) =>
      disguised(indices(31), dtype, entry),
    );
    const result = eighSync(a, { b });
    expectRelative(result.values, [...values, 1 / tiny, 1 / tiny], 10 * tolerance);
    expectRelative([Math.max(...result.vectors.data)], [1 / Math.sqrt(tiny)], tolerance);
  });

  test('a matrix that is graded downwards keeps its small values', () => {
    forAll([3, 6], 3, (next, n) => {
      const d = ascending(grades(n, 6, next)).reverse();
      const a = gradedDefinite(d, dtype, next);
      expectExactEigenvalues(eighSync(a).values, a, 10 * tolerance);
      const rowScaled = scaledGeneral(n, n, dtype, next, (i) => d[i]);
      expectExactSingularValues(svdSync(rowScaled).s, rowScaled, 10 * tolerance);
    });
  });

  test('svd of blocks of any shapes and scales, among rows and columns of zeros', () => {
    forAll([2, 7], 12, (next, count) => {
      // Each block is the differences of its numbers, or the transpose of that.
      const scales = grades(count, decadesOf(dtype), next);
      const blocks = scales.map((scale) => ({
        scale,
        order: 1 + Math.floor(5 * Math.abs(next())),
        longer: Number(next() > 0),
      }));
      const [rows, cols] = [0, 1].map((side) => {
        const lines = blocks.flatMap((block) =>
          listOf(block.order + Number(block.longer === side), (k) => ({ block, k })),
        );
        return shuffled(next() > 0 ? [...lines, { k: 0 }] : lines, next);
      });
      const a = general(rows.length, cols.length, dtype, (i, j) => {
        const { block } = rows[i];
        if (!block || block !== cols[j].block) return 0;
        const step = (cols[j].k - rows[i].k) * (block.longer ? 1 : -1);
        return block.scale * (Number(step === 1) - Number(step === 0));
      });
      const found = blocks.flatMap(({ scale, order }) =>
        secondDifferenceValues(order).map((x) => scale * Math.sqrt(x)),
      );
      const expected = ascending(listOf(Math.min(a.rows, a.cols), (k) => found[k] ?? 0));
      for (const accuracy of ['absolute', 'relative']) {
        const result = svdSync(a, { accuracy });
        expectRelative(result.s.toReversed(), expected, tolerance);
        expectTriplets(a, result, expected, { count: expected.length });
        expect(svdSync(a, { accuracy, vectors: false }).s).toEqual(result.s);
      }
    });
  });
});

describe.each([
  ['float32', Float32Array],
  ['float64', Float64Array],
])('tridiagonal, %s', (dtype, Type) => {
  test('is split at zeros and at entries that are negligible beside their neighbours', () => {
    const scales = [1, -1, 0].map((sign) => 10 ** ((sign * decadesOf(dtype)) / 2));
    const d = Type.from(listOf(60, (i) => 2 * scales[Math.floor(i / 20)]));
    const e = d.slice(1).map((x, i) => (i === 19 ? 1e-20 : i === 39 ? 0 : -x / 2));
    const result = eighTridiagonalSync(d, e);
    const expected = scales.flatMap((scale) => secondDifferenceValues(20).map((x) => x * scale));
    expectRelative(result.values, ascending(expected), 500 * epsilon(dtype));
    expectEigenpairs(tridiagonal(d, e, dtype), result);
  });

  test('keeps its small values whatever the order of its grades', () => {
    forAll([3, 20], 5, (next, n) => {
      const scales = grades(n, isSingle(dtype) ? 8 : 20, next);
      const d = Type.from(scales, (x) => 3 * x * x * Math.sign(next()));
      const e = Type.from(scales.slice(1), (x, i) => x * scales[i]);
      const [a, result] = [tridiagonal(d, e, dtype), eighTridiagonalSync(d, e)];
      expectExactEigenvalues(result.values, a, 1000 * epsilon(dtype));
      expectEigenpairs(a, result);
    });
  });
});

test.each([1e8, 1e12, 1e15])(
  'a penalty of %p in a tridiagonal matrix spoils no vector',
  (penalty) => {
    const d = listOf(100, (i) => (i === 70 ? penalty : 2));
    const { values, vectors } = eighTridiagonalSync(d, Array(99).fill(-1), { count: 1 });
    const tolerance = 1e-11 + 10 / penalty;
    expectRelative(values, secondDifferenceValues(70).slice(0, 1), tolerance);
    const mode = (i) => (i < 70 ? Math.sqrt(2 / 71) * Math.sin(((i + 1) * Math.PI) / 71) : 0);
    expect(Math.hypot(...vectors.data.map((x, i) => x - mode(i)))).toBeLessThan(tolerance);
  },
);

test('a diagonal matrix is sorted, exactly', () => {
  const d = grades(1000, 600, uniform(1));
  const { values, vectors } = eighSync(
    hermitian(1000, 'float64', (i, j) => (i === j ? d[i] : 0)),
    { count: 2 },
  );
  expect([...values]).toEqual(ascending(d).slice(0, 2));
  expect([...vectors.data]).toEqual(
    [...values].flatMap((value) => d.map((x) => Number(x === value))),
  );
});

test('the values at both ends are chosen across blocks', () => {
  const sides = (i, j) =>
    (i - j) % 2 === 0 ? secondDifference(i >> 1, j >> 1) * (i % 2 ? -1.01 : 1) : 0;
  const a = hermitian(12, 'float64', sides);
  const result = eigshSync(a, { count: 3, which: 'largest-magnitude', method: 'direct' });
  const [second, first] = secondDifferenceValues(6).slice(-2);
  expectRelative(result.values, [-1.01 * first, -1.01 * second, first], 1e-14);
  expectEigenpairs(a, result, { count: 3 });
});

test('a failed pivot is named by its row in the whole matrix', async () => {
  const b = hermitian(6, 'float64', (i, j) => (i === j ? 1 : i === 4 && j === 1 ? 2 : 0));
  await expectFailure(() => eigh(b, { b }), 'NOT_POSITIVE_DEFINITE', /^b .* pivot 4 /);
});
