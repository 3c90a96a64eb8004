/**
 * The measures by which every result is judged, each of order one for a backward stable solver:
 *
 *     ‖A Z − B Z Λ‖ / (n ε ‖A‖)      and      ‖Zᴴ B Z − I‖ / (n ε),
 *
 * with Frobenius norms above and the 1-norm below. With a B, both are relative to the size of Z.
 */
const { epsilon, isComplex, uniform } = require('./matrices');

// Looking up a global is slow inside jest's sandbox.
const { abs } = Math;

const RATIO_LIMIT = 50;
/** Beyond this many columns, a norm is estimated from this many random combinations of them. */
const PROBES = 8;

/** y[line] ← the product of x with each line of `data`. */
function dotRealLines(data, x, y) {
  for (let to = 0, at = 0; to < y.length; to += 2) {
    let re = 0;
    let im = 0;
    for (let from = 0, end = at + x.length / 2; at < end; from += 2, at++) {
      re += data[at] * x[from];
      im += data[at] * x[from + 1];
    }
    y[to] = re;
    y[to + 1] = im;
  }
}

/** y += x[line] times each line of `data`. */
function addRealLines(data, x, y) {
  for (let from = 0, at = 0; from < x.length; from += 2) {
    const re = x[from];
    const im = x[from + 1];
    for (let to = 0, end = y.length; to < end; to += 2, at++) {
      y[to] += data[at] * re;
      y[to + 1] += data[at] * im;
    }
  }
}

/** op(m) x, for a dense or sparse m and an interleaved complex x. */
function times(m, x, adjoint = false) {
  const { data, indices, indptr } = m;
  const isRowMajor = m.order !== 'column-major';
  const [lines, length] = isRowMajor ? [m.rows, m.cols] : [m.cols, m.rows];
  const isDot = isRowMajor !== adjoint;
  const parts = isComplex(m.dtype) ? 2 : 1;
  const sign = adjoint ? -1 : 1;
  const y = new Float64Array(2 * (adjoint ? m.cols : m.rows));
  // The largest inputs are real and dense, and the general loop would be most of their tests' time.
  if (parts === 1 && !indptr && x.length === 2 * (adjoint ? m.rows : m.cols)) {
    (isDot ? dotRealLines : addRealLines)(data, x, y);
    return y;
  }
  for (let line = 0, at = 0; line < lines; line++) {
    const end = parts * (indptr ? indptr[line + 1] : (line + 1) * length);
    for (let step = 0; at < end; step++, at += parts) {
      const k = indices ? indices[at / parts] : step;
      const re = data[at];
      const im = parts === 2 ? sign * data[at + 1] : 0;
      const from = 2 * (isDot ? k : line);
      const to = 2 * (isDot ? line : k);
      y[to] += re * x[from] - im * x[from + 1];
      y[to + 1] += re * x[from + 1] + im * x[from];
    }
  }
  return y;
}

/** The largest sum of a row of a Hermitian matrix. */
function oneNorm({ data, rows, indices, indptr }) {
  const startOf = (row) =>
    indptr ? (indptr[row] * data.length) / indices.length : row * (data.length / rows);
  let largest = 0;
  for (let row = 0; row < rows; row++) {
    let sum = 0;
    for (let at = startOf(row), end = startOf(row + 1); at < end; at++) sum += abs(data[at]);
    largest = Math.max(largest, sum);
  }
  return largest;
}

/** The Frobenius norm, in units of `unit`, of the matrix with this many columns that `apply` applies. */
function frobenius(cols, unit, apply) {
  const next = uniform(cols);
  const isExact = cols <= PROBES;
  let sum = 0;
  for (let probe = 0; probe < Math.min(cols, PROBES); probe++) {
    const x = new Float64Array(2 * cols);
    for (let j = 0; j < cols; j++) x[2 * j] = isExact ? Number(j === probe) : Math.sign(next());
    for (const entry of apply(x)) sum += entry === 0 ? 0 : (entry / unit) ** 2;
  }
  return Math.sqrt(isExact ? sum : sum / PROBES);
}

const minus = (x, y) => x.map((entry, i) => entry - y[i]);

function longestColumn({ data, rows, cols }) {
  const length = rows === 0 ? 0 : data.length / cols;
  const norms = Array.from({ length: cols }, (_, j) =>
    Math.hypot(...data.subarray(j * length, (j + 1) * length)),
  );
  return Math.max(0, ...norms);
}

/** Infinite unless there are `count` pairs, by default all. */
function residualRatio(a, { values, vectors }, { b, count = a.rows } = {}) {
  if (values.length !== count || vectors.cols !== count || vectors.rows !== a.rows) return Infinity;
  const largest = Math.max(0, ...values.map(Math.abs));
  const size = b ? (oneNorm(a) + largest * oneNorm(b)) * longestColumn(vectors) : oneNorm(a);
  const error = frobenius(values.length, size, (x) => {
    const right = times(
      vectors,
      x.map((entry, i) => entry * values[i >> 1]),
    );
    return minus(times(a, times(vectors, x)), b ? times(b, right) : right);
  });
  return error && error / (a.rows * epsilon(vectors.dtype));
}

function orthogonalityRatio(vectors, b) {
  const length = b && longestColumn(vectors);
  const error = frobenius(vectors.cols, b ? oneNorm(b) * length * length : 1, (x) => {
    const z = times(vectors, x);
    return minus(times(vectors, b ? times(b, z) : z, true), x);
  });
  return error && error / (vectors.rows * epsilon(vectors.dtype));
}

/**
 * The largest error of `values`, in units of n ε times the largest reference value. They stand for
 * `count` entries of the whole spectrum `reference` from `first` on, by default all the rest. The
 * ratio is infinite for any other number of values, and for none at all.
 */
function valueRatio(
  values,
  reference,
  dtype,
  { first = 0, count = reference.length - first } = {},
) {
  if (values.length !== count || count === 0) return Infinity;
  const size = Math.max(...reference.map(Math.abs));
  const error = Math.max(0, ...Array.from(values, (x, i) => Math.abs(x - reference[first + i])));
  return error && error / size / (reference.length * epsilon(dtype));
}

/** `result` has `count` pairs of `a` or of the pencil with `b`, by default all of them. */
function expectEigenpairs(a, result, { b, count = a.rows } = {}) {
  const values = Array.from(result.values);
  expect(values).toHaveLength(count);
  expect(values).toEqual(values.toSorted((x, y) => x - y));
  expect([result.vectors.rows, result.vectors.cols]).toEqual([a.rows, count]);
  expect(residualRatio(a, result, { b, count })).toBeLessThan(RATIO_LIMIT);
  expect(orthogonalityRatio(result.vectors, b)).toBeLessThan(RATIO_LIMIT);
}

/** `values` are `count` entries of the whole spectrum `reference` from `first` on, or all the rest. */
function expectValues(
  values,
  reference,
  dtype,
  { first = 0, count = reference.length - first } = {},
) {
  expect(values).toHaveLength(count);
  expect(valueRatio(values, reference, dtype, { first, count })).toBeLessThan(RATIO_LIMIT);
}

module.exports = {
  expectEigenpairs,
  expectValues,
  oneNorm,
  orthogonalityRatio,
  RATIO_LIMIT,
  residualRatio,
  times,
  valueRatio,
};
