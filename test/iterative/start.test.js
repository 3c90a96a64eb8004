/** A start is only a hint: it may save work, and never changes the values. */
const fc = require('fast-check');
const { eigshSync, svdsSync } = require('eigenkit');
const { Chase } = require('eigenkit/chase');
const { DTYPES, epsilon, general, isSingle } = require('../support/matrices');
const { diagonal, laplacian } = require('../support/operands');
const { expectEach, product, range } = require('./judge');

const units = (rows, places, dtype = 'float64') =>
  general(rows, places.length, dtype, (i, j) => Number(i === places[j]));
const counting = (order, dtype) =>
  diagonal(
    range(order, (i) => i + 1),
    dtype,
  );

test.each(['auto', 'lanczos', 'chebyshev'])(
  '%s is not held by the second eigenvector',
  (method) => {
    for (const seed of range(8)) {
      // A limit keeps 'auto' from the shift that it would take.
      for (const limit of [{}, { maxIterations: 1000 }]) {
        const options = { count: 1, start: units(1000, [1]), method, seed, ...limit };
        expectEach(eigshSync(counting(1000), options), [1], 1e-15);
      }
    }
  },
);

test.each(product([1, 4, 20], range(4)))('nor is Chase, with nex %i and seed %i', (nex, seed) => {
  const chase = new Chase(counting(1000), { nev: 1, nex, seed, start: units(1000, [1]) });
  const { values, converged } = chase.solveSync();
  expect([values[0], converged]).toEqual([expect.closeTo(1, 9), true]);
});

test('a sequence of problems follows a level that crosses into it from far above', () => {
  const levels = (step) => [...range(399, (i) => i + 1), 300 - 99.9 * step];
  const chase = new Chase(diagonal(levels(0)), { nev: 3, nex: 5, maxIter: 60 });
  let start;
  for (const step of range(5)) {
    const lowest = levels(step)
      .sort((x, y) => x - y)
      .slice(0, 3);
    chase.setMatrix(diagonal(levels(step)));
    expect([...chase.solveSync().values]).toEqual(lowest.map((x) => expect.closeTo(x, 8)));
    chase.config.setApprox(true);
    const result = eigshSync(diagonal(levels(step)), { count: 3, start, method: 'chebyshev' });
    expectEach(result, lowest, 1e-14);
    start = result.vectors;
  }
});

test('a converged block that ends inside a repeated value is taken as it is', () => {
  const chase = new Chase(laplacian(20, 20).matrix, { nev: 7, nex: 6 });
  const cold = chase.solveSync();
  chase.config.setApprox(true);
  const warm = chase.solveSync();
  expect([cold.converged, warm.converged]).toEqual([true, true]);
  expect(warm.performance.filteredVectors).toBeLessThan(cold.performance.filteredVectors / 4);
});

test('any start of eigenvectors gives the values of no start', () => {
  const problems = fc.record({
    places: fc.uniqueArray(fc.nat(15), { minLength: 1, maxLength: 10 }),
    count: fc.integer({ min: 1, max: 4 }),
    dtype: fc.constantFrom(...DTYPES),
    solver: fc.constantFrom('auto', 'lanczos', 'chebyshev', 'near', 'pencil', 'chase', 'svds'),
    seed: fc.nat(1000),
  });
  const property = fc.property(problems, ({ places, count, dtype, solver, seed }) => {
    const [a, start] = [counting(300, dtype), units(300, places, dtype)];
    const lowest = range(count, (i) => i + 1);
    const close = (values) => values.map((x) => expect.closeTo(x, isSingle(dtype) ? 2 : 8));
    if (solver === 'chase') {
      const chase = new Chase(a, { nev: count, nex: 10 - count, start, seed, maxIter: 60 });
      expect([...chase.solveSync().values]).toEqual(close(lowest));
    } else if (solver === 'svds') {
      const falling = diagonal(
        range(300, (i) => 300 - i),
        dtype,
      );
      const { s } = svdsSync(falling, { count, start, seed, method: 'lanczos' });
      expect([...s]).toEqual(close(lowest.map((x) => 301 - x)));
    } else {
      const options = {
        near: { near: 0.2, method: 'lanczos' },
        pencil: {
          b: diagonal(
            range(300, () => 1),
            dtype,
          ),
          method: 'chebyshev',
        },
      }[solver] ?? { method: solver };
      expectEach(eigshSync(a, { count, start, seed, ...options }), lowest, 8 * epsilon(dtype));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
