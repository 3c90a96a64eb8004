/** `pca` and `ica` on rounding noise, large offsets and channels of very different sizes. */
const fc = require('fast-check');
const { ica, pca, toArrays } = require('eigenkit');
const mva = require('eigenkit/mva');
const { expectFailure } = require('../support/errors');
const { epsilon, general, uniform } = require('../support/matrices');
const { toSparse } = require('../support/operands');
const { orthogonalityRatio, RATIO_LIMIT } = require('../support/ratios');
const { exactVariances } = require('./exact');
const { distance, dot, fromRows, range, split, transpose } = require('./support');

const { abs, max, round, sin } = Math;

/** Every way to the components of a matrix. */
const WAYS = [
  ...['covariance', 'gram', 'krylov'].flatMap((method) => [
    [method, (x, options) => pca(x, { ...options, method })],
    [`${method}, sparse`, (x, options) => pca(toSparse(x), { ...options, method })],
  ]),
  ['blocks', (x, options) => pca(split(x, 3), options)],
  ['sparse blocks', (x, options) => pca(split(x, 3).map(toSparse), options)],
];

const seeds = fc.nat(2 ** 30);
const dtypes = fc.constantFrom('float64', 'float64', 'float32');
const shapes = fc.constantFrom([30, 6], [9, 5], [6, 9]);
const holds = (...property) => fc.assert(fc.asyncProperty(...property), { seed: 7, numRuns: 15 });

/** Each of `exact.length` values is right to its own size. */
function expectEach(values, exact, dtype) {
  expect(values).toHaveLength(exact.length);
  const errors = exact.map((value, j) => abs(values[j] / value - 1));
  expect(max(...errors)).toBeLessThan(dtype === 'float32' ? 1e-6 : 1e-9);
}

async function expectExact(x, options, components = 4) {
  const exact = exactVariances(x, options).slice(0, components);
  for (const [, solve] of WAYS) {
    const result = await solve(x, { ...options, components });
    expectEach(result.variances, exact, x.dtype);
    const vectors = { ...result.components, rows: x.cols, cols: components, order: 'column-major' };
    expect(orthogonalityRatio(vectors)).toBeLessThan(RATIO_LIMIT);
  }
}

describe('a channel that is constant but for rounding', () => {
  const rows = [0.3, 0.1 + 0.2, 0.3, 0.1 + 0.2].map((entry, at) => [at + 1, entry]);

  test.each(WAYS)('is not scaled up by %s', async (_, solve) => {
    const { variances, scale, rank } = await solve(fromRows(rows), { scale: true });
    expect([...variances, scale[1], rank]).toEqual([expect.closeTo(1, 14), 0, 1, 1]);
  });

  test('nor by eigenkit/mva', () => {
    const options = { ncomponents: 2, scale: true };
    for (const { eigenvalues } of [
      mva.numpyPCASync(rows, options),
      mva.multipleArrayPCASync([rows], options),
    ])
      expect([...eigenvalues]).toEqual([1, 0]);
  });

  /** Two honest channels, and between them `level` give or take two units in its last place. */
  function withNoise(n, dtype, level, seed) {
    const next = uniform(seed);
    const noise = () => level * (1 + (round(2 * next()) * epsilon(dtype)) / 2);
    const x = general(n, 3, dtype, (i, j) => (j === 1 ? noise() : next() + sin(i)));
    return { x, honest: fromRows(toArrays(x).map(([a, , c]) => [a, c])) };
  }
  const levels = fc.integer({ min: -25, max: 15 }).map((power) => -0.7 * (-10) ** power);

  test('adds nothing to scaled data, at any level and in either type', () =>
    holds(fc.integer({ min: 5, max: 300 }), dtypes, levels, seeds, async (...given) => {
      const { x, honest } = withNoise(...given);
      const exact = exactVariances(honest, { scale: true });
      for (const [, solve] of WAYS) {
        const { variances, rank } = await solve(x, { scale: true });
        expectEach(variances.subarray(0, 2), exact, x.dtype);
        expect([variances[2], rank]).toEqual([0, 2]);
      }
    }));

  test('is never whitened into a source', () =>
    holds(dtypes, levels, seeds, async (...given) => {
      const { x } = withNoise(200, ...given);
      for (const input of [x, split(x, 50)]) {
        await expectFailure(() => ica(input), 'SINGULAR', /has rank/);
        await expectFailure(() => pca(input, { whiten: true }), 'SINGULAR', /has rank/);
      }
    }));

  test.each([
    ['unit noise on 1e14', 'float64', (i) => 1e14 + sin(i * i)],
    ['zeros and ones on 1e15', 'float64', (i) => 1e15 + (i % 2)],
    ['unit noise on 1e6 in single precision', 'float32', (i) => 1e6 + sin(i * i)],
    ['one small event among many samples', 'float64', (i) => 1 + (i === 77 ? 5e-15 : 0)],
    ['a channel of 1e-40', 'float64', (i) => 1e-40 * sin(i * i)],
  ])('is told from %s', (_, dtype, entry) =>
    expectExact(
      general(200, 2, dtype, (i, j) => (j ? entry(i) : i)),
      { scale: true },
      2,
    ),
  );
});

describe('a large offset', () => {
  test.each([
    [40, 6],
    [6, 12],
  ])('of 1e12 under unit noise costs an uncentred %i × %i no digits', (n, d) => {
    const next = uniform(1);
    return expectExact(
      general(n, d, 'float64', () => 1e12 + next()),
      { center: false },
    );
  });

  test('costs none when it sets the scale of each channel', () => {
    const next = uniform(2);
    const x = general(20, 5, 'float64', (i, j) => 1e12 * (1 + j) + next());
    return expectExact(x, { center: false, scale: true });
  });

  test('of any size in each channel costs none, centred or not', () => {
    const options = fc.constantFrom({ center: false }, {}, { scale: true });
    const shares = fc.integer({ min: 2, max: 8 });
    return holds(shapes, dtypes, shares, options, seeds, ([n, d], dtype, share, given, seed) => {
      const next = uniform(seed);
      const offsets = range(d, (j) => (j % 4) * next() * epsilon(dtype) ** (-share / 10));
      return expectExact(
        general(n, d, dtype, (i, j) => offsets[j] + next()),
        given,
      );
    });
  });
});

describe('channels over many decades', () => {
  function graded([n, d], dtype, span, offset, seed) {
    const next = uniform(seed);
    const sizes = range(d, () => 10 ** ((span * next()) / (dtype === 'float32' ? 4 : 2)));
    return general(n, d, dtype, (i, j) => sizes[j] * (offset + next() + sin(i)));
  }
  const problems = [
    shapes,
    dtypes,
    fc.integer({ min: 0, max: 40 }),
    fc.constantFrom(0, 1e4),
    seeds,
  ];

  test('keep every variance, centred or not', () =>
    holds(fc.boolean(), ...problems, (center, ...given) =>
      expectExact(graded(...given), { center }),
    ));

  test.each(WAYS)('%s gives scores with those variances', async (_, solve) => {
    const x = graded([30, 6], 'float64', 40, 0, 1);
    const { scores, rank } = await solve(x, {});
    const variances = transpose(toArrays(scores)).map((column) => dot(column, column) / 29);
    expectEach(variances, exactVariances(x), x.dtype);
    expect(rank).toBe(6);
  });

  test.each(WAYS)('%s tells their rank', async (_, solve) => {
    const source = (i, j) => round(100 * sin(i * i + j)) + 2 * round(100 * sin(3 * i * j));
    const x = general(40, 8, 'float64', (i, j) => source(i, j % 3) * 2 ** (-19 * j));
    for (const center of [true, false]) expect((await solve(x, { center })).rank).toBe(3);
  });

  test.each(WAYS)('%s gives up those beyond its range, and says so', async (_, solve) => {
    const x = general(20, 3, 'float64', (i, j) => sin(i * i + j) * 10 ** (-100 * j));
    const { variances, rank } = await solve(x, {});
    expect([...variances, rank]).toEqual([expect.closeTo(0.5, 0), 0, 0, 1]);
  });

  test('a stack too large for one slice or thread gives the same by every way', async () => {
    const x = graded([700, 90], 'float64', 30, 1e4, 2);
    const options = { components: 40, center: false, threads: 2 };
    const { variances } = await pca(x, options);
    for (const [, solve] of WAYS)
      expectEach((await solve(x, options)).variances, [...variances], x.dtype);
  });

  test.each(['fastica', 'tdsep'])('do not change the sources of %s', async (algorithm) => {
    const waves = (t) => [t % 40 < 20 ? 1 : -1, (t % 23) / 11 - 1, sin(0.37 * t)];
    const mixed = (sizes) =>
      general(
        900,
        3,
        'float64',
        (t, j) => sizes[j] * (waves(t)[j] + dot(waves(t), [0.3, -0.4, 0.5])),
      );
    const sourcesOf = async (x) => transpose(toArrays((await ica(x, { algorithm })).sources));
    const plain = await sourcesOf(mixed([1, 1, 1]));
    for (const sizes of [
      [1e-30, 1e-30, 1e-30],
      [1e30, 1e30, 1e30],
      [1, 1e-25, 1e25],
    ]) {
      const found = await sourcesOf(mixed(sizes));
      const likeness = plain.map((a) => max(...found.map((b) => abs(dot(a, b)) / 899)));
      expect(distance(likeness, [1, 1, 1])).toBeLessThan(1e-5);
    }
  });
});
