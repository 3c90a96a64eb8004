const { Chase, LogLevel } = require('eigenkit/chase');
const { epsilon, general, isComplex, randomGeneral } = require('../support/matrices');
const { randomPositiveDefinite } = require('../support/matrices');
const { complexColumn } = require('../support/operands');
const { orthogonalityRatio, RATIO_LIMIT, times } = require('../support/ratios');

const quietChase = (h, options) => new Chase(h, { logLevel: LogLevel.Error, ...options });
const solve = (h, options) => quietChase(h, options).solveSync();
const range = (length, entry = (i) => i) => Array.from({ length }, (_, i) => entry(i));

function residualOf(h, { values, vectors }, j) {
  const x = complexColumn(vectors, j);
  return Math.hypot(...times(h, x).map((entry, i) => entry - values[j] * x[i]));
}

/** `result` has `nev` unit eigenvectors for the start of the ascending `spectrum`, to within `tol`. */
function expectPairs(h, result, spectrum, nev, tol, condition = 1) {
  const rounding = 20 * epsilon(h.dtype) * Math.max(...spectrum.map(Math.abs));
  const bound = tol * Math.sqrt(nev) * condition + rounding;
  expect(result.converged).toBe(true);
  expect([result.values.length, result.vectors.cols]).toEqual([nev, nev]);
  result.values.forEach((value, j) => {
    expect(result.residuals[j]).toBeLessThanOrEqual(tol);
    expect(residualOf(h, result, j)).toBeLessThanOrEqual(tol + rounding);
    expect(Math.abs(value - spectrum[j])).toBeLessThanOrEqual(bound);
    expect(Math.hypot(...complexColumn(result.vectors, j))).toBeCloseTo(1, 5);
  });
}

/** The same for a Hermitian matrix, whose vectors are also orthogonal. */
function expectLowest(h, result, spectrum, nev, tol = 1e-10) {
  expectPairs(h, result, spectrum, nev, tol);
  expect(orthogonalityRatio(result.vectors)).toBeLessThan(RATIO_LIMIT);
}

function entryOf({ data, cols, dtype }, i, j) {
  const at = i * cols + j;
  return isComplex(dtype) ? [data[2 * at], data[2 * at + 1]] : [data[at], 0];
}

/** [[A, B], [−conj B, −conj A]], from the entries [re, im] of A and B. */
function betheSalpeter(half, dtype, a, b) {
  return general(2 * half, 2 * half, dtype, (i, j) => {
    const [re, im] = (i < half === j < half ? a : b)(i % half, j % half);
    return i < half ? [re, im] : [-re, im];
  });
}

/** Of norm about one, with S H positive definite. */
function randomBetheSalpeter(half, dtype = 'complex128') {
  const [a, b] = [randomPositiveDefinite(half, dtype), randomGeneral(half, half, dtype)];
  const shrunk = (entry) => entry.map((part) => part / (6 * Math.sqrt(half)));
  return betheSalpeter(
    half,
    dtype,
    (i, j) => shrunk(entryOf(a, i, j)),
    (i, j) => shrunk(entryOf(b, Math.min(i, j), Math.max(i, j))),
  );
}

/** Runs `use` with these environment variables set. */
function withEnvironment(variables, use) {
  Object.assign(process.env, variables);
  try {
    return use();
  } finally {
    for (const name of Object.keys(variables)) delete process.env[name];
  }
}

module.exports = {
  betheSalpeter,
  entryOf,
  expectLowest,
  expectPairs,
  quietChase,
  randomBetheSalpeter,
  range,
  residualOf,
  solve,
  withEnvironment,
};
