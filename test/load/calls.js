/** The requests that the driver sends. Each has a `kind`, and a `check` that throws at a wrong reply. */
const assert = require('node:assert');
const { general, hermitian, withSingularValues, withSpectrum } = require('../support/matrices');
const { orthogonalityRatio, RATIO_LIMIT, residualRatio, valueRatio } = require('../support/ratios');

const listOf = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const asBytes = ({ data }) => Buffer.from(data.buffer);
const asJson = ({ data, rows, cols }) =>
  JSON.stringify(listOf(rows, (i) => [...data.subarray(i * cols, (i + 1) * cols)]));
const typed = (matrix) => ({ ...matrix, data: Float64Array.from(matrix.data) });
const isSmall = (ratio) => assert(ratio < RATIO_LIMIT, `a ratio of ${ratio}`);

function hasValues(values, reference, count) {
  isSmall(valueRatio(values, reference, 'float64', { count }));
}

/** The first answer is judged, and every later one must have the same digits. */
function answered(kind, path, body, judge) {
  let judged;
  function check(reply) {
    assert.equal(reply?.status, 200, `${path}: ${reply?.json}`);
    if (judged === undefined) judge(JSON.parse(reply.json));
    assert(reply.json === (judged ??= reply.json), `${path} gave another answer than before`);
  }
  return { kind, path, body, check };
}

function refused(path, body, status, code, method) {
  const check = (reply) =>
    assert.deepEqual([reply?.status, JSON.parse(reply.json).error.code], [status, code]);
  return { kind: 'refused', path, body, method, check };
}

function eigenpairs(route, a, spectrum, count, encode, query = '') {
  return answered(route, `/${route}?count=${count}${query}`, encode(a), ({ values, vectors }) => {
    hasValues(values, spectrum, count);
    isSmall(residualRatio(a, { values, vectors: typed(vectors) }, { count }));
    isSmall(orthogonalityRatio(typed(vectors)));
  });
}

function evenlySpaced(route, order, count, encode, query) {
  const spectrum = listOf(order, (k) => k - 2);
  return eigenpairs(
    route,
    withSpectrum(spectrum, 'float64', order),
    spectrum,
    count,
    encode,
    query,
  );
}

/** The lowest pairs of −min(i, j), whose spectrum has a closed form. */
function closedForm(order, query) {
  const a = hermitian(order, 'float64', (i, j) => -1 - j);
  const angle = (k) => ((2 * k + 1) * Math.PI) / (4 * order + 2);
  const spectrum = listOf(order, (k) => -0.25 / Math.sin(angle(k)) ** 2);
  return eigenpairs('eigh', a, spectrum, 2, asBytes, query);
}

function singularValues(rows, cols) {
  const values = listOf(Math.min(rows, cols), (k) => 1 / (k + 1));
  const body = asBytes(withSingularValues(rows, cols, values));
  return answered('svd', `/svd?rows=${rows}`, body, ({ s }) => hasValues(s, values));
}

/** The channels are cosines of different frequencies, which are uncorrelated. */
function components(rows, cols) {
  const wave = (i, j) => (cols - j) * Math.cos((2 * Math.PI * (j + 1) * i) / rows);
  const expected = listOf(cols, (j) => ((cols - j) ** 2 * rows) / (2 * rows - 2));
  const body = asJson(general(rows, cols, 'float64', (i, j) => 7 + wave(i, j)));
  return answered('pca', '/pca', body, ({ variances }) => hasValues(variances, expected));
}

const GOOD = [
  ...[1, 2, 3, 8, 9, 12, 16].map((order) => evenlySpaced('eigh', order, order, asJson)),
  ...[24, 48, 100].map((order) => evenlySpaced('eigh', order, 3, asBytes)),
  evenlySpaced('eigh', 64, 2, asBytes, '&method=two-stage'),
  evenlySpaced('eigsh', 30, 2, asBytes, '&method=lanczos'),
  evenlySpaced('eigsh', 20, 3, asJson),
  singularValues(12, 5),
  singularValues(6, 20),
  components(16, 3),
  components(30, 4),
];

const BAD = [
  refused('/eigh', '[[1, 2], [3, 4]]', 422, 'NOT_HERMITIAN'),
  refused(
    '/eigh',
    asBytes(hermitian(20, 'float64', (i) => (i === 9 ? NaN : 1))),
    422,
    'NOT_FINITE',
  ),
  refused('/svd', '[[1, 1e999]]', 422, 'NOT_FINITE'),
  refused('/eigh', '[[1, 2], [2]]', 400, 'INVALID_ARGUMENT'),
  refused('/pca', '[[1, "2"], [3, null]]', 400, 'INVALID_ARGUMENT'),
  refused('/eigh', '[[1, 2', 400, 'INVALID_ARGUMENT'),
  refused('/eigh', '{"rows": 1e9}', 400, 'INVALID_ARGUMENT'),
  refused('/eigh', Buffer.alloc(31), 400, 'INVALID_ARGUMENT'),
  refused('/eigh?count=5', '[[1]]', 400, 'INVALID_OPTION'),
  refused('/eigh?threads=9', '[[1]]', 400, 'INVALID_OPTION'),
  refused('/svd?rows=1', Buffer.alloc(8 * 4001), 413, 'TOO_LARGE'),
  refused('/eig', '[[1]]', 404, 'NOT_FOUND'),
  refused('/eigh', '', 405, 'INVALID_ARGUMENT', 'GET'),
];

module.exports = { BAD, closedForm, GOOD, listOf, refused };
