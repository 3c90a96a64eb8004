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

const foundIn = ({ response }: Fitted, index: number): number =>
  new Int32Array(response.found, index * Int32Array.BYTES_PER_ELEMENT, 1)[0];

/** Views the part of an array of the response that belongs to FID `index`. */
function cutter(fitted: Fitted, index: number): (buffer: ArrayBuffer) => Float64Array {
  const offset = index * fitted.request.sought * Float64Array.BYTES_PER_ELEMENT;
  const found = foundIn(fitted, index);
  return (buffer) => new Float64Array(buffer, offset, found);
}

export function infoOf({ request, response: { kernel, threads, seconds } }: Fitted): FitInfo {
  return {
    method: request.isDense ? 'direct' : 'lanczos',
    kernel,
    threads,
    seconds: { ...seconds },
  };
}

/** It shares no buffer with the others, so that posting one fit does not copy them all. */
export function fitOf(fitted: Fitted, index: number, dwellTimeMs: number): Fit {
  const cut = cutter(fitted, index);
  const singularValues = cut(fitted.response.singularValues).slice();
  const lines = toConverted(mapArrays(fitted.response, cut), dwellTimeMs);
  lines.amplitudes = lines.amplitudes.slice();
  return { nsvFound: singularValues.length, singularValues, ...lines };
}

/** Picks by the raw frequencies, as the addon did, so that rounding cannot move a line across an end. */
export function removedOf(fitted: Fitted, index: number, fit: Fit): RemovedLines {
  const [low, high] = fitted.request.band!;
  const indices: number[] = [];
  const cut = cutter(fitted, index);
  cut(fitted.response.frequencies).forEach((cycles, j) => {
    if (low <= cycles && cycles <= high) indices.push(j);
  });
  return {
    units: 'converted',
    dwellTimeMs: fit.dwellTimeMs,
    ...mapArrays(fit, (values) => new Float64Array(indices.map((j) => values[j]))),
    growing: indices.map((j) => fit.growing[j]),
    indices,
  };
}

export function rawResultOf(fitted: Fitted): HlsvdproResult {
  const { request, response } = fitted;
  const cut = cutter(fitted, 0);
  const nsvFound = foundIn(fitted, 0);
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
