/** The settings that autotuning is measured against, and the heats that find the fastest. */
import { info } from 'eigenkit';
import { ELPA_SOLVER_1STAGE, ELPA_SOLVER_2STAGE, elpaKernels } from 'eigenkit/elpa';
import { uniform } from '../../test/support/matrices.js';
import { race } from '../race.mjs';
import { now } from '../timing.mjs';

/**
 * @typedef {import('../contenders/handle.mjs').Setting} Setting
 * @typedef {Record<string, number[]>} Grid Stands for every combination of these values.
 */

/** One sample of a heat is the median of as many solves as fill this long. */
const HEAT_SECONDS = 0.04;
/** A single sample is noisy, so this many of the fastest run again before the leaders are named. */
const SHORTLIST = 8;
const SHORTLIST_ROUNDS = 3;
const LEADERS = 3;

/** @type {(grid: Grid) => Setting[]} */
const combinations = (grid) =>
  Object.entries(grid).reduce(
    (settings, [key, values]) =>
      settings.flatMap((one) => values.map((x) => ({ ...one, [key]: x }))),
    [{}],
  );

/** @returns {Grid[]} All that FAST may choose from. */
export function fastGrids() {
  const omp_threads = Array.from({ length: info().threads }, (_, i) => i + 1);
  const real_kernel = elpaKernels().real.map(({ value }) => value);
  return [
    { solver: [ELPA_SOLVER_1STAGE], omp_threads },
    { solver: [ELPA_SOLVER_2STAGE], real_kernel, omp_threads },
  ];
}

/** @type {(order: number, threads: number) => Grid[]} The values that EXTENSIVE tries. */
export function extensiveGrids(order, threads) {
  const widest = elpaKernels().real.filter(
    ({ instructionSet }) => instructionSet === info().kernel,
  );
  const shared = {
    blocking_in_band_to_full: [2, 3, 4, 8],
    stripewidth_real: [32, 48, 96],
    omp_threads: [threads],
  };
  return [
    {
      solver: [ELPA_SOLVER_1STAGE],
      max_stored_rows: [24, 48, 72, 96],
      blocking_in_tridi: [1, 16, 32, 64],
      ...shared,
    },
    {
      solver: [ELPA_SOLVER_2STAGE],
      real_kernel: widest.map(({ value }) => value),
      intermediate_bandwidth: [0, 24, 72, 96].filter((width) => width <= order),
      qr: [0, 1],
      ...shared,
    },
  ];
}

/**
 * Times the settings in a shuffled order, so that those which fit in `budget` are a fair sample.
 * @param {import('../contenders/handle.mjs').Workbench} workbench
 * @param {Grid[]} grids
 * @param {number} [budget] In seconds.
 * @returns {Promise<{ leaders: Setting[], timed: number, size: number }>}
 */
export async function sweep(workbench, grids, budget = Infinity) {
  const next = uniform(1);
  const entrants = grids
    .flatMap(combinations)
    .map((setting) => ({
      setting,
      lot: next(),
      ...workbench.contender(workbench.open(setting), HEAT_SECONDS),
    }))
    .sort((x, y) => x.lot - y.lot);
  const fastest = (results, count) =>
    results.toSorted((x, y) => x.seconds - y.seconds).slice(0, count);

  const heat = [];
  const end = now() + budget;
  for (const entrant of entrants) {
    heat.push({ ...entrant, seconds: await entrant.sample() });
    if (now() >= end) break;
  }
  const results = await race(fastest(heat, SHORTLIST), {
    rounds: SHORTLIST_ROUNDS,
    check: async () => 0,
  });
  const leaders = fastest(results, LEADERS).map(({ setting }) => setting);
  return { leaders, timed: heat.length, size: entrants.length };
}
