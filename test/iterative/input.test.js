/** Forms of input, and what is refused. */
const { runInNewContext } = require('node:vm');
const { eigh, eigsh, eigshSync, svd, svds, svdsSync, svdSync } = require('eigenkit');
const { Matrix: MlMatrix } = require('ml-matrix');
const ndarray = require('ndarray');
const { expectFailure } = require('../support/errors');
const { DTYPES, general } = require('../support/matrices');
const { diagonal, laplacian, sparse, toOperator } = require('../support/operands');
const { expectEigsh, expectTriplets, product, range } = require('./judge');

const ROWS = [
  [2, 1],
  [1, 2],
];
const CSR = {
  format: 'csr',
  rows: 2,
  cols: 2,
  data: [2, 1, 1, 2],
  indices: [0, 1, 0, 1],
  indptr: [0, 2, 4],
};
const stored = (Indices, Data) => ({
  ...CSR,
  data: Data.from(CSR.data, Data === BigInt64Array ? BigInt : Number),
  indices: Indices.from(CSR.indices, Indices === BigInt64Array ? BigInt : Number),
  indptr: Indices.from(CSR.indptr, Indices === BigInt64Array ? BigInt : Number),
});

test.each([
  ['an array of rows', ROWS],
  ['a flat array', Int8Array.of(2, 1, 1, 2)],
  ['an ml-matrix, which has an apply of its own', new MlMatrix(ROWS)],
  ['an ndarray', ndarray(Float64Array.of(2, 1, 1, 2), [2, 2])],
  ['sparse, in plain arrays', CSR],
  ['sparse, in unsigned integers', stored(Uint32Array, Uint8Array)],
  ['sparse, in 64-bit integers', stored(BigInt64Array, BigInt64Array)],
  ['sparse, with indices in doubles', stored(Float64Array, Float64Array)],
  ['sparse, from another realm', stored(...runInNewContext('[Int32Array, Float64Array]'))],
  [
    'sparse and complex, in plain arrays',
    { ...CSR, dtype: 'complex128', data: [2, 0, 0, 1, 0, -1, 2, 0] },
  ],
])('%s', async (_, a) => {
  const expected = [expect.closeTo(1, 12), expect.closeTo(3, 12)];
  expect([...(await eigsh(a, { method: 'lanczos' })).values]).toEqual(expected);
  expect([...svdsSync(a, { method: 'lanczos' }).s].reverse()).toEqual(expected);
});

test.each(product(DTYPES, ['lanczos', 'direct']))(
  '%s, %s: sparse rows may be unsorted, and duplicates add up',
  (dtype, method) => {
    const { matrix, spectrum } = laplacian(9, 7, dtype);
    const { data, indices, indptr } = matrix;
    const parts = data.length / indices.length;
    const shuffled = sparse(63, 63, dtype, (row) => {
      const halves = range(indptr[row + 1] - indptr[row], (k) => indptr[row] + k).map((at) => [
        indices[at],
        ...data.slice(at * parts, (at + 1) * parts).map((x) => x / 2),
      ]);
      return [...halves.toReversed(), [(row * 5) % 63, 0], ...halves];
    });
    const before = shuffled.indices.slice();
    expectEigsh(matrix, eigshSync(shuffled, { method }), spectrum);
    expectTriplets(matrix, svdsSync(shuffled, { method }), spectrum);
    expect(shuffled.indices).toEqual(before);
  },
);

describe.each([eigsh, svdsSync])('%p refuses', (solve) => {
  const operator = toOperator(diagonal([1, 2]));
  const ints = (...values) => Int32Array.from(values);

  test.each([
    [{ indices: ints(0, 2, 0, 1) }, /^a\.indices\[1\] is 2/],
    [{ indices: ints(0, 1, -1, 1) }, /^a\.indices\[2\] is -1/],
    [{ indices: [0, 1.5, 0, 1] }, /^a\.indices\[1\] must be an integer from 0 to 1; got 1.5/],
    [{ indices: [0, 2 ** 32 + 1, 0, 1] }, /^a\.indices\[1\] .* got 4294967297/],
    [{ indices: BigInt64Array.of(0n, 1n, 2n ** 32n, 1n) }, /^a\.indices\[2\] .* got 4294967296n/],
    [{ indices: [0, '1', 0, 1] }, /^a\.indices\[1\] .* got "1"/],
    [{ indices: Float32Array.of(NaN, 1, 0, 1) }, /^a\.indices\[0\] .* got NaN/],
    [{ indices: undefined }, /^a\.indices must be a typed array; got undefined/],
    [{ indptr: [0, 4] }, /^a\.indptr must hold 3 numbers for 2 rows; got 2/],
    [{ indptr: [0, 2, 2 ** 32 + 4] }, /^a\.indptr\[2\] must be an integer from 0 to 4/],
    [{ indptr: ints(1, 2, 4) }, /a\.indptr/],
    [{ indptr: ints(0, 5, 4) }, /a\.indptr/],
    [{ indptr: ints(0, -1, 4) }, /a\.indptr/],
    [{ indptr: ints(0, 2, 3) }, /a\.indptr/],
    [{ data: [2, 1, 1] }, /^a\.data must hold 4 numbers.* got 3/],
    [{ dtype: 'complex128' }, /^a\.data must hold 8 numbers/],
    [{ data: [2, 1, null, 2] }, /^a\.data\[2\] must be a number/],
    [{ data: new Float64Array(4), dtype: 'float32' }, /^a\.data must be a Float32Array/],
    [{ dtype: 'int32' }, /^a\.dtype must be one of/],
    [{ rows: -1 }, /^a\.rows must be an integer/],
    [{ format: 'csc' }, /^a\.format must be 'csr'; got "csc"/],
    [{ format: undefined }, /^a\.format must be 'csr'; got undefined/],
  ])('a sparse matrix with %p', (change, message) =>
    expectFailure(() => solve({ ...CSR, ...change }), 'INVALID_ARGUMENT', message),
  );

  test.each([
    ['nothing', undefined, /^a must be a dense matrix .* sparse .* operator .* got undefined/],
    ['a bare function', () => {}, /operator \{ rows, cols, dtype, apply \}; got a function/],
    ['an empty matrix', [], /^a must have at least one row and one column; got 0 × 0/],
    ['an operator without a size', { ...operator, cols: undefined }, /^a\.cols must be/],
    ['an operator of no known type', { ...operator, dtype: 'double' }, /^a\.dtype must be/],
    [
      'an adjoint that is no function',
      { ...operator, applyAdjoint: true },
      /^a\.applyAdjoint must be a function/,
    ],
  ])('%s', (_, a, message) => expectFailure(() => solve(a), 'INVALID_ARGUMENT', message));

  test.each([
    [[1, 2, 3], /^start must be a vector of 2 numbers .* got 3/],
    [[[1, 2]], /^start must have 2 rows and 1 to 2 columns.* got 1 × 2/],
    [general(2, 3, 'float64', () => 1), /got 2 × 3/],
    [general(2, 0, 'float64', () => 1), /got 2 × 0/],
    [[1, { re: 0, im: 1 }], /^start must be real/],
    [[1, 'x'], /^start\[1\] must be a number/],
    [CSR, /^start must be a vector or a dense matrix/],
    [null, /^start must be a vector or a dense matrix of 2 rows; got null/],
  ])('the start %j, and the next call works', async (start, message) => {
    await expectFailure(() => solve(ROWS, { start }), 'INVALID_ARGUMENT', message);
    expect((await solve(ROWS, { start: [1, 0] })).residuals).toHaveLength(2);
  });

  test('a start that is not finite', () =>
    expectFailure(() => solve(ROWS, { start: [1, NaN] }), 'NOT_FINITE', /^start\[1\]/));

  test.each([
    [{ k: 1 }, /has no option "k"; its options are .*count/],
    [{ count: 0 }, /^count must be an integer from 1/],
    [{ count: 10 }, /^count must be an integer from 1 to 9 .* got 10/],
    [{ which: 'LM' }, /^which must be one of/],
    [{ tol: 0 }, /^tol must be a number above 0 and below 1; got 0/],
    [{ tol: 1 }, /^tol must be/],
    [{ tol: '1e-8' }, /^tol must be/],
    [{ maxIterations: 0 }, /^maxIterations must be/],
    [{ basisSize: 6 }, /^basisSize must be above count, which is 6; got 6/],
    [{ method: 'direct', maxIterations: 5 }, /^maxIterations belongs to an iteration/],
    [{ method: 'direct', basisSize: 8 }, /^basisSize belongs to an iteration/],
    [{ method: 'direct', start: range(9) }, /^start belongs to an iteration/],
  ])('%j', (options, message) =>
    expectFailure(() => solve(diagonal(range(9)), options), 'INVALID_OPTION', message),
  );

  test('a device that this build lacks', () =>
    expectFailure(() => solve(ROWS, { device: 'cuda' }), 'UNAVAILABLE', /CUDA/));

  test.each([
    [1e12, {}],
    [2e9, { count: 1000 }],
    [1e6, { basisSize: 9e5 }],
    [1e6, { method: 'direct' }],
  ])('an operator of order %i with %j, as too large', (order, options) => {
    const apply = (x, y) => y.data.set(x.data);
    const a = { rows: order, cols: order, dtype: 'float32', apply, applyAdjoint: apply };
    return expectFailure(() => solve(a, options), 'TOO_LARGE', /\d/);
  });
});

describe('eigsh refuses', () => {
  const operator = toOperator(diagonal([1, 2]));
  const solve = () => {};

  test.each([
    [ROWS, { near: NaN }, /^near must be a finite number/],
    [ROWS, { near: 1, which: 'smallest' }, /^near and which both/],
    [ROWS, { near: 1, method: 'chebyshev' }, /^method 'chebyshev' .* with near/],
    [ROWS, { solve }, /^solve needs near/],
    [ROWS, { solve, near: 1, method: 'direct' }, /^solve belongs to an iteration/],
    [operator, { near: 1 }, /^near needs the option solve.* a is an operator/],
    [ROWS, { near: 1, b: operator }, /^near needs the option solve.* b is an operator/],
    [operator, { triangle: 'upper' }, /^triangle .* leave it out with operators/],
  ])('options that conflict: %#', (a, options, message) =>
    expectFailure(() => eigsh(a, options), 'INVALID_OPTION', message),
  );

  test.each([
    [[[1, 2]], {}, /^a must be square; got 1 × 2/],
    [ROWS, { b: diagonal([1]) }, /^b must be 2 × 2 like a; got 1 × 1/],
    [
      { ...operator, dtype: 'float32' },
      { b: ROWS },
      /^a is a float32 operator in a float64 problem/,
    ],
    [
      diagonal([1, 2], 'complex128'),
      { b: operator },
      /^b is a float64 operator in a complex128 problem/,
    ],
    [
      operator,
      {
        b: [
          [1, 0],
          [0, { re: 1, im: 0 }],
        ],
      },
      /^a is a float64 operator in a complex128 problem/,
    ],
    [operator, { near: 0.5, solve: (x, y) => y.data.set(x.data) }, /^solve\(x, y\) must write/],
  ])('operands that do not fit: %#', (a, options, message) =>
    expectFailure(() => eigsh(a, options), 'INVALID_ARGUMENT', message),
  );
});

test('svds needs the adjoint of an operator, and the right one', async () => {
  const operator = toOperator(general(5, 5, 'complex128', (i, j) => [i, j]));
  for (const applyAdjoint of [undefined, operator.apply]) {
    await expectFailure(
      () => svds({ ...operator, applyAdjoint }),
      'INVALID_ARGUMENT',
      /a\.applyAdjoint/,
    );
  }
});

test('the start of svds has an entry for each column', () =>
  expectFailure(
    () => svds([[1, 2, 3]], { start: [1] }),
    'INVALID_ARGUMENT',
    /^start .* 3 numbers/,
  ));

test.each([eigh, svd, svdSync])('%p points to the solvers of other input', async (solve) => {
  await expectFailure(
    () => solve(CSR),
    'INVALID_ARGUMENT',
    /got a sparse one, which eigsh and svds take/,
  );
  await expectFailure(
    () => solve(toOperator(diagonal([1]))),
    'INVALID_ARGUMENT',
    /got an operator, which eigsh and svds take/,
  );
});

test('svd has no count, and refuses a huge matrix before reading it', async () => {
  await expectFailure(
    () => svd(ROWS, { count: 1 }),
    'INVALID_OPTION',
    /^svd has no option "count"/,
  );
  await expectFailure(
    () => svd(ndarray(Float64Array.of(1), [1e6, 1e6], [0, 0]), { vectors: false }),
    'TOO_LARGE',
    /svds/,
  );
});

test('a sparse matrix that is transferred while it is being copied gives an error', async () => {
  const count = 2e7;
  const [data, indices] = [new Float32Array(count), new Int32Array(count)];
  const call = eigsh({ format: 'csr', rows: 1, cols: 1, data, indices, indptr: [0, count] });
  structuredClone(indices, { transfer: [indices.buffer] });
  await expectFailure(() => call, 'INVALID_ARGUMENT', /transferred or resized/);
});
