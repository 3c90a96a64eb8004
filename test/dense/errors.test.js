const { eigh, eighSync, eighTridiagonal, info } = require('eigenkit');
const { expectFailure } = require('../support/errors');
const {
  DTYPES,
  epsilon,
  hermitian,
  isComplex,
  randomHermitian,
  randomPositiveDefinite,
  withSpectrum,
} = require('../support/matrices');
const { expectEigenpairs, expectValues } = require('../support/ratios');

const A = [
  [2, 1],
  [1, 2],
];

describe.each([eigh, eighSync])('%p', (solve) => {
  test.each([
    [undefined, /a must be a matrix.*got undefined/],
    [
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
      /a must be square; got 2 × 3/,
    ],
    [[[1, 2], [3]], /row 1 of a must have 2 entries/],
    [
      [
        [1, '2'],
        [2, 1],
      ],
      /a\[0\]\[1\] must be a number.*got "2"/,
    ],
    [new Float64Array(5), /5 numbers, which fill no square/],
    [{ data: new Float64Array(3), rows: 2, cols: 2 }, /a.data must hold 4 numbers/],
    [{ data: new Float64Array(4), rows: 2, cols: 2, dtype: 'float32' }, /must be a Float32Array/],
    [
      { data: new Float64Array(4), shape: [2, 2], stride: [9, 1], get() {} },
      /a needs 11 scalars and has 4/,
    ],
  ])('refuses the matrix %j', (a, message) =>
    expectFailure(() => solve(a), 'INVALID_ARGUMENT', message),
  );

  test.each([
    [{ cuont: 1 }, /no option "cuont"; its options are .*count/],
    [{ count: 3 }, /count must be an integer from 1 to 2 .*got 3/],
    [{ count: 0.5 }, /count must be an integer/],
    [{ which: 'largest' }, /needs a count/],
    [{ count: 1, range: [0, 1] }, /give one of them/],
    [{ range: [1, 0] }, /low ≤ high/],
    [{ range: [0, NaN] }, /low ≤ high/],
    [{ method: 'qr' }, /method must be one of/],
    [{ method: 'one-stage', intermediateBandwidth: 8 }, /belongs to method 'two-stage'/],
    [{ threads: 0 }, /threads must be an integer from 1/],
  ])('refuses the options %j', (options, message) =>
    expectFailure(() => solve(A, options), 'INVALID_OPTION', message),
  );

  test('refuses a b of another size', () =>
    expectFailure(() => solve(A, { b: [[1]] }), 'INVALID_ARGUMENT', /b must be 2 × 2/));

  test('never falls back from a device or kernel in silence', async () => {
    const kernel = info().kernels.includes('neon') ? 'avx2' : 'neon';
    await expectFailure(() => solve(A, { kernel }), 'UNAVAILABLE', /cannot run the kernel/);
    await expectFailure(() => solve(A, { device: 'cuda' }), 'UNAVAILABLE', /CUDA/);
  });

  test('refuses an asymmetric matrix, unless a triangle is named', async () => {
    const a = [
      [1, 2],
      [3, 4],
    ];
    await expectFailure(() => solve(a), 'NOT_HERMITIAN', /a\[0\]\[1\] is 2 but a\[1\]\[0\] is 3$/);
    await expectFailure(() => solve(A, { b: a }), 'NOT_HERMITIAN', /^b is not symmetric/);
    expectValues((await solve(a, { triangle: 'upper' })).values, [0, 5], 'float64');
  });

  test('refuses a complex diagonal, and a complex symmetric matrix', async () => {
    const i = { re: 0, im: 1 };
    await expectFailure(
      () => solve([[i]], { triangle: 'lower' }),
      'NOT_HERMITIAN',
      /diagonal must be real/,
    );
    await expectFailure(
      () =>
        solve([
          [1, i],
          [i, 1],
        ]),
      'NOT_HERMITIAN',
      /not Hermitian/,
    );
  });

  test('names the pivot of an indefinite b, and what to try', () =>
    expectFailure(
      () =>
        solve(A, {
          b: [
            [1, 2],
            [2, 1],
          ],
        }),
      'NOT_POSITIVE_DEFINITE',
      /^b .* pivot 1 .* swap a and b/,
    ));

  test('refuses an eigenvalue that its type cannot hold', () =>
    expectFailure(
      () =>
        solve([
          [1e308, 1e308],
          [1e308, 1e308],
        ]),
      'OVERFLOW',
      /scale the matrix down/,
    ));

  test('refuses a problem beyond the memory of the machine before reading it', async () => {
    const huge = ndarrayOfOnes(3_000_000);
    await expectFailure(
      () => solve(huge, { vectors: false }),
      'TOO_LARGE',
      /order 3000000 needs \d+.* GB/,
    );
    await expectFailure(() => solve(huge), 'TOO_LARGE', /3000000/);
  });
});

function ndarrayOfOnes(order) {
  return { data: Float64Array.of(1), shape: [order, order], stride: [0, 0], get: () => 1 };
}

describe.each(DTYPES)('%s', (dtype) => {
  const n = 130;
  const parts = isComplex(dtype) ? 2 : 1;

  test.each([
    [0, 0, NaN],
    [129, 3, Infinity],
    [3, 129, -Infinity],
    [129, 129, NaN],
  ])('names the position [%i][%i] of %p', async (i, j, value) => {
    const bad = randomPositiveDefinite(n, dtype);
    bad.data[(i * n + j + 1) * parts - 1] = value;
    const where = (name) => new RegExp(`^${name}\\[${i}\\]\\[${j}\\] is .*(NaN|Infinity)`);
    await expectFailure(() => eigh(bad), 'NOT_FINITE', where('a'));
    await expectFailure(
      () => eigh(randomHermitian(n, dtype), { b: bad }),
      'NOT_FINITE',
      where('b'),
    );
  });

  test('asymmetry passes at the level of rounding, and no further', async () => {
    const a = randomHermitian(n, dtype);
    a.data[(100 * n + 7) * parts] += 8 * epsilon(dtype);
    expectEigenpairs(a, await eigh(a));
    a.data[(100 * n + 7) * parts] += 4000 * epsilon(dtype);
    await expectFailure(() => eigh(a), 'NOT_HERMITIAN', /a\[7\]\[100\] .* a\[100\]\[7\]/);
  });

  test('refuses a b that is singular or indefinite beyond its first tile', async () => {
    const a = randomHermitian(n, dtype);
    const singular = hermitian(n, dtype, (i, j) => (i === j && i !== 77 ? 1 : 0));
    const indefinite = withSpectrum(
      Array.from({ length: n }, (_, k) => (k === 100 ? -1 : 1)),
      dtype,
    );
    await expectFailure(() => eigh(a, { b: singular }), 'NOT_POSITIVE_DEFINITE', /pivot 77 /);
    await expectFailure(() => eigh(a, { b: indefinite }), 'NOT_POSITIVE_DEFINITE', /pivot 100 /);
  });
});

test.each([
  [[1, NaN], [0], 'NOT_FINITE', /^diagonal\[1\] is NaN/],
  [[1, 2], [Infinity], 'NOT_FINITE', /^offDiagonal\[0\] is Infinity/],
  [[1, 2], [1, 1], 'INVALID_ARGUMENT', /offDiagonal must have 1 entries/],
  [[1, null], [1], 'INVALID_ARGUMENT', /diagonal\[1\] must be a real number/],
  ['12', [1], 'INVALID_ARGUMENT', /diagonal must be an array/],
])('eighTridiagonal refuses %j, %j', (diagonal, offDiagonal, code, message) =>
  expectFailure(() => eighTridiagonal(diagonal, offDiagonal), code, message),
);
