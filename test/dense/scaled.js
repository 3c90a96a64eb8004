/** Badly scaled problems whose values are known. */
const fc = require('fast-check');
const { general, hermitian, isComplex, uniform } = require('../support/matrices');
const { listOf } = require('./exact');

/** Checks `property(next, size)` for seeded streams of uniform numbers, and sizes in a range. */
function forAll([min, max], numRuns, property) {
  const check = (seed, size) => void property(uniform(seed), size);
  fc.assert(fc.property(fc.nat(), fc.integer({ min, max }), check), { seed: 14, numRuns });
}

function shuffled(items, next) {
  const keyed = items.map((item) => [next(), item]);
  return keyed.sort(([x], [y]) => x - y).map(([, item]) => item);
}

/** `count` factors that span so many `decades` about one, in any order. */
const grades = (count, decades, next) =>
  shuffled(
    listOf(count, (k) => 10 ** (decades * (k / Math.max(count - 1, 1) - 0.5))),
    next,
  );

/** The real symmetric `entry(i, j)` with its rows in this order, and turned by phases if complex. */
function disguised(rows, dtype, entry) {
  return hermitian(rows.length, dtype, (i, j) => {
    const x = entry(rows[i], rows[j]);
    const angle = isComplex(dtype) ? i - j : 0;
    return [x * Math.cos(angle), x * Math.sin(angle)];
  });
}

const band = (middle, side) => (i, j) => (i === j ? middle : Math.abs(i - j) === 1 ? side : 0);
const secondDifference = band(2, -1);
const secondDifferenceValues = (n) =>
  listOf(n, (k) => 4 * Math.sin(((k + 1) * Math.PI) / (2 * n + 2)) ** 2);

/** The N + 1 nodes of N linear elements on [0, 1], and the values if both ends are held. */
function string(N) {
  const halvedAtEnds = (entry) => (i, j) => entry(i, j) / (i === j && i % N === 0 ? 2 : 1);
  return {
    stiffness: halvedAtEnds(band(2 * N, -N)),
    mass: halvedAtEnds(band(4 / (6 * N), 1 / (6 * N))),
    values: secondDifferenceValues(N - 1).map((x) => (6 * N * N * x) / (6 - x)),
  };
}

/** D H D for a random H whose condition number is below 10. */
function gradedDefinite(d, dtype, next) {
  const size = 0.4 / Math.sqrt(d.length);
  return hermitian(d.length, dtype, (i, j) =>
    (i === j ? [1, 0] : [size * next(), size * next()]).map((x) => x * d[i] * d[j]),
  );
}

/** A well-conditioned matrix with entry (i, j) multiplied by `factor(i, j)`. */
function scaledGeneral(rows, cols, dtype, next, factor) {
  const size = 0.3 / Math.sqrt(Math.max(rows, cols));
  return general(rows, cols, dtype, (i, j) =>
    [size * next() + Number(i === j), size * next()].map((x) => x * factor(i, j)),
  );
}

module.exports = {
  disguised,
  forAll,
  gradedDefinite,
  grades,
  scaledGeneral,
  secondDifference,
  secondDifferenceValues,
  shuffled,
  string,
};
