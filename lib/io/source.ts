/** The bytes of a file or a pipe, in order and in chunks, unzipped if they are gzip. */
import type { Stats } from 'node:fs';
import { type FileHandle, type FileReadResult, open } from 'node:fs/promises';
import { EigenkitError } from '../errors';
import { throwIfAborted } from '../steps';
import { accessError, invalidFile, type Place } from './errors';
import {
  CHUNK_BYTES,
  GREATEST_DEFLATE_RATIO,
  GZIP_MAGIC,
  swollen,
  TRIAL_BYTES,
  unzip,
  unzipLimit,
  type UnzipOptions,
} from './gzip';
import { checkRoom } from './room';

export class ByteSource {
  /** How many bytes have been consumed. */
  position = 0;
  /** If the content is gzip that swells unusually far, it has at least this many bytes. */
  swollenLength = 0;
  private pending: Buffer = Buffer.alloc(0);

  constructor(
    readonly path: string,
    private readonly chunks: AsyncIterator<Buffer>,
    /** No more bytes than this can come. */
    private readonly capacity: number,
    /** No more bytes than this are allowed to come. */
    private readonly limit = Infinity,
  ) {}

  /** The next `length` bytes, or all that are left, without consuming them. */
  async peek(length: number): Promise<Buffer> {
    const pieces = this.pending.length > 0 ? [this.pending] : [];
    for (let total = this.pending.length; total < length;) {
      const chunk = await this.chunks.next();
      if (chunk.done) break;
      pieces.push(chunk.value);
      total += chunk.value.length;
    }
    this.pending = pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
    return this.pending.subarray(0, length);
  }

  /** The next `length` bytes, or all that are left. */
  async read(length: number): Promise<Buffer> {
    const bytes = await this.peek(length);
    this.pending = this.pending.subarray(bytes.length);
    this.position += bytes.length;
    return bytes;
  }

  /** Up to `most` bytes, as many as come without a copy. There are none only at the end. */
  async readSome(most: number): Promise<Buffer> {
    await this.peek(1);
    return this.read(Math.min(most, this.pending.length));
  }

  async startsWith(magic: Buffer): Promise<boolean> {
    return magic.equals(await this.peek(magic.length));
  }

  /** All the bytes that are left. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    while ((await this.peek(1)).length > 0) yield await this.read(this.pending.length);
  }

  /**
   * Refuses `what`, of which a reader holds `bytes` so far and will make one more copy, if it will
   * not fit. Content that swells far repeats itself, so its start tells what all of it will take.
   */
  checkGrowth(what: string, bytes: number): void {
    const growth = Math.max(this.swollenLength / this.position, 1);
    checkRoom(this, what, (2 * growth - 1) * bytes);
  }

  /** Refuses a header that promises `what`, which takes `bytes` or more, if they cannot follow. */
  checkClaim(place: Place, what: string, bytes: number): void {
    if (bytes > this.capacity) {
      const cause = `the header promises ${what}, more than the file can hold; is it cut short?`;
      throw invalidFile(place, cause);
    }
    if (bytes > this.limit) throw swollen(place, this.limit);
  }
}

/** A file is read one chunk ahead. A pipe is not, since that read might never end. */
async function* fileChunks(
  file: FileHandle,
  size: number,
  signal?: AbortSignal,
): AsyncGenerator<Buffer> {
  const isPipe = size === Infinity;
  const length = Math.min(CHUNK_BYTES, size || CHUNK_BYTES);
  const read = (): Promise<FileReadResult<Buffer>> => file.read(Buffer.allocUnsafe(length));
  for (let ahead: ReturnType<typeof read> | undefined; ;) {
    const { buffer, bytesRead } = await (ahead ?? read());
    throwIfAborted(signal);
    if (bytesRead === 0) return;
    ahead = isPipe ? undefined : read();
    // Its failure counts only if the chunk is asked for.
    ahead?.catch(() => undefined);
    yield buffer.subarray(0, bytesRead);
  }
}

/** A whole gzip file ends with its unzipped size modulo 2³², which is thus a lower bound. */
async function statedSize(file: FileHandle, size: number): Promise<number> {
  if (size < 4 || size === Infinity) return 0;
  const { buffer } = await file.read(Buffer.alloc(4), 0, 4, size - 4);
  return buffer.readUInt32LE();
}

/** An open file and its content. */
export interface OpenSource {
  source: ByteSource;
  file: FileHandle;
  stats: Stats;
  isZipped: boolean;
  close: () => Promise<void>;
}

export async function openSource(path: string, options: UnzipOptions): Promise<OpenSource> {
  const { signal } = options;
  throwIfAborted(signal);
  const file = await open(path);
  try {
    const stats = await file.stat();
    if (stats.isDirectory()) {
      throw new EigenkitError('FILE_ACCESS', `cannot read ${path}: it is a directory`);
    }
    const size = stats.isFile() ? stats.size : Infinity;
    const raw = new ByteSource(path, fileChunks(file, size, signal), size);
    if (!(await raw.startsWith(GZIP_MAGIC))) {
      return { source: raw, file, stats, isZipped: false, close: () => file.close() };
    }

    const limit = unzipLimit(size, options);
    const capacity = GREATEST_DEFLATE_RATIO * size;
    const stated = await statedSize(file, size);
    if (stated > limit && stated <= capacity) throw swollen(raw, limit, ', unless it is cut short');
    const opening = await raw.peek(TRIAL_BYTES);
    const unzipped = unzip({ path, size: stats.size }, raw, opening, options, (bytes) => {
      source.swollenLength = bytes;
    });
    const close = async (): Promise<void> => {
      await unzipped.return(undefined);
      await file.close();
    };
    const source: ByteSource = new ByteSource(path, unzipped, capacity, limit);
    return { source, file, stats, isZipped: true, close };
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Opens `path`, lends its content to `use`, and closes it. */
export async function withSource<Result>(
  path: string,
  options: UnzipOptions,
  use: (source: ByteSource) => Promise<Result>,
): Promise<Result> {
  let opened: OpenSource | undefined;
  try {
    opened = await openSource(path, options);
    return await use(opened.source);
  } catch (error) {
    throw accessError('read', path, error);
  } finally {
    await opened?.close();
  }
}
