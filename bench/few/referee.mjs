/** Poses problems with a few wanted pairs or triplets, and has `few_judge.py` check the answers. */
import { startPython } from '../python.mjs';
import { discard, writeArrays } from '../scratch.mjs';

/**
 * @typedef {object} Wanted
 * @property {number} count
 * @property {'smallest' | 'largest' | 'singular'} which Eigenvalues, or the largest singular values.
 * @property {string} [name] Of its files, where several problems are staged at once.
 * @property {number[][]} [axes] Those of a `gridMatrix`.
 *
 * @typedef {object} Found
 * @property {number} rows
 * @property {number} cols
 * @property {boolean} sparse
 * @property {number} tol
 * @property {number} norm ‖A‖₂.
 *
 * @typedef {Wanted & Found} FewProblem
 *
 * @typedef {object} Referee
 * @property {(a: import('eigenkit').Matrix | import('eigenkit').SparseMatrix, wanted: Wanted)
 *   => Promise<FewProblem>} stage Writes the matrix, column-major if dense, and finds its true values.
 * @property {(problem: FewProblem) => Promise<number>} judge Takes the answer away, and gives its
 *   worst residual over ‖A‖; Infinity if there is none, or its values or vectors are the wrong ones.
 */

/** The bound on every contender's residuals, relative to ‖A‖. */
export const TOL = 1e-10;
/** Solvers stop on estimates, of ‖A‖ or of the residual, so the true ratio may be a little over. */
const SLACK = 1.1;

/** @type {(threads: number) => Promise<Referee>} */
export async function startReferee(threads) {
  const { call } = await startPython(['few_judge.py'], threads);
  async function stage({ rows, cols, data, indices, indptr }, { name = 'a', ...wanted }) {
    writeArrays({
      [`${name}-data`]: data,
      [`${name}-indices`]: indices,
      [`${name}-indptr`]: indptr,
    });
    const problem = { ...wanted, name, rows, cols, sparse: indptr !== undefined, tol: TOL };
    return { ...problem, norm: await call('survey', problem) };
  }
  async function judge(problem) {
    const residual = await call('judge', problem);
    discard('values', 'vectors', 'left-vectors');
    return residual ?? Infinity;
  }
  return { stage, judge };
}

/** @type {(result: { error: number }) => boolean} */
export const isAccurate = ({ error }) => error <= SLACK * TOL;

/** @param {{ error: number }[]} results Those of eigenkit, whose inaccuracy fails the run. */
export function holdToTol(results) {
  if (!results.every(isAccurate)) process.exitCode = 1;
}
