const { runInNewContext } = require('node:vm');
const { Matrix: MlMatrix } = require('ml-matrix');
const ndarray = require('ndarray');
const { column, eigh, eighSync, toArrays } = require('eigenkit');
const { expectFailure } = require('../support/errors');
const { DTYPES, randomHermitian, randomPositiveDefinite } = require('../support/matrices');
const { expectEigenpairs, expectValues } = require('../support/ratios');

const ROWS = [
  [2, 1],
  [1, 2],
];
const flat = () => Float64Array.of(2, 1, 1, 2);

function inSharedMemory() {
  const data = new Float64Array(new SharedArrayBuffer(32));
  data.set(flat());
  return data;
}

test.each([
  ['nested arrays', ROWS, 'float64'],
  ['typed rows', ROWS.map((row) => Int8Array.from(row)), 'float64'],
  [
    '{ re, im } entries',
    [
      [2, { re: 0, im: 1 }],
      [{ re: 0, im: -1 }, 2],
    ],
    'complex128',
  ],
  ['a bare typed array', Float32Array.from(flat()), 'float32'],
  ['integers', { data: Int32Array.from(flat()), rows: 2, cols: 2 }, 'float64'],
  ['big integers', BigInt64Array.of(2n, 1n, 1n, 2n), 'float64'],
  ['part of a buffer', Float64Array.of(9, 2, 1, 1, 2, 9).subarray(1, 5), 'float64'],
  ['shared memory', inSharedMemory(), 'float64'],
  ['an array of another realm', runInNewContext('new Float64Array([2, 1, 1, 2])'), 'float64'],
  ['an ml-matrix', new MlMatrix(ROWS), 'float64'],
  [
    'an ndarray with backward strides',
    ndarray(Float64Array.of(2, 9, 1, 1, 9, 2), [2, 3]).step(-1, -2),
    'float64',
  ],
  [
    'a stdlib ndarray',
    { data: flat(), shape: [2, 2], strides: [1, 2], offset: 0, dtype: 'float64', get() {} },
    'float64',
  ],
])('reads %s', async (_, input, dtype) => {
  const { values, vectors } = await eigh(input);
  expect(vectors.dtype).toBe(dtype);
  expectValues(values, [1, 3], dtype);
});

test.each(['row-major', 'column-major'])(
  'complex vectors belong to a %s matrix, not its conjugate',
  (order) => {
    const a = {
      data: Float64Array.of(2, 0, 0, 1, 0, -1, 2, 0),
      rows: 2,
      cols: 2,
      dtype: 'complex128',
      order,
    };
    const result = eighSync(a);
    expectValues(result.values, [1, 3], 'complex128');
    expectEigenpairs(a, result);
  },
);

describe.each(DTYPES)('%s', (dtype) => {
  const cases = ['row-major', 'column-major'].flatMap((order) => [
    [order, 'upper'],
    [order, 'lower'],
  ]);
  test.each(cases)('in %s order, the %s triangle is all that is read', (order, triangle) => {
    const n = 101;
    const [a, b] = [randomHermitian(n, dtype), randomPositiveDefinite(n, dtype)].map((m) => ({
      ...m,
      order,
    }));
    const half = (m) => {
      const data = m.data.map((x, at) => {
        const index = Math.floor((at * n * n) / m.data.length);
        const below = (Math.floor(index / n) - (index % n)) * (order === 'row-major' ? 1 : -1);
        return (triangle === 'upper' ? below > 0 : below < 0) ? NaN : x;
      });
      return { ...m, data };
    };
    expectEigenpairs(a, eighSync(half(a), { b: half(b), triangle }), { b });
  });
});

test('a and b of different types are solved in one that holds both', () => {
  const a = randomHermitian(20, 'complex64');
  const b = randomPositiveDefinite(20, 'float64');
  const result = eighSync(a, { b });
  expect(result.vectors.dtype).toBe('complex128');
  expectEigenpairs(a, result, { b });
});

test('inputs are left as they were', async () => {
  const [a, b] = [randomHermitian(60), randomPositiveDefinite(60)];
  await eigh(a, { b });
  expect([a, b]).toEqual([randomHermitian(60), randomPositiveDefinite(60)]);
});

describe.each([eigh, eighSync])('overwrite (%p)', (solve) => {
  test('lets a full set of vectors take the buffer over', async () => {
    const a = randomHermitian(60, 'complex128');
    const result = await solve(a, { overwrite: true });
    expect(a.data).toHaveLength(0);
    expectEigenpairs(randomHermitian(60, 'complex128'), result);
  });

  test('leaves the buffer alone if the vectors would not fill it', async () => {
    const a = randomHermitian(60);
    expectEigenpairs(a, await solve(a, { overwrite: true, count: 3 }), { count: 3 });
  });

  test('leaves memory that cannot be transferred with its owner', async () => {
    const n = 128;
    const a = {
      ...randomHermitian(n),
      data: new Float64Array(new WebAssembly.Memory({ initial: 2 }).buffer),
    };
    a.data.set(randomHermitian(n).data);
    expectEigenpairs(a, await solve(a, { overwrite: true }));
  });

  test('loses nothing if the input is refused', async () => {
    const a = flat();
    await expectFailure(
      () =>
        solve(a, {
          b: [
            [1, 2],
            [2, 1],
          ],
          overwrite: true,
        }),
      'NOT_POSITIVE_DEFINITE',
      /b is/,
    );
    expect(a).toEqual(flat());
  });
});

test('results are ordinary buffers, which can be transferred', async () => {
  const result = await eigh(randomHermitian(200));
  const moved = structuredClone(result, {
    transfer: [result.values.buffer, result.vectors.data.buffer],
  });
  expect([result.values.length, result.vectors.data.length]).toEqual([0, 0]);
  expectEigenpairs(randomHermitian(200), moved);
});

test('column and toArrays read either order', () => {
  const m = {
    data: Float64Array.of(1, 2, 3, 4, 5, 6),
    rows: 2,
    cols: 3,
    dtype: 'float64',
    order: 'column-major',
  };
  expect(toArrays(m)).toEqual([
    [1, 3, 5],
    [2, 4, 6],
  ]);
  expect(Array.from(column(m, 1))).toEqual([3, 4]);
  expect(Array.from(column({ ...m, order: 'row-major' }, 1))).toEqual([2, 5]);
  expect(() => column(m, 3)).toThrow(/column index .* got 3/);
});
