/** Judges each value by its own size: against a closed form, or by counting in exact arithmetic. */
const { isComplex } = require('../support/matrices');

const listOf = (length, entry) => Array.from({ length }, (_, k) => entry(k));
const ascending = (values) => Array.from(values).sort((x, y) => x - y);

function expectRelative(values, reference, tolerance) {
  expect(values).toHaveLength(reference.length);
  const errors = reference.map((x, j) => (values[j] === x ? 0 : Math.abs(values[j] / x - 1)));
  expect(Math.max(...errors)).toBeLessThan(tolerance);
}

/** The numbers as integers, all multiplied by one power of two. */
function toIntegers(numbers) {
  const lastBit = (x) => Math.floor(Math.log2(Math.abs(x))) - 54;
  const least = Math.min(...numbers.filter((x) => x !== 0).map(lastBit));
  return numbers.map((x) =>
    x === 0 ? 0n : BigInt(x / 2 ** lastBit(x)) << BigInt(lastBit(x) - least),
  );
}

/** The rows of a row-major matrix in integers; a complex one as [re, −im; im, re]. */
function realRows(integers, { rows, cols, dtype }) {
  if (!isComplex(dtype)) return listOf(rows, (i) => integers.slice(i * cols, (i + 1) * cols));
  const part = (i, k) => listOf(cols, (j) => integers[2 * (i * cols + j) + k]);
  return [
    ...listOf(rows, (i) => [...part(i, 0), ...part(i, 1).map((x) => -x)]),
    ...listOf(rows, (i) => [...part(i, 1), ...part(i, 0)]),
  ];
}

/** The changes of sign among the leading minors, by Bareiss's elimination. */
function countNegative(m) {
  let count = 0;
  for (let k = 0, last = 1n; k < m.length; last = m[k][k], k++) {
    if (m[k][k] < 0n !== last < 0n) count++;
    for (let i = k + 1; i < m.length; i++) {
      for (let j = i; j < m.length; j++) m[i][j] = (m[i][j] * m[k][k] - m[k][i] * m[k][j]) / last;
    }
  }
  return count;
}

/** `countBelow(x)` counts each value twice if the type is complex. */
function expectBracketed(values, dtype, tolerance, countBelow) {
  const count = (x) => countBelow(x) / (isComplex(dtype) ? 2 : 1);
  const missed = Array.from(values).filter((x, j) => {
    const margin = tolerance * Math.abs(x);
    return !(count(x - margin) <= j && j < count(x + margin));
  });
  expect(missed).toEqual([]);
}

/** `values` are all those of `a`, or of the pencil with `b`. */
function expectExactEigenvalues(values, a, tolerance, b) {
  expect(values).toHaveLength(a.rows);
  expectBracketed(values, a.dtype, tolerance, (x) => {
    const [one, shift, ...entries] = toIntegers([1, x, ...a.data, ...(b?.data ?? [])]);
    const masses = b && realRows(entries.slice(a.data.length), b);
    const mass = (i, j) => masses?.[i][j] ?? (i === j ? one : 0n);
    return countNegative(
      realRows(entries, a).map((row, i) => row.map((y, j) => y * one - shift * mass(i, j))),
    );
  });
}

function expectExactSingularValues(s, a, tolerance) {
  expect(s).toHaveLength(Math.min(a.rows, a.cols));
  expectBracketed(s.toReversed(), a.dtype, tolerance, (x) => {
    const [shift, ...entries] = toIntegers([x, ...a.data]);
    const rows = realRows(entries, a);
    const lines = a.rows <= a.cols ? rows : rows[0].map((_, j) => rows.map((row) => row[j]));
    const dot = (p, q) => p.reduce((sum, y, k) => sum + y * q[k], 0n);
    return countNegative(
      lines.map((p) => lines.map((q) => dot(p, q) - (p === q ? shift * shift : 0n))),
    );
  });
}

module.exports = {
  ascending,
  expectExactEigenvalues,
  expectExactSingularValues,
  expectRelative,
  listOf,
};
