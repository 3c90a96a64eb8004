/** The type and the memory of what is read. */
import { allocate, bytesOf, isComplex } from '../dtype';
import { EigenkitError } from '../errors';
import type { DType, Matrix } from '../types';
import { locate, type Place } from './errors';
import { memoryLimit } from './room';
import type { ReadMatrixOptions } from './types';

/** The type asked for, if it can hold entries of the type `stored`, or else that type. */
export function resultType(place: Place, stored: DType, wanted = stored): DType {
  if (isComplex(wanted) || !isComplex(stored)) return wanted;
  const wider: DType = wanted === 'float32' ? 'complex64' : 'complex128';
  throw new EigenkitError(
    'INVALID_OPTION',
    `${locate(place)}: ${wanted} cannot hold the file's complex entries; pass dtype: '${wider}'`,
  );
}

/** Refuses `what`, which takes `bytes`, if that is over the limit. */
export function checkBytes(
  place: Place,
  what: string,
  bytes: number,
  maxBytes?: number,
  advice = '',
): void {
  const limit = maxBytes ?? memoryLimit();
  if (bytes <= limit) return;
  const whose = maxBytes === undefined ? 'the memory of this machine' : 'the option maxBytes';
  throw new EigenkitError(
    'TOO_LARGE',
    `${locate(place)}: ${what} takes ${bytes} bytes; the limit is ${limit} (${whose})${advice}`,
  );
}

/** A matrix of zeros, if it is within the limit. */
export function zeros(
  place: Place,
  { rows, cols, dtype, order }: Omit<Matrix, 'data'>,
  { maxBytes }: ReadMatrixOptions,
): Matrix {
  const what = `a dense ${rows} × ${cols} ${dtype} matrix`;
  checkBytes(place, what, rows * cols * bytesOf(dtype), maxBytes);
  const data = allocate(`the matrix in ${place.path}`, dtype, rows, cols);
  return { data, rows, cols, dtype, order };
}

/** Sets `data[at]`, unless a finite value would become infinite there. */
export function store(place: Place, data: Matrix['data'], at: number, value: number): void {
  data[at] = value;
  if (Number.isFinite(data[at]) || !Number.isFinite(value)) return;
  throw new EigenkitError(
    'OVERFLOW',
    `${locate(place)}: ${value} is too large for single precision; read the file in double precision`,
  );
}
