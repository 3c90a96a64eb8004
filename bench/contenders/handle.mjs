/** eigenkit through a handle of `eigenkit/elpa`, at given settings or at those that it tunes. */
import {
  ELPA_API_VERSION,
  ELPA_AUTOTUNE_DOMAIN_REAL,
  ELPA_SOLVER_1STAGE,
  elpaAllocate,
  elpaInit,
  elpaKernels,
} from 'eigenkit/elpa';
import { writeArrays } from '../scratch.mjs';
import { timeBatch } from '../timing.mjs';

/** @typedef {Partial<import('eigenkit/elpa').ElpaSettings>} Setting */

const SHARED_KEYS = ['blocking_in_band_to_full', 'stripewidth_real'];
const ONE_STAGE_KEYS = ['max_stored_rows', 'blocking_in_tridi', ...SHARED_KEYS];
const TWO_STAGE_KEYS = ['intermediate_bandwidth', 'qr', ...SHARED_KEYS];

elpaInit(ELPA_API_VERSION);

/** One float64 problem, whose arrays all of its handles share. */
export class Workbench {
  /**
   * @param {import('../problem.mjs').Problem} problem
   * @param {import('../problem.mjs').Matrices} matrices
   */
  constructor({ order, count }, { a }) {
    this.structure = { na: order, nev: count };
    this.arrays = [a.data, new Float64Array(order), new Float64Array(order * count)];
  }

  /** @type {(setting?: Setting) => import('eigenkit/elpa').ElpaHandle<'float64'>} */
  open(setting = {}) {
    const elpa = elpaAllocate();
    for (const [key, value] of Object.entries({ ...this.structure, ...setting }))
      elpa.set(key, value);
    elpa.setup();
    return elpa;
  }

  /**
   * Tunes as a program would, with one solve to a step.
   * @param {import('eigenkit/elpa').ElpaAutotuneLevel} level
   * @returns {Promise<{ elpa: import('eigenkit/elpa').ElpaHandle, solves: number }>}
   */
  async autotune(level) {
    const elpa = this.open();
    const state = elpa.autotuneSetup(level, ELPA_AUTOTUNE_DOMAIN_REAL);
    let solves = 0;
    for (; elpa.autotuneStep(state); solves++) await elpa.eigenvectors(...this.arrays);
    elpa.autotuneSetBest(state);
    state.deallocate();
    return { elpa, solves };
  }

  /**
   * @param {import('eigenkit/elpa').ElpaHandle} elpa
   * @param {number} [budget] The seconds that one sample fills.
   * @returns {import('../race.mjs').Contender} Named for the settings that bear on its time.
   */
  contender(elpa, budget) {
    const name = this.describe(elpa);
    const solve = () => elpa.eigenvectors(...this.arrays);
    return { team: name, name, sample: async () => (await timeBatch(solve, budget)).seconds };
  }

  /** Leaves the latest answer for the judge. */
  writeAnswer() {
    const [, ev, q] = this.arrays;
    writeArrays({ values: ev.subarray(0, this.structure.nev), vectors: q });
  }

  /** @type {(elpa: import('eigenkit/elpa').ElpaHandle) => string} */
  describe(elpa) {
    const isOneStage = elpa.get('solver') === ELPA_SOLVER_1STAGE;
    const kernel = elpaKernels().real.find(({ value }) => value === elpa.get('real_kernel'));
    const untuned = this.open();
    const changed = (isOneStage ? ONE_STAGE_KEYS : TWO_STAGE_KEYS).filter(
      (key) => elpa.get(key) !== untuned.get(key),
    );
    return [
      isOneStage ? 'one stage' : `two stages, ${kernel.name.replace('ELPA_2STAGE_REAL_', '')}`,
      ...['omp_threads', ...changed].map((key) => `${key} ${elpa.get(key)}`),
    ].join(', ');
  }
}
