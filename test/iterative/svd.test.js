const fc = require('fast-check');
const { svd, svds, svdsSync, svdSync } = require('eigenkit');
const {
  DTYPES,
  epsilon,
  general,
  isSingle,
  randomGeneral,
  scaled,
  withSingularValues,
} = require('../support/matrices');
const { diagonal, FORMS, laplacian } = require('../support/operands');
const { RATIO_LIMIT } = require('../support/ratios');
const { KERNELS } = require('../support/variants');
const { bitsOf, expectTriplets, failureOf, product, range } = require('./judge');

const KINDS = Object.keys(FORMS);
const METHODS = ['auto', 'lanczos', 'direct'];
const ENDS = ['largest', 'smallest'];

describe('svd', () => {
  /** Residuals and orthogonality prove the values right where there is no `spectrum`. */
  function expectDecomposition(a, result, spectrum = result.s) {
    const count = Math.min(a.rows, a.cols);
    expect(result.s).toHaveLength(count);
    expectTriplets(a, result, spectrum, { count, tol: RATIO_LIMIT * epsilon(a.dtype) });
  }

  const SHAPES = [
    [0, 0],
    [0, 3],
    [3, 0],
    [1, 1],
    [1, 7],
    [7, 1],
    [2, 2],
    [33, 32],
    [31, 65],
    [70, 70],
    [300, 20],
    [20, 300],
  ];

  test.each(product(DTYPES, SHAPES))(
    '%s %j, with the same bits sync and async',
    async (dtype, [rows, cols]) => {
      const spectrum = range(Math.min(rows, cols), (i) => 1 / (1 + i));
      const a = withSingularValues(rows, cols, spectrum, dtype);
      const result = await svd(a);
      expectDecomposition(a, result, spectrum);
      expect(result.u.dtype).toBe(dtype);
      expect(bitsOf(svdSync(a))).toEqual(bitsOf(result));
      const bare = svdSync(a, { vectors: false });
      expect(Object.keys(bare)).toEqual(['s', 'info']);
      expectDecomposition(a, { ...result, s: bare.s }, spectrum);
    },
  );

  test.each(product(KERNELS, DTYPES))(
    'the %s kernels decompose a column-major %s matrix',
    (kernel, dtype) => {
      const a = { ...randomGeneral(90, 70, dtype), order: 'column-major' };
      const result = svdSync(a, { kernel });
      expectDecomposition(a, result);
      expect(result.info).toMatchObject({ method: 'direct', kernel });
    },
  );

  test.each([1, 2])('a matrix of several panels, on %i threads', async (threads) => {
    const a = randomGeneral(200, 160);
    expectDecomposition(a, await svd(a, { threads }));
  });

  test.each(DTYPES)('%s: graded, repeated, deficient, zero, huge and tiny matrices', (dtype) => {
    const large = isSingle(dtype) ? 1e35 : 1e300;
    const spectra = [
      (i) => epsilon(dtype) ** (i / 39),
      (i) => (i < 25 ? 2 : 1),
      (i) => Number(i < 3),
      () => 0,
    ];
    for (const [entry, factor] of [
      ...product(spectra, [1]),
      ...product([(i) => 2 - i / 40], [large, 1 / large]),
    ]) {
      for (const [rows, cols] of [
        [45, 40],
        [40, 130],
      ]) {
        const a = scaled(withSingularValues(rows, cols, range(40, entry), dtype), factor);
        expectDecomposition(
          a,
          svdSync(a),
          range(40, (i) => entry(i) * factor),
        );
      }
    }
  });

  test('arrays of rows, real or complex', () => {
    expect([
      ...svdSync([
        [1, 2],
        [2, 4],
      ]).s,
    ]).toEqual([expect.closeTo(5, 14), expect.closeTo(0, 14)]);
    const { u, s } = svdSync([[3, { re: 0, im: 4 }]]);
    expect([u.dtype, ...s]).toEqual(['complex128', expect.closeTo(5, 14)]);
  });

  test('any matrix of small integers, many of them zero', () => {
    const size = fc.integer({ min: 1, max: 12 });
    const entries = fc.array(fc.constantFrom(0, 0, 0, 1, -1, 2), { minLength: 1, maxLength: 60 });
    const property = fc.property(
      size,
      size,
      fc.constantFrom(...DTYPES),
      entries,
      (rows, cols, dtype, list) => {
        const a = general(rows, cols, dtype, (i, j) => [
          list[(i * cols + j) % list.length],
          list[(i + j) % list.length],
        ]);
        expectDecomposition(a, svdSync(a));
      },
    );
    fc.assert(property, { seed: 2, numRuns: 150 });
  });
});

describe('svds', () => {
  test.each(product(DTYPES, KINDS, METHODS))(
    '%s, %s, %s: both ends, tall and wide, sync and async',
    async (dtype, kind, method) => {
      const spectrum = range(30, (i) => 4 - i / 10);
      for (const [[rows, cols], which] of product(
        [
          [44, 30],
          [30, 44],
        ],
        ENDS,
      )) {
        const a = withSingularValues(rows, cols, spectrum, dtype);
        const options = { count: 3, which, method };
        const result = await svds(FORMS[kind](a), options);
        expectTriplets(a, result, spectrum, options);
        expect(result.u.dtype).toBe(dtype);
        if (method !== 'auto') expect(result.info.method).toBe(method);
        expect(bitsOf(svdsSync(FORMS[kind](a), options))).toEqual(bitsOf(result));
      }
    },
  );

  test.each(product(DTYPES, ENDS))(
    '%s: the %s of a grid, through many restarts',
    (dtype, which) => {
      const { matrix, spectrum } = laplacian(13, 13, dtype);
      const options = { which, method: 'lanczos', basisSize: 24 };
      const result = svdsSync(matrix, options);
      expectTriplets(matrix, result, spectrum, options);
      expect(result.info.iterations).toBeGreaterThan(1);
      const bare = svdsSync(matrix, { ...options, vectors: false });
      expect(Object.keys(bare)).toEqual(['s', 'residuals', 'info']);
      expect(bare.s).toEqual(result.s);
    },
  );

  test('the residuals bound the errors of a loose solve', () => {
    const values = range(400, (i) => 1 - i / 400);
    const { s, residuals, info } = svdsSync(diagonal(values), { tol: 1e-3, method: 'lanczos' });
    s.forEach((value, j) =>
      expect(Math.abs(value - values[j])).toBeLessThanOrEqual(residuals[j] + 1e-15),
    );
    expect(info.products).toBeLessThan(
      svdsSync(diagonal(values), { method: 'lanczos' }).info.products,
    );
  });

  test.each([
    [60, 40],
    [40, 60],
  ])('%i × %i: no start misleads it', (rows, cols) => {
    const spectrum = range(40, (i) => 40 - i);
    const a = general(rows, cols, 'float64', (i, j) => (i === j ? spectrum[i] : 0));
    const unit = (at) => range(cols, (i) => Number(i === at));
    for (const start of [unit(20), unit(cols - 1), unit(-1), svdsSync(a).v]) {
      expectTriplets(a, svdsSync(a, { start, method: 'lanczos', basisSize: 16 }), spectrum);
    }
  });

  test.each([svds, svdsSync])(
    '%p puts what it has in the error if it falls short',
    async (solve) => {
      const error = await failureOf(() =>
        solve(laplacian(30, 30).matrix, { maxIterations: 2, basisSize: 9 }),
      );
      expect(error).toMatchObject({
        code: 'NOT_CONVERGED',
        message: expect.stringMatching(/after 2 iterations .* raise maxIterations/),
        partial: { u: { cols: 6 }, v: { cols: 6 }, info: { method: 'lanczos' } },
      });
      expect(error.partial.s.every((value) => value > 0 && value < 8)).toBe(true);
    },
  );

  test('any values with repeats and zeros are found, whatever the options', () => {
    const problems = fc.record({
      spectrum: fc.array(fc.nat(7), { minLength: 1, maxLength: 30, size: 'max' }),
      excess: fc.integer({ min: -9, max: 9 }),
      dtype: fc.constantFrom(...DTYPES),
      kind: fc.constantFrom(...KINDS),
      which: fc.constantFrom(...ENDS),
      share: fc.nat(),
    });
    const property = fc.property(problems, ({ spectrum, excess, dtype, kind, which, share }) => {
      const [rows, cols] = [excess, -excess].map((more) => spectrum.length + Math.max(more, 0));
      const a = withSingularValues(rows, cols, spectrum, dtype);
      const options = { count: 1 + (share % spectrum.length), which, method: 'lanczos' };
      expectTriplets(a, svdsSync(FORMS[kind](a), options), spectrum, options);
    });
    fc.assert(property, { seed: 3, numRuns: 150 });
  });
});
