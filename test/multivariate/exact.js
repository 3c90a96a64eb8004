/** Principal variances in multiple precision: the exact scatter of the entries, and Jacobi's method. */
const { toArrays } = require('eigenkit');

/** Numbers are BigInts in units of 2⁻⁶⁴⁰, which holds the squares of entries down to 10⁻⁶⁰. */
const BITS = 640n;
const ONE = 1n << BITS;

const fixed = (x) => BigInt(Math.round(x * 2 ** 320)) << (BITS - 320n);
const rounded = (x) => Number(x >> 160n) / 2 ** (Number(BITS) - 160);
const times = (x, y) => (x * y) >> BITS;
const over = (x, y) => (x << BITS) / y;
const abs = (x) => (x < 0n ? -x : x);
const total = (list) => list.reduce((sum, x) => sum + x);

function wholeRoot(square) {
  let root = 1n << BigInt(2 * square.toString(16).length);
  for (let next; (next = (root + square / root) >> 1n) < root;) root = next;
  return root;
}

const sqrt = (x) => wholeRoot(x << BITS);

/** Of the symmetric `s`, which is overwritten. */
function eigenvalues(s) {
  for (let hasRotated = true; hasRotated;) {
    hasRotated = false;
    for (let p = 0; p < s.length; p++) {
      for (let q = 0; q < p; q++) {
        if (abs(s[p][q]) < 1n << 320n || (s[p][q] ** 2n) << 128n < s[p][p] * s[q][q]) continue;
        hasRotated = true;
        const [gap, twice] = [s[q][q] - s[p][p], 2n * s[p][q]];
        const radius = wholeRoot(gap * gap + twice * twice);
        const tangent = over(twice, gap + (gap < 0n ? -radius : radius));
        const cosine = over(ONE, sqrt(ONE + times(tangent, tangent)));
        const rotated = (x, y) =>
          [x - times(tangent, y), y + times(tangent, x)].map((z) => times(cosine, z));
        for (const row of s) [row[p], row[q]] = rotated(row[p], row[q]);
        for (let k = 0; k < s.length; k++) [s[p][k], s[q][k]] = rotated(s[p][k], s[q][k]);
      }
    }
  }
  return s.map((row, at) => row[at]);
}

/** All the variances of `pca(x, { center, scale })`, descending, each rounded once. */
function exactVariances(x, { center = true, scale = false } = {}) {
  const rows = toArrays(x);
  const divisor = BigInt(rows.length - 1);
  const covariance = (a, b) => total(a.map((entry, i) => times(entry, b[i]))) / divisor;
  const columns = rows[0].map((_, j) => {
    const given = rows.map((row) => fixed(row[j]));
    const mean = center ? total(given) / (divisor + 1n) : 0n;
    const column = given.map((entry) => entry - mean);
    const unit = scale ? sqrt(covariance(column, column)) : ONE;
    return column.map((entry) => over(entry, unit));
  });
  const values = eigenvalues(columns.map((a) => columns.map((b) => covariance(a, b))));
  return values.map(rounded).sort((a, b) => b - a);
}

module.exports = { exactVariances };
