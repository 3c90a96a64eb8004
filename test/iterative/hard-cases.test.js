/** Inputs that have broken other iterative solvers. Each method is named, as small ones go direct. */
const { eigshSync, svdSync, svdsSync } = require('eigenkit');
const { expectFailure } = require('../support/errors');
const {
  DTYPES,
  epsilon,
  general,
  hermitian,
  isSingle,
  scaled,
  withSingularValues,
  withSpectrum,
} = require('../support/matrices');
const { diagonal, FORMS, laplacian, toOperator } = require('../support/operands');
const { expectEigsh, expectTriplets, product, range } = require('./judge');

const KINDS = Object.keys(FORMS);
const factorsOf = (dtype) => (isSingle(dtype) ? [1e35, 1e-35] : [1e300, 1e-300]);

describe.each(['auto', 'lanczos', 'chebyshev', 'direct'])('eigsh by %s', (method) => {
  function check(a, spectrum, options, kind = 'dense') {
    expectEigsh(a, eigshSync(FORMS[kind](a), { method, ...options }), spectrum, options);
  }

  test('a subset inside a cluster has as many values as were asked for', () => {
    for (const [n, count] of product(
      range(38, (i) => i + 3),
      [1, 2],
    )) {
      const a = hermitian(n, 'float64', (i, j) => Number(i === j) - 1 / n);
      check(a, range(n, Math.sign), { count, which: 'largest' });
    }
  });

  test.each(product(DTYPES, KINDS))(
    '%s, %s: a cycle has its double eigenvalues twice',
    (dtype, kind) => {
      const a = hermitian(20, dtype, (i, j) =>
        i === j ? 1 : i - j === 1 || i - j === 19 ? -0.5 : 0,
      );
      check(
        a,
        range(20, (k) => 1 - Math.cos((Math.PI * k) / 10)),
        { count: 5 },
        kind,
      );
    },
  );

  test.each(DTYPES)('%s: every copy of a repeated value is found, also across count', (dtype) => {
    const spectrum = range(150, (i) => (i < 2 ? -1 : i < 22 ? 0 : i > 142 ? 3 : 1 + i / 150));
    for (const a of [withSpectrum(spectrum, dtype), diagonal(spectrum, dtype)]) {
      for (const count of [10, 22, 24]) check(a, spectrum, { count });
      check(a, spectrum, { count: 8, which: 'largest' });
    }
    const grid = laplacian(16, 16, dtype);
    check(grid.matrix, grid.spectrum, { count: 9 });
  });

  test.each(product(DTYPES, KINDS))('%s, %s: low rank does not break it down', (dtype, kind) => {
    const cases = [
      [(i, j) => (i + 1) * (j + 1), [0, 0, 0, 0, 55]],
      [(i, j) => Number(i === j), [1, 1, 1, 1, 1]],
      [() => 0, [0, 0, 0, 0, 0]],
    ];
    for (const [[entry, spectrum], count, which] of product(
      cases,
      [1, 4, 5],
      ['smallest', 'largest'],
    )) {
      check(hermitian(5, dtype, entry), spectrum, { count, which }, kind);
    }
  });

  test('nor do a large identity, zero and matrix of rank one', () => {
    for (const entry of [() => 1, () => 0, (i) => Number(i === 7)]) {
      const spectrum = range(300, entry);
      for (const which of ['smallest', 'largest']) check(diagonal(spectrum), spectrum, { which });
    }
  });

  test.each(product(DTYPES, KINDS))(
    '%s, %s: huge and tiny matrices give the scaled spectrum',
    (dtype, kind) => {
      const spectrum = range(40, (i) => 1 + i / 8);
      for (const factor of factorsOf(dtype)) {
        const [a, values] = [
          scaled(withSpectrum(spectrum, dtype), factor),
          spectrum.map((x) => x * factor),
        ];
        check(a, values, { count: 3 }, kind);
        if (kind !== 'operator' && method !== 'chebyshev')
          check(a, values, { count: 3, near: 3.01 * factor }, kind);
      }
    },
  );

  test.each(['row-major', 'column-major'])(
    'complex vectors are not those of the conjugate: %s',
    (order) => {
      const a = { ...hermitian(2, 'complex128', (i, j) => (i === j ? 2 : [0, -1])), order };
      for (const kind of KINDS) check(a, [1, 3], {}, kind);
    },
  );

  test.each(KINDS)(
    '%s: a matrix that is not Hermitian, or a b that is not definite, is refused',
    async (kind) => {
      const form = (...data) => FORMS[kind](general(2, 2, 'float64', (i, j) => data[2 * i + j]));
      const [good, lopsided] = [form(2, 1, 1, 2), form(1, 2, 3, 4)];
      await expectFailure(() => eigshSync(lopsided, { method }), 'NOT_HERMITIAN', /^a\b/);
      await expectFailure(() => eigshSync(good, { method, b: lopsided }), 'NOT_HERMITIAN', /^b\b/);
      await expectFailure(
        () => eigshSync(good, { method, b: form(1, 2, 2, 1) }),
        'NOT_POSITIVE_DEFINITE',
        /\bb\b/,
      );
      const blurred = general(2, 2, 'float64', (i, j) => (i === j ? 2 : 1 + i * 2 ** -52));
      check(blurred, [1, 3], {}, kind);
    },
  );

  test.each(product(['dense', 'sparse'], [NaN, Infinity]))(
    '%s: %p is refused by position',
    async (kind, bad) => {
      const a = FORMS[kind](hermitian(9, 'float64', (i, j) => (i === 4 && j === 4 ? bad : i + j)));
      await expectFailure(() => eigshSync(a, { method }), 'NOT_FINITE', /a\[4\]\[4\]/);
      await expectFailure(
        () => eigshSync(diagonal(range(9)), { method, b: a }),
        'NOT_FINITE',
        /b\[4\]\[4\]/,
      );
    },
  );

  test.each(product([NaN, -Infinity], [1, 3]))(
    '%p from call %i of an operator ends it at once',
    async (bad, when) => {
      const operator = toOperator(laplacian(8, 7).matrix);
      let calls = 0;
      const apply = (x, y) => {
        operator.apply(x, y);
        if (++calls === when) y.data[5] = bad;
      };
      await expectFailure(
        () => eigshSync({ ...operator, apply }, { method }),
        'NOT_FINITE',
        /a\.apply .* row 5/,
      );
      expect(calls).toBe(when);
    },
  );

  test('a search space larger than the problem is clamped', () => {
    const spectrum = range(10);
    check(withSpectrum(spectrum), spectrum, {
      count: 8,
      basisSize: method === 'direct' ? undefined : 13,
    });
  });
});

test.each(['lanczos', 'chebyshev'])(
  '%s: a loose tol does not let random vectors pass',
  (method) => {
    const spike = diagonal(range(20000, (i) => -Number(i === 7)));
    expect(eigshSync(spike, { count: 1, tol: 0.05, method }).values[0]).toBeCloseTo(-1, 1);
  },
);

test('near a shift, tol holds for the small values of an ill-conditioned matrix too', () => {
  const graded = diagonal(range(2000, (i) => (i === 0 ? 1e9 : 1 + i / 100)));
  const { values } = eigshSync(graded, { count: 3, near: 0, tol: 1e-8, method: 'lanczos' });
  values.forEach((value, j) => expect(value).toBeCloseTo(1 + (j + 1) / 100, 6));
});

test('the filter converges when its block ends inside a repeated value', () => {
  const spectrum = range(120, (i) => Math.floor(i / 20));
  const result = eigshSync(diagonal(spectrum), {
    count: 25,
    basisSize: 27,
    method: 'chebyshev',
    maxIterations: 8,
  });
  expectEigsh(diagonal(spectrum), result, spectrum, { count: 25 });
});

describe.each(['auto', 'lanczos', 'direct'])('svds by %s', (method) => {
  function check(a, spectrum, options, kind = 'dense') {
    const result = svdsSync(FORMS[kind](a), { method, ...options });
    expectTriplets(a, result, spectrum, options);
    return result;
  }
  const SHAPES = [
    [50, 36],
    [36, 50],
  ];
  const ENDS = ['largest', 'smallest'];

  test.each(product(DTYPES, KINDS))(
    '%s, %s: rank-deficient and zero matrices, rows and columns',
    (dtype, kind) => {
      const cases = [
        [2, 2, (i, j) => (i + 1) * (j + 1), [5, 0]],
        [4, 3, (i, j) => (j === 1 ? 1 : 0), [2, 0, 0]],
        [3, 5, () => 0, [0, 0, 0]],
        [1, 9, () => 1, [3]],
        [9, 1, () => -1, [3]],
        [1, 1, () => -2, [2]],
      ];
      for (const [[rows, cols, entry, spectrum], which] of product(cases, ENDS)) {
        for (const count of [1, spectrum.length])
          check(general(rows, cols, dtype, entry), spectrum, { count, which }, kind);
      }
    },
  );

  test.each(DTYPES)('%s: every copy of a repeated value is found, also across count', (dtype) => {
    const spectrum = range(36, (i) => (i < 1 ? 5 : i < 13 ? 4 : i > 30 ? 1 : 3 - i / 20));
    for (const [[rows, cols], which, count] of product(SHAPES, ENDS, [4, 14])) {
      check(withSingularValues(rows, cols, spectrum, dtype), spectrum, { count, which });
    }
    const values = range(200, (i) => (i < 15 ? 3 : 2 - i / 200));
    check(diagonal(values, dtype), values, { count: 16 });
  });

  test.each(DTYPES)('%s: the smallest values may be zeros', (dtype) => {
    const spectrum = range(36, (i) => (i < 33 ? 2 - i / 33 : 0));
    for (const [[rows, cols], count] of product([...SHAPES, [36, 36]], [1, 3, 5])) {
      check(withSingularValues(rows, cols, spectrum, dtype), spectrum, {
        count,
        which: 'smallest',
      });
    }
    check(diagonal(spectrum, dtype), spectrum, { count: 5, which: 'smallest' });
  });

  test.each(DTYPES)(
    '%s: graded values are accurate to ε σ₁, which squaring would lose',
    (dtype) => {
      const spectrum = range(36, (i) => epsilon(dtype) ** (i / 35));
      for (const [[rows, cols], which] of product(SHAPES, ENDS)) {
        const { s } = check(withSingularValues(rows, cols, spectrum, dtype), spectrum, {
          count: 30,
          which,
        });
        const errors = s.map((value, j) =>
          Math.abs(value - spectrum[which === 'largest' ? j : j + 6]),
        );
        expect(Math.max(...errors) / epsilon(dtype)).toBeLessThan(16);
      }
    },
  );

  test.each(product(DTYPES, KINDS))(
    '%s, %s: huge and tiny matrices give the scaled values',
    (dtype, kind) => {
      const spectrum = range(20, (i) => 4 - i / 8);
      for (const factor of factorsOf(dtype)) {
        const a = scaled(withSingularValues(30, 20, spectrum, dtype), factor);
        check(
          a,
          spectrum.map((x) => x * factor),
          { count: 3 },
          kind,
        );
      }
    },
  );

  test('NaN is refused by position, in a matrix and from either product', async () => {
    const a = general(6, 4, 'float64', (i, j) => (i === 5 && j === 2 ? NaN : i - j));
    for (const kind of ['dense', 'sparse']) {
      await expectFailure(() => svdsSync(FORMS[kind](a), { method }), 'NOT_FINITE', /a\[5\]\[2\]/);
    }
    await expectFailure(() => svdSync(a), 'NOT_FINITE', /a\[5\]\[2\]/);
    for (const name of ['apply', 'applyAdjoint']) {
      const operator = { ...toOperator(diagonal(range(9))), [name]: (x, y) => y.data.fill(NaN, 3) };
      await expectFailure(() => svdsSync(operator, { method }), 'NOT_FINITE', `a.${name} .* row 3`);
    }
  });
});
