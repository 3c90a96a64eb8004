const { column, eigh, eighSync, info, toArrays } = require('eigenkit');
const {
  DTYPES,
  hermitian,
  isSingle,
  randomHermitian,
  randomPositiveDefinite,
  scaled,
} = require('../support/matrices');
const { expectEigenpairs, expectValues } = require('../support/ratios');
const { TYPES_AND_METHODS, VARIANTS } = require('../support/variants');

describe.each(VARIANTS)('%s, %s, %s', (dtype, method, kernel) => {
  test.each([0, 1, 2, 3, 47, 48, 49, 211])('all pairs of order %i', async (order) => {
    const a = randomHermitian(order, dtype);
    const result = await eigh(a, { method, kernel });
    expect(result.values.BYTES_PER_ELEMENT).toBe(isSingle(dtype) ? 4 : 8);
    expect(result.vectors).toMatchObject({ dtype, order: 'column-major' });
    expect(result.info).toMatchObject({ method, kernel });
    expectEigenpairs(a, result);
  });

  test.each([1, 2, 50, 211])('the generalized problem of order %i', async (order) => {
    const a = randomHermitian(order, dtype);
    const b = randomPositiveDefinite(order, dtype);
    expectEigenpairs(a, await eigh(a, { b, method, kernel }), { b });
    expectEigenpairs(a, await eigh(a, { b, method, kernel, count: 1, which: 'largest' }), {
      b,
      count: 1,
    });
  });

  test('min(i, j) has its closed-form spectrum', () => {
    const n = 150;
    const exact = Array.from(
      { length: n },
      (_, k) => 0.25 / Math.cos(((k + 1) * Math.PI) / (2 * n + 1)) ** 2,
    );
    const result = eighSync(
      hermitian(n, dtype, (i, j) => j + 1),
      { method, kernel, vectors: false },
    );
    expect(result).not.toHaveProperty('vectors');
    expectValues(result.values, exact, dtype);
  });
});

describe.each(TYPES_AND_METHODS)('%s, %s', (dtype, method) => {
  const order = 140;
  const a = randomHermitian(order, dtype);
  const all = eighSync(a, { method });

  test.each([1, 14, 69, 71, 139, 140])(
    'a count of %i is that end of the spectrum',
    async (count) => {
      const smallest = await eigh(a, { method, count });
      const largest = await eigh(a, { method, count, which: 'largest' });
      expect(smallest.values).toEqual(all.values.slice(0, count));
      expect(largest.values).toEqual(all.values.slice(-count));
      expectEigenpairs(a, smallest, { count });
      expectEigenpairs(a, largest, { count });
    },
  );

  test.each([eigh, eighSync])('a range includes both of its ends (%p)', async (solve) => {
    const result = await solve(a, { method, range: [all.values[30], all.values[45]] });
    expect(result.values).toEqual(all.values.slice(30, 46));
    expectEigenpairs(a, result, { count: 16 });
  });

  test('a range may be endless, or empty', async () => {
    expect((await eigh(a, { method, range: [-Infinity, Infinity] })).values).toEqual(all.values);
    const none = await eigh(a, { method, range: [1e6, Infinity] });
    expect([none.values.length, none.vectors.rows, none.vectors.cols]).toEqual([0, order, 0]);
  });

  test('with B = 4 I the values are a quarter', () => {
    const b = hermitian(order, dtype, (i, j) => (i === j ? 4 : 0));
    const { values } = eighSync(scaled(a, 4), { b, method, vectors: false });
    expectValues(values, all.values, dtype);
  });

  test('the largest entry of each vector is real and positive', () => {
    for (const vector of toArrays({ ...all.vectors, order: 'row-major' })) {
      const entries = vector.map((x) => (typeof x === 'number' ? { re: x, im: 0 } : x));
      const largest = Math.max(...entries.map(({ re, im }) => Math.hypot(re, im)));
      expect(entries.some(({ re, im }) => im === 0 && re >= 0.998 * largest)).toBe(true);
    }
  });

  test('the same call gives the same bits, blocking or not', async () => {
    const again = await eigh(a, { method });
    expect(
      Buffer.from(again.vectors.data.buffer).equals(Buffer.from(all.vectors.data.buffer)),
    ).toBe(true);
    expect(eighSync(a, { method, vectors: false }).values).toEqual(all.values);
  });
});

describe.each(DTYPES)('%s of an order up to 8', (dtype) => {
  test.each([1, 3, 8])('order %i takes the short way, with every selection', async (order) => {
    const a = randomHermitian(order, dtype);
    const reports = [];
    const all = await eigh(a, { onProgress: (report) => reports.push(report) });
    expect(reports).toEqual([0, 1].map((fraction) => ({ phase: 'small', fraction })));
    expect(Object.keys(all.info.seconds)).toEqual(['small']);
    expectEigenpairs(a, all);
    expectValues(all.values, eighSync(a, { method: 'two-stage' }).values, dtype);

    const middle = all.values[order >> 1];
    for (const [options, expected] of [
      [{ count: 1, which: 'largest' }, all.values.slice(-1)],
      [{ range: [middle, Infinity] }, all.values.slice(order >> 1)],
      [{ range: [-Infinity, middle] }, all.values.slice(0, (order >> 1) + 1)],
      [{ range: [99, 100] }, all.values.slice(0, 0)],
    ]) {
      const part = eighSync(a, options);
      expect(part.values).toEqual(expected);
      expectEigenpairs(a, part, { count: expected.length });
    }
    expect(eighSync(a, { vectors: false })).toEqual({
      values: all.values,
      info: expect.anything(),
    });
  });
});

test('of two tied entries the first is positive', async () => {
  const { vectors } = await eigh([
    [2, 1],
    [1, 2],
  ]);
  expect(Array.from(column(vectors, 0), Math.sign)).toEqual([1, -1]);
  expect(Array.from(column(vectors, 1), Math.sign)).toEqual([1, 1]);
});

test.each([1, 2, 7, 64, 1000])(
  'intermediateBandwidth %i selects two stages',
  (intermediateBandwidth) => {
    const a = randomHermitian(100);
    const result = eighSync(a, { intermediateBandwidth });
    expect(result.info.method).toBe('two-stage');
    expectEigenpairs(a, result);
  },
);

test('info says how the solve went', () => {
  const a = randomHermitian(300);
  const solve = eighSync(a, { method: 'two-stage' }).info;
  expect(solve).toMatchObject({
    kernel: info().kernel,
    threads: Math.min(info().threads, solve.threads),
  });
  expect(Object.keys(solve.seconds)).toEqual([
    'load',
    'scale',
    'full-to-band',
    'band-to-tridiagonal',
    'tridiagonal-values',
    'tridiagonal-vectors',
    'tridiagonal-to-band',
    'band-to-full',
    'normalize',
  ]);
  expect(Object.values(solve.seconds).every((seconds) => seconds >= 0)).toBe(true);
  expect(eighSync(a, { threads: 1 }).info.threads).toBe(1);
  expect(eighSync([[1]]).info.threads).toBe(1);
});

test('auto takes one stage for a small problem and two for a large one', () => {
  expect(eighSync(randomHermitian(50)).info.method).toBe('one-stage');
  expect(eighSync(randomHermitian(2200), { count: 5 }).info.method).toBe('two-stage');
});
