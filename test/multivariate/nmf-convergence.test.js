/** `converged: true` means a finished fit, whatever the algorithm, the start and the scale. */
const fc = require('fast-check');
const { nmfSync, toArrays } = require('eigenkit');
const mva = require('eigenkit/mva');
const { general, scaled } = require('../support/matrices');
const { toSparse } = require('../support/operands');
const { distance, NMF_ALGORITHMS, product, range, spectra, transpose } = require('./support');

const { hypot, max } = Math;

/** Three peaks, which leave a misfit of 0.004. */
const x = spectra(24, 15);
const filled = (rows, cols, entry) => general(rows, cols, 'float64', entry);
const changed = (entry) => ({ ...x, data: x.data.map(entry) });

/** ‖data − W H‖ / ‖x‖: in units of the peaks, whatever has been added to them. */
function misfitOf(data, w, h) {
  const fit = product(w, h).flat();
  return hypot(...data.data.map((entry, at) => entry - fit[at])) / hypot(...x.data);
}

test('FNMAI finds a useful fit from each of 100 seeds, with components to spare', () => {
  const fits = range(100, (seed) => {
    const options = { components: 6, algorithm: 'FNMAI', start: 'random', maxIterations: 150 };
    const { history, objective } = nmfSync(x, { ...options, seed });
    expect(max(...history.map((value, at) => value - (history[at - 1] ?? 1)))).toBeLessThan(1e-9);
    return [objective, mva.FNMAISync(x, 6, { seed }).obj];
  });
  expect(max(...fits.flat())).toBeLessThan(0.03);
});

const [w1, h1] = (({ w, h }) => [w.data, h.data])(nmfSync(x, { components: 1, tol: 1e-14 }));
const saddle = (wobble) => ({
  w: filled(24, 3, (i, p) => (w1[i] / 3) * (1 + wobble * Math.sin(i * p))),
  h: filled(3, 15, (p, j) => h1[j] * (1 + wobble * Math.sin(j * p))),
});

describe.each(NMF_ALGORITHMS)('%s', (algorithm) => {
  test.each([
    ['equal components', x, { w: filled(24, 3, () => 1), h: filled(3, 15, () => 1) }],
    ['the best single component, thrice', x, saddle(0)],
    ['the neighbourhood of that', x, saddle(1e-5)],
    ['the zeros of nndsvd', x, 'nndsvd'],
  ])('does not rest on %s', (_, data, start) => {
    const { w, h } = nmfSync(data, { components: 3, algorithm, start });
    expect(misfitOf(data, w, h)).toBeLessThan(0.01);
  });

  test('a start of zeros gives a useful fit, or no convergence', () => {
    const start = { w: filled(24, 3, () => 0), h: filled(3, 15, () => 0) };
    const { w, h, converged } = nmfSync(x, { components: 3, algorithm, start });
    expect(converged).toBe(misfitOf(x, w, h) < 0.01);
  });

  test('does not converge on the plateau of an offset or a spike, at any scale', () => {
    const plateaus = fc.constantFrom(
      changed((entry) => entry + 1e3),
      changed((entry, at) => (at === 7 ? 1e5 : entry)),
    );
    const factors = fc.constantFrom(1e-30, 1, 1e30);
    const property = fc.property(plateaus, factors, fc.nat(), (data, factor, seed) => {
      const options = { components: 4, algorithm, start: 'random', seed };
      const { w, h, converged } = nmfSync(scaled(data, factor), options);
      expect(converged ? misfitOf(data, scaled(w, 1 / factor), h) : 0).toBeLessThan(0.03);
    });
    fc.assert(property, { seed: 8, numRuns: 10 });
  });

  test('a fit that has converged is not far from what many more iterations give', () => {
    const forms = fc.constantFrom((data) => data, toSparse);
    const counts = fc.integer({ min: 2, max: 4 });
    const property = fc.property(forms, counts, fc.nat(), (form, components, seed) => {
      const data = form(spectra(14, 9, { noise: 0.3, seed }));
      const first = nmfSync(data, { components, algorithm, start: 'random', seed });
      const patient = /KL|SNMF/.test(algorithm) ? algorithm : 'HALS';
      const { objective } = nmfSync(data, { components, algorithm: patient, start: first, tol: 0 });
      expect(first.converged ? first.objective / objective : 1).toBeLessThan(1.1);
    });
    fc.assert(property, { seed: 9, numRuns: 8 });
  });
});

test.each([
  ['FNMAI', { step: 1e-9 }],
  ['NNSC', { step: 1e-12 }],
  ['RRI', { damping: 1e9 }],
])('%s with %j, which barely moves, still ends at the fit', (algorithm, parameters) => {
  const options = { components: 3, algorithm, start: 'random', ...parameters };
  const { objective, converged } = nmfSync(x, options);
  expect([converged, objective < 0.005]).toEqual([true, true]);
});

test('zeros that are given to a multiplicative rule stay, and such a fit has not converged', () => {
  const h = filled(3, 15, (p, j) => (j === 5 * p + 2 ? 0 : 1 + ((p * j) % 4)));
  const result = nmfSync(x, { components: 3, algorithm: 'NMF', start: { h }, tol: 1e-3 });
  expect(range(3, (p) => toArrays(result.h)[p][5 * p + 2])).toEqual([0, 0, 0]);
  expect(result.converged).toBe(false);
});

test('a penalty that leaves nothing has not converged', () => {
  const options = { components: 3, algorithm: 'GDCLS_L1', sparsity: 1e9, maxIterations: 30 };
  expect(nmfSync(x, options)).toMatchObject({ objective: expect.closeTo(1, 12), converged: false });
});

test('FastHALS keeps columns of unit length after a stall', () => {
  const { w } = nmfSync(x, { components: 3, algorithm: 'FastHALS', start: saddle(0) });
  const lengths = transpose(toArrays(w)).map((column) => hypot(...column));
  expect(distance(lengths, [1, 1, 1])).toBeLessThan(1e-12);
});

test("PyMca's rule is overruled on a plateau", () => {
  const data = changed((entry) => entry + 50);
  for (const name of ['NMF', 'GDCLS', 'ALS']) {
    const { A, X } = mva[`${name}Sync`](data, 4);
    expect(misfitOf(data, A, X)).toBeLessThan(0.03);
  }
});

test('the weights of a faint sample do not depend on the bright ones beside it', () => {
  const model = nmfSync(x, { components: 3, algorithm: 'NMFKL' });
  const [row] = toArrays(x);
  const [bright, faint] = toArrays(model.transformSync([row, row.map((entry) => entry * 1e-12)]));
  expect(
    distance(
      faint.map((weight) => weight * 1e12),
      bright,
    ),
  ).toBeLessThan(1e-6);
});
