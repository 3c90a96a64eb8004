/**
 * Refuses work that the process has no memory for. Only a typed array fails in a way that can be
 * caught; when its heap cannot grow, V8 ends the process, and it knows nothing of a `ulimit`.
 */
import { readFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import type * as V8 from 'node:v8';
import { EigenkitError } from '../errors';
import { locate, type Place } from './errors';

/** For V8's young objects, and for the chunks of a file that wait to be collected. */
const MARGIN_BYTES = 96 * 2 ** 20;
/** Less than this is left to the margin. */
const CHECKED_BYTES = 16 * 2 ** 20;

/** The number that follows `name` in a file of /proc; nothing if it is unlimited or unknown. */
function reported(file: string, name: string): number | undefined {
  try {
    const [, rest] = readFileSync(`/proc/self/${file}`, 'latin1').split(name);
    return parseInt(rest, 10) || undefined;
  } catch {
    return undefined;
  }
}

function roomUnder(limit: string, usage: string): number {
  const bytes = reported('limits', limit);
  return bytes === undefined ? Infinity : bytes - 1024 * (reported('status', usage) ?? 0);
}

/** The memory of the machine or the container. */
export function memoryLimit(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

function processRoom(): number {
  const least = Math.min(
    memoryLimit() - process.memoryUsage.rss(),
    roomUnder('Max data size', 'VmData:'),
    roomUnder('Max address space', 'VmSize:'),
  );
  return least - MARGIN_BYTES;
}

/** How many more bytes of strings, arrays and objects there is room for. */
export function heapRoom(): number {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- slow to load, and seldom needed
  const { getHeapStatistics } = require('node:v8') as typeof V8;
  return Math.min(getHeapStatistics().total_available_size, processRoom());
}

export function noRoom(place: Place, what: string, advice: string): EigenkitError {
  const message = `${locate(place)}: there is no memory for ${what}; ${advice}`;
  return new EigenkitError('OUT_OF_MEMORY', message);
}

/** Refuses `what`, which takes `bytes` more, in buffers unless another `room` is given. */
export function checkRoom(place: Place, what: string, bytes: number, room = processRoom): void {
  if (bytes < CHECKED_BYTES || bytes <= room()) return;
  throw noRoom(place, what, `it would take some ${Math.round(bytes / 1e6)} MB more`);
}
