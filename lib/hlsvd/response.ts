/** Cuts the addon's response into the fit of each FID. */
import type { HlsvdRequest } from '../../binding';
import { toAdjoint } from '../dense/svd';
import type { ErrorCode } from '../errors';
import type { Exchange } from '../native';
import type { Steps } from '../steps';
import type { Matrix } from '../types';
import { growingOf, mapArrays, toConverted } from './lines';
import type { FidFailure, Fit, FitInfo, HlsvdproResult, RemovedLines } from './types';

export type Fitted = Exchange<HlsvdRequest>;

/** FIDs whose results are built between two yields. */
const FIDS_PER_STEP = 64;

export function infoOf({ request, response: { kernel, threads, seconds } }: Fitted): FitInfo {
  return {
    method: request.isDense ? 'direct' : 'lanczos',
    kernel,
    threads,
    seconds: { ...seconds },
  };
}

/**
 * Gives the fit of a FID by its index. The fits of a batch are views of shared arrays, since
 * allocating five buffers for each is work that no other thread can share.
 */
export function fitsOf({ request, response }: Fitted, dwellTimeMs: number): (index: number) => Fit {
  const found = new Int32Array(response.found);
  const singularValues = new Float64Array(response.singularValues);
  const all = toConverted(
    mapArrays(response, (buffer) => new Float64Array(buffer)),
    dwellTimeMs,
  );
  return (index) => {
    const start = index * request.sought;
    const end = start + found[index];
    return {
      units: 'converted',
      dwellTimeMs,
      nsvFound: found[index],
      singularValues: singularValues.subarray(start, end),
      frequencies: all.frequencies.subarray(start, end),
      dampings: all.dampings.subarray(start, end),
      amplitudes: all.amplitudes.subarray(start, end),
      phases: all.phases.subarray(start, end),
      growing: all.growing.slice(start, end),
    };
  };
}

function pick(values: Float64Array, indices: number[]): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let at = 0; at < indices.length; at++) picked[at] = values[indices[at]];
  return picked;
}

/** Picks by the raw frequencies, as the addon did, so that rounding cannot move a line across an end. */
export function removedOf({ request, response }: Fitted, index: number, fit: Fit): RemovedLines {
  const [low, high] = request.band!;
  const offset = index * request.sought * Float64Array.BYTES_PER_ELEMENT;
  const cycles = new Float64Array(response.frequencies, offset, fit.nsvFound);
  const indices: number[] = [];
  for (let j = 0; j < cycles.length; j++)
    if (low <= cycles[j] && cycles[j] <= high) indices.push(j);
  return {
    units: 'converted',
    dwellTimeMs: fit.dwellTimeMs,
    frequencies: pick(fit.frequencies, indices),
    dampings: pick(fit.dampings, indices),
    amplitudes: pick(fit.amplitudes, indices),
    phases: pick(fit.phases, indices),
    growing: indices.map((j) => fit.growing[j]),
    indices,
  };
}

export function rawResultOf(fitted: Fitted): HlsvdproResult {
  const { request, response } = fitted;
  const [nsvFound] = new Int32Array(response.found);
  const cut = (buffer: ArrayBuffer): Float64Array => new Float64Array(buffer, 0, nsvFound);
  const lines = mapArrays(response, cut);
  const vectors = (buffer: ArrayBuffer, rows: number): Matrix<'complex128'> => {
    const data = new Float64Array(buffer, 0, 2 * rows * nsvFound);
    return { data, rows, cols: nsvFound, dtype: 'complex128', order: 'column-major' };
  };
  return {
    nsvFound,
    singularValues: cut(response.singularValues),
    units: 'raw',
    ...lines,
    growing: growingOf(lines.dampings),
    u: vectors(response.u!, request.points - request.m),
    vh: toAdjoint(vectors(response.v!, request.m + 1)),
    info: infoOf(fitted),
  };
}

/** `build(index)` for each FID of a batch that has lines, and `undefined` for the others. */
export function* mapFitted<Item>(
  fitted: Fitted,
  build: (index: number) => Item,
): Steps<(Item | undefined)[]> {
  const items: (Item | undefined)[] = [];
  for (const found of new Int32Array(fitted.response.found)) {
    items.push(found > 0 ? build(items.length) : undefined);
    if (items.length % FIDS_PER_STEP === 0) yield;
  }
  return items;
}

export function failuresOf({ request, response }: Fitted): FidFailure[] {
  const errors = new Map(response.failures.map(({ index, error }) => [index, error]));
  const empty =
    request.points < request.order
      ? `the first ${request.points} points of the FID are all zero`
      : 'the FID is all zeros';
  const failures: FidFailure[] = [];
  new Int32Array(response.found).forEach((found, index) => {
    if (found > 0) return;
    const error = errors.get(index);
    const code = (error?.eigenkitCode as ErrorCode | undefined) ?? 'EMPTY';
    failures.push({ index, code, message: error?.message ?? empty });
  });
  return failures;
}
