const fc = require('fast-check');
const { eighSync } = require('eigenkit');
const { Chase } = require('eigenkit/chase');
const { expectFailure } = require('../support/errors');
const { DTYPES, general, isSingle, randomHermitian } = require('../support/matrices');
const { scaled, withSpectrum } = require('../support/matrices');
const { diagonal, FORMS, laplacian, toOperator } = require('../support/operands');
const { expectLowest, quietChase, range, residualOf, solve } = require('./support');

const tolOf = (dtype) => (isSingle(dtype) ? 1e-5 : 1e-10);
const EVEN = range(80, (i) => i / 40 - 1);

describe.each(DTYPES)('%s', (dtype) => {
  test.each(Object.keys(FORMS))('a %s matrix gives its lowest pairs', async (form) => {
    const h = withSpectrum(EVEN.slice(0, 50), dtype);
    const before = h.data.slice();
    const result = await quietChase(FORMS[form](h), { nev: 5 }).solve();
    expect(result.vectors).toMatchObject({ rows: 50, cols: 5, dtype, order: 'column-major' });
    expect([result.values.length, result.residuals.length]).toEqual([5, 5]);
    expectLowest(h, result, EVEN, 5, tolOf(dtype));
    expect(h.data).toEqual(before);
  });

  test.each([
    [1, 1, 0],
    [2, 1, 0],
    [2, 1, 1],
    [2, 2, 0],
    [12, 8, 4],
    [12, 12, 0],
    [12, 3, 0],
  ])('N = %i, nev = %i, nex = %i, cold and warm', (order, nev, nex) => {
    const spectrum = range(order, (i) => (i + 1) / order);
    const h = withSpectrum(spectrum, dtype);
    const chase = quietChase(h, { nev, nex });
    expectLowest(h, chase.solveSync(), spectrum, nev, tolOf(dtype));
    chase.config.setApprox(true);
    expectLowest(h, chase.solveSync(), spectrum, nev, tolOf(dtype));
  });

  const extremes = isSingle(dtype) ? [1e35, 1e-35] : [1e300, 1e-300];
  test.each(extremes)('a matrix times %d gives the scaled spectrum', (factor) => {
    const h = withSpectrum(EVEN, dtype);
    const result = solve(scaled(h, factor), { nev: 4, tol: factor * tolOf(dtype) });
    const [values, residuals] = [result.values, result.residuals].map((list) =>
      Array.from(list, (x) => x / factor),
    );
    expectLowest(h, { ...result, values, residuals }, EVEN, 4, tolOf(dtype));
  });

  test('in a sequence, a smaller change costs less', async () => {
    const base = scaled(randomHermitian(120, dtype), 0.05);
    const change = randomHermitian(120, dtype, 9);
    const chase = quietChase(base, { nev: 10 });
    let { filteredVectors: last } = (await chase.solve()).performance;
    chase.config.setApprox(true);
    let h = base;
    for (const size of [1e-4, 1e-7]) {
      h = { ...h, data: h.data.map((x, i) => x + size * change.data[i]) };
      chase.setMatrix(h);
      const result = await chase.solve();
      expectLowest(h, result, Array.from(eighSync(h).values), 10, tolOf(dtype));
      expect(result.performance.filteredVectors).toBeLessThan(last);
      last = result.performance.filteredVectors;
    }
    expect((await chase.solve()).performance.iterations).toBe(0);
  });
});

test('any small problem, with any multiplicities, gives its lowest pairs', () => {
  const spectra = fc.array(fc.integer({ min: -8, max: 8 }), {
    minLength: 1,
    maxLength: 40,
    size: 'max',
  });
  const inputs = [spectra, fc.constantFrom(...DTYPES), fc.nat(), fc.nat(1000)];
  const holds = (integers, dtype, choice, seed) => {
    const spectrum = integers.map((x) => x / 8).sort((x, y) => x - y);
    const h = withSpectrum(spectrum, dtype, seed);
    const nev = 1 + (choice % spectrum.length);
    const result = solve(h, { nev, seed });
    expectLowest(h, result, spectrum, nev, tolOf(dtype));
  };
  fc.assert(fc.property(...inputs, holds), { seed: 4, numRuns: 150 });
});

test.each([
  ['copies of a repeated value', [0, 0, 0, 0, 0.1, 0.1, 0.1, ...range(60, (i) => 0.2 + i / 60)]],
  ['a repeated value wider than the block', range(70, (i) => (i < 30 ? 0 : i / 70))],
  ['a far outlier below', [-1e4, ...EVEN]],
  ['a negative spectrum', EVEN.map((x) => x - 5)],
  ['the identity', range(30, () => 1)],
  ['zero', range(30, () => 0)],
])('%s', (_, spectrum) => {
  const h = withSpectrum(spectrum);
  expectLowest(h, solve(h, { nev: 6 }), spectrum, 6);
});

test('a sparse Laplacian gives its double eigenvalues', () => {
  const { matrix, spectrum } = laplacian(20, 20);
  expectLowest(
    matrix,
    solve(matrix, { nev: 8 }),
    spectrum.sort((x, y) => x - y),
    8,
  );
});

test('a tiny matrix is solved, although any vector would meet the default tol', () => {
  const { values, converged } = solve(scaled(withSpectrum(EVEN), 1e-300), { nev: 3 });
  expect(converged).toBe(true);
  values.forEach((value, j) => expect(value * 1e300).toBeCloseTo(EVEN[j], 9));
});

test('the work does not depend on the scale', () => {
  const [small, large] = [2 ** -20, 2 ** 20].map(
    (factor) =>
      solve(scaled(withSpectrum(EVEN), factor), { nev: 5, tol: 1e-10 * factor }).performance,
  );
  expect(small.filteredVectors).toBe(large.filteredVectors);
});

test('a tol below rounding ends early, unconverged, with true residuals', () => {
  const h = scaled(withSpectrum(EVEN), 1e12);
  const result = solve(h, { nev: 4, maxIter: 200 });
  expect(result.converged).toBe(false);
  expect(result.performance.iterations).toBeLessThan(25);
  expect(residualOf(h, result, 0)).toBeLessThan(1e12 * 1e-13);
});

describe('a warm start', () => {
  const h = diagonal(EVEN);
  const unitVectors = (cols, first) =>
    general(80, cols, 'float64', (i, j) => Number(i === j + first));

  test.each([
    ['lacks the lowest vector', unitVectors(10, 1)],
    ['is the top of the spectrum', unitVectors(10, 70)],
    ['is one wrong eigenvector', unitVectors(1, 40).data],
    ['has equal columns', general(80, 10, 'float64', () => 1)],
    ['is all zeros', general(80, 10, 'float64', () => 0)],
  ])('that %s still gives the lowest pairs', (_, start) => {
    expectLowest(h, quietChase(h, { nev: 5, nex: 5 }).solveSync({ start }), EVEN, 5);
  });

  test('notices a value that has crossed into the wanted ones', () => {
    const chase = quietChase(h, { nev: 5, nex: 5 });
    chase.solveSync();
    const next = diagonal(EVEN.with(60, -1.01));
    chase.setMatrix(next);
    chase.config.setApprox(true);
    expectLowest(next, chase.solveSync(), [-1.01, ...EVEN], 5);
  });

  test('takes the block of another solver, and a start in the constructor serves once', () => {
    const first = quietChase(h, { nev: 5 });
    const cold = first.solveSync().performance;
    const second = quietChase(h, { nev: 5, start: first.getBlock() });
    expect(second.solveSync().performance.iterations).toBe(0);
    expect(second.solveSync().performance.history).toEqual(cold.history);
  });

  test('uses deg only without optimization', () => {
    const rough = quietChase(h, { nev: 5, tol: 1e-4 });
    rough.solveSync();
    const first = (options) =>
      solve(h, { nev: 5, start: rough.getBlock(), ...options }).performance.history[0];
    expect(first({ deg: 4 })).toEqual(first({ deg: 30 }));
    expect(first({ deg: 4, optimization: false })).toMatchObject({ maxDegree: 4 });
  });
});

describe('the state of a Chase', () => {
  const h = withSpectrum(EVEN);
  const stateOf = (chase) => [
    chase.getRitzv(),
    chase.getResid(),
    chase.getBlock(),
    chase.getPerfData(),
  ];

  test('solve and solveSync give the same bits, and another seed gives others', async () => {
    const chase = quietChase(h, { nev: 4, threads: 1, kernel: 'portable' });
    const { vectors, performance } = await chase.solve();
    expect(performance).toMatchObject({ threads: 1, kernel: 'portable' });
    expect(chase.solveSync().vectors).toEqual(vectors);
    expect(chase.solveSync({ seed: 7 }).vectors).not.toEqual(vectors);
  });

  test('the getters give copies of the whole block', () => {
    const chase = quietChase(h, { nev: 4, nex: 3 });
    const result = chase.solveSync();
    expect([chase.getN(), chase.getNev(), chase.getNex(), chase.getBlock().cols]).toEqual([
      80, 4, 3, 7,
    ]);
    expect(chase.getConfig()).toBe(chase.config);
    expect(chase.getRitzv().subarray(0, 4)).toEqual(result.values);
    expect(chase.getResid()).toHaveLength(7);
    for (const data of [result.vectors.data, chase.getBlock().data]) data.fill(NaN);
    chase.config.setApprox(true);
    expectLowest(h, chase.solveSync(), EVEN, 4);
  });

  test('each solve reads the matrix afresh', () => {
    const matrix = diagonal(EVEN);
    const chase = quietChase(matrix, { nev: 1 });
    chase.solveSync();
    matrix.data[9] = -2;
    expect(chase.solveSync().values[0]).toBeCloseTo(-2, 9);
  });

  test('a solve that is aborted or fails changes nothing', async () => {
    const chase = quietChase(h, { nev: 4 });
    chase.solveSync();
    const before = stateOf(chase);
    const controller = new AbortController();
    const stopped = chase.solve({ signal: controller.signal, seed: 1 });
    controller.abort();
    await expectFailure(() => stopped, 'ABORTED', /signal/);
    chase.setMatrix({ ...h, data: h.data.with(0, NaN) });
    await expectFailure(() => chase.solve(), 'NOT_FINITE', /h\[0\]\[0\]/);
    const failure = new Error('no product');
    const apply = () => {
      throw failure;
    };
    chase.setMatrix({ ...toOperator(h), apply });
    await expect(chase.solve()).rejects.toBe(failure);
    expect(stateOf(chase)).toEqual(before);
  });

  test('a running solve refuses another, and keeps its configuration', async () => {
    const chase = quietChase(h, { nev: 4 });
    const running = chase.solve();
    chase.config.setMaxIter(1);
    const calls = [() => chase.solve(), () => chase.solveSync(), () => chase.setMatrix(h)];
    await Promise.all(calls.map((call) => expectFailure(call, 'INVALID_STATE', /is solving/)));
    expectLowest(h, await running, EVEN, 4);
  });
});

describe('refusals', () => {
  const h = randomHermitian(10);

  test.each([
    [undefined, /needs nev/],
    [{ nev: 0 }, /nev must be an integer from 1/],
    [{ nev: 11 }, /nev must be at most 10/],
    [{ nev: 8, nex: 5 }, /nev \+ nex must be at most 10.*lower nex to 2/],
    [{ nev: 3, nex: 3, pseudoHermitian: true }, /at most 5, half the order/],
    [{ nev: 1, nex: 1, numLanczos: 3 }, /numLanczos must be at most nev \+ nex, which is 2/],
    [{ nev: 1, tolerance: 1 }, /no option "tolerance"/],
    [{ nev: 1, approx: true }, /approx needs vectors/],
  ])('the options %j', (options, message) => {
    return expectFailure(() => new Chase(h, options).solve(), 'INVALID_OPTION', message);
  });

  test.each([
    [general(2, 3, 'float64', () => 1), /h must be square/],
    [[], /at least one row/],
    ['h.bin', /h must be a dense matrix/],
  ])('the matrix %#', (matrix, message) =>
    expectFailure(() => solve(matrix, { nev: 1 }), 'INVALID_ARGUMENT', message),
  );

  test('a default nex is clamped, and the next call works after a bad one', async () => {
    const chase = quietChase(h, { nev: 8 });
    expect(chase.getNex()).toBe(2);
    await expectFailure(() => chase.getResid(), 'INVALID_STATE', /getResid needs a finished/);
    await expectFailure(
      () => chase.solve({ start: randomHermitian(9) }),
      'INVALID_ARGUMENT',
      /10 rows/,
    );
    await expectFailure(
      () => solve(h, { nev: 2, nex: 2, start: h }),
      'INVALID_ARGUMENT',
      /at most nev \+ nex = 4/,
    );
    await expectFailure(() => chase.solve({ tol: 1 }), 'INVALID_OPTION', /solve has no option/);
    await expectFailure(() => chase.solve({ device: 'cuda' }), 'UNAVAILABLE', /CUDA/);
    for (const next of [randomHermitian(9), randomHermitian(10, 'float32')]) {
      await expectFailure(() => chase.setMatrix(next), 'INVALID_ARGUMENT', /10 × 10 float64/);
    }
    expectLowest(h, await chase.solve(), Array.from(eighSync(h).values), 8);
  });

  test('nested arrays keep the type that their entries give them', async () => {
    const chase = quietChase(
      [
        [2, { re: 0, im: 1 }],
        [{ re: 0, im: -1 }, 2],
      ],
      { nev: 1 },
    );
    const { values, vectors } = chase.solveSync();
    expect([values[0], vectors.dtype]).toEqual([expect.closeTo(1, 12), 'complex128']);
    await expectFailure(() => chase.setMatrix([2, 1, 1, 2]), 'INVALID_ARGUMENT', /complex128/);
  });
});
