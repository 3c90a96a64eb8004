/** Writes a file under another name and renames it, so that it is whole or not there at all. */
import { randomBytes } from 'node:crypto';
import { closeSync, constants, openSync, rmSync } from 'node:fs';
import { access, chmod, open, realpath, rename, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import { EigenkitError } from '../errors';
import { throwIfAborted } from '../steps';
import { accessError } from './errors';
import { namesGzip } from './formats';

type Chunks = Iterable<Uint8Array>;

/** The file that writing to `path` replaces, past any links, and its permissions if it exists. */
async function findTarget(path: string): Promise<{ target: string; mode?: number }> {
  try {
    const stats = await stat(path);
    if (!stats.isFile()) {
      throw new EigenkitError('FILE_ACCESS', `cannot write ${path}: it is not a regular file`);
    }
    await access(path, constants.W_OK);
    return { target: await realpath(path), mode: stats.mode & 0o777 };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return { target: path };
    throw error;
  }
}

async function* paced(chunks: Chunks, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  for (const chunk of chunks) {
    if (chunk.length > 0) yield chunk;
    await nextTurn();
    throwIfAborted(signal);
  }
}

async function fill(path: string, chunks: AsyncIterable<Uint8Array>, zip: boolean): Promise<void> {
  const file = await open(path, 'r+');
  const save = async (bytes: AsyncIterable<Uint8Array>): Promise<void> => {
    for await (const chunk of bytes) await file.appendFile(chunk);
  };
  try {
    await (zip ? pipeline(chunks, createGzip(), save) : save(chunks));
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Writes `chunks` to `path`, gzipped if it ends in `.gz`. */
export async function writeAtomically(
  path: string,
  chunks: Chunks,
  signal?: AbortSignal,
): Promise<void> {
  let draft: string | undefined;
  const discard = (): void => {
    if (draft !== undefined) rmSync(draft, { force: true });
  };
  // The draft is made and discarded synchronously, so a process may exit as soon as it has aborted.
  signal?.addEventListener('abort', discard);
  try {
    const { target, mode } = await findTarget(path);
    throwIfAborted(signal);
    const name = join(dirname(target), `.eigenkit-${randomBytes(8).toString('hex')}.tmp`);
    closeSync(openSync(name, 'wx', mode));
    draft = name;
    await fill(draft, paced(chunks, signal), namesGzip(path));
    if (mode !== undefined) await chmod(draft, mode);
    await rename(draft, target);
  } catch (error) {
    discard();
    throwIfAborted(signal);
    throw accessError('write', path, error);
  } finally {
    signal?.removeEventListener('abort', discard);
  }
}
