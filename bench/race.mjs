/** Times contenders in turn, round after round, so that a drifting machine treats all alike. */
import { median } from './timing.mjs';

/**
 * @typedef {object} Contender
 * @property {string} team Those that compete for one cell of the report.
 * @property {string} name
 * @property {() => Promise<number>} sample Gives seconds, and leaves its answer for the judge.
 *
 * @typedef {Contender & { samples: number[], seconds: number, error: number }} Result
 */

/** After the first round, a contender this much slower than a team-mate cannot win, and retires. */
export const CLEARLY_SLOWER = 1.5;

/** @type {(results: Result[], team: string) => Result | undefined} */
export const fastestOf = (results, team) =>
  results.filter((result) => result.team === team).sort((x, y) => x.seconds - y.seconds)[0];

/**
 * @param {Contender[]} contenders
 * @param {object} rules
 * @param {number} rules.rounds
 * @param {(contender: Contender) => Promise<number>} rules.check
 * @param {() => Promise<void>} [rules.afterRound]
 * @returns {Promise<Result[]>}
 */
export async function race(contenders, { rounds, check, afterRound }) {
  const results = contenders.map((one) => ({ ...one, samples: [], seconds: NaN, error: 0 }));
  let field = results;
  for (let round = 0; round < rounds; round++) {
    for (const result of field) {
      result.samples.push(await result.sample());
      result.seconds = median(result.samples);
      result.error = Math.max(result.error, await check(result));
    }
    await afterRound?.();
    if (round > 0) continue;
    field = results.filter((x) => x.seconds <= CLEARLY_SLOWER * fastestOf(results, x.team).seconds);
  }
  return results;
}
