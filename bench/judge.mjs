/** Checks every answer in the same way, whoever gave it. */
import { RATIO_LIMIT } from '../test/support/ratios.js';
import { startPython } from './python.mjs';
import { discard } from './scratch.mjs';

/**
 * Takes the answer out of the scratch directory, and gives the worst of its residual, its loss of
 * orthogonality and its distance from the first answer, in units of n ε.
 * @typedef {(problem: import('./problem.mjs').Problem) => Promise<number>} Judge
 */

/** @type {(threads: number, handler?: 'judge' | 'judge_stack') => Promise<Judge>} */
export async function startJudge(threads, handler = 'judge') {
  const { call } = await startPython(['judge.py'], threads);
  return async (problem) => {
    const error = await call(handler, problem);
    discard('values', 'vectors');
    return error ?? Infinity;
  };
}

/** @type {(text: string, error: number) => string} */
export const flagIfWrong = (text, error) =>
  error < RATIO_LIMIT ? text : `${text} **(inaccurate)**`;

/** @param {number} error That of an answer by eigenkit, whose inaccuracy fails the run. */
export function holdToLimit(error) {
  if (error >= RATIO_LIMIT) process.exitCode = 1;
}
