const legacy = require('eigenkit/elpa/legacy');
const { expectFailure } = require('../support/errors');
const {
  DTYPES,
  epsilon,
  isComplex,
  isSingle,
  randomHermitian,
  randomPositiveDefinite,
  tridiagonal,
  uniform,
} = require('../support/matrices');
const { expectEigenpairs, RATIO_LIMIT } = require('../support/ratios');

const NA = 21;
const NEV = 5;
/** nblk, matrixCols and the two communicators. */
const LAYOUT = [16, NA, 0, 0];
const JUNK = 777;

const fieldOf = (dtype) => (isComplex(dtype) ? 'Complex' : 'Real');
const partsOf = (dtype) => (isComplex(dtype) ? 2 : 1);
const junk = (dtype, length) =>
  new (isSingle(dtype) ? Float32Array : Float64Array)(length).fill(JUNK);
const blank = (dtype, stride, cols) => junk(dtype, stride * cols * partsOf(dtype));
/** The transpose of a Hermitian test matrix is another. */
const byColumns = (matrix) => ({ ...matrix, order: 'column-major' });

/** The first `NA` rows of `cols` columns, moved from one leading dimension to another. */
function restride(data, dtype, cols, from, to) {
  const [moved, parts] = [blank(dtype, to, cols), partsOf(dtype)];
  for (let j = 0; j < cols; j++)
    moved.set(data.subarray(j * from * parts, (j * from + NA) * parts), j * to * parts);
  return moved;
}

function expectSolution(a, ev, q, ldq) {
  const { dtype } = a;
  const data = restride(q, dtype, NEV, ldq, NA);
  const vectors = { data, rows: NA, cols: NEV, dtype, order: 'column-major' };
  expectEigenpairs(a, { values: ev.slice(0, NEV), vectors }, { count: NEV });
  expect(ev).not.toContain(JUNK);
  expect(q).toEqual(restride(data, dtype, NEV, NA, ldq));
}

function expectClose(actual, expected, dtype) {
  const error = Math.max(...actual.map((x, at) => Math.abs(x - expected[at])));
  const size = Math.max(...expected.map(Math.abs));
  expect(error / (size * NA * epsilon(dtype))).toBeLessThan(RATIO_LIMIT);
}

describe.each(
  DTYPES.flatMap((dtype) => [
    [dtype, ''],
    [dtype, 'Sync'],
  ]),
)('%s %s', (dtype, suffix) => {
  const field = fieldOf(dtype);
  async function call(name, ...args) {
    const result = legacy[name + suffix](...args);
    expect(result instanceof Promise).toBe(suffix === '');
    expect(await result).toBe(true);
  }
  const product = isComplex(dtype) ? 'elpaMultAhBComplex' : 'elpaMultAtBReal';

  test.each([
    ['1stage', NA, NA, []],
    ['1stage', NA + 3, NA, [0, false]],
    ['2stage', NA, NA + 2, [0]],
    ['', NA + 1, NA + 1, [0]],
  ])('elpaSolveEvp %s with lda %i and ldq %i', async (stages, lda, ldq, rest) => {
    const matrix = byColumns(randomHermitian(NA, dtype));
    const a = restride(matrix.data, dtype, NA, NA, lda);
    const [ev, q] = [junk(dtype, NA), blank(dtype, ldq, NEV)];
    await call(`elpaSolveEvp${field}${stages}`, NA, NEV, a, lda, ev, q, ldq, ...LAYOUT, ...rest);
    expectSolution(matrix, ev, q, ldq);
  });

  test('with B = UᴴU, the factor, its inverse and both lists of the product give U⁻ᴴB = U', async () => {
    const [lda, ldb, ldc] = [NA + 1, NA + 2, NA + 3];
    const { data } = randomPositiveDefinite(NA, dtype);
    const [a, b] = [lda, ldb].map((stride) => restride(data, dtype, NA, NA, stride));
    await call(`elpaCholesky${field}`, NA, a, lda, ...LAYOUT, false);
    const u = restride(a, dtype, NEV, lda, NA);
    await call(`elpaInvertTrm${field}`, NA, a, lda, ...LAYOUT, 0);

    const [c, older] = [blank(dtype, ldc, NEV), blank(dtype, ldc, NEV)];
    await call(product, 'U', 'F', NA, NEV, a, lda, NA, b, ldb, NEV, 16, 0, 0, c, ldc, NEV);
    await call(product, 'U', 'F', NA, NEV, a, lda, b, ldb, 16, 0, 0, older, ldc);
    expectClose(restride(c, dtype, NEV, ldc, NA), u, dtype);
    expect(older).toEqual(c);
  });

  test('a failure is thrown, and leaves the array as it was', async () => {
    const { data } = randomHermitian(NA, dtype);
    const a = data.slice();
    const factor = () => call(`elpaCholesky${field}`, NA, a, NA, ...LAYOUT);
    await expect(factor()).rejects.toBeInstanceOf(legacy.ElpaError);
    await expect(factor()).rejects.toMatchObject({ code: 'NOT_POSITIVE_DEFINITE', elpaCode: -1 });
    expect(a).toEqual(data);
  });

  if (isComplex(dtype)) return;
  test('elpaSolveTridi', async () => {
    const [d, e] = [1, 2].map((seed) => junk(dtype, NA).map(uniform(seed)));
    const [matrix, q] = [tridiagonal(d, e, dtype), blank(dtype, NA + 1, NEV)];
    await call('elpaSolveTridi', NA, NEV, d, e, q, NA + 1, ...LAYOUT, false);
    expectSolution(matrix, d, q, NA + 1);
  });
});

test('the communicators of one process are the global one', async () => {
  expect(legacy.elpaGetCommunicators(7, 0, 0)).toEqual({ mpiCommRows: 7, mpiCommCols: 7 });
  await expectFailure(() => legacy.elpaGetCommunicators(0, 0, 1), 'INVALID_ARGUMENT', /^myPcol/);
});

test('a legacy call does not stand in for elpaInit', () => {
  legacy.elpaCholeskyRealSync(1, Float64Array.of(4), 1, 1, 1, 0, 0);
  expect(() => require('eigenkit/elpa').elpaAllocate()).toThrow(/call elpaInit/);
});

test.each([
  [{ na: 0 }, /^na must be an integer from 1 up/],
  [{ nev: NA + 1 }, /^nev must be an integer from 0 to 21/],
  [{ a: [1] }, /^a must be a Float32Array or a Float64Array/],
  [{ a: new Float64Array(NA), lda: NA + 1 }, /^a must hold at least/],
  [{ lda: NA - 1 }, /^lda must be an integer of at least na \(21\), as one process/],
  [{ ev: new Float32Array(NA) }, /^ev must be a Float64Array/],
  [{ q: new Float64Array(NA) }, /^q must hold at least/],
  [{ ldq: 11 }, /^ldq must be/],
  [{ nblk: 0 }, /^nblk must be/],
  [{ matrixCols: 11 }, /^matrixCols must be/],
  [{ mpiCommCols: undefined }, /^mpiCommCols must be/],
  [{ mpiCommAll: true }, /^mpiCommAll must be/],
  [{ kernel: 0 }, /^kernel must be one of the constants REAL_ELPA_KERNEL_\*/],
  [{ useQR: 'yes' }, /^useQR must be true, false, 1 or 0/],
  [{ useGPU: '2stage' }, /^useGPU must be/],
  [{ method: 'two-stage' }, /^method must be one of '1stage'/],
  [{ extra: 1 }, /at most 16 arguments; got 17/],
])('a wrong argument rejects the promise by name: %#, %s', async (change, message) => {
  const [a, q] = [randomHermitian(NA).data, blank('float64', NA, NEV)];
  const problem = { na: NA, nev: NEV, a, lda: NA, ev: junk('float64', NA), q, ldq: NA };
  const grid = { nblk: 16, matrixCols: NA, mpiCommRows: 0, mpiCommCols: 0, mpiCommAll: 0 };
  const choices = { kernel: 1, useQR: 0, useGPU: 0, method: 'auto' };
  const promise = legacy.elpaSolveEvpReal(
    ...Object.values({ ...problem, ...grid, ...choices, ...change }),
  );
  await expectFailure(() => promise, 'INVALID_ARGUMENT', message);
});
