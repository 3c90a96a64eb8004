/** Samples for the multivariate tests, and the measures by which their results are judged. */
const { svdSync, toArrays } = require('eigenkit');
const { epsilon, general, uniform } = require('../support/matrices');
const { orthogonalityRatio, RATIO_LIMIT } = require('../support/ratios');

// Looking up a global is slow inside jest's sandbox.
const { abs, exp, hypot, max, sqrt } = Math;

const NMF_ALGORITHMS =
  'HALS NMF NMFKL SNMF RRI ALS GDCLS GDCLS_L1 FNMAI FNMAI_SPARSE NNSC FastHALS'.split(' ');

const sum = (list) => list.reduce((total, x) => total + x, 0);
const dot = (a, b) => a.reduce((total, x, at) => total + x * b[at], 0);
const range = (length, entry = (at) => at) => Array.from({ length }, (_, at) => entry(at));
const transpose = (rows) => rows[0].map((_, col) => rows.map((row) => row[col]));
const rowsOf = (x) => (Array.isArray(x) ? x : toArrays(x));
const fromRows = (rows, dtype = 'float64') =>
  general(rows.length, rows[0].length, dtype, (i, j) => rows[i][j]);
const flat = (x) => (x.rows === undefined ? Array.from(x).flat() : toArrays(x).flat());

function product(a, b) {
  const columns = transpose(rowsOf(b));
  return rowsOf(a).map((row) => columns.map((column) => dot(row, column)));
}

function columnMajor(x) {
  return {
    ...x,
    data: x.data.constructor.from(transpose(toArrays(x)).flat()),
    order: 'column-major',
  };
}

/** The largest difference of two matrices or vectors, relative to the largest entry of the second. */
function distance(got, wanted) {
  const [a, b] = [flat(got), flat(wanted)];
  expect(a.length).toBe(b.length);
  expect(a.length).toBeGreaterThan(0);
  const error = a.reduce((most, x, at) => max(most, abs(x - b[at])), 0);
  return error && error / b.reduce((most, x) => max(most, abs(x)), 0);
}

/** Counts from `count` peaks of different places, with uniform noise. Nothing is negative. */
function spectra(rows, cols, { count = 3, noise = 0.01, dtype = 'float64', seed = 1 } = {}) {
  const next = uniform(seed);
  const w = range(rows, () => range(count, () => (1 + next()) ** 2));
  const h = range(cols, (j) =>
    range(count, (p) => exp(-((3 * ((j * count) / cols - p - 0.5)) ** 2))),
  );
  return general(rows, cols, dtype, (i, j) => dot(w[i], h[j]) + noise * (1 + next()));
}

/** The rows of `x` in blocks of these sizes, the last one again and again. */
function split(x, ...sizes) {
  const blocks = [];
  for (let first = 0; first < x.rows;) {
    const rows = Math.min(sizes[blocks.length] ?? sizes.at(-1), x.rows - first);
    blocks.push({ ...x, rows, data: x.data.slice(first * x.cols, (first += rows) * x.cols) });
  }
  return blocks;
}

/** (x − mean) / scale × weights, with the mean found in two passes. */
function standardized(x, { center = true, scale = false, weights } = {}) {
  const less = (column) => {
    const mean = sum(column) / column.length;
    return column.map((entry) => entry - mean);
  };
  const columns = transpose(rowsOf(x)).map((given, at) => {
    const column = center ? less(less(given)) : given;
    const unit = (scale && hypot(...column) / sqrt(column.length - 1)) || 1;
    return column.map((entry) => (entry / unit) * (weights?.[at] ?? 1));
  });
  return transpose(columns);
}

/** Judges `result` against the singular values of the standardized `x`, and by its residuals. */
function expectPca(x, result, options) {
  const z = standardized(x, options);
  const { components, variances, scores } = result;
  const [n, d, k] = [z.length, z[0].length, variances.length];
  expect(k).toBe(options?.components ?? Math.min(n, d));
  const unit = max(n, d) * epsilon(components.dtype);
  const reference = Array.from(svdSync(z, { vectors: false }).s, (s) => (s * s) / (n - 1));
  const vectors = transpose(toArrays(components));
  const projected = product(z, vectors);
  const images = product(transpose(z), projected).flat();
  const residuals = vectors
    .flat()
    .map((v, at) => abs(images[at] / (n - 1) - variances[at % k] * v));
  const ratios = {
    variances: distance(variances, reference.slice(0, k)) / unit,
    total: distance([result.totalVariance], [sum(reference)]) / unit,
    residual: residuals.reduce((a, b) => max(a, b)) / (reference[0] || 1) / unit,
    orthogonality: orthogonalityRatio({ ...components, rows: d, cols: k, order: 'column-major' }),
    scores: scores ? distance(scores, projected) / unit : 0,
  };
  expect(Object.entries(ratios).filter(([, ratio]) => !(ratio < RATIO_LIMIT))).toEqual([]);
  expect(Array.from(variances)).toEqual(Array.from(variances).sort((a, b) => b - a));
}

/** The fields of a result that must be the same at each run. */
const bitsOf = (result) => ({ ...result, info: undefined });

module.exports = {
  bitsOf,
  columnMajor,
  distance,
  dot,
  expectPca,
  fromRows,
  NMF_ALGORITHMS,
  product,
  range,
  spectra,
  split,
  standardized,
  sum,
  transpose,
};
