/** Seeded test matrices, all row-major. */
const DTYPES = ['float32', 'float64', 'complex64', 'complex128'];

const isComplex = (dtype) => dtype.startsWith('complex');
const isSingle = (dtype) => dtype === 'float32' || dtype === 'complex64';
const epsilon = (dtype) => (isSingle(dtype) ? 2 ** -23 : 2 ** -52);

/** Uniform numbers in (−1, 1), from a multiplicative congruential generator. */
function uniform(seed) {
  let state = 1 + ((Math.imul(seed + 1, 0x9e3779b1) >>> 0) % 2147483646);
  return () => (state = (state * 48271) % 2147483647) / 1073741823.5 - 1;
}

/** The Hermitian matrix whose lower triangle is `entry(i, j)`: a number or [re, im]. */
function hermitian(order, dtype, entry) {
  const parts = isComplex(dtype) ? 2 : 1;
  const data = new (isSingle(dtype) ? Float32Array : Float64Array)(order * order * parts);
  for (let i = 0; i < order; i++) {
    for (let j = 0; j <= i; j++) {
      const value = entry(i, j);
      const [below, above] = [(i * order + j) * parts, (j * order + i) * parts];
      data[below] = data[above] = value[0] ?? value;
      if (parts === 2 && j < i) data[above + 1] = -(data[below + 1] = value[1] ?? 0);
    }
  }
  return { data, rows: order, cols: order, dtype, order: 'row-major' };
}

function randomHermitian(order, dtype = 'float64', seed = 1) {
  const next = uniform(seed);
  return hermitian(order, dtype, isComplex(dtype) ? () => [next(), next()] : next);
}

/** Well conditioned: the shift is several times the norm of the random part. */
function randomPositiveDefinite(order, dtype = 'float64', seed = 2) {
  const next = uniform(seed);
  return hermitian(order, dtype, (i, j) => (i === j ? 4 * Math.sqrt(order) : [next(), next()]));
}

/** H diag(spectrum) H for a random reflector H = I − 2 v vᴴ. */
function withSpectrum(spectrum, dtype = 'float64', seed = 3) {
  const next = uniform(seed);
  const v = spectrum.map(() => [next(), isComplex(dtype) ? next() : 0]);
  const squares = v.map(([re, im]) => re * re + im * im);
  const norm = squares.reduce((sum, x) => sum + x, 0);
  const mean = squares.reduce((sum, x, i) => sum + x * spectrum[i], 0) / norm;
  return hermitian(spectrum.length, dtype, (i, j) => {
    const weight = (4 * mean - 2 * (spectrum[i] + spectrum[j])) / norm;
    const re = weight * (v[i][0] * v[j][0] + v[i][1] * v[j][1]);
    return [re + (i === j ? spectrum[i] : 0), weight * (v[i][1] * v[j][0] - v[i][0] * v[j][1])];
  });
}

function tridiagonal(diagonal, offDiagonal, dtype = 'float64') {
  const entry = (i, j) => (i === j ? diagonal[i] : i === j + 1 ? offDiagonal[j] : 0);
  return hermitian(diagonal.length, dtype, entry);
}

/** The matrix with the entries `entry(i, j)`: numbers or [re, im]. */
function general(rows, cols, dtype, entry) {
  const parts = isComplex(dtype) ? 2 : 1;
  const data = new (isSingle(dtype) ? Float32Array : Float64Array)(rows * cols * parts);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++, at += parts) {
      const value = entry(i, j);
      data[at] = value[0] ?? value;
      if (parts === 2) data[at + 1] = value[1] ?? 0;
    }
  }
  return { data, rows, cols, dtype, order: 'row-major' };
}

function randomGeneral(rows, cols, dtype = 'float64', seed = 4) {
  const next = uniform(seed);
  return general(rows, cols, dtype, () => [next(), next()]);
}

/** (I − 2 p pᴴ) diag(values) (I − 2 q qᴴ) for random unit vectors, with zeros after the values. */
function withSingularValues(rows, cols, values, dtype = 'float64', seed = 5) {
  const next = uniform(seed);
  const [p, q] = [rows, cols].map((length) => {
    const entries = Array.from({ length }, () => [next(), isComplex(dtype) ? next() : 0]);
    const norm = Math.hypot(...entries.flat());
    return entries.map(([re, im]) => [re / norm, im / norm]);
  });
  const outer = ([a, b], [c, d]) => [a * c + b * d, b * c - a * d];
  const total = (part) => values.reduce((sum, x, k) => sum + x * outer(q[k], p[k])[part], 0);
  const middle = [4 * total(0), -4 * total(1)];
  const none = [0, 0];
  return general(rows, cols, dtype, (i, j) => {
    const left = j < values.length ? outer(p[i], p[j]).map((x) => x * values[j]) : none;
    const right = i < values.length ? outer(q[i], q[j]).map((x) => x * values[i]) : none;
    const [re, im] = outer(outer(p[i], q[j]), middle).map((x, k) => x - 2 * (left[k] + right[k]));
    return [re + (i === j ? (values[i] ?? 0) : 0), im];
  });
}

const scaled = (matrix, factor) => ({ ...matrix, data: matrix.data.map((x) => x * factor) });

module.exports = {
  DTYPES,
  epsilon,
  general,
  hermitian,
  isComplex,
  isSingle,
  randomGeneral,
  randomHermitian,
  randomPositiveDefinite,
  scaled,
  tridiagonal,
  uniform,
  withSingularValues,
  withSpectrum,
};
