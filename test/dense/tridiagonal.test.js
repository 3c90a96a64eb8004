const fc = require('fast-check');
const { eighTridiagonal, eighTridiagonalSync } = require('eigenkit');
const { epsilon, tridiagonal, uniform } = require('../support/matrices');
const { expectEigenpairs, expectValues } = require('../support/ratios');
const { KERNELS } = require('../support/variants');

describe.each([
  ['float32', Float32Array],
  ['float64', Float64Array],
])('%s', (dtype, Type) => {
  test.each([1, 2, 16, 17, 33, 500])(
    'the second difference of order %i has its closed form',
    async (n) => {
      const [diagonal, offDiagonal] = [new Type(n).fill(2), new Type(n - 1).fill(-1)];
      const exact = Array.from(
        { length: n },
        (_, k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / (n + 1)),
      );
      const result = await eighTridiagonal(diagonal, offDiagonal);
      expect(result.vectors.dtype).toBe(dtype);
      expectValues(result.values, exact, dtype);
      expectEigenpairs(tridiagonal(diagonal, offDiagonal, dtype), result);
      expect(eighTridiagonalSync(diagonal, offDiagonal, { vectors: false }).values).toEqual(
        result.values,
      );
    },
  );

  test('any mixture of close poles and weak couplings is solved', () => {
    const scales = fc.constantFrom(
      0,
      epsilon(dtype) ** 2,
      epsilon(dtype),
      Math.sqrt(epsilon(dtype)),
      1e-3,
      1,
    );
    const problems = fc.record({
      n: fc.integer({ min: 2, max: 260 }),
      seed: fc.nat(),
      period: fc.integer({ min: 1, max: 21 }),
      noise: scales,
      inner: scales,
      glue: scales,
      share: fc.integer({ min: 1, max: 6 }),
      kernel: fc.constantFrom(...KERNELS),
    });
    const holds = ({ n, seed, period, noise, inner, glue, share, kernel }) => {
      const next = uniform(seed);
      const diagonal = new Type(n).map(
        (_, k) => Math.abs((k % period) - (period - 1) / 2) + noise * next(),
      );
      const offDiagonal = new Type(n - 1).map(
        (_, k) => ((k + 1) % period ? inner : glue) * (1 + noise * next()),
      );
      const count = Math.ceil(n / share);
      const result = eighTridiagonalSync(diagonal, offDiagonal, { kernel, count });
      expectEigenpairs(tridiagonal(diagonal, offDiagonal, dtype), result, { count });
    };
    fc.assert(fc.property(problems, holds), { seed: 2, numRuns: 300 });
  });
});

test('an empty matrix has no eigenpairs', async () => {
  const { values, vectors } = await eighTridiagonal([], []);
  expect([values.length, vectors.rows, vectors.cols]).toEqual([0, 0, 0]);
});

test('a range of the Clement matrix holds its odd integers', async () => {
  const n = 100;
  const offDiagonal = Array.from({ length: n - 1 }, (_, k) => Math.sqrt((k + 1) * (n - 1 - k)));
  const { values } = await eighTridiagonal(new Int32Array(n), offDiagonal, { range: [-2, 6] });
  expect(Array.from(values)).toEqual([-1, 1, 3, 5].map((x) => expect.closeTo(x, 11)));
});

test('a few vectors of order 50000 need no n² workspace', async () => {
  const n = 50_000;
  const diagonal = Float64Array.from({ length: n }, (_, k) => k);
  const { values, vectors } = await eighTridiagonal(diagonal, new Float64Array(n - 1).fill(1), {
    count: 2,
  });
  const leading = eighTridiagonalSync(diagonal.subarray(0, 40), new Float64Array(39).fill(1));
  expectValues(
    values,
    diagonal.map((x, k) => leading.values[k] ?? x),
    'float64',
    { count: 2 },
  );
  expect(vectors.data[0]).toBeCloseTo(leading.vectors.data[0], 9);
});
