import { invalidFile, type Place } from '../../errors';
import { checkStackBytes } from '../elements';
import type { StackFileAccess } from '../file';
import { type Reading, stackAxes, type StoredArray } from '../stored';
import type { ReadStackOptions } from '../types';
import { scanTable } from './scan';

/** Hands out the numbers of `batches` one after another. */
function readingOf(
  place: Place,
  batches: Iterator<Float64Array> | AsyncIterator<Float64Array>,
): Reading {
  let left: Float64Array = new Float64Array(0);
  return {
    async read(_box, data) {
      for (let done = 0; done < data.length;) {
        if (left.length === 0) {
          const batch = await batches.next();
          if (batch.done) throw invalidFile(place, 'the file was cut short while it was read');
          left = batch.value;
        }
        const taken = left.subarray(0, data.length - done);
        data.set(taken, done);
        done += taken.length;
        left = left.subarray(taken.length);
      }
    },
  };
}

/** A table does not state its size, so this reads all of it. */
export async function inspectTable(
  file: StackFileAccess,
  options: ReadStackOptions,
  isReadOnce: boolean,
): Promise<StoredArray> {
  const scan = scanTable(file.source, options);
  const kept: Float64Array[] = [];
  let bytes = 0;
  let step = await scan.next();
  for (; !step.done; step = await scan.next()) {
    if (!isReadOnce) continue;
    kept.push(step.value);
    checkStackBytes(file, 'the stack so far', (bytes += step.value.byteLength), options.maxBytes);
    file.source.checkGrowth('the stack', bytes);
  }
  const { shape, axis } = step.value;
  return {
    metadata: { elementType: 'float64', ...(axis && { axis }) },
    shape,
    axes: stackAxes(file, shape, options.channelAxis),
    begin: ({ source }) => readingOf(file, isReadOnce ? kept.values() : scanTable(source, options)),
  };
}
