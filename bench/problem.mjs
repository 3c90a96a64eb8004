/** What is solved: seeded Gaussian Hermitian matrices, and the part of the spectrum wanted. */
import { hermitian, isComplex, uniform } from '../test/support/matrices.js';

/**
 * @typedef {object} Work A line of a report, as it is specified.
 * @property {import('eigenkit').DType} dtype
 * @property {number} order
 * @property {keyof JOBS} job
 * @property {boolean} [generalized]
 * @property {number} [stack] How many such matrices one call solves.
 *
 * @typedef {object} Problem The lowest `count` eigenvalues, or pairs.
 * @property {import('eigenkit').DType} dtype
 * @property {number} order
 * @property {number} count
 * @property {boolean} vectors
 * @property {boolean} generalized
 *
 * @typedef {{ a: import('eigenkit').Matrix, b?: import('eigenkit').Matrix }} Matrices
 */

export const JOBS = {
  values: { title: 'values only', share: 1, vectors: false },
  tenth: { title: 'lowest 10%', share: 0.1, vectors: true },
  all: { title: 'all vectors', share: 1, vectors: true },
};

/** @type {(work: Work) => string} */
export const titleOf = ({ dtype, order, job, generalized, stack }) =>
  `${dtype}${generalized ? ' generalized' : ''}, n = ${order}, ${JOBS[job].title}` +
  (stack ? `, ${stack} matrices` : '');

/** @type {(work: Work) => Problem} */
export function problemOf({ dtype, order, job, generalized = false }) {
  const { share, vectors } = JOBS[job];
  return { dtype, order, count: Math.ceil(order * share), vectors, generalized };
}

/**
 * Standard normal numbers, by the Box-Muller transform.
 * @param {() => number} next Uniform in (−1, 1).
 * @returns {() => number}
 */
export const gaussian = (next) => () =>
  Math.sqrt(-2 * Math.log((next() + 1) / 2)) * Math.cos(Math.PI * next());

/**
 * Standard normal entries, with `shift` added to the diagonal.
 * @param {Pick<Problem, 'order' | 'dtype'>} problem
 * @param {() => number} next Uniform in (−1, 1).
 * @returns {import('eigenkit').Matrix}
 */
export function gaussianHermitian({ order, dtype }, next, shift = 0) {
  const normal = gaussian(next);
  const offDiagonal = isComplex(dtype) ? () => [normal(), normal()] : normal;
  const matrix = hermitian(order, dtype, (i, j) => (i === j ? normal() + shift : offDiagonal()));
  // The peers read columns. Read that way it is the conjugate, which has the same distribution.
  return { ...matrix, order: 'column-major' };
}

/** @type {(problem: Problem) => Matrices} */
export function matricesOf(problem) {
  const a = gaussianHermitian(problem, uniform(1));
  if (!problem.generalized) return { a };
  // The random part's norm is near 2 √n, or 2 √(2n) if complex, so this is positive definite.
  return { a, b: gaussianHermitian(problem, uniform(2), 4 * Math.sqrt(problem.order)) };
}

/** @type {(problem: Problem, count: number) => Float32Array | Float64Array} */
export function stackOf(problem, count) {
  const next = uniform(1);
  const matrices = Array.from({ length: count }, () => gaussianHermitian(problem, next).data);
  const stack = new matrices[0].constructor(count * matrices[0].length);
  matrices.forEach((data, i) => stack.set(data, i * data.length));
  return stack;
}

/** @type {(problem: Problem, matrices: Matrices) => import('eigenkit').EighOptions} */
export const eighOptions = ({ order, count, vectors }, { b }) => ({
  vectors,
  ...(count < order && { count }),
  ...(b && { b }),
});
