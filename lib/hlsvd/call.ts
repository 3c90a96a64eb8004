/** What each fitting function asks of the addon and makes of the answer, for both of its twins. */
import type { HlsvdRequest } from '../../binding';
import { viewAs } from '../dtype';
import { type Controls, solveAtOnce, solveInBackground } from '../native';
import { checkOptions } from '../options';
import { runAtOnce, runInSlices, type Steps } from '../steps';
import { aDwellTime, checkArgument } from './lines';
import { BATCH_RULES, dwellTimeOf, FIT_RULES, shiftOf, toRequest, WATER_RULES } from './request';
import {
  failuresOf,
  fitsOf,
  type Fitted,
  infoOf,
  mapFitted,
  rawResultOf,
  removedOf,
} from './response';
import { inspectBatch, inspectFid, type Samples } from './samples';
import { bandInHz } from './shift';
import type {
  HlsvdBatchOptions,
  HlsvdBatchResult,
  HlsvdOptions,
  HlsvdproResult,
  HlsvdResult,
  RemoveWaterOptions,
} from './types';

interface Call<Result> {
  controls: Controls;
  prepare: Steps<HlsvdRequest>;
  finish(fitted: Fitted): Result;
}

/** A batch has many results to build, and lets the event loop turn between them. */
type BatchCall<Result> = Call<Steps<Result>>;

export function callAtOnce<Result>(call: Call<Result>): Result {
  return call.finish(solveAtOnce(call.prepare, call.controls));
}

export async function callInBackground<Result>(call: Call<Result>): Promise<Result> {
  return call.finish(await solveInBackground(call.prepare, call.controls));
}

export function batchAtOnce<Result>(call: BatchCall<Result>): Result {
  return runAtOnce(callAtOnce(call));
}

export async function batchInBackground<Result>(call: BatchCall<Result>): Promise<Result> {
  return runInSlices(await callInBackground(call), call.controls.signal);
}

function resultOf(fitted: Fitted, dwellTimeMs: number): HlsvdResult {
  return { ...fitsOf(fitted, dwellTimeMs)(0), info: infoOf(fitted) };
}

function* batchResultOf(fitted: Fitted, dwellTimeMs: number): Steps<HlsvdBatchResult> {
  const fits = yield* mapFitted(fitted, fitsOf(fitted, dwellTimeMs));
  return { fits, failures: failuresOf(fitted), info: infoOf(fitted) };
}

function checkFit(caller: string, nsvSought: number, options?: HlsvdOptions): HlsvdBatchOptions {
  const checked = checkOptions(caller, options, FIT_RULES);
  return { ...checked, nsvSought: checkArgument('nsvSought', nsvSought, BATCH_RULES.nsvSought) };
}

export function convertedFit(
  caller: string,
  fid: unknown,
  nsvSought: number,
  dwellTimeMs?: number,
  options?: HlsvdOptions,
): Call<HlsvdResult> {
  const controls = checkFit(caller, nsvSought, options);
  const samples = inspectFid(fid, 'hlsvdBatch');
  if (dwellTimeMs !== undefined) checkArgument('dwellTimeMs', dwellTimeMs, aDwellTime);
  const dwell = dwellTimeOf(samples, { dwellTimeMs });
  const prepare = toRequest(samples, controls, { isBatch: false });
  return { controls, prepare, finish: (fitted) => resultOf(fitted, dwell) };
}

export function rawFit(
  caller: string,
  fid: unknown,
  nsvSought: number,
  options?: HlsvdOptions,
): Call<HlsvdproResult> {
  const controls = checkFit(caller, nsvSought, options);
  const samples = inspectFid(fid, 'hlsvdBatch');
  const prepare = toRequest(samples, controls, { isBatch: false, vectors: true });
  return { controls, prepare, finish: rawResultOf };
}

export function batchFit(
  caller: string,
  scan: unknown,
  options?: HlsvdBatchOptions,
): BatchCall<HlsvdBatchResult> {
  const controls = checkOptions(caller, options, BATCH_RULES);
  const samples = inspectBatch(scan);
  const dwell = dwellTimeOf(samples, controls);
  const prepare = toRequest(samples, controls, { isBatch: true });
  return { controls, prepare, finish: (fitted) => batchResultOf(fitted, dwell) };
}

function planRemoval(samples: Samples, options: RemoveWaterOptions, isBatch: boolean) {
  const dwell = dwellTimeOf(samples, options);
  const [low, high] = bandInHz(options.band, shiftOf(samples, options));
  const band = [(low * dwell) / 1000, (high * dwell) / 1000] as const;
  const cleanedOf = ({ request: { dtype, sought, points, m }, response }: Fitted): unknown => {
    const [from, to] = [low, high].map((hz) => Number(hz.toPrecision(6)));
    const details =
      `HLSVD of ${points} points with up to ${sought} lines and m = ${m}; ` +
      `the lines from ${from} to ${to} Hz were subtracted`;
    const step = { method: 'Nuisance peak removal', details };
    return samples.restore(viewAs(dtype, response.cleaned!), step);
  };
  return { dwell, prepare: toRequest(samples, options, { isBatch, band }), cleanedOf };
}

export function removal(caller: string, fid: unknown, options?: RemoveWaterOptions): Call<object> {
  const controls = checkOptions(caller, options, WATER_RULES);
  const samples = inspectFid(fid, 'removeWaterBatch');
  const { dwell, prepare, cleanedOf } = planRemoval(samples, controls, false);
  function finish(fitted: Fitted): object {
    const fit = resultOf(fitted, dwell);
    return { fid: cleanedOf(fitted), removed: removedOf(fitted, 0, fit), fit };
  }
  return { controls, prepare, finish };
}

export function batchRemoval(
  caller: string,
  scan: unknown,
  options?: RemoveWaterOptions,
): BatchCall<object> {
  const controls = checkOptions(caller, options, WATER_RULES);
  const { dwell, prepare, cleanedOf } = planRemoval(inspectBatch(scan), controls, true);
  function* finish(fitted: Fitted): Steps<object> {
    const result = yield* batchResultOf(fitted, dwell);
    const removed = yield* mapFitted(fitted, (j) => removedOf(fitted, j, result.fits[j]!));
    return { scan: cleanedOf(fitted), removed, ...result };
  }
  return { controls, prepare, finish };
}
