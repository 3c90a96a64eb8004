/** What each parameter of `ChaseConfig` accepts, and its default. */
import { isSingle } from '../dtype';
import { aBoolean, aNumber, integerFrom, rule, type Rules } from '../options';
import type { DType } from '../types';
import { logLevelFromEnvironment, logRankFromEnvironment } from './environment';
import { LogLevel } from './log-level';
import type { ChaseFields } from './types';

const MOST_DEGREE = 2 ** 20;
const MOST_STEPS = 2 ** 31 - 1;

const positive = aNumber('a finite number above 0', (value) => value > 0);

export const FIELD_RULES: Rules<ChaseFields> = {
  tol: positive,
  maxIter: integerFrom(1, MOST_STEPS),
  approx: aBoolean,
  optimization: aBoolean,
  deg: integerFrom(1, MOST_DEGREE),
  maxDeg: integerFrom(1, MOST_DEGREE),
  degExtra: integerFrom(0, MOST_DEGREE),
  lanczosIter: integerFrom(1, MOST_STEPS),
  numLanczos: integerFrom(1),
  cholqr: aBoolean,
  symCheck: aBoolean,
  decayingRate: positive,
  upperbScaleRate: positive,
  clusterAwareDegrees: aBoolean,
  mixedPrecision: aBoolean,
  logLevel: rule('a LogLevel, from 0 (Error) to 4 (Trace)', (value) =>
    Object.values<unknown>(LogLevel).includes(value),
  ),
  logRank: integerFrom(0),
};

/** For a search space of `width` vectors. */
export function defaultFields(dtype: DType, width: number): ChaseFields {
  return {
    ...(isSingle(dtype)
      ? { tol: 1e-5, deg: 10, maxDeg: 18, lanczosIter: 12 }
      : { tol: 1e-10, deg: 20, maxDeg: 36, lanczosIter: 25 }),
    maxIter: 25,
    approx: false,
    optimization: true,
    degExtra: 2,
    numLanczos: Math.min(4, width),
    cholqr: true,
    symCheck: true,
    decayingRate: 1,
    upperbScaleRate: 1,
    clusterAwareDegrees: true,
    mixedPrecision: true,
    logLevel: logLevelFromEnvironment() ?? LogLevel.Warn,
    logRank: logRankFromEnvironment() ?? 0,
  };
}
