/** `eigenkit/hlsvd`: fits sums of damped complex exponentials to FIDs, and removes water. */
import {
  batchAtOnce,
  batchFit,
  batchInBackground,
  batchRemoval,
  callAtOnce,
  callInBackground,
  convertedFit,
  rawFit,
  removal,
} from './call';
import type {
  BatchInput,
  FidInput,
  HlsvdBatchOptions,
  HlsvdBatchResult,
  HlsvdOptions,
  HlsvdproResult,
  HlsvdResult,
  RemoveWaterBatchResult,
  RemoveWaterOptions,
  RemoveWaterResult,
} from './types';

export type { ProcessingStep, Scan } from '../mrs/scan';
export { convertHlsvdResult, createHlsvdFids, describeLines } from './lines';
export { getTestData, TESTDATA } from './test-data';
export type * from './types';

/**
 * Fits up to `nsvSought` lines a exp(t / d) exp(2πi (f t + φ / 360)) to a FID sampled every
 * `dwellTimeMs`, which a scan may supply. f is in kHz, d in milliseconds and φ in degrees.
 *
 * Lines come by descending real part of their pole. There are fewer than were sought if the samples
 * hold fewer, and none if they are all zero. The work runs off the event loop.
 *
 * @example
 * const { frequencies, amplitudes } = await hlsvd(getTestData(), 19, TESTDATA.stepSize);
 */
export async function hlsvd(
  fid: FidInput,
  nsvSought: number,
  dwellTimeMs?: number,
  options?: HlsvdOptions,
): Promise<HlsvdResult> {
  return callInBackground(convertedFit('hlsvd', fid, nsvSought, dwellTimeMs, options));
}

/** {@link hlsvd}, blocking the calling thread. */
export function hlsvdSync(
  fid: FidInput,
  nsvSought: number,
  dwellTimeMs?: number,
  options?: HlsvdOptions,
): HlsvdResult {
  return callAtOnce(convertedFit('hlsvdSync', fid, nsvSought, dwellTimeMs, options));
}

/**
 * {@link hlsvd} in units of one sample, with the leading singular vectors of the Hankel matrix.
 * `convertHlsvdResult` brings in the dwell time.
 */
export async function hlsvdpro(
  fid: FidInput,
  nsvSought: number,
  options?: HlsvdOptions,
): Promise<HlsvdproResult> {
  return callInBackground(rawFit('hlsvdpro', fid, nsvSought, options));
}

/** {@link hlsvdpro}, blocking the calling thread. */
export function hlsvdproSync(
  fid: FidInput,
  nsvSought: number,
  options?: HlsvdOptions,
): HlsvdproResult {
  return callAtOnce(rawFit('hlsvdproSync', fid, nsvSought, options));
}

/**
 * {@link hlsvd} of every FID of a scan, spread over the threads. A FID that is empty or cannot be
 * fitted is listed in `failures`, and spoils no other.
 */
export async function hlsvdBatch(
  scan: BatchInput,
  options?: HlsvdBatchOptions,
): Promise<HlsvdBatchResult> {
  return batchInBackground(batchFit('hlsvdBatch', scan, options));
}

/** {@link hlsvdBatch}, blocking the calling thread. */
export function hlsvdBatchSync(scan: BatchInput, options?: HlsvdBatchOptions): HlsvdBatchResult {
  return batchAtOnce(batchFit('hlsvdBatchSync', scan, options));
}

/**
 * Fits a FID, and subtracts the lines whose frequencies are in `band` from a copy of it, at full
 * length. Growing lines are subtracted like any other.
 *
 * @example
 * const { fid } = await removeWater(getTestData(), { dwellTimeMs: 0.5, band: { hz: [-30, 30] } });
 */
export async function removeWater<Input extends FidInput>(
  fid: Input,
  options?: RemoveWaterOptions,
): Promise<RemoveWaterResult<Input>> {
  return (await callInBackground(removal('removeWater', fid, options))) as never;
}

/** {@link removeWater}, blocking the calling thread. */
export function removeWaterSync<Input extends FidInput>(
  fid: Input,
  options?: RemoveWaterOptions,
): RemoveWaterResult<Input> {
  return callAtOnce(removal('removeWaterSync', fid, options)) as never;
}

/**
 * {@link removeWater} of every FID of a scan, spread over the threads. A FID that is empty or cannot
 * be fitted is listed in `failures` and left as it is. The new scan keeps the other fields of the
 * old one, and has one more step in `processing`.
 */
export async function removeWaterBatch<Input extends BatchInput>(
  scan: Input,
  options?: RemoveWaterOptions,
): Promise<RemoveWaterBatchResult<Input>> {
  return (await batchInBackground(batchRemoval('removeWaterBatch', scan, options))) as never;
}

/** {@link removeWaterBatch}, blocking the calling thread. */
export function removeWaterBatchSync<Input extends BatchInput>(
  scan: Input,
  options?: RemoveWaterOptions,
): RemoveWaterBatchResult<Input> {
  return batchAtOnce(batchRemoval('removeWaterBatchSync', scan, options)) as never;
}
