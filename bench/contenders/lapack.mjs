/** LAPACK's drivers: on eigenkit's own OpenBLAS, through SciPy, and in MKL. */
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { info } from 'eigenkit';
import { BUNDLED_LIBRARY } from '../../scripts/setup/openblas.mjs';
import { inProject } from '../../scripts/setup/project.mjs';
import { startPython } from '../python.mjs';
import { SAMPLE_SECONDS as budget } from '../timing.mjs';

/**
 * @typedef {import('./index.mjs').Peer} Peer
 * @typedef {import('../problem.mjs').Problem} Problem
 */

/** Up to this order, waking a second thread may cost LAPACK more than it saves. */
const SMALL_ORDER = 500;

/** @type {(problem: Problem) => string[]} */
function driversFor({ generalized, vectors }) {
  if (generalized) return ['gvd'];
  return vectors ? ['evd', 'evr'] : ['evd', 'evr', 'evd_2stage'];
}

/**
 * @param {import('../python.mjs').PythonServer} server
 * @param {{ team: string, library: string, threads: number }} entry
 * @returns {Peer['contenders']}
 */
function directCalls({ call }, { team, library, threads: most }) {
  return (problem) => {
    const counts = problem.order <= SMALL_ORDER && most > 1 ? [most, 1] : [most];
    return driversFor(problem).flatMap((driver) =>
      counts.map((threads) => ({
        team,
        name: `${library} ${driver}${threads < most ? ', 1 thread' : ''}`,
        sample: () => call('solve', problem, { driver, threads, budget }),
      })),
    );
  };
}

/** @returns {string} The path of the library that eigenkit runs on. */
export function ownOpenblas() {
  if (info().blas.source === 'bundled') return BUNDLED_LIBRARY;
  const cache = readFileSync(inProject('build', 'CMakeCache.txt'), 'utf8');
  return cache.match(/^EIGENKIT_SYSTEM_OPENBLAS:\w+=(.*)$/m)[1];
}

/** @type {(threads: number) => Promise<(problem: Problem) => Promise<number>>} */
export async function startGemmMeter(threads) {
  const { call } = await startPython(['lapack_peer.py', ownOpenblas()], threads);
  return (problem) => call('gemm', problem, { threads, budget });
}

/** @type {(threads: number) => Promise<Peer>} */
export async function startOpenblas(threads) {
  const server = await startPython(['lapack_peer.py', ownOpenblas()], threads);
  return {
    description: `${server.description}: eigenkit's own library, called directly`,
    contenders: directCalls(server, { team: 'baseline', library: 'OpenBLAS', threads }),
  };
}

/** @type {(threads: number) => Promise<Peer>} */
export async function startMkl(threads) {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    return { description: 'MKL is **absent**: it needs Linux on x86-64', contenders: () => [] };
  }
  const server = await startPython(['lapack_peer.py', 'mkl'], threads);
  const caveat = /Intel/.test(cpus()[0].model) ? '' : ", on a processor that is not Intel's";
  return {
    description: `${server.description}, called directly${caveat}`,
    contenders: directCalls(server, { team: 'MKL', library: 'MKL', threads }),
  };
}

/** @type {(threads: number) => Promise<Peer>} */
export async function startScipy(threads) {
  const { description, call } = await startPython(['scipy_peer.py'], threads);
  const contenders = (problem) =>
    driversFor(problem)
      .filter((driver) => driver !== 'evd_2stage') // SciPy does not wrap it.
      .map((driver) => ({
        team: 'baseline',
        name: `SciPy ${driver}`,
        sample: () => call('solve', problem, { driver, budget }),
      }));
  return { description, contenders };
}
