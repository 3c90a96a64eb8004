/** ml-matrix, in plain JavaScript: real, on one thread, and too slow for the large rows. */
import { readFileSync } from 'node:fs';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { inProject } from '../../scripts/setup/project.mjs';
import { matricesOf } from '../problem.mjs';
import { writeArrays } from '../scratch.mjs';
import { timeBatch } from '../timing.mjs';

const LARGEST_ORDER = 500;

/** @type {import('./index.mjs').Peer['contenders']} */
function contenders(problem) {
  const { dtype, order, count, vectors, generalized } = problem;
  const isFullSolve = vectors && count === order && !generalized;
  if (dtype !== 'float64' || !isFullSolve || order > LARGEST_ORDER) return [];
  const matrix = Matrix.from1DArray(order, order, matricesOf(problem).a.data);
  async function sample() {
    const solve = () => new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
    const { seconds, result } = await timeBatch(solve);
    writeArrays({
      values: Float64Array.from(result.realEigenvalues),
      vectors: Float64Array.from(result.eigenvectorMatrix.transpose().to1DArray()),
    });
    return seconds;
  }
  return [{ team: 'ml-matrix', name: 'ml-matrix', sample }];
}

/** @returns {Promise<import('./index.mjs').Peer>} */
export async function startMlMatrix() {
  const manifest = inProject('node_modules', 'ml-matrix', 'package.json');
  const { version } = JSON.parse(readFileSync(manifest, 'utf8'));
  return { description: `ml-matrix ${version}, which has one thread`, contenders };
}
