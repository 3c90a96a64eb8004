/** Handles, and column-major matrices to give them. */
const { ELPA_API_VERSION, elpaAllocate, ElpaError, elpaInit } = require('eigenkit/elpa');
const matrices = require('../support/matrices');
const { RATIO_LIMIT } = require('../support/ratios');

const { epsilon, isComplex, isSingle, uniform } = matrices;
const partsOf = (dtype) => (isComplex(dtype) ? 2 : 1);
const numbers = (dtype, length) => new (isSingle(dtype) ? Float32Array : Float64Array)(length);

function allocate(keys = {}, dtype = 'float64') {
  elpaInit(ELPA_API_VERSION);
  const elpa = elpaAllocate(dtype);
  for (const [key, value] of Object.entries(keys)) elpa.set(key, value);
  return elpa;
}

function ready(keys, dtype) {
  const elpa = allocate(keys, dtype);
  elpa.setup();
  return elpa;
}

/** The matrix with entries `entry(i, j)`, each [re, im]. */
function matrixOf(rows, cols, dtype, entry) {
  const parts = partsOf(dtype);
  const data = numbers(dtype, rows * cols * parts);
  for (let j = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++) data.set(entry(i, j).slice(0, parts), (i + j * rows) * parts);
  }
  return { data, rows, cols, dtype, order: 'column-major' };
}

function at({ data, rows, dtype }, i, j) {
  const k = i + j * rows;
  return isComplex(dtype) ? [data[2 * k], data[2 * k + 1]] : [data[k], 0];
}

const filled = (rows, cols, dtype, x = 0) => matrixOf(rows, cols, dtype, () => [x, x]);
const copyOf = (m) => ({ ...m, data: m.data.slice() });

function random(rows, cols, dtype, seed) {
  const next = uniform(seed);
  return matrixOf(rows, cols, dtype, () => [next(), next()]);
}

/** `m` where `keeps(i, j)`, and `x` elsewhere, in an array of `rows` rows. */
function masked(m, keeps, x = 0, rows = m.rows) {
  return matrixOf(rows, m.cols, m.dtype, (i, j) =>
    i < m.rows && keeps(i, j) ? at(m, i, j) : [x, x],
  );
}

const corner = (m, rows, cols) => matrixOf(rows, cols, m.dtype, (i, j) => at(m, i, j));
const adjoint = (m) =>
  matrixOf(m.cols, m.rows, m.dtype, (i, j) => [at(m, j, i)[0], -at(m, j, i)[1]]);
const identity = (n, dtype) => matrixOf(n, n, dtype, (i, j) => [Number(i === j), 0]);

function product(a, b) {
  return matrixOf(a.rows, b.cols, a.dtype, (i, j) => {
    let [re, im] = [0, 0];
    for (let k = 0; k < a.cols; k++) {
      const [x, y] = [at(a, i, k), at(b, k, j)];
      re += x[0] * y[0] - x[1] * y[1];
      im += x[0] * y[1] + x[1] * y[0];
    }
    return [re, im];
  });
}

/** ‖actual − expected‖ / (n ε ‖expected‖), by largest entries, is of order one. */
function expectClose(actual, expected) {
  expect(actual.data.length).toBe(expected.data.length);
  const largest = (data) => data.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const error = largest(actual.data.map((x, k) => x - expected.data[k]));
  const unit = expected.rows * epsilon(expected.dtype) * largest(expected.data);
  expect(error && error / unit).toBeLessThan(RATIO_LIMIT);
}

/** Solves the standard problem of `a` on `elpa`, into arrays that are just large enough. */
function solve(elpa, a) {
  const ev = numbers(a.dtype, a.rows);
  const vectors = filled(a.rows, elpa.get('nev'), a.dtype);
  elpa.eigenvectorsSync(a.data, ev, vectors.data);
  return { ev, values: ev.subarray(0, vectors.cols), vectors };
}

/** Expects `call`, whether it throws or rejects, to fail with this ELPA code and message. */
async function expectStatus(call, elpaCode, message, code = expect.any(String)) {
  const error = await (async () => call())().then(
    () => undefined,
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(ElpaError);
  expect(error).toMatchObject({ elpaCode, code, message: expect.stringMatching(message) });
}

/** What `work` writes to `process[stream]`. */
function printed(work, stream = 'stdout') {
  const write = jest.spyOn(process[stream], 'write').mockReturnValue(true);
  try {
    work();
    return write.mock.calls.map(([text]) => text).join('');
  } finally {
    write.mockRestore();
  }
}

/** The warnings that `work` emits. */
function warnings(work) {
  const emit = jest.spyOn(process, 'emitWarning').mockReturnValue();
  try {
    work();
    return emit.mock.calls.map(([message]) => message);
  } finally {
    emit.mockRestore();
  }
}

// Read by columns, a Hermitian matrix that was stored by rows is its conjugate: still Hermitian.
const byColumns =
  (make) =>
  (...args) => ({ ...make(...args), order: 'column-major' });

module.exports = {
  adjoint,
  allocate,
  at,
  copyOf,
  corner,
  expectClose,
  expectStatus,
  filled,
  hermitian: byColumns(matrices.randomHermitian),
  identity,
  masked,
  matrixOf,
  numbers,
  positiveDefinite: byColumns(matrices.randomPositiveDefinite),
  printed,
  product,
  random,
  ready,
  solve,
  warnings,
};
