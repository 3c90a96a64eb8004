/** Judges a few eigenpairs or singular triplets against a whole spectrum, by their true residuals. */
const { epsilon, isSingle } = require('../support/matrices');
const { complexColumn } = require('../support/operands');
const { oneNorm, orthogonalityRatio, RATIO_LIMIT, times } = require('../support/ratios');

const { abs, hypot, max, sqrt } = Math;

const range = (length, entry = (index) => index) => Array.from({ length }, (_, i) => entry(i));
const ascending = (values) => Array.from(values).sort((x, y) => x - y);
const defaultTol = (dtype) => (isSingle(dtype) ? 1e-5 : 1e-13);

/** Every choice of one item from each list. */
const product = (...lists) =>
  lists.reduce((rows, list) => rows.flatMap((row) => list.map((item) => [...row, item])), [[]]);

/** ‖x − factor y‖ in units of `unit`. */
function distance(x, factor, y, unit) {
  let sum = 0;
  for (let at = 0; at < x.length; at++) sum += ((x[at] - factor * y[at]) / unit) ** 2;
  return sqrt(sum);
}

/** The largest entry, or the first within 0.1% of it, is real and positive. */
function hasStandardPhase(x) {
  const sizes = range(x.length / 2, (i) => hypot(x[2 * i], x[2 * i + 1]));
  const largest = sizes.reduce((p, q) => max(p, q));
  return sizes.some((size, i) => size > 0.998 * largest && x[2 * i] > 0 && x[2 * i + 1] === 0);
}

/** The values of `spectrum` that the options choose, ascending. */
function wanted(spectrum, { count = Math.min(6, spectrum.length), which, near }) {
  const ranks = { smallest: (x) => x, largest: (x) => -x, 'largest-magnitude': (x) => -abs(x) };
  const rank = near === undefined ? ranks[which ?? 'smallest'] : (x) => abs(x - near);
  return ascending(
    Array.from(spectrum)
      .sort((x, y) => rank(x) - rank(y))
      .slice(0, count),
  );
}

/** Each measure is an error divided by what is allowed. */
function expectWithin(measures) {
  const excesses = Object.entries(measures).filter(([, ratio]) => !(ratio <= 1));
  expect(Object.fromEntries(excesses)).toEqual({});
}

/**
 * `result` is what `eigsh` should give for `options`, with the matrices `a` and `b` in place of any
 * operators. `condition` is that of `b`, and multiplies the error of the eigenvalues.
 */
function expectEigsh(a, result, spectrum, options = {}, { b = options.b, condition = 1 } = {}) {
  const { values, vectors, bounds, residuals } = result;
  const { dtype } = vectors;
  const { tol = defaultTol(dtype) } = options;
  const expected = wanted(spectrum, options);
  expect(vectors).toMatchObject({ rows: a.rows, cols: expected.length, order: 'column-major' });
  expect([values.length, residuals.length]).toEqual([expected.length, expected.length]);
  expect(Array.from(values)).toEqual(ascending(values));
  const radius = spectrum.reduce((p, q) => max(p, abs(q)), 0) || 1;
  const [normA, normB] = b ? [oneNorm(a) || 1, oneNorm(b)] : [radius, 0];
  const noise = 16 * epsilon(dtype);
  const columns = expected.map((value, j) => {
    const x = complexColumn(vectors, j);
    const size = (normA + abs(values[j]) * normB) * distance(x, 0, x, 1);
    const residual = distance(times(a, x), values[j], b ? times(b, x) : x, size);
    return {
      value: abs(values[j] - value) / radius / ((tol + noise) * condition),
      bound: abs(values[j] - value) / (bounds[j] + noise * radius * condition),
      residual: residual / (tol + noise),
      reported: abs(residuals[j] / size - residual) / noise,
      phase: hasStandardPhase(x) ? 0 : Infinity,
    };
  });
  expectWithin({
    ...worstOf(columns),
    orthogonality: orthogonalityRatio(vectors, b) / RATIO_LIMIT,
  });
}

/**
 * Each value is within `slack` of the one expected, relative to that, and within its own bound.
 * `known` is how well the expected values are known themselves, likewise.
 */
function expectEach({ values, bounds }, expected, slack, { known = Number.EPSILON } = {}) {
  expect(values).toHaveLength(expected.length);
  const columns = expected.map((value, j) => {
    const error = abs(values[j] - value);
    return { value: error / abs(value) / slack, bound: error / (bounds[j] + known * abs(value)) };
  });
  expectWithin(worstOf(columns));
}

function worstOf(columns) {
  const names = Object.keys(columns[0] ?? {});
  return Object.fromEntries(names.map((name) => [name, max(...columns.map((each) => each[name]))]));
}

/** `result` has the triplets of the matrix `a` that `options` choose among `spectrum`. */
function expectTriplets(a, result, spectrum, options = {}) {
  const { u, s, v, residuals } = result;
  const { tol = defaultTol(u.dtype), which = 'largest' } = options;
  const expected = wanted(spectrum, { ...options, which }).reverse();
  expect(u).toMatchObject({ rows: a.rows, cols: expected.length, order: 'column-major' });
  expect(v).toMatchObject({ rows: a.cols, cols: expected.length, order: 'column-major' });
  expect(s).toHaveLength(expected.length);
  expect(Array.from(s)).toEqual(ascending(s).reverse());
  expect(s.every((value) => value >= 0)).toBe(true);
  const norm = max(0, ...spectrum) || 1;
  const noise = 16 * epsilon(u.dtype);
  const columns = expected.map((value, j) => {
    const [x, y] = [complexColumn(v, j), complexColumn(u, j)];
    const residual = max(
      distance(times(a, x), s[j], y, norm),
      distance(times(a, y, true), s[j], x, norm),
    );
    return {
      value: abs(s[j] - value) / norm / (tol + noise),
      residual: residual / (tol + noise),
      reported: residuals ? abs(residuals[j] / norm - residual) / noise : 0,
      phase: hasStandardPhase(x) ? 0 : Infinity,
    };
  });
  const [left, right] = [u, v].map((vectors) => orthogonalityRatio(vectors) / RATIO_LIMIT);
  expectWithin({ ...worstOf(columns), left, right });
}

/** What a call throws or rejects with. */
const failureOf = (call) =>
  (async () => call())().then(
    () => Promise.reject(new Error('the call succeeded')),
    (reason) => reason,
  );

/** A result without its times. */
const bitsOf = (result) => ({ ...result, info: { ...result.info, seconds: undefined } });

module.exports = {
  bitsOf,
  expectEach,
  expectEigsh,
  expectTriplets,
  failureOf,
  product,
  range,
  wanted,
};
