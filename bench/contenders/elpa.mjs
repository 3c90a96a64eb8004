/** Debian's ELPA, with one MPI rank for each thread that the others get. */
import { dirname } from 'node:path';
import { info } from 'eigenkit';
import {
  compileWithElpa,
  ELPA_ENVIRONMENT,
  ELPA_PACKAGES,
  elpaVersion,
} from '../../scripts/setup/elpa.mjs';
import { BUNDLED_LIBRARY } from '../../scripts/setup/openblas.mjs';
import { inProject } from '../../scripts/setup/project.mjs';
import { isComplex, isSingle } from '../../test/support/matrices.js';
import { discard, stage } from '../scratch.mjs';
import { startServer } from '../server.mjs';
import { median, SAMPLE_SECONDS } from '../timing.mjs';

/**
 * @typedef {import('../problem.mjs').Problem} Problem
 * @typedef {{ stages: 1 | 2, kernel: number, block: number, gridRows: number }} Settings
 */

/** Settings are tried on a problem of at most this order, since each try costs a solve. */
const TUNING_ORDER = 1000;
const BLOCK_SIZES = [16, 32, 64];

/** @type {(isBridged: boolean) => string} */
function compilePeer(isBridged) {
  const names = isBridged ? ['elpa_peer.c', 'blas_bridge.c'] : ['elpa_peer.c'];
  const files = names.map((name) => inProject('bench', 'native', name));
  const bridge = ['-rdynamic', BUNDLED_LIBRARY, `-Wl,-rpath,${dirname(BUNDLED_LIBRARY)}`];
  return compileWithElpa('peer', files, isBridged ? bridge : []);
}

/**
 * Improves one setting at a time.
 * @param {Record<keyof Settings, number[]>} choices
 * @param {(settings: Settings) => Promise<number>} time
 * @returns {Promise<Settings>}
 */
async function tune(choices, time) {
  let best = Object.fromEntries(Object.entries(choices).map(([key, [first]]) => [key, first]));
  let least = await time(best);
  for (const [key, [, ...others]] of Object.entries(choices)) {
    for (const value of others) {
      const settings = { ...best, [key]: value };
      const seconds = await time(settings);
      if (seconds < least) [best, least] = [settings, seconds];
    }
  }
  return best;
}

/** @type {(ranks: number) => Promise<import('./index.mjs').Peer>} */
export async function startElpa(ranks) {
  const version = elpaVersion();
  if (!version) {
    const advice = `install ${ELPA_PACKAGES} on Debian`;
    return { description: `ELPA is **absent**: ${advice}`, contenders: () => [] };
  }
  const isBridged = info().blas.source === 'bundled';
  const launcher = ['mpirun', '-np', String(ranks), '--use-hwthread-cpus'];
  if (process.getuid() === 0) launcher.push('--allow-run-as-root');
  const command = [...launcher, compilePeer(isBridged)];
  const { greeting, ask } = await startServer('ELPA', command, ELPA_ENVIRONMENT);
  const kernels = greeting.kernels.filter(([, , isBuilt]) => isBuilt);

  /** @type {(problem: Problem, settings: Settings) => Promise<number>} */
  async function time(problem, { stages, kernel, block, gridRows }) {
    const { dtype, order, count, vectors, generalized } = problem;
    const shape = [isComplex(dtype), order, count, vectors, generalized].map(Number);
    return median(await ask([...shape, stages, kernel, block, gridRows, SAMPLE_SECONDS].join(' ')));
  }

  /** @type {(problem: Problem, stages: 1 | 2) => Promise<import('../race.mjs').Contender>} */
  async function tunedContender(problem, stages) {
    const order = Math.min(problem.order, TUNING_ORDER);
    const trial = { ...problem, order, count: Math.ceil((problem.count * order) / problem.order) };
    const field = isComplex(problem.dtype) ? 'COMPLEX' : 'REAL';
    const numbers = kernels.filter(([name]) => name.includes(field)).map(([, number]) => number);
    const choices = {
      stages: [stages],
      gridRows: [...new Set([1, ranks])],
      block: BLOCK_SIZES.filter((block, i) => i === 0 || block * (ranks - 1) < order),
      kernel: stages === 2 && problem.vectors ? numbers : numbers.slice(0, 1),
    };
    stage(trial);
    const settings = await tune(choices, (candidate) => time(trial, candidate));
    discard('values', 'vectors');
    const { gridRows, block } = settings;
    const team = `ELPA ${stages}-stage`;
    const name = `${team}, ${gridRows} × ${ranks / gridRows} grid, blocks of ${block}`;
    return { team, name, sample: () => time(problem, settings) };
  }

  const blas = isBridged ? "eigenkit's" : "the system's";
  const facts = [
    `ELPA ${version} on ${ranks} MPI ranks and ${blas} OpenBLAS, ` +
      `with the grid, block size and kernel that are best at n ≤ ${TUNING_ORDER}`,
    "Debian's build has no single precision",
  ];
  if (kernels.every(([name]) => name.includes('GENERIC'))) {
    facts.push('**It has only generic kernels**, so two-stage vectors are slower than ELPA can be');
  }
  return {
    description: facts.join('. '),
    contenders: async (problem) =>
      isSingle(problem.dtype)
        ? []
        : [await tunedContender(problem, 1), await tunedContender(problem, 2)],
  };
}
