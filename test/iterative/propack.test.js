const { spawnSync } = require('node:child_process');
const propack = require('eigenkit/propack');
const { expectFailure } = require('../support/errors');
const { DTYPES, isComplex, withSingularValues } = require('../support/matrices');
const { diagonal, FORMS, laplacian, toOperator } = require('../support/operands');
const { expectTriplets, product, range } = require('./judge');

const { lansvd, lansvdIrl, lansvdIrlSync, lansvdSync } = propack;
const ROUTINES = ['lansvd', 'lansvdIrl', 'lansvdAprod', 'lansvdIrlAprod'];

/** Judges a result as one of `svds`. */
function expectResult(a, { u, s, vh, bounds, converged }, spectrum, options) {
  expect(converged).toBe(true);
  expect(vh).toMatchObject({ rows: s.length, cols: a.cols, order: 'row-major' });
  const data = vh.data.map((x, at) => (isComplex(vh.dtype) && at % 2 ? -x : x));
  const v = { ...vh, data, rows: vh.cols, cols: vh.rows, order: 'column-major' };
  expectTriplets(a, { u, s, v, residuals: bounds }, spectrum, options);
}

describe.each(ROUTINES)('%s', (name) => {
  const spectrum = range(32, (i) => 4 - i / 10);
  const kinds = Object.keys(FORMS).filter((kind) => kind !== 'operator' || !name.endsWith('Aprod'));

  test.each(product(DTYPES, kinds))(
    '%s, %s: tall and wide, sync and async',
    async (dtype, kind) => {
      for (const [rows, cols] of [
        [40, 32],
        [32, 40],
      ]) {
        const a = withSingularValues(rows, cols, spectrum, dtype);
        const options = { fullOutput: true, v0: range(rows, (i) => 1 + (i % 3)) };
        const result = await propack[name](FORMS[kind](a), 3, options);
        expectResult(a, result, spectrum, { count: 3 });
        expect(result.info).toBe(0);
        expect(propack[`${name}Sync`](FORMS[kind](a), 3, options)).toEqual(result);
      }
    },
  );

  test('finds all the values, and goes on past an invariant subspace', async () => {
    const values = [3, 2, 2, 2, 0, 0];
    const a = diagonal(values);
    for (const options of [{}, { kmax: 6 }, { kmax: 1e9, v0: [0, 1, 0, 0, 0, 0] }]) {
      expectResult(a, await propack[name](a, 6, options), values, { count: 6 });
    }
  });
});

describe('on a grid', () => {
  const { matrix, spectrum } = laplacian(17, 15);

  function countProducts(routine, options) {
    const operator = toOperator(matrix);
    const apply = jest.fn(operator.apply);
    return { ...routine({ ...operator, apply }, 4, options), calls: apply.mock.calls.length };
  }

  test.each([
    [{}, ['u', 's', 'vh', 'converged']],
    [{ computeU: false }, ['s', 'vh', 'converged']],
    [{ computeV: false }, ['u', 's', 'converged']],
    [{ computeU: false, computeV: false, fullOutput: true }, ['s', 'converged', 'info', 'bounds']],
  ])('%j gives %j', (options, fields) => {
    expect(Object.keys(lansvdSync(matrix, 2, options))).toEqual(fields);
  });

  test.each([
    { delta: 0 },
    { delta: 1e-11 },
    { eta: 1e-15 },
    { anorm: 80 },
    { cgs: false },
    { elr: false },
    { seed: 1 },
    { kmax: 60 },
    { shifts: 4 },
  ])('%j changes the way and not the answer', (options) => {
    const result = lansvdIrlSync(matrix, 4, { kmax: 80, ...options, fullOutput: true });
    expectResult(matrix, result, spectrum, { count: 4 });
    expect(result.bounds).not.toEqual(
      lansvdIrlSync(matrix, 4, { kmax: 80, fullOutput: true }).bounds,
    );
  });

  test('minRelgap changes what a restart keeps', () => {
    const [usual, wide] = [{}, { minRelgap: 0.2 }].map((options) =>
      lansvdIrlSync(matrix, 4, { ...options, fullOutput: true }),
    );
    expectResult(matrix, wide, spectrum, { count: 4 });
    expect(wide.bounds).not.toEqual(usual.bounds);
  });

  test.each([1, 4, 24])('the defaults suit k = %i, at either end', async (count) => {
    expectResult(matrix, await lansvd(matrix, count), spectrum, { count });
    expectResult(matrix, await lansvdIrl(matrix, count, { which: 'S' }), spectrum, {
      count,
      which: 'smallest',
    });
  });

  test('tol is relative to each value, and 0 is full accuracy', () => {
    const loose = countProducts(lansvdIrlSync, { which: 'S', tol: 1e-4, fullOutput: true });
    loose.s.forEach((value, j) => expect(loose.bounds[j]).toBeLessThanOrEqual(1e-4 * value));
    const full = countProducts(lansvdIrlSync, { which: 'S', tol: 0 });
    expectResult(matrix, full, spectrum, { count: 4, which: 'smallest' });
    expect(loose.calls).toBeLessThan(full.calls);
  });

  test.each([
    [lansvdSync, { kmax: 4 }],
    [lansvdSync, { kmax: 12 }],
    [lansvdIrlSync, { kmax: 8, maxiter: 1 }],
  ])('%p with %j stops short, and says so with bounds that hold', (routine, options) => {
    const { s, bounds, converged, info, calls } = countProducts(routine, {
      ...options,
      fullOutput: true,
    });
    expect([converged, info]).toEqual([false, -1]);
    expect(calls).toBeLessThan(20);
    s.forEach((value, j) =>
      expect(Math.min(...spectrum.map((x) => Math.abs(x - value)))).toBeLessThanOrEqual(bounds[j]),
    );
  });

  test('a kmax that is long enough needs no restart', () => {
    expectResult(matrix, lansvdSync(matrix, 4, { kmax: 200 }), spectrum, { count: 4 });
  });
});

test('a blocksize other than 1 gives one warning', () => {
  const script = `for (const blocksize of [1, 8, 16]) require('eigenkit/propack').lansvdSync([[1]], 1, { blocksize })`;
  const { status, stderr } = spawnSync(process.execPath, ['-e', script], {
    cwd: __dirname,
    encoding: 'utf8',
  });
  expect([status, stderr.match(/blocksize: \d+/g)]).toEqual([0, ['blocksize: 8']]);
});

describe('refusals', () => {
  const a = withSingularValues(40, 30, [1]);

  test.each([
    ['lansvd', { which: 'S' }, /^which must be 'L', since only lansvdIrl/],
    ['lansvd', { shifts: 2 }, /^lansvd has no option "shifts"/],
    ['lansvdAprodSync', { maxiter: 2 }, /^lansvdAprodSync has no option "maxiter"/],
    ['lansvdSync', { minRelgap: 0.1 }, /no option "minRelgap"/],
    ['lansvdIrl', { full_output: true }, /no option "full_output".*fullOutput/],
    ['lansvdIrl', { vectors: false }, /no option "vectors"/],
    ['lansvdIrl', { which: 'largest' }, /one of 'L', 'S'/],
    ['lansvd', { kmax: 4 }, /^kmax must be at least k, which is 5; got 4/],
    ['lansvdIrl', { kmax: 5 }, /^kmax must be above k/],
    ['lansvdIrl', { shifts: 100 }, /^shifts must be at most kmax − k, which is 25 − 5; got 100/],
    ['lansvdIrlAprod', { kmax: 12, shifts: 8 }, /^shifts must be at most/],
    ['lansvd', { tol: -1 }, /^tol must be/],
    ['lansvd', { delta: NaN }, /^delta must be/],
    ['lansvd', { anorm: Infinity }, /^anorm must be/],
    ['lansvd', { blocksize: 0 }, /^blocksize must be/],
  ])('%s with %j', (name, options, message) =>
    expectFailure(() => propack[name](a, 5, options), 'INVALID_OPTION', message),
  );

  test.each([0, 31, 1.5, '2', undefined])('k = %p', (k) =>
    expectFailure(() => lansvd(a, k), 'INVALID_ARGUMENT', /^k must be an integer from 1 to 30/),
  );

  test('a v0 on the wrong side, or not finite', async () => {
    await expectFailure(
      () => lansvd(a, 1, { v0: range(30) }),
      'INVALID_ARGUMENT',
      /^v0 .* 40 numbers/,
    );
    await expectFailure(() => lansvd(a, 1, { v0: range(40, () => NaN) }), 'NOT_FINITE', /^v0\[0\]/);
  });

  test.each(['lansvdAprod', 'lansvdIrlAprodSync'])('an operator in %s', (name) =>
    expectFailure(
      () => propack[name](toOperator(a), 1),
      'INVALID_ARGUMENT',
      `which ${name.replace('Aprod', '')} takes`,
    ),
  );
});
