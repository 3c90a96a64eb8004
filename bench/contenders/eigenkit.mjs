/** eigenkit as its users meet it: `await eigh`, with its checks and copies. */
import { eigh } from 'eigenkit';
import { eighOptions } from '../problem.mjs';
import { writeArrays } from '../scratch.mjs';
import { timeBatch } from '../timing.mjs';

/**
 * @param {string} name
 * @param {import('../problem.mjs').Problem} problem
 * @param {import('../problem.mjs').Matrices} matrices
 * @param {import('eigenkit').EighOptions} settings
 * @returns {import('../race.mjs').Contender & { infos: import('eigenkit').SolveInfo[] }}
 */
export function eigenkitContender(name, problem, matrices, settings) {
  const options = { ...eighOptions(problem, matrices), ...settings };
  const infos = [];
  async function solve() {
    const result = await eigh(matrices.a, options);
    infos.push(result.info);
    return result;
  }
  async function sample() {
    const { seconds, result } = await timeBatch(solve);
    writeArrays({ values: result.values, vectors: result.vectors?.data });
    return seconds;
  }
  return { team: name, name, sample, infos };
}
