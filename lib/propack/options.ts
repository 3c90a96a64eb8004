/** PROPACK's options, checked and put in the terms of `svds`. */
import type { PropackOptions } from '../../binding';
import { invalidOption } from '../dense/spectrum';
import { ITERATIVE_RULES } from '../iterative/settings';
import { aBoolean, aNumber, checkedLater, integerFrom, oneOf, rule, type Rules } from '../options';
import type { LansvdIrlOptions, LansvdOptions } from './types';

const DEFAULT_MAXITER = 1000;
const DEFAULT_MIN_RELGAP = 0.002;

const { kernel, threads, signal, onProgress, seed, device, maxIterations } = ITERATIVE_RULES;
const aFraction = aNumber('a number from 0 to below 1', (value) => value >= 0 && value < 1);

export const PLAIN_RULES: Rules<LansvdOptions> = {
  which: rule(
    "'L', since only lansvdIrl and lansvdIrlAprod find the smallest values",
    (value) => value === 'L',
  ),
  kmax: integerFrom(1),
  v0: checkedLater,
  tol: aFraction,
  computeU: aBoolean,
  computeV: aBoolean,
  fullOutput: aBoolean,
  delta: aFraction,
  eta: aFraction,
  anorm: aNumber('a finite number from 0 up', (value) => value >= 0),
  cgs: aBoolean,
  elr: aBoolean,
  blocksize: integerFrom(1),
  ...{ kernel, threads, signal, onProgress, seed, device },
};

export const RESTARTED_RULES: Rules<LansvdIrlOptions> = {
  ...PLAIN_RULES,
  which: oneOf('L', 'S'),
  shifts: integerFrom(1),
  maxiter: maxIterations,
  minRelgap: aFraction,
};

let hasWarned = false;

export function warnOfBlocksize({ blocksize = 1 }: LansvdIrlOptions): void {
  if (blocksize === 1 || hasWarned) return;
  hasWarned = true;
  process.emitWarning(
    `blocksize: ${blocksize} has no effect; it sizes a workspace in PROPACK, and eigenkit sizes its own`,
    'EigenkitWarning',
  );
}

interface Basis {
  basisSize: number;
  maxIterations?: number;
  propack: PropackOptions;
}

/** The basis for `k` of the `most` singular values that there are, and what to do when it is full. */
export function planBasis(
  options: LansvdIrlOptions,
  k: number,
  most: number,
  isRestarted: boolean,
): Basis {
  const { kmax = Math.max(5 * k, 20), shifts, delta, eta, anorm, cgs, elr } = options;
  const { maxiter = DEFAULT_MAXITER, minRelgap = DEFAULT_MIN_RELGAP } = options;
  const basisSize = Math.min(kmax, most);
  const restarts = isRestarted || options.kmax === undefined;
  if (kmax < k) throw invalidOption(`kmax must be at least k, which is ${k}; got ${kmax}`);
  if (restarts && kmax === k && k < most) {
    throw invalidOption(
      `kmax must be above k, which is ${k}, to leave room for a restart; got ${kmax}`,
    );
  }
  if (shifts !== undefined && k > kmax - shifts) {
    throw invalidOption(
      `shifts must be at most kmax − k, which is ${kmax} − ${k}; got ${shifts}. Raise kmax, or leave shifts out`,
    );
  }
  // A basis that was capped spans the whole space, and is never restarted.
  const used = basisSize < kmax ? undefined : shifts;
  const propack = { restarts, shifts: used, minRelgap, delta, eta, anorm, cgs, elr };
  return { basisSize, maxIterations: isRestarted ? maxiter : undefined, propack };
}
