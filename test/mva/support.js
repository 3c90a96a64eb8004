/** Stacks for the tests of `eigenkit/mva`, and its results worked out from their definitions. */
const { readFileSync } = require('node:fs');
const { eighSync, toArrays } = require('eigenkit');
const { readStack } = require('eigenkit/io');
const support = require('../multivariate/support');
const { dataPath } = require('../support/data');
const { general, uniform } = require('../support/matrices');

const { distance, dot, product, range, spectra, standardized, sum, transpose } = support;

const ALGORITHMS = support.NMF_ALGORITHMS.filter((name) => name !== 'HALS');

/** `rows` as a stack whose pixel axes are `image`. */
const toStack = (rows, image = [rows.length], Type = Float64Array) => ({
  data: Type.from(rows.flat()),
  shape: [...image, rows[0].length],
});

/** The same with the channel axis first. */
const toFrames = (rows, image) => ({
  data: Float64Array.from(transpose(rows).flat()),
  shape: [rows[0].length, ...image],
});

const peaks = (pixels, channels, options) => toArrays(spectra(pixels, channels, options));

/** Three waves of different lengths along the pixels, mixed by the peaks of `mixing`. */
function waves(pixels, channels, noise = 0.01) {
  const next = uniform(5);
  const sources = range(pixels, (at) => [0.1, 0.9, 2.3].map((pace) => Math.sin(pace * at)));
  const mixing = range(3, (j) =>
    range(channels, (at) => (j + 1) / (1 + ((4 * at) / channels - j - 1) ** 2)),
  );
  const rows = product(sources, mixing).map((row) => row.map((x) => 7 + x + noise * next()));
  return { rows, sources };
}

const sampled = (rows, step) =>
  rows.map((row) => range(Math.floor(row.length / step), (at) => row[at * step]));
const summed = (rows, step) =>
  rows.map((row) => range(row.length / step, (at) => sum(row.slice(at * step, (at + 1) * step))));
const kept = (list, mask) => list.filter((_, at) => mask[at]);
const meanOf = (rows) => transpose(rows).map((column) => sum(column) / rows.length);
const times = (rows, factor) => rows.map((row) => row.map((entry) => entry * factor));

/** ZᵀZ / (P − 1) of the standardized rows. */
function covarianceOf(rows, options) {
  const z = standardized(rows, options);
  return times(product(transpose(z), z), 1 / (rows.length - 1));
}

/** Expects the `count` largest eigenpairs of `matrix`, and the products of the vectors with `scored`. */
function expectDecomposition({ eigenvalues, eigenvectors, scores }, matrix, scored, count) {
  const tolerance = eigenvectors.dtype === 'float32' ? 2e-6 : 1e-12;
  const vectors = toArrays(eigenvectors);
  const all = Array.from(eighSync(matrix).values).reverse();
  const images = vectors.map((vector, j) => vector.map((entry) => entry * eigenvalues[j]));
  const identity = vectors.map((_, i) => vectors.map((_, j) => Number(i === j)));
  expect(distance(eigenvalues, all.slice(0, count))).toBeLessThan(tolerance);
  expect(distance(product(vectors, matrix), images)).toBeLessThan(tolerance);
  expect(distance(product(vectors, transpose(vectors)), identity)).toBeLessThan(tolerance);
  expect(distance(scores, product(vectors, transpose(scored)))).toBeLessThan(tolerance);
}

/** Random factors whose product fits `y` as well as any multiple of it, so that none is taken. */
function fittedStart(y, rank, seed = 9) {
  const next = uniform(seed);
  const [a, x] = [
    [y.length, rank],
    [rank, y[0].length],
  ].map((shape) => toArrays(general(...shape, 'float64', () => (1 + next()) / 2)));
  const fit = product(a, x).flat();
  const root = Math.sqrt(dot(y.flat(), fit) / dot(fit, fit));
  return { Astart: times(a, root), Xstart: times(x, root) };
}

/** An electron energy-loss image of 50 × 40 pixels and 162 channels, in int16. */
async function readRealStack() {
  const reference = JSON.parse(readFileSync(dataPath('stack', 'eels_cuzn.json'), 'utf8'));
  const file = dataPath('stack', 'eels_cuzn.npy');
  return { stack: await readStack(file), file, reference };
}

module.exports = {
  ...support,
  ALGORITHMS,
  covarianceOf,
  expectDecomposition,
  fittedStart,
  kept,
  meanOf,
  peaks,
  readRealStack,
  sampled,
  summed,
  times,
  toFrames,
  toStack,
  waves,
};
