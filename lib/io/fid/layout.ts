/** Moves samples between the order of a file and that of a scan, where each FID is contiguous. */
import { allocate, bytesOf, viewAs } from '../../dtype';
import type { Scan } from '../../mrs/scan';
import { runInSlices, type Steps } from '../../steps';
import type { ComplexDType } from '../../types';
import type { Place } from '../errors';
import { type ElementType, readElements } from '../npy/elements';
import type { ByteSource } from '../source';
import { checkBytes } from '../storage';
import type { ReadFidOptions } from './types';

type Samples = Scan['data'];
type Extent = Pick<Scan, 'dtype' | 'points' | 'shape'>;

/** Numbers handled between two turns of the event loop. */
const BATCH = 1 << 16;

/** An axis of a file, and how many numbers apart its entries lie in a scan. */
export interface Axis {
  size: number;
  stride: number;
}

export function product(sizes: readonly number[]): number {
  return sizes.reduce((total, size) => total * size, 1);
}

/** The axes of a scan: real and imaginary part, time, and those of its shape. */
export function axesOf({ points, shape }: Extent): { parts: Axis; time: Axis; others: Axis[] } {
  const [parts, time, ...others] = [2, points, ...shape].map((size, index, sizes) => ({
    size,
    stride: product(sizes.slice(0, index)),
  }));
  return { parts, time, others };
}

/** Where in the scan each number of the file lies, a batch at a time. The first axis is fastest. */
function* offsets(axes: readonly Axis[]): Generator<Float64Array> {
  const indices = axes.map(() => 0);
  let left = product(axes.map(({ size }) => size));
  const batch = new Float64Array(Math.min(BATCH, left));
  for (let offset = 0; left > 0; left -= BATCH) {
    const length = Math.min(BATCH, left);
    for (let at = 0; at < length; at++) {
      batch[at] = offset;
      for (let axis = 0; axis < axes.length; axis++) {
        const { size, stride } = axes[axis];
        offset += stride;
        if (++indices[axis] < size) break;
        indices[axis] = 0;
        offset -= size * stride;
      }
    }
    yield batch.subarray(0, length);
  }
}

function* scatter(stored: Samples, axes: readonly Axis[], data: Samples): Steps<void> {
  let next = 0;
  for (const batch of offsets(axes)) {
    for (let at = 0; at < batch.length; at++) data[batch[at]] = stored[next++];
    yield;
  }
}

/** Replaces each number by `change(number, index)`. */
export function* changeEach(
  data: Samples,
  change: (value: number, index: number) => number,
): Steps<void> {
  for (let at = 0; at < data.length; at++) {
    data[at] = change(data[at], at);
    if (at % BATCH === 0) yield;
  }
}

/** Room for the samples, if that is within the limit. */
export function allocateSamples(
  place: Place,
  { dtype, points, shape }: Extent,
  maxBytes?: number,
): Samples {
  const count = product(shape);
  checkBytes(
    place,
    `a scan of ${count} × ${points} points`,
    count * points * bytesOf(dtype),
    maxBytes,
  );
  return allocate(`the scan in ${place.path}`, dtype, count, points);
}

/** Reads the rest of a binary file, which has these `axes`, in the order of a scan. */
export async function readSamples(
  source: ByteSource,
  type: ElementType,
  extent: Extent,
  axes: readonly Axis[],
  { maxBytes, signal }: ReadFidOptions,
): Promise<Samples> {
  const count = product(extent.shape);
  const elements = count * extent.points * (type.dtype === extent.dtype ? 1 : 2);
  source.checkClaim(source, `${count} × ${extent.points} points`, elements * type.bytes);
  const stored = allocateSamples(source, extent, maxBytes);
  await readElements(source, type, { data: stored, dtype: type.dtype });
  const strides = axes.filter(({ size }) => size > 1).map(({ stride }) => stride);
  if (strides.every((stride, axis) => axis === 0 || stride > strides[axis - 1])) return stored;
  const data = allocateSamples(source, extent, maxBytes);
  await runInSlices(scatter(stored, axes, data), signal);
  return data;
}

/** The samples in the order of a file with these `axes`, in this machine's byte order. */
export function* encodeSamples(
  { data, dtype }: { data: Samples; dtype: ComplexDType },
  axes: readonly Axis[],
  conjugate = false,
): Generator<Buffer> {
  for (const batch of offsets(axes)) {
    const buffer = new ArrayBuffer(batch.length * data.BYTES_PER_ELEMENT);
    const numbers = viewAs(dtype, buffer);
    for (let at = 0; at < batch.length; at++) {
      numbers[at] = conjugate && batch[at] % 2 === 1 ? -data[batch[at]] : data[batch[at]];
    }
    yield Buffer.from(buffer);
  }
}
