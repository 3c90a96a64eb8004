/** eigenkit's iterative solvers as its users meet them: awaited, with their checks and copies. */
import { say } from '../../scripts/setup/commands.mjs';
import { writeArrays } from '../scratch.mjs';
import { timeBatch } from '../timing.mjs';

/**
 * @param {string} name
 * @param {() => Promise<any>} solve Gives eigenpairs or singular triplets.
 * @param {number} [budget] The seconds that one sample fills.
 * @returns {import('../race.mjs').Contender & { reports: any[] }} `reports` has the `info` or
 *   `performance` of each sample. A solve that does not converge takes for ever.
 */
export function ownContender(name, solve, budget) {
  const reports = [];
  async function sample() {
    try {
      const { seconds, result } = await timeBatch(solve, budget);
      const { values, vectors, u, s, v } = result;
      writeArrays({ values: values ?? s, vectors: (vectors ?? v).data, 'left-vectors': u?.data });
      reports.push(result.performance ?? result.info);
      return seconds;
    } catch (error) {
      if (error.code !== 'NOT_CONVERGED') throw error;
      say(`${name}: ${error.message}`);
      return Infinity;
    }
  }
  return { team: name, name, sample, reports };
}
