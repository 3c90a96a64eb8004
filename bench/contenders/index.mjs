import { startElpa } from './elpa.mjs';
import { startMkl, startOpenblas, startScipy } from './lapack.mjs';
import { startMlMatrix } from './ml-matrix.mjs';

/**
 * @typedef {import('../race.mjs').Contender} Contender
 * @typedef {import('../problem.mjs').Problem} Problem
 *
 * @typedef {object} Peer
 * @property {string} description
 * @property {(problem: Problem) => Contender[] | Promise<Contender[]>} contenders
 *   Its ways to solve a problem. It may stage others to choose them, so stage this one afterwards.
 */

/** @type {Record<string, (threads: number) => Promise<Peer>>} */
export const PEERS = {
  openblas: startOpenblas,
  scipy: startScipy,
  mkl: startMkl,
  elpa: startElpa,
  'ml-matrix': startMlMatrix,
};
