/** What crosses the bus, and what stays on the device. */
const { eigh, pca } = require('eigenkit');
const { betheSalpeter, expectLowest, range } = require('../chase/support');
const { split } = require('../multivariate/support');
const { randomGeneral, randomHermitian, withSpectrum } = require('../support/matrices');
const { diagonal, toSparse } = require('../support/operands');
const { withChase } = require('./solves');
const { observe, observeClean } = require('./stand-in');

const [NEV, NEX] = [4, 4];
const OPTIONS = { nev: NEV, nex: NEX, device: 'cuda' };
const BYTES = 8;
const even = (n) => range(n, (i) => 1 + i / n);

describe.each([
  ['dense', (n) => withSpectrum(even(n)), {}],
  ['sparse', (n) => diagonal(even(50 * n)), {}],
  ['Householder', (n) => diagonal(even(5 * n)), { cholqr: false }],
  [
    'pseudo-Hermitian',
    (n) => {
      const only = (entry) => (i, j) => [i === j ? entry(i) : 0, 0];
      const [a, b] = [only((i) => 1 + i / n), only(() => 0.2)];
      return toSparse(betheSalpeter(n, 'float64', a, b));
    },
    { pseudoHermitian: true },
  ],
])('a %s Chase', (_, matrixOf, options) => {
  /** The bytes of two more iterations, at a fixed degree and with nothing yet converged. */
  async function bytesOfIterations(h) {
    const totals = [];
    for (const maxIter of [1, 3]) {
      const fixed = { maxIter, deg: 4, optimization: false, mixedPrecision: false };
      const { result, uploaded, downloaded } = await observeClean(() =>
        withChase(h, { ...OPTIONS, ...options, ...fixed }),
      );
      expect(result.performance.iterations).toBe(maxIter);
      totals.push(uploaded + downloaded);
    }
    return totals[1] - totals[0];
  }

  test.each([100, 400])('moves O((nev + nex)²) numbers in an iteration, at size %i', async (n) => {
    const width = (NEV + NEX) * (options.pseudoHermitian ? 2 : 1);
    const bytes = (await bytesOfIterations(matrixOf(n))) / 2;
    expect(bytes).toBeGreaterThan(0);
    expect(bytes).toBeLessThan(15 * width ** 2 * BYTES);
  });
});

describe('between solves of a Chase', () => {
  const n = 3000;
  const spectrum = range(n, (i) => Math.min(i, 20) + i / n);
  const [matrixBytes, blockBytes] = [n * (BYTES + 8), n * (NEV + NEX) * BYTES];

  /** The record of a second solve, which follows `change(chase, h)`. */
  function secondSolve(change) {
    const h = diagonal(spectrum);
    return withChase(h, OPTIONS, async (chase) => {
      await chase.solve();
      chase.config.setApprox(true);
      const options = change(chase, h);
      const seen = await observe(() => chase.solve(options));
      expect(seen.violations).toEqual([]);
      expectLowest(h, seen.result, Array.from(h.data), NEV);
      return seen;
    });
  }

  test.each([
    ['a warm start uploads neither matrix nor vectors', () => {}, 0],
    ['a matrix that was changed in place goes alone', (_, h) => void (h.data[0] -= 1), matrixBytes],
    ['after release both go again', (chase) => chase.release(), matrixBytes + blockBytes],
    ['another device needs both', () => ({ device: 'cuda:1' }), matrixBytes + blockBytes],
  ])('%s', async (_, change, expected) => {
    const { uploaded, downloaded } = await secondSolve(change);
    // All that is left over is less than one vector.
    expect(Math.floor((uploaded - expected) / (n * BYTES))).toBe(0);
    expect(Math.floor((downloaded - blockBytes) / (n * BYTES))).toBe(0);
  });
});

test('a dense matrix stays on the device too, until one entry changes', async () => {
  const n = 301;
  const h = withSpectrum(range(n, (i) => Math.min(i, 20) + i / n));
  const uploads = await withChase(h, OPTIONS, async (chase) => {
    const upload = async () => (await observe(() => chase.solve())).uploaded / h.data.byteLength;
    const cold = await upload();
    chase.config.setApprox(true);
    const warm = await upload();
    h.data[n * n - 1] += 1e-9;
    return [cold, warm, await upload()];
  });
  expect(uploads.map((share) => share > 0.5)).toEqual([true, false, true]);
  expect(uploads[1]).toBeLessThan((NEV + NEX) / n);
});

test('eigh sends one triangle, and fetches only the vectors that are wanted', async () => {
  const n = 600;
  const a = randomHermitian(n);
  const { uploaded, downloaded } = await observeClean(() => eigh(a, { count: 3, device: 'cuda' }));
  expect(uploaded).toBeLessThan(0.75 * n * n * BYTES);
  expect(Math.floor(downloaded / (n * BYTES))).toBe(1 + 3);
});

test('pca forms the covariance on the device, and fetches nothing as large as the samples', async () => {
  const x = randomGeneral(4000, 16);
  for (const samples of [x, split(x, 300)]) {
    const seen = await observeClean(() => pca(samples, { components: 2, device: 'cuda' }));
    expect(seen.calls).toContain('cublasDsyrk');
    expect(Math.round(seen.uploaded / x.data.byteLength)).toBe(1);
    expect(seen.downloaded).toBeLessThan(4 * x.cols ** 2 * BYTES);
  }
});
