/** Unzips a stream, within a limit on how far it may swell. */
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { EigenkitError } from '../errors';
import { throwIfAborted } from '../steps';
import { invalidFile, locate, type Place } from './errors';
import type { ReadMatrixOptions } from './types';

export type UnzipOptions = Pick<ReadMatrixOptions, 'signal' | 'maxUnzippedBytes'>;

export const GZIP_MAGIC = Buffer.of(0x1f, 0x8b);
/** A reader handles one chunk in a turn of the event loop, which takes a few milliseconds. */
export const CHUNK_BYTES = 1 << 18;
/** Deflate spends at least 2 bits on a run of 258 bytes. */
export const GREATEST_DEFLATE_RATIO = 1032;
/** Measured numbers shrink less than tenfold; the allowance admits matrices of mostly zeros. */
const UNZIP_RATIO = 100;
export const UNZIP_ALLOWANCE = 256 * 2 ** 20;
/** How much of the compressed data is tried out ahead of the reader. It may give 8 GB. */
export const TRIAL_BYTES = 8 * 2 ** 20;
/** Nothing is done with the output of a trial, so it can come in fewer pieces. */
const TRIAL_CHUNK_BYTES = 1 << 21;

/** The most that `size` compressed bytes may swell to. */
export function unzipLimit(size: number, { maxUnzippedBytes }: UnzipOptions): number {
  return maxUnzippedBytes ?? UNZIP_ALLOWANCE + UNZIP_RATIO * size;
}

export function swollen(place: Place, limit: number, doubt = ''): EigenkitError {
  return new EigenkitError(
    'TOO_LARGE',
    `${locate(place)}: the file unzips to more than the limit of ${limit} bytes${doubt}; ` +
      'unzip it first, or raise maxUnzippedBytes',
  );
}

/** A file, or a pipe of size 0, whose limit grows as it is read. */
interface Zipped extends Place {
  size: number;
}

/** The content, each chunk with the number of compressed bytes that it came from. */
async function* inflate(
  place: Zipped,
  zipped: Iterable<Buffer> | AsyncIterable<Buffer>,
  chunkSize: number,
  options: UnzipOptions,
): AsyncGenerator<{ chunk: Buffer; cost: number }> {
  const gunzip = createGunzip({ chunkSize });
  // A failure anywhere in the pipeline reaches the loop below.
  pipeline(Readable.from(zipped, { highWaterMark: 1 }), gunzip, () => undefined);
  let [consumed, total] = [0, 0];
  try {
    for await (const chunk of gunzip as AsyncIterable<Buffer>) {
      throwIfAborted(options.signal);
      const cost = gunzip.bytesWritten - consumed;
      consumed += cost;
      total += chunk.length;
      const limit = unzipLimit(Math.max(place.size, consumed), options);
      if (total > limit) throw swollen(place, limit);
      yield { chunk, cost };
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_')) throw error;
    throw invalidFile(place, `the gzip data is damaged or cut short (${message})`);
  }
}

/** Unzips `opening` for nothing but to see how far it swells, which must be within the limit. */
async function tryOut(place: Zipped, opening: Buffer, options: UnzipOptions): Promise<number> {
  let bytes = 0;
  try {
    for await (const { chunk } of inflate(place, [opening], TRIAL_CHUNK_BYTES, options))
      bytes += chunk.length;
  } catch (error) {
    // The opening may end anywhere, and the reader will come to any real damage.
    if ((error as EigenkitError).code !== 'INVALID_FILE') throw error;
  }
  return bytes;
}

/**
 * The content of `zipped`, which starts with `opening`. Parsing is many times slower than unzipping
 * and fills memory, so the first chunk that has swollen unusually far waits for a trial.
 * `onTrial` learns how many bytes that gave.
 */
export async function* unzip(
  place: Zipped,
  zipped: AsyncIterable<Buffer>,
  opening: Buffer,
  options: UnzipOptions,
  onTrial: (bytes: number) => void,
): AsyncGenerator<Buffer> {
  let isTried = false;
  for await (const { chunk, cost } of inflate(place, zipped, CHUNK_BYTES, options)) {
    if (!isTried && chunk.length > UNZIP_RATIO * cost) {
      onTrial(await tryOut(place, opening, options));
      isTried = true;
    }
    yield chunk;
  }
}
