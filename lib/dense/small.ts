/**
 * A short way for tiny standard problems, whose solution takes less time than a request to the addon.
 * It declines whatever is not plainly solvable, and the usual way then solves it or says why not.
 */
import type { EigenResponse, EighRequest } from '../../binding';
import { bytesOf, isSingle, partsOf } from '../dtype';
import { type Controls, withBinding } from '../native';
import { throwIfAborted } from '../steps';

/** About 10 µs of work, which may as well be done on the calling thread. */
const MAX_ORDER = 8;

const SCRATCH = new ArrayBuffer(MAX_ORDER * (MAX_ORDER + 1) * bytesOf('complex128'));
const SINGLES = new Float32Array(SCRATCH);
const DOUBLES = new Float64Array(SCRATCH);

function copyToScratch({ a, dtype, order }: EighRequest): Float32Array | Float64Array {
  const scratch = isSingle(dtype) ? SINGLES : DOUBLES;
  const parts = partsOf(dtype);
  for (let col = 0, to = 0; col < order; col++) {
    for (let row = 0; row < order; row++) {
      const from = (a.offset + row * a.rowStride + col * a.colStride) * parts;
      for (let part = 0; part < parts; part++) scratch[to++] = a.data[from + part];
    }
  }
  return scratch;
}

export function solveIfSmall(request: EighRequest, controls: Controls): EigenResponse | undefined {
  const { dtype, order, range } = request;
  if (order === 0 || order > MAX_ORDER || request.b || request.method || request.device)
    return undefined;
  if (request.accuracy === 'relative') return undefined;
  const start = performance.now();
  const scratch = copyToScratch(request);
  const kernel = withBinding((addon) =>
    addon.solveSmall(scratch, dtype, order, request.triangle, request.kernel),
  );
  if (kernel === undefined) return undefined;

  const valuesAt = order * order * partsOf(dtype);
  let first = request.first;
  let end = first + request.count;
  while (range && first < end && scratch[valuesAt + first] < range[0]) first++;
  while (range && first < end && scratch[valuesAt + end - 1] > range[1]) end--;
  const size = scratch.BYTES_PER_ELEMENT;
  const columnSize = order * bytesOf(dtype);
  const response = {
    values: SCRATCH.slice((valuesAt + first) * size, (valuesAt + end) * size),
    vectors: request.vectors ? SCRATCH.slice(first * columnSize, end * columnSize) : undefined,
    method: 'one-stage',
    kernel,
    threads: 1,
    seconds: { small: (performance.now() - start) / 1000 },
  };
  for (let fraction = 0; fraction <= 1; fraction++) {
    controls.onProgress?.({ phase: 'small', fraction });
    throwIfAborted(controls.signal);
  }
  return response;
}
