const { toArrays } = require('eigenkit');
const { mirrorTriangle, readFromBinaryFile } = require('eigenkit/chase');
const { dataPath, testWithData } = require('../support/data');
const { expectFailure } = require('../support/errors');
const { DTYPES, general, isComplex, isSingle } = require('../support/matrices');
const { randomGeneral, scaled, withSpectrum } = require('../support/matrices');
const { FORMS, toOperator } = require('../support/operands');
const { betheSalpeter, entryOf, expectLowest, expectPairs, quietChase } = require('./support');
const { randomBetheSalpeter, range, solve } = require('./support');

const SPECTRUM = range(30, (i) => i / 30);
const pseudo = (h, options) => quietChase(h, { nev: 4, pseudoHermitian: true, ...options });

/** `h` with rubbish outside one triangle. */
const spoiled = (h, uplo) =>
  general(h.rows, h.cols, h.dtype, (i, j) =>
    (uplo === 'U' ? i > j : i < j) ? 7 : entryOf(h, i, j),
  );

describe.each(['float64', 'complex128'])('%s: symmetry', (dtype) => {
  const h = withSpectrum(SPECTRUM, dtype);

  test.each(Object.keys(FORMS))('is checked for a %s matrix', async (form) => {
    const chase = quietChase(FORMS[form](h), { nev: 3 });
    expect([chase.checkSymmetryEasy(), chase.checkPseudoHermicityEasy()]).toEqual([true, false]);
    chase.setMatrix(FORMS[form](spoiled(h, 'U')));
    await expectFailure(() => chase.solve(), 'NOT_HERMITIAN', /\bh\b/);
    chase.config.enableSymCheck(false);
    expect(chase.checkSymmetryEasy()).toBe(false);
  });

  test.each([
    ['U', 'upper', 'dense'],
    ['L', 'lower', 'dense'],
    ['L', 'lower', 'sparse'],
  ])('%s names the %s triangle of a %s matrix', (uplo, triangle, form) => {
    const half = spoiled(h, uplo);
    const chase = quietChase(FORMS[form](half), { nev: 3 });
    chase.symOrHermMatrix(uplo);
    expect(chase.checkSymmetryEasy()).toBe(true);
    expectLowest(h, chase.solveSync(), SPECTRUM, 3);
    expect(mirrorTriangle(half, triangle)).toEqual(h);
    expect(half).toEqual(spoiled(h, uplo));
    chase.setMatrix(half);
    expect(chase.checkSymmetryEasy()).toBe(false);
  });

  test('without symCheck, only the upper triangle is read', () => {
    expectLowest(h, solve(spoiled(h, 'U'), { nev: 3, symCheck: false }), SPECTRUM, 3);
  });
});

test('mirrorTriangle conjugates, and makes the diagonal real', () => {
  const z = (re, im) => ({ re, im });
  expect(
    toArrays(
      mirrorTriangle(
        [
          [z(1, 5), z(2, 3)],
          [null, 4],
        ],
        'upper',
      ),
    ),
  ).toEqual([
    [z(1, 0), z(2, 3)],
    [z(2, -3), z(4, 0)],
  ]);
});

test.each([
  [() => mirrorTriangle([1], 'U'), /triangle must be 'upper' or 'lower'/],
  [() => mirrorTriangle([[1, 2]], 'upper'), /must be square/],
  [() => quietChase([1], { nev: 1 }).symOrHermMatrix('upper'), /uplo must be 'U' or 'L'/],
  [() => quietChase(toOperator(withSpectrum([1])), { nev: 1 }).symOrHermMatrix('U'), /operator/],
  [() => pseudo(withSpectrum([1, 2, 3]), { nev: 1 }), /even order; got 3/],
])('refusal %#', (call, message) => expectFailure(call, 'INVALID_ARGUMENT', message));

describe('a pseudo-Hermitian matrix', () => {
  /** With diagonal blocks a and b, the eigenvalues are ±√(a² − |b|²). */
  function closedForm(half, dtype) {
    const a = (i) => 0.5 + (i >> 1) / half;
    const b = isComplex(dtype) ? [0.12, 0.16] : [0.2, 0];
    const only = (entry) => (i, j) => (i === j ? entry(i) : [0, 0]);
    return {
      h: betheSalpeter(
        half,
        dtype,
        only((i) => [a(i), 0]),
        only(() => b),
      ),
      spectrum: range(half, (i) => Math.sqrt(a(i) ** 2 - 0.04)),
    };
  }

  describe.each(DTYPES)('%s', (dtype) => {
    const tol = isSingle(dtype) ? 1e-5 : 1e-10;

    test.each(Object.keys(FORMS))('%s: gives its smallest positive values', async (form) => {
      const { h, spectrum } = closedForm(24, dtype);
      const chase = pseudo(FORMS[form](h));
      expect([chase.checkSymmetryEasy(), chase.checkPseudoHermicityEasy()]).toEqual([false, true]);
      expectPairs(h, await chase.solve(), spectrum, 4, tol, 2);
      expect(chase.getBlock().cols).toBe(14);
    });

    test('a repeated value wider than the block', () => {
      const spectrum = range(60, (i) => 0.3 + Math.floor(i / 20) / 3);
      const a = withSpectrum(spectrum, dtype);
      const h = betheSalpeter(
        60,
        dtype,
        (i, j) => entryOf(a, i, j),
        () => [0, 0],
      );
      expectPairs(h, pseudo(h, { nev: 3, nex: 3 }).solveSync(), spectrum, 3, tol, 2);
    });

    test.each([
      [1, 1, 0],
      [6, 4, 2],
      [6, 2, 0],
    ])('half order %i, nev = %i, nex = %i', (half, nev, nex) => {
      const { h, spectrum } = closedForm(half, dtype);
      expectPairs(h, pseudo(h, { nev, nex }).solveSync(), spectrum, nev, tol, 2);
    });
  });

  const h = randomBetheSalpeter(50);
  const whole = (matrix) => Array.from(pseudo(matrix, { nev: 50 }).solveSync().values);

  test('starts warm, and from one triangle', () => {
    const chase = pseudo(h);
    const cold = chase.solveSync();
    expectPairs(h, cold, whole(h), 4, 1e-10, 2);
    const next = betheSalpeter(
      50,
      h.dtype,
      (i, j) => entryOf(h, i, j),
      (i, j) => entryOf(h, i, j + 50).map((x) => x * 1.0001),
    );
    chase.setMatrix(spoiled(next, 'L'));
    chase.symOrHermMatrix('L');
    chase.config.setApprox(true);
    const warm = chase.solveSync();
    expectPairs(next, warm, whole(next), 4, 1e-10, 2);
    expect(warm.performance.filteredVectors).toBeLessThan(cold.performance.filteredVectors);
  });

  test('starts warm from a block that spans everything', () => {
    const chase = pseudo(h, { nex: 46 });
    expectPairs(
      h,
      chase.solveSync({ start: pseudo(h, { nev: 50 }).solveSync().vectors }),
      whole(h),
      4,
      1e-10,
      2,
    );
  });

  test.each([
    { clusterAwareDegrees: false },
    { decayingRate: 0.95 },
    { upperbScaleRate: 1.2 },
    { cholqr: false },
  ])('heeds %j', (options) => {
    const result = pseudo(h, options).solveSync();
    expectPairs(h, result, whole(h), 4, 1e-10, 2);
    expect(result.performance.history).not.toEqual(pseudo(h).solveSync().performance.history);
  });

  test.each([
    ['no structure', randomGeneral(20, 20), 'NOT_HERMITIAN'],
    [
      'unpaired blocks',
      general(20, 20, 'float64', (i, j) => (i !== j ? 0 : i < 10 ? 1 : -2)),
      'NOT_HERMITIAN',
    ],
    ['a negative definite S H', scaled(h, -1), 'NOT_POSITIVE_DEFINITE'],
    [
      'one negative direction in S H',
      betheSalpeter(
        50,
        'float64',
        (i, j) => [i === j ? 1 + i / 50 : 0, 0],
        (i, j) => [i + j === 0 ? 1.2 : 0, 0],
      ),
      'NOT_POSITIVE_DEFINITE',
    ],
  ])('with %s is refused', async (_, matrix, code) => {
    await expectFailure(() => pseudo(matrix).solve(), code, /\bh\b/i);
    expect(pseudo(matrix).checkPseudoHermicityEasy()).toBe(code !== 'NOT_HERMITIAN');
  });

  testWithData.each([
    ['double', 'float64'],
    ['cdouble', 'complex128'],
  ])("ChASE's %s matrix gives its reference values", async (name, dtype) => {
    const read = (prefix, cols) =>
      readFromBinaryFile(dataPath('bse', `${prefix}${name}_random_BSE.bin`), {
        rows: 200,
        cols,
        dtype,
      });
    const [matrix, reference] = [await read('', 200), await read('eigs_', 1)];
    const spectrum = range(100, (i) => entryOf(reference, 100 + i, 0)[0]);
    // The first meets a Ritz value far outside the spectrum, and the last locks many pairs early.
    for (const [nev, nex] of [
      [10, 10],
      [20, 20],
      [60, 10],
    ]) {
      expectPairs(matrix, await pseudo(matrix, { nev, nex }).solve(), spectrum, nev, 1e-10, 10);
    }
  });
});
