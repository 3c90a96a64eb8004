import { constants } from 'node:buffer';
import { EigenkitError } from './errors';
import type { ComplexDType, DataOf, DType } from './types';

export const DTYPES: readonly DType[] = ['float32', 'float64', 'complex64', 'complex128'];

export function isComplex(dtype: DType): dtype is ComplexDType {
  return dtype === 'complex64' || dtype === 'complex128';
}

export function isSingle(dtype: DType): boolean {
  return dtype === 'float32' || dtype === 'complex64';
}

/** How many array elements one scalar takes. */
export function partsOf(dtype: DType): 1 | 2 {
  return isComplex(dtype) ? 2 : 1;
}

export function bytesOf(dtype: DType): number {
  return partsOf(dtype) * (isSingle(dtype) ? 4 : 8);
}

/** The narrowest scalar type that holds both. */
export function promote(a: DType, b: DType): DType {
  if (a === 'float32') return b;
  return b === 'float32' || b === a ? a : 'complex128';
}

/** A view of `buffer` as scalars of type `dtype`. */
export function viewAs<D extends DType>(dtype: D, buffer: ArrayBuffer): DataOf<D> {
  return (isSingle(dtype) ? new Float32Array(buffer) : new Float64Array(buffer)) as DataOf<D>;
}

/** Refuses a `rows` × `cols` matrix that no typed array can hold. */
export function checkArraySize(name: string, dtype: DType, rows: number, cols: number): void {
  const length = rows * cols * partsOf(dtype);
  if (length > constants.MAX_LENGTH) {
    throw new EigenkitError(
      'TOO_LARGE',
      `${name} would be ${rows} × ${cols} ${dtype}, or ${length} numbers; ` +
        `a typed array holds at most ${constants.MAX_LENGTH} in this version of Node.js`,
    );
  }
}

/** Zeroed storage for a `rows` × `cols` matrix. */
export function allocate<D extends DType>(
  name: string,
  dtype: D,
  rows: number,
  cols: number,
): DataOf<D> {
  checkArraySize(name, dtype, rows, cols);
  try {
    return viewAs(dtype, new ArrayBuffer(rows * cols * bytesOf(dtype)));
  } catch (cause) {
    const message = `there is no memory for ${name}, which is ${rows} × ${cols} ${dtype}`;
    throw new EigenkitError('OUT_OF_MEMORY', message, { cause });
  }
}
