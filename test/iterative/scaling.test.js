/** Stiff and badly scaled problems, where each value is judged by its own error and its bound. */
const fc = require('fast-check');
const { eigsh, eigshSync } = require('eigenkit');
const { DTYPES, epsilon, isSingle, uniform, withSpectrum } = require('../support/matrices');
const { diagonal, laplacian, sparse, toOperator, toSparse } = require('../support/operands');
const { orthogonalityRatio, RATIO_LIMIT } = require('../support/ratios');
const { body, filledIn, honeycomb, mapEntries } = require('../support/structures');
const { expectEach, failureOf, product, range, wanted } = require('./judge');

const METHODS = ['auto', 'lanczos', 'chebyshev', 'direct'];
/** The filter takes no `near`, and finds the same values at the low end. */
const nearZero = (method) => (method === 'chebyshev' ? { method } : { method, near: 0 });
const FORMS = { sparse: (matrix) => matrix, dense: filledIn, operator: toOperator };

describe.each(METHODS)('%s', (method) => {
  test.each(DTYPES)('%s: one huge entry hides no value', (dtype) => {
    const a = diagonal([...range(299, (i) => i + 1), 1e20], dtype);
    for (const options of [{ method }, nearZero(method)])
      expectEach(eigshSync(a, { count: 3, ...options }), [1, 2, 3], 4 * epsilon(dtype));
  });

  test.each(product(DTYPES, Object.keys(FORMS)))(
    '%s, %s: a penalty holds a string',
    (dtype, form) => {
      const { k, m, spectrum } = body([100], { penalty: 1e30, dtype });
      const result = eigshSync(FORMS[form](k), { b: FORMS[form](m), count: 3, method });
      expectEach(result, spectrum.slice(0, 3), isSingle(dtype) ? 2e-4 : 1e-12);
      expect(result.values[0]).toBeCloseTo(9.8704162, isSingle(dtype) ? 2 : 7);
    },
  );

  test('a penalty of 1e12 yields as much as a spring of that stiffness does', () => {
    const { k, m, spectrum } = body([1000], { penalty: 1e12 });
    const yielded = spectrum.slice(0, 3).map((value) => value * (1 - 4e-12));
    expectEach(eigshSync(k, { b: m, count: 3, method }), yielded, 1e-13, { known: 1e-16 * 400 });
  });

  test.each([1e-20, 2 ** -1022])('uncoupled ends of mass %p leave the string as it is', (mass) => {
    const { k, m, spectrum } = body([30], { penalty: 1 });
    const freed = (matrix, end) =>
      mapEntries(matrix, (x, i, j) => (i % 30 && j % 30 ? x : i === j ? end : 0));
    for (const form of [FORMS.sparse, FORMS.dense]) {
      const result = eigshSync(form(freed(k, 1)), { b: form(freed(m, mass)), count: 2, method });
      expectEach(result, spectrum.slice(0, 2), 1e-13);
    }
  });

  test.each(['float64', 'complex64'])('%s: a free body has its zero, and the rest', (dtype) => {
    const { k, m, spectrum } = body([12, 9], { dtype });
    const { values, bounds } = eigshSync(k, { b: m, count: 5, method });
    const rest = { values: values.subarray(1), bounds: bounds.subarray(1) };
    expectEach(rest, spectrum.slice(1, 5), 200 * epsilon(dtype));
    expect(Math.abs(values[0])).toBeLessThanOrEqual(bounds[0]);
    expect(bounds[0]).toBeLessThan(1e5 * epsilon(dtype));
  });

  test.each(['smallest', 'largest', 'largest-magnitude'])(
    'the %s values of a matrix graded over 60 decades',
    (which) => {
      // Its eigenvalues are those of the 2 × 2 blocks s [2 1; 1 2], which are s and 3s.
      const scale = (row) => 2 ** (20 * (row >> 1) - 100);
      const a = sparse(22, 22, 'float64', (row) => [
        [row, 2 * scale(row)],
        [row ^ 1, scale(row)],
      ]);
      const spectrum = range(22, (row) => (row % 2 ? 3 : 1) * scale(row));
      const result = eigshSync(a, { count: 15, which, method });
      expectEach(result, wanted(spectrum, { count: 15, which }), 1e-14);
      expect(orthogonalityRatio(result.vectors)).toBeLessThan(RATIO_LIMIT);
    },
  );

  test('the largest values of a held string are the penalties, and then its own', () => {
    const { k, m, spectrum } = body([40], { penalty: 1e30 });
    const { values, bounds } = eigshSync(k, { b: m, count: 5, which: 'largest', method });
    expectEach({ values: values.subarray(0, 3), bounds }, spectrum.slice(-3), 1e-13);
    expect(values[3]).toBeGreaterThan(1e31);
  });

  test('rows may differ by 600 decades, and beyond the range of the type the bounds say so', () => {
    const spread = (low, high, dtype) =>
      diagonal([...range(20, (i) => low * (i + 1)), high], dtype);
    expectEach(eigshSync(spread(1e-300, 1e300), { count: 2, method }), [1e-300, 2e-300], 1e-15);
    const a = spread(1e-37, 1e37, 'float32');
    expectEach(eigshSync(a, { count: 2, method }), [...a.data.subarray(0, 2)], 1e-2);
  });

  test('a huge negative entry hides none of the next values', () => {
    const a = diagonal([-1e20, -1e10, ...range(200, (i) => i + 1)]);
    expectEach(eigshSync(a, { count: 4, method }), [-1e20, -1e10, 1, 2], 1e-15);
  });

  test('outliers of a weighted graph leave its other values, and are no failure', () => {
    const { matrix } = laplacian(12, 1);
    const path = mapEntries(matrix, (x, i, j) => (i === j ? (i % 11 ? 2 : 1) / 3 : x / 3));
    const outliers = [0, 0, 1e-200, 1e-40, 1e-25];
    const a = sparse(17, 17, 'float64', (row) =>
      row >= 12
        ? [[row, outliers[row - 12]]]
        : range(path.indptr[row + 1] - path.indptr[row], (at) => at + path.indptr[row]).map(
            (at) => [path.indices[at], path.data[at]],
          ),
    );
    for (const count of [1, 3, 6]) {
      const { values } = eigshSync(a, { count, method });
      expect(values).toHaveLength(count);
      expect(Math.max(...values.map(Math.abs))).toBeLessThan(1e-15);
    }
    const { values } = eigshSync(a, { count: 7, method });
    expect(values[6]).toBeCloseTo((4 / 3) * Math.sin(Math.PI / 24) ** 2, 15);
  });
});

test.each(['float32', 'float64'])('%s: the zeros of a graph with hubs need no factors', (dtype) => {
  // Twenty nodes are alone, and each of the others is tied to two before it, mostly to the first.
  const next = uniform(1);
  const rows = range(6000, () => []);
  for (const [node] of product(
    range(5979, (i) => i + 1),
    [0, 1],
  )) {
    const other = Math.floor(node * Math.abs(next()) ** 4);
    rows[node].push([node, 1], [other, -1]);
    rows[other].push([other, 1], [node, -1]);
  }
  const { values, bounds, info } = eigshSync(sparse(6000, 6000, dtype, (row) => rows[row]));
  expect(Array.from(values, (value, j) => Math.abs(value) <= bounds[j])).toEqual(
    Array(6).fill(true),
  );
  expect(Math.max(...values.map(Math.abs))).toBeLessThan(16 * epsilon(dtype));
  expect(info).not.toHaveProperty('shift');
});

describe('near a shift', () => {
  test.each(['auto', 'lanczos'])('%s: a spectrum over 17 decades', (method) => {
    const a = diagonal(range(20000, (i) => (i + 1) ** 4));
    expectEach(eigshSync(a, { count: 3, near: 0, method }), [1, 16, 81], 1e-15);
  });

  test.each(product(['auto', 'lanczos', 'direct'], DTYPES))(
    '%s, %s: a tiny mass hides no value',
    (method, dtype) => {
      const masses = range(600, (i) => (i === 99 ? (isSingle(dtype) ? 1e-5 : 1e-14) : 1));
      const a = diagonal(
        masses.map((mass, i) => mass * (i + 1)),
        dtype,
      );
      const options = { b: diagonal(masses, dtype), count: 3, near: 100.2, method };
      expectEach(eigshSync(a, options), [99, 100, 101], 4 * epsilon(dtype));
    },
  );

  test.each(['lanczos', 'direct'])('%s tells values apart that are far below it', (method) => {
    const a = diagonal([1e-40, 1e-30, 1e-20, 1, ...range(60, (i) => 5 + i)]);
    expectEach(eigshSync(a, { count: 3, near: 1, method }), [1e-30, 1e-20, 1], 1e-15);
  });

  test("the caller's solve serves a held string of operators", () => {
    const values = [...range(200, (i) => i + 1), 1e30];
    const solve = (x, y) => y.data.set(x.data.map((entry, at) => entry / values[at % 201]));
    const options = { count: 3, near: 0, solve };
    expectEach(eigshSync(toOperator(diagonal(values)), options), [1, 2, 3], 1e-14);
  });

  test('the middle of a honeycomb of 30,000 sites', async () => {
    const [width, height] = [100, 300];
    // On the torus the values are ±|1 + exp(i p) + exp(i q)|.
    const sizes = range((width * height) / 2, (at) => {
      const along = (2 * Math.PI * (at % (width / 2))) / width;
      const across = (2 * Math.PI * Math.floor(at / (width / 2))) / height;
      return Math.hypot(2 * Math.cos(along) + Math.cos(across), Math.sin(across));
    }).sort((x, y) => x - y);
    const { values, bounds } = await eigsh(honeycomb(width, height, true), { count: 100, near: 0 });
    const found = Array.from(values, Math.abs).sort((x, y) => x - y);
    expect(found).toEqual(range(100, (j) => expect.closeTo(sizes[j >> 1], 13)));
    expect(Math.max(...bounds)).toBeLessThan(1e-10);
  });

  test('and of one with open edges, whose edge states crowd at zero', async () => {
    const { values, residuals } = await eigsh(honeycomb(150, 40, false), { count: 100, near: 0 });
    // The lattice has two sublattices, so the values come in pairs ±λ.
    expect([...values]).toEqual([...values].reverse().map((value) => expect.closeTo(-value, 12)));
    expect(Math.max(...residuals)).toBeLessThan(3e-13);
  });
});

describe("'auto' finds the shift itself", () => {
  test.each([[[99, 99]], [[9999]]])('for the 20 lowest modes of %j elements', async (sides) => {
    const { k, m, spectrum } = body(sides, { penalty: 1e30 });
    const result = await eigsh(k, { b: m, count: 20 });
    expectEach(result, spectrum.slice(0, 20), 1e-11);
    expect(result.info).toMatchObject({ inverse: 'banded', shift: expect.closeTo(0, 5) });
    expect(result.info.products).toBeLessThan(300);
  });

  test('for a model without penalties, and for one that is not definite', () => {
    const { k, m, spectrum } = body([3000]);
    expect(eigshSync(k, { b: m }).info.products).toBeLessThan(200);
    const lowered = { ...k, data: k.data.map((x, at) => x - 1024 * m.data[at]) };
    const result = eigshSync(lowered, { b: m, count: 4 });
    expectEach(
      result,
      spectrum.slice(0, 4).map((value) => value - 1024),
      1e-11,
    );
    expect(result.info.shift).toBeLessThan(-1024);
  });

  test('but keeps to the problem as posed if the iteration is limited', () => {
    const { info } = eigshSync(diagonal(range(2000, (i) => i + 1)), { maxIterations: 500 });
    expect(info).not.toHaveProperty('shift');
  });
});

describe('a solve that cannot reach the accuracy of the entries', () => {
  const values = [...range(2999, (i) => i + 1), 1e30];

  test('fails with advice that works', async () => {
    const options = { count: 2, method: 'lanczos' };
    const error = await failureOf(() => eigsh(toOperator(diagonal(values)), options));
    expect(error.code).toBe('NOT_CONVERGED');
    expect(error.message).toMatch(/badly scaled, .* ± .* pass the operators as matrices/);
    expect(error.partial.bounds[0]).toBeGreaterThan(Math.abs(error.partial.values[0] - 1));
    expectEach(eigshSync(diagonal(values), options), [1, 2], 1e-15);
  });

  test('the filter copes with an ill-conditioned b in single precision', () => {
    const masses = range(40, (i) => 10 ** (-i / 10));
    const [a, b] = [
      withSpectrum(
        range(40, () => 1),
        'float32',
      ),
      withSpectrum(masses, 'float32'),
    ];
    const result = eigshSync(a, { b, count: 3, method: 'chebyshev' });
    expectEach(
      result,
      masses.slice(0, 3).map((mass) => 1 / mass),
      1e-5,
    );
  });

  test('the filter never runs away on a tiny matrix', () => {
    const sizes = fc.array(fc.integer({ min: -12, max: 12 }), { minLength: 2, maxLength: 12 });
    const ends = fc.constantFrom('smallest', 'largest', 'largest-magnitude');
    const property = fc.property(sizes, ends, fc.nat(), (exponents, which, share) => {
      const spectrum = exponents.map((exponent, i) => 10 ** exponent * (1 + i / 16));
      const options = { count: 1 + (share % spectrum.length), which, method: 'chebyshev' };
      const result = eigshSync(diagonal(spectrum), options);
      expectEach(result, wanted(spectrum, options), 1e-13);
      expect(result.info.products).toBeLessThan(100_000);
    });
    fc.assert(property, { seed: 2, numRuns: 60 });
  });
});

describe('for any method, type and form', () => {
  const choices = fc.record({
    method: fc.constantFrom(...METHODS),
    dtype: fc.constantFrom(...DTYPES),
    form: fc.constantFrom('sparse', 'dense'),
    count: fc.integer({ min: 1, max: 5 }),
    seed: fc.nat(1000),
  });
  const sides = fc.constantFrom([12], [33], [5, 4], [7, 3]);

  test('(DAD, DBD) has the values of (A, B), for a D over 20 decades', () => {
    const decades = fc.array(fc.double({ min: -10, max: 10, noNaN: true }), {
      minLength: 40,
      maxLength: 40,
    });
    const ways = fc.constantFrom({}, { which: 'largest' }, { near: 150 });
    const property = fc.property(
      choices,
      sides,
      decades,
      ways,
      ({ dtype, form, ...rest }, size, d, way) => {
        fc.pre(!(way.near && rest.method === 'chebyshev'));
        const { k, m, spectrum } = body(size, { dtype });
        // Adding M to K moves the zero of the free body to one.
        const a = { ...k, data: k.data.map((x, at) => x + m.data[at]) };
        const scaled = (matrix) =>
          FORMS[form](mapEntries(matrix, (x, i, j) => x * 10 ** (d[i] + d[j])));
        const options = { ...rest, ...way };
        const expected = wanted(
          spectrum.map((value) => value + 1),
          options,
        );
        const slack = 8 * epsilon(dtype) * (spectrum.at(-1) / expected[0]);
        // The entries have been rounded up to 25 times over, by the powers of ten.
        expectEach(eigshSync(scaled(a), { b: scaled(m), ...options }), expected, slack, {
          known: slack / 8,
        });
      },
    );
    fc.assert(property, { seed: 3, numRuns: 200 });
  });

  test('and so it has if they are full, or operators', () => {
    const exponents = fc.array(fc.integer({ min: -33, max: 33 }), { minLength: 20, maxLength: 20 });
    const property = fc.property(
      choices,
      exponents,
      fc.boolean(),
      ({ dtype, form, ...options }, d, isFree) => {
        fc.pre(!(isFree && isSingle(dtype)));
        const spectrum = range(20, (i) => i - 9.5);
        const scaled = (matrix) =>
          FORMS[isFree ? 'operator' : form](
            mapEntries(matrix, (x, i, j) => x * 2 ** (d[i] + d[j])),
          );
        const b = scaled(
          diagonal(
            range(20, () => 1),
            dtype,
          ),
        );
        const result = eigshSync(scaled(toSparse(withSpectrum(spectrum, dtype, options.seed))), {
          b,
          ...options,
        });
        expectEach(result, wanted(spectrum, options), 32 * epsilon(dtype), {
          known: 8 * epsilon(dtype),
        });
      },
    );
    fc.assert(property, { seed: 4, numRuns: 120 });
  });

  test('a penalty of 1e8 to 1e30 gives the values of the matrix without that row', () => {
    const property = fc.property(
      choices,
      fc.integer({ min: 8, max: 30 }),
      fc.integer({ min: 7, max: 24 }),
      fc.boolean(),
      ({ dtype, form, ...options }, decades, row, isNear) => {
        // Holding one point of a chain leaves two chains.
        const chain = (length) =>
          range(length, (k) => 4 * Math.sin((Math.PI * (k + 1)) / (2 * length + 2)) ** 2);
        const { matrix } = laplacian(32, 1, dtype);
        const a = mapEntries(matrix, (x, i, j) =>
          x !== 4 || i !== j ? x : i === row ? 10 ** decades : 2,
        );
        const expected = wanted([...chain(row), ...chain(31 - row)], options);
        const result = eigshSync(FORMS[form](a), {
          ...options,
          ...(isNear && nearZero(options.method)),
        });
        // The point yields by the square of its couplings over the penalty.
        const known = (2 * 10 ** -decades) / expected[0];
        expectEach(result, expected, known + (8 * epsilon(dtype)) / expected[0], { known });
      },
    );
    fc.assert(property, { seed: 5, numRuns: 200 });
  });

  test('the error is within the bound at any tolerance, and the bound follows the tolerance', () => {
    const tolerances = fc.constantFrom(1e-2, 1e-3, 1e-4);
    const property = fc.property(
      choices,
      tolerances,
      fc.boolean(),
      ({ dtype, form, ...rest }, tol, isTop) => {
        const { matrix, spectrum } = laplacian(14, rest.seed % 2 ? 14 : 11, dtype);
        const options = { ...rest, tol, which: isTop ? 'largest' : 'smallest' };
        const result = eigshSync(FORMS[form](matrix), options);
        expectEach(result, wanted(spectrum, options), 1);
        expect(Math.max(...result.bounds)).toBeLessThan(200 * tol);
      },
    );
    fc.assert(property, { seed: 6, numRuns: 100 });
  });
});
