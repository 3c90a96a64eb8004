const fc = require('fast-check');
const { eighSync, eigsh, eigshSync } = require('eigenkit');
const {
  DTYPES,
  general,
  hermitian,
  randomHermitian,
  randomPositiveDefinite,
  withSpectrum,
} = require('../support/matrices');
const { diagonal, FORMS, laplacian, toOperator, toSparse } = require('../support/operands');
const { KERNELS } = require('../support/variants');
const { bitsOf, expectEigsh, failureOf, product, range } = require('./judge');

const METHODS = ['auto', 'lanczos', 'chebyshev', 'direct'];
const ITERATIONS = ['lanczos', 'chebyshev'];
const ENDS = ['smallest', 'largest', 'largest-magnitude'];
const KINDS = Object.keys(FORMS);

/** Writes (diag(values) − near)⁻¹ x, for a real x. */
const diagonalSolve = (values, near) => (x, y) =>
  y.data.set(x.data.map((entry, at) => entry / (values[at % values.length] - near || 1e-15)));

describe.each(product(DTYPES, KINDS))('%s, %s', (dtype, kind) => {
  const spectrum = range(48, (i) => (i - 23.7) * (1 + i / 500));
  const a = withSpectrum(spectrum, dtype);
  const b = randomPositiveDefinite(48, dtype);
  const input = FORMS[kind](a);

  test.each(METHODS)('%s finds each end, with the same bits sync and async', async (method) => {
    for (const which of ENDS) {
      const options = { count: 4, which, method };
      const result = await eigsh(input, options);
      expectEigsh(a, result, spectrum, options);
      expect(result.vectors.dtype).toBe(dtype);
      if (method !== 'auto') expect(result.info.method).toBe(method);
      expect(bitsOf(eigshSync(input, options))).toEqual(bitsOf(result));
    }
  });

  test.each(METHODS)('%s solves with b in another form', async (method) => {
    const other = KINDS[(KINDS.indexOf(kind) + METHODS.indexOf(method)) % KINDS.length];
    const options = {
      count: 2,
      method,
      b: FORMS[other](b),
      which: ENDS[DTYPES.indexOf(dtype) % 3],
    };
    const { values } = eighSync(a, { b });
    expectEigsh(a, eigshSync(input, options), values, options, { b, condition: 4 });
  });

  test('near picks from the middle, or from an end if it lies outside', async () => {
    const methods = kind === 'operator' ? ['direct'] : ['auto', 'lanczos', 'direct'];
    for (const [method, near] of product(methods, [3.1, -30, 1e30])) {
      const result = await eigsh(input, { count: 3, near, method });
      expectEigsh(a, result, spectrum, { count: 3, near: Math.min(near, 100) });
    }
    for (const method of methods) {
      const options = { count: 3, near: 0.1, method, b };
      expectEigsh(a, await eigsh(input, options), eighSync(a, { b }).values, options, {
        condition: 4,
      });
    }
  });
});

test.each(product(KERNELS, DTYPES))(
  'the %s kernels multiply a sparse %s matrix',
  (kernel, dtype) => {
    const { matrix, spectrum } = laplacian(19, 17, dtype);
    for (const method of ITERATIONS) {
      const result = eigshSync(matrix, { kernel, method });
      expectEigsh(matrix, result, spectrum);
      expect(result.info.kernel).toBe(kernel);
    }
  },
);

test.each(product(['auto', ...ITERATIONS], [1, 2]))(
  '%s on %i threads solves a large grid',
  async (method, threads) => {
    const { matrix, spectrum } = laplacian(60, 50);
    const options = { method, threads, tol: 1e-9, count: 5, which: 'largest' };
    const result = await eigsh(matrix, options);
    expectEigsh(matrix, result, spectrum, options);
    expect(result.info.threads).toBeLessThanOrEqual(threads);
    expect(result.info.method).not.toBe('direct');
    expect(bitsOf(await eigsh(matrix, options))).toEqual(bitsOf(result));
  },
);

describe('the result', () => {
  const { matrix, spectrum } = laplacian(15, 14);

  test('has six pairs by default, or all of fewer', () => {
    expectEigsh(matrix, eigshSync(matrix), spectrum);
    expect([...eigshSync([[7]]).values]).toEqual([7]);
    expect(eigshSync(diagonal([3, 1, 2])).values).toHaveLength(3);
  });

  test.each(ITERATIONS)('%s counts its work, and has the same values without vectors', (method) => {
    const operator = toOperator(matrix);
    let columns = 0;
    const apply = (x, y) => {
      columns += x.cols;
      operator.apply(x, y);
    };
    const { values, info } = eigshSync({ ...operator, apply }, { method, count: 2 });
    expect(Object.keys(info)).toEqual([
      'method',
      'kernel',
      'threads',
      'seconds',
      'iterations',
      'products',
      'norm',
    ]);
    // One product finds the scale of an operator before the solver sees it.
    expect([0, 1]).toContain(columns - info.products);
    expect(info.norm).toBeGreaterThan(6);
    expect(info.norm).toBeLessThan(8);
    const bare = eigshSync(operator, { method, count: 2, vectors: false });
    expect(Object.keys(bare)).toEqual(['values', 'bounds', 'residuals', 'info']);
    expect(bare.values).toEqual(values);
  });

  test.each(ITERATIONS)(
    '%s does less for a loose tol, and follows seed and basisSize',
    (method) => {
      const tight = eigshSync(matrix, { method });
      expect(eigshSync(matrix, { method, tol: 1e-3 }).info.products).toBeLessThan(
        tight.info.products,
      );
      for (const change of [{ seed: 1 }, { basisSize: 13 }, { basisSize: 1e12 }]) {
        const result = eigshSync(matrix, { method, ...change });
        expectEigsh(matrix, result, spectrum);
        expect(result.residuals).not.toEqual(tight.residuals);
      }
    },
  );

  test('can be transferred, and leaves the inputs as they were', () => {
    const inputs = [matrix, diagonal(range(210, (i) => 1 + i)), new Float64Array(210).fill(3)];
    const before = JSON.stringify(inputs);
    const { values, vectors, residuals } = eigshSync(matrix, {
      b: inputs[1],
      start: inputs[2],
      method: 'lanczos',
    });
    expect(JSON.stringify(inputs)).toBe(before);
    structuredClone(null, { transfer: [values.buffer, vectors.data.buffer, residuals.buffer] });
    expect(values).toHaveLength(0);
  });

  test.each(product([eigsh, eigshSync], ITERATIONS))(
    '%p, %s: is in the error if it falls short',
    async (solve, method) => {
      const large = laplacian(40, 40).matrix;
      const error = await failureOf(() => solve(large, { method, maxIterations: 1, basisSize: 8 }));
      expect(error.code).toBe('NOT_CONVERGED');
      expect(error.message).toMatch(
        /after 1 iteration .* largest residual is \d.* raise maxIterations/,
      );
      expect(error.partial).toMatchObject({
        vectors: { rows: 1600, cols: 6 },
        info: { method, iterations: 1 },
      });
      expect(error.partial.values.every((value) => value > 0 && value < 8)).toBe(true);
      expect(Math.max(...error.partial.residuals)).toBeGreaterThan(1e-12);
    },
  );

  test.each(METHODS)('%s does not pass off a tol below rounding as met', async (method) => {
    const error = await failureOf(() => eigsh(randomHermitian(30), { method, tol: 1e-30 }));
    expect(error).toMatchObject({
      code: 'NOT_CONVERGED',
      message: expect.stringMatching(/raise.* tol/),
    });
    expect(Math.max(...error.partial.residuals)).toBeLessThan(1e-12);
  });
});

describe.each(ITERATIONS)('%s from a start', (method) => {
  const values = range(200, (i) => 1 + i);
  const a = diagonal(values);
  const units = (first, cols) => general(200, cols, 'float64', (i, j) => Number(i === first + j));

  test.each([
    ['an unwanted eigenvector', range(200, (i) => Number(i === 100))],
    ['an unwanted invariant subspace', units(50, 12)],
    ['all the wanted vectors but the first', units(1, 6)],
    ['a vector with no part in the wanted ones', range(200, (i) => Number(i >= 6))],
    ['zeros', new Float32Array(200)],
    ['equal columns', general(200, 8, 'float64', () => 1)],
    ['a huge vector', range(200, () => 1e308)],
    ['the whole space', units(0, 200)],
  ])('is not misled by %s', (_, start) => {
    expectEigsh(a, eigshSync(a, { method, start }), values);
  });

  test.each(DTYPES)('%s: an earlier subspace saves products', (dtype) => {
    const { matrix, spectrum } = laplacian(23, 19, dtype);
    const cold = eigshSync(matrix, { method });
    const warm = eigshSync(matrix, { method, start: cold.vectors });
    expectEigsh(matrix, warm, spectrum);
    expect(warm.info.products).toBeLessThan(cold.info.products);
  });

  test('takes a complex vector in any form', () => {
    const { matrix } = laplacian(9, 8, 'complex64');
    const entries = range(72, (i) => ({ re: i % 7, im: 0 }));
    const interleaved = entries.flatMap(({ re, im }) => [re, im]);
    const [first, ...others] = [
      entries,
      entries.map((entry) => [entry]),
      Int8Array.from(entries, ({ re }) => re),
      Float64Array.from(interleaved),
      { data: Float64Array.from(interleaved), rows: 72, cols: 1, dtype: 'complex128' },
    ].map((start) => bitsOf(eigshSync(matrix, { method, start, count: 1 })));
    for (const other of others) expect(other).toEqual(first);
  });
});

describe('near an exact eigenvalue', () => {
  const values = range(120, (i) => (i >= 60 && i < 64 ? 60 : i));

  test.each(product([30, 60], [1, 2, 4, 6]))(
    '%i, count %i, by each inverse',
    async (near, wish) => {
      // Neighbours are equally far on both sides of a simple one, so they are taken in pairs.
      const count = near === 30 ? wish | 1 : wish === 6 ? 5 : wish;
      const options = { near, count, method: 'lanczos' };
      const cases = [
        ...DTYPES.map((dtype) => ['dense', withSpectrum(values, dtype)]),
        ...DTYPES.map((dtype) => ['banded', diagonal(values, dtype)]),
        ['caller', diagonal(values), { solve: diagonalSolve(values, near) }],
      ];
      for (const [inverse, a, extra] of cases) {
        const result = await eigsh(extra ? toOperator(a) : a, { ...options, ...extra });
        expectEigsh(a, result, values, options);
        expect(result.info.inverse).toBe(inverse);
      }
    },
  );

  test.each(DTYPES)('%s: twelvefold, in the middle of a grid', (dtype) => {
    const { matrix, spectrum } = laplacian(12, 12, dtype);
    for (const count of [5, 12]) {
      const options = { near: 4, count, method: 'lanczos' };
      expectEigsh(matrix, eigshSync(matrix, options), spectrum, options);
    }
  });

  test('of any multiplicity, in any dense matrix', () => {
    // No level has two others equally far from it.
    const levels = fc.array(fc.constantFrom(0, 1, 3, 7), {
      minLength: 20,
      maxLength: 70,
      size: 'max',
    });
    const property = fc.property(
      levels,
      fc.constantFrom(...DTYPES),
      fc.nat(19),
      (spectrum, dtype, seed) => {
        const a = withSpectrum(spectrum, dtype, seed);
        const options = { near: spectrum[0], count: 1 + seed, method: 'lanczos' };
        expectEigsh(a, eigshSync(a, options), spectrum, options);
      },
    );
    fc.assert(property, { seed: 4, numRuns: 100 });
  });

  test('of a pencil of operators', () => {
    const [a, b] = [diagonal(values), diagonal(values.map(() => 2))];
    const options = { near: 30, count: 4, b: toOperator(b), solve: diagonalSolve(values, 60) };
    const halves = values.map((value) => value / 2);
    expectEigsh(a, eigshSync(toOperator(a), options), halves, options, { b });
  });
});

test.each(product(['upper', 'lower'], ['dense', 'sparse'], METHODS))(
  'only the %s triangle of a %s matrix is read by %s',
  (triangle, kind, method) => {
    const entry = (i, j) => [1 / (1 + i + j) + (i === j ? i : 0), (i - j) / 50];
    const isRead = (i, j) => (triangle === 'upper' ? i <= j : i >= j);
    const half = general(30, 30, 'complex128', (i, j) => (isRead(i, j) ? entry(i, j) : NaN));
    const a = hermitian(30, 'complex128', entry);
    expectEigsh(a, eigshSync(FORMS[kind](half), { triangle, method }), eighSync(a).values);
  },
);

test.each([
  ['float32', 'float64', 'float64'],
  ['complex64', 'float32', 'complex64'],
  ['float64', 'complex64', 'complex128'],
])('%s with a %s b is solved in %s', (typeA, typeB, dtype) => {
  const [a, b] = [randomHermitian(20, typeA), randomPositiveDefinite(20, typeB)];
  const result = eigshSync(toSparse(a), { b: toSparse(b), method: 'lanczos' });
  expect(result.vectors.dtype).toBe(dtype);
  expectEigsh(a, result, eighSync(a, { b }).values, { b }, { condition: 4 });
});

test('nested arrays that turn out complex widen a sparse a', () => {
  const b = [
    [2, { re: 0, im: 1 }],
    [{ re: 0, im: -1 }, 2],
  ];
  const { values, vectors } = eigshSync(diagonal([3, 3]), { b, start: [1, 0, 0, 1] });
  expect(vectors.dtype).toBe('complex128');
  expect([...values]).toEqual([expect.closeTo(1, 12), expect.closeTo(3, 12)]);
});

test('any spectrum with repeats is solved, whatever the options', () => {
  const problems = fc.record({
    spectrum: fc.array(
      fc.integer({ min: -4, max: 9 }).map((x) => x + (x < 0 ? 0.5 : 0)),
      { minLength: 1, maxLength: 40, size: 'max' },
    ),
    dtype: fc.constantFrom(...DTYPES),
    kind: fc.constantFrom(...KINDS),
    method: fc.constantFrom(...METHODS),
    which: fc.constantFrom(...ENDS),
    share: fc.nat(),
    seed: fc.nat(1000),
  });
  const property = fc.property(problems, ({ spectrum, dtype, kind, share, ...rest }) => {
    const a = withSpectrum(spectrum, dtype, rest.seed);
    const options = { count: 1 + (share % spectrum.length), ...rest };
    expectEigsh(a, eigshSync(FORMS[kind](a), options), spectrum, options);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
