/** The seeded float64 matrices of which a few eigenpairs or singular triplets are wanted. */
import { scaled, uniform } from '../../test/support/matrices.js';
import { sparse } from '../../test/support/operands.js';
import { gaussian, gaussianHermitian } from '../problem.mjs';

/**
 * @typedef {import('eigenkit').Matrix} Matrix
 * @typedef {import('eigenkit').SparseMatrix} SparseMatrix
 */

/** @type {(rows: number, cols: number, entriesOf: (row: number) => number[][]) => SparseMatrix} */
const fromRows = (rows, cols, entriesOf) =>
  sparse(rows, cols, 'float64', (row) => entriesOf(row).sort(([x], [y]) => x - y));

/**
 * The Laplacian of a grid plus a potential that is a sum over its axes. Every eigenvalue is then a
 * sum of eigenvalues of tridiagonal matrices, one for each axis, which is how the judge knows them.
 * @param {number[][]} axes The diagonals of those matrices: 2 plus the potential. Beside them is −1.
 * @returns {SparseMatrix}
 */
export function gridMatrix(axes) {
  const order = axes.reduce((product, { length }) => product * length, 1);
  return fromRows(order, order, (point) => {
    const neighbours = [];
    let [stride, diagonal] = [1, 0];
    for (const axis of axes) {
      const position = Math.floor(point / stride) % axis.length;
      diagonal += axis[position];
      if (position > 0) neighbours.push([point - stride, -1]);
      if (position < axis.length - 1) neighbours.push([point + stride, -1]);
      stride *= axis.length;
    }
    return [...neighbours, [point, diagonal]];
  });
}

/** @type {(rows: number, cols: number, entriesPerRow: number) => SparseMatrix} */
export function gaussianSparse(rows, cols, entriesPerRow) {
  const next = uniform(1);
  const normal = gaussian(next);
  return fromRows(rows, cols, () => {
    const entries = new Map();
    while (entries.size < entriesPerRow)
      entries.set(Math.floor((cols * (next() + 1)) / 2), normal());
    return [...entries];
  });
}

/** @type {(rows: number, cols: number) => Matrix} */
export function gaussianDense(rows, cols) {
  const data = Float64Array.from({ length: rows * cols }, gaussian(uniform(1)));
  return { data, rows, cols, dtype: 'float64', order: 'column-major' };
}

/**
 * A Gaussian symmetric matrix, scaled to a given 2-norm.
 * @param {import('./referee.mjs').Referee} referee
 * @param {{ order: number, norm?: number, seed?: number }} shape
 * @returns {Promise<Matrix>}
 */
export async function gaussianSymmetric(referee, { order, norm = 1, seed = 1 }) {
  const a = gaussianHermitian({ order, dtype: 'float64' }, uniform(seed));
  const problem = await referee.stage(a, { name: 'unscaled', count: 1, which: 'largest' });
  return scaled(a, norm / problem.norm);
}
