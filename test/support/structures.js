/** Finite-element models whose eigenvalues have a closed form. */
const { isComplex } = require('./matrices');
const { sparse } = require('./operands');

/** Value k of a string of `elements` linear elements on [0, 1], with consistent mass. */
function stringValue(elements, k) {
  const angle = (k * Math.PI) / elements;
  return (12 * (elements * Math.sin(angle / 2)) ** 2) / (2 + Math.cos(angle));
}

/** The entries of K and M of that string in row `node`, each as [offset, stiffness, mass]. */
function stringRow(elements, node) {
  const link = (offset) => [offset, -elements, 1 / 6 / elements];
  const links = [node > 0 && link(-1), node < elements && link(1)].filter(Boolean);
  return [...links, [0, links.length * elements, links.length / 3 / elements]];
}

/**
 * The unit interval, square or cube with that many multilinear elements along each axis.
 * `penalty` is added to the diagonal of K at each node of the boundary, and `spectrum` is that of
 * the body held there exactly; without a penalty, of the free body. In a complex type the matrices
 * are complex by a unitary diagonal similarity.
 */
function body(sides, { penalty = 0, dtype = 'float64' } = {}) {
  const order = sides.reduce((product, elements) => product * (elements + 1), 1);
  const rows = Array.from({ length: order }, (_, row) => {
    let [entries, stride, isHeld] = [[[row, 0, 1]], 1, false];
    for (const elements of sides) {
      const node = Math.floor(row / stride) % (elements + 1);
      entries = entries.flatMap(([col, k, m]) =>
        stringRow(elements, node).map(([offset, axisK, axisM]) => [
          col + offset * stride,
          k * axisM + m * axisK,
          m * axisM,
        ]),
      );
      isHeld ||= node % elements === 0;
      stride *= elements + 1;
    }
    return entries.map(([col, k, m]) => [col, k + (isHeld && col === row ? penalty : 0), m]);
  });
  const matrixOf = (part) =>
    sparse(order, order, dtype, (row) =>
      rows[row].map((entry) => {
        const [col, value] = [entry[0], entry[part]];
        const turn = isComplex(dtype) ? (row % 2) - (col % 2) : 0;
        return turn === 0 ? [col, value] : [col, 0, turn * value];
      }),
    );
  const spectrum = sides.reduce(
    (sums, elements) => {
      const modes = Array.from({ length: elements + 1 }, (_, k) => stringValue(elements, k));
      return sums.flatMap((sum) => (penalty ? modes.slice(1, -1) : modes).map((x) => sum + x));
    },
    [0],
  );
  return { k: matrixOf(1), m: matrixOf(2), spectrum: spectrum.sort((x, y) => x - y) };
}

/** The sparse matrix with `change(value, row, col)` for each real and imaginary part. */
function mapEntries(matrix, change) {
  const { rows, indptr, indices, dtype } = matrix;
  const data = matrix.data.slice();
  const parts = isComplex(dtype) ? 2 : 1;
  for (let row = 0; row < rows; row++) {
    for (let at = parts * indptr[row]; at < parts * indptr[row + 1]; at++)
      data[at] = change(data[at], row, indices[Math.floor(at / parts)]);
  }
  return { ...matrix, data };
}

/** The dense form of a sparse matrix that has each entry once. */
function filledIn({ rows, cols, dtype, data, indices, indptr }) {
  const parts = isComplex(dtype) ? 2 : 1;
  const full = new data.constructor(parts * rows * cols);
  for (let row = 0; row < rows; row++) {
    for (let at = indptr[row]; at < indptr[row + 1]; at++)
      full.set(data.subarray(parts * at, parts * (at + 1)), parts * (row * cols + indices[at]));
  }
  return { data: full, rows, cols, dtype, order: 'row-major' };
}

/** The honeycomb lattice with hopping 1, as a wall of bricks with open edges or on a torus. */
function honeycomb(width, height, isPeriodic) {
  return sparse(width * height, width * height, 'float64', (site) => {
    const [x, y] = [site % width, Math.floor(site / width)];
    return [
      [x - 1, y],
      [x + 1, y],
      [x, (x + y) % 2 ? y + 1 : y - 1],
    ]
      .filter(([u, v]) => isPeriodic || (u >= 0 && u < width && v >= 0 && v < height))
      .map(([u, v]) => [((v + height) % height) * width + ((u + width) % width), 1]);
  });
}

module.exports = { body, filledIn, honeycomb, mapEntries };
