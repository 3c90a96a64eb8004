/** The options of a fit, checked against each other, against the samples and against the scan. */
import type { HlsvdRequest } from '../../binding';
import { invalidOption, select, SOLVER_RULES } from '../dense/spectrum';
import { gotLength, invalid } from '../input';
import { aBoolean, integerFrom, type Rules } from '../options';
import type { Steps } from '../steps';
import type { ComplexDType } from '../types';
import { aDwellTime, checkArgument } from './lines';
import { readSamples, type Samples } from './samples';
import { aBand, SHIFT_RULES } from './shift';
import type { HlsvdBatchOptions, HlsvdOptions, RemoveWaterOptions, ShiftOptions } from './types';

const DEFAULT_SOUGHT = 20;

const { kernel, threads, signal, onProgress, seed, device } = SOLVER_RULES;

export const FIT_RULES: Rules<HlsvdOptions> = {
  points: integerFrom(2),
  m: integerFrom(0),
  sparse: aBoolean,
  ...{ kernel, threads, signal, onProgress, seed, device },
};

export const BATCH_RULES: Rules<HlsvdBatchOptions> = {
  nsvSought: integerFrom(1),
  dwellTimeMs: aDwellTime,
  ...FIT_RULES,
};

export const WATER_RULES: Rules<RemoveWaterOptions> = {
  band: aBand,
  ...SHIFT_RULES,
  ...BATCH_RULES,
};

type Facts = ShiftOptions & Pick<HlsvdBatchOptions, 'dwellTimeMs'>;

/** The option `name` if it is given, or else that field of the scan, held to the same rule. */
function factOf<Name extends keyof Facts>(
  name: Name,
  { source, scan }: Samples,
  options: Facts,
): Facts[Name] {
  const own: Facts = scan ?? {};
  if (options[name] !== undefined || own[name] === undefined) return options[name];
  checkArgument(`${source.name}.${name}`, own[name], WATER_RULES[name]);
  return own[name];
}

export function dwellTimeOf(samples: Samples, options: Facts): number {
  const dwellTimeMs = factOf('dwellTimeMs', samples, options);
  if (dwellTimeMs !== undefined) return dwellTimeMs;
  throw invalid(
    `${samples.source.name} has no dwell time; give dwellTimeMs, the milliseconds between samples`,
  );
}

export function shiftOf(samples: Samples, options: Facts): ShiftOptions {
  return {
    spectrometerFrequencyMHz: factOf('spectrometerFrequencyMHz', samples, options),
    carrierPpm: factOf('carrierPpm', samples, options),
    nucleus: factOf('nucleus', samples, options),
  };
}

export function* toRequest(
  samples: Samples,
  options: HlsvdBatchOptions,
  form: Pick<HlsvdRequest, 'isBatch' | 'vectors' | 'band'>,
): Steps<HlsvdRequest> {
  const { name, rows: count, cols: order, dtype } = samples.source;
  if (order < 2) {
    const what = form.isBatch ? `each FID of ${name} (each row of a matrix)` : name;
    throw invalid(`${what} must have at least 2 points; ${gotLength({ length: order })}`);
  }
  const { points = order, nsvSought = DEFAULT_SOUGHT } = options;
  if (points > order) {
    throw invalidOption(
      `points must be an integer from 2 to ${order} (the length of a FID); got ${points}`,
    );
  }
  const { m = Math.min(Math.floor(points / 2), points - 2) } = options;
  if (m > points - 2) {
    throw invalidOption(
      `m must be an integer from 0 to ${points - 2} for ${points} points; got ${m}`,
    );
  }
  const { kernel, threads } = select({ ...options, vectors: false }, 0, dtype);
  return {
    task: 'hlsvd',
    dtype: dtype as ComplexDType,
    data: yield* readSamples(samples),
    order,
    count,
    points,
    m,
    // As many lines as rows would leave the shift equation with fewer rows than unknowns.
    sought: Math.min(nsvSought, m + 1, points - m - 1),
    isDense: options.sparse === false,
    kernel,
    threads,
    ...form,
  };
}
