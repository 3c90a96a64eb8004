/** Input that would be taken for another matrix, by every function that reads one. */
const lib = require('eigenkit');
const { writeMatrix } = require('eigenkit/io');
const { useScratch } = require('../io/scratch');
const { expectFailure } = require('../support/errors');
const { DTYPES, epsilon, general, hermitian, uniform } = require('../support/matrices');
const { toSparse } = require('../support/operands');
const { expectRelative, listOf } = require('./exact');
const { secondDifference, secondDifferenceValues } = require('./scaled');

const scratch = useScratch();

describe('a layout that we do not read', () => {
  const shape = { rows: 2, cols: 2, data: [5, 1, 1, 5] };
  const places = { row: [0, 0, 1, 1], col: [1, 0, 1, 0] };
  const A = [
    [2, 1],
    [1, 2],
  ];

  test.each([
    { format: 'coo', ...places },
    { format: 'csc', indices: [1, 0, 1, 0], indptr: [0, 2, 4] },
    { format: 'banded' },
    places,
    { rowIndices: places.row, colIndices: places.col },
    { indices: [1, 0, 1, 0], indptr: [0, 2, 4] },
    { offsets: [0, 1] },
  ])('%j is refused', async (fields) => {
    const m = { ...shape, ...fields };
    for (const call of [
      ...['eigh', 'svd', 'eigsh', 'svds', 'pca', 'toArrays'].map((name) => () => lib[name](m)),
      () => lib.nmf(m, { components: 1 }),
      () => lib.ica(m, { components: 1 }),
      () => lib.eigh(A, { b: m }),
      () => lib.eigsh(A, { start: m }),
      () => writeMatrix(scratch.path('a.csv'), m),
    ]) {
      await expectFailure(call, 'INVALID_ARGUMENT', /format/);
    }
    expect(scratch.list()).toEqual([]);
  });

  test.each([{ format: 'dense' }, { format: 'hdf5' }, { rowIndices: [7, 9] }, { format() {} }])(
    'a dense matrix may have %j',
    (fields) => expectRelative(lib.eighSync({ ...shape, ...fields }).values, [4, 6], 1e-15),
  );
});

describe.each(DTYPES)('asymmetry in %s', (dtype) => {
  const SOLVERS = [
    (a, options) => lib.eighSync(a, options),
    ({ data, rows }, options) => lib.eighBatchSync({ data, count: 1, size: rows, dtype }, options),
    (a, options) => lib.eigshSync(toSparse(a), { count: a.rows, method: 'direct', ...options }),
  ];

  test.each([4, 60])('a triangle is advised only if the other is empty, at order %i', async (n) => {
    for (const solve of SOLVERS) {
      const both = general(n, n, dtype, (i, j) => secondDifference(i, j) * (i < j ? 2 : 1));
      await expectFailure(() => solve(both), 'NOT_HERMITIAN', /^(?!.*triangle)/);
      for (const [triangle, sign] of [
        ['upper', 1],
        ['lower', -1],
      ]) {
        const half = general(n, n, dtype, (i, j) =>
          sign * (j - i) < 0 ? 0 : secondDifference(i, j),
        );
        await expectFailure(() => solve(half), 'NOT_HERMITIAN', `set triangle to '${triangle}'$`);
        expectRelative(
          solve(half, { triangle }).values,
          secondDifferenceValues(n),
          10 * n * n * epsilon(dtype),
        );
      }
    }
  });

  test.each([
    [4, 1e30],
    [60, 1e30],
    [60, 1e16],
  ])('at order %i, a penalty of %p hides none', async (n, penalty) => {
    const a = general(n, n, dtype, (i, j) =>
      i + j === 0 ? penalty : secondDifference(i, j) * (i === 2 && j === 3 ? 1.5 : 1),
    );
    for (const solve of SOLVERS) {
      await expectFailure(() => solve(a), 'NOT_HERMITIAN', /a\[2\]\[3\] is .* but a\[3\]\[2\]/);
    }
  });

  test.each([3, 60])('rows that are all rounding error pass, at order %i', (n) => {
    // As Qᴴ A Q comes out, for an A of rank one.
    const next = uniform(n);
    const a = general(n, n, dtype, (i, j) => Number(i + j === 0) + epsilon(dtype) * next());
    for (const solve of SOLVERS)
      expectRelative(solve(a).values.slice(-1), [1], 50 * epsilon(dtype));
  });

  test('a speck where there should be a zero passes', () => {
    const hopping = (i, j) => -Number(Math.abs(i - j) === 1);
    const a = general(60, 60, dtype, (i, j) => (i === 9 && j === 50 ? 1e-25 : hopping(i, j)));
    const expected = lib.eighSync(hermitian(60, dtype, hopping)).values;
    for (const solve of SOLVERS)
      expectRelative(
        solve(a).values,
        listOf(60, (k) => expected[k]),
        2000 * epsilon(dtype),
      );
  });
});
