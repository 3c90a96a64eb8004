const fc = require('fast-check');
const { nmf, nmfSync, toArrays } = require('eigenkit');
const { expectFailure } = require('../support/errors');
const { general, scaled, uniform } = require('../support/matrices');
const { toSparse } = require('../support/operands');
const {
  columnMajor,
  distance,
  fromRows,
  NMF_ALGORITHMS,
  product,
  range,
  spectra,
  sum,
} = require('./support');

const x = spectra(24, 15);

function objectiveOf(data, { w, h, algorithm }) {
  const [given, fitted] = [toArrays(data).flat(), product(w, h).flat()];
  const misfit =
    algorithm === 'SNMF'
      ? sum(given.map((y, at) => (y && y * Math.log(y / fitted[at])) - y + fitted[at]))
      : Math.hypot(...given.map((y, at) => y - fitted[at]));
  return misfit / Math.hypot(...given);
}

function expectFactors(data, result, limit = 1e-7) {
  for (const factor of [result.w, result.h])
    expect(factor.data.every((entry) => entry >= 0 && entry < Infinity)).toBe(true);
  expect(Math.abs(result.objective - objectiveOf(data, result))).toBeLessThan(limit);
  expect(result.history).toHaveLength(result.iterations);
}

describe.each(NMF_ALGORITHMS)('%s', (algorithm) => {
  const options = { components: 3, algorithm };

  test.each(['float64', 'float32'])('%s: fits three peaks down to the noise', (dtype) => {
    const data = spectra(24, 15, { dtype });
    const result = nmfSync(data, options);
    expectFactors(data, result, dtype === 'float32' ? 1e-4 : 1e-7);
    expect(result.objective).toBeLessThan(0.02);
    expect([result.w.dtype, result.h.dtype, result.history.at(-1)]).toEqual([
      dtype,
      dtype,
      result.objective,
    ]);
  });

  test('zero rows and columns are fine, and dense equals sparse', () => {
    const data = general(24, 15, 'float64', (i, j) =>
      i === 3 || j === 5 || (i + j) % 7 === 0 ? 0 : x.data[15 * i + j],
    );
    const fixed = {
      ...options,
      start: 'random',
      tol: 0,
      maxIterations: 10,
      ...(algorithm === 'HALS' && { sweeps: 2 }),
    };
    const dense = nmfSync(data, fixed);
    expectFactors(data, dense);
    for (const input of [toSparse(data), columnMajor(data)]) {
      const other = nmfSync(input, fixed);
      expect(distance(other.w, dense.w) + distance(other.h, dense.h)).toBeLessThan(1e-8);
    }
  });

  test('a matrix of zeros is fitted exactly', () => {
    const { w, h, objective } = nmfSync(
      general(5, 4, 'float64', () => 0),
      options,
    );
    expect([objective, ...product(w, h).flat()]).toEqual(range(21, () => 0));
  });

  test('transform finds the weights of exact mixtures', () => {
    const model = nmfSync(x, options);
    const weights = [
      [1, 2, 0.5],
      [0, 0, 0],
      [3, 0.25, 1],
    ];
    expect(
      distance(model.transformSync(model.inverseTransformSync(weights)), weights),
    ).toBeLessThan(1e-4);
  });
});

test('the default never raises its objective, at any shape and rank', () => {
  const size = fc.integer({ min: 1, max: 12 });
  const starts = fc.constantFrom('random', 'nndsvd', 'nndsvda');
  const property = fc.property(
    size,
    size,
    size,
    fc.nat(),
    starts,
    (rows, cols, count, seed, start) => {
      const next = uniform(seed);
      const data = general(rows, cols, 'float64', () => Math.max(0, 0.5 + next()) + 1e-3);
      const result = nmfSync(data, {
        components: Math.min(rows, cols, count),
        start,
        seed,
        maxIterations: 20,
      });
      expectFactors(data, result);
      expect(
        result.history.every((value, at) => at === 0 || value <= result.history[at - 1] + 1e-7),
      ).toBe(true);
    },
  );
  fc.assert(property, { seed: 6, numRuns: 60 });
});

test.each([1e300, 1e-300])('the default fits data times %d as it does the data', (factor) => {
  const { objective, w, h } = nmfSync(scaled(x, factor), { components: 3 });
  expect(objective).toBeLessThan(0.02);
  expect(distance(product(w, h), scaled(x, factor))).toBeLessThan(0.02);
});

test('given factors are used as they are, and a result is a start', () => {
  const first = nmfSync(x, { components: 3, start: 'random', maxIterations: 2 });
  expect(first).toMatchObject({ iterations: 2, converged: false, algorithm: 'HALS' });
  const again = nmfSync(x, { components: 3, start: first, maxIterations: 0 });
  expect([again.w, again.h, again.iterations]).toEqual([first.w, first.h, 0]);
  expect(
    nmfSync(x, { components: 3, start: { h: toArrays(first.h) }, maxIterations: 0 }).h,
  ).toEqual(first.h);
  expect(nmfSync(x, { components: 3, start: { w: first.w } }).converged).toBe(true);
});

test('masks hide NaN and negative entries, in the start too', () => {
  const pad = (rows, filler) => [rows[0].map(() => filler), ...rows].map((row) => [filler, ...row]);
  const { w, h } = nmfSync(x, { components: 3, maxIterations: 1 });
  const start = { w: [[NaN, -1, 0], ...toArrays(w)], h: toArrays(h).map((row) => [NaN, ...row]) };
  const plain = nmfSync(x, { components: 3, start: { w, h } });
  for (const filler of [NaN, -1]) {
    const masked = nmfSync(pad(toArrays(x), filler), {
      components: 3,
      start,
      mask: range(25),
      channelMask: range(16),
    });
    expect(distance(product(masked.w, masked.h), pad(product(plain.w, plain.h), 0))).toBeLessThan(
      1e-12,
    );
  }
});

test.each([
  ['ridge', 'ALS', 1],
  ['ridge', 'GDCLS', 1],
  ['sparsity', 'SNMF', 1],
  ['sparsity', 'GDCLS_L1', 1],
  ['sparsity', 'FNMAI_SPARSE', 1],
  ['sparsity', 'NNSC', 1],
  ['step', 'FNMAI', 0.5],
  ['step', 'FNMAI_SPARSE', 0.5],
  ['step', 'NNSC', 1e-4],
  ['sweeps', 'HALS', 5],
  ['sweeps', 'FNMAI', 1],
  ['sweeps', 'FNMAI_SPARSE', 1],
  ['damping', 'RRI', 1],
  ['damping', 'FNMAI', 1],
  ['damping', 'FNMAI_SPARSE', 1],
])('%s changes what %s does', (name, algorithm, value) => {
  const options = { components: 3, algorithm, start: 'random', maxIterations: 3 };
  expect(nmfSync(x, { ...options, [name]: value }).objective).not.toBe(
    nmfSync(x, options).objective,
  );
});

test('a negative entry is an error that says where', async () => {
  const data = fromRows([
    [1, 2, 3],
    [4, 5, -6],
  ]);
  for (const input of [
    data,
    { rows: 2, cols: 3, data: Int8Array.from(data.data) },
    toSparse(data),
  ]) {
    await expectFailure(
      () => nmf(input, { components: 1, channelMask: [0, 1, 1] }),
      'INVALID_ARGUMENT',
      /x\[1\]\[2\]/,
    );
  }
});

test('a transform that does not converge fails with what it has', async () => {
  const model = nmfSync(x, { components: 3, algorithm: 'NMFKL' });
  await expect(model.transform(x, { maxIterations: 1 })).rejects.toMatchObject({
    code: 'NOT_CONVERGED',
    partial: { rows: 24, cols: 3 },
  });
});
