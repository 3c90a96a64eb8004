/** Skips work that is done. Contents decide, not dates, so switching branches and back is free. */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { inCache } from './project.mjs';

/** @type {(data: string | Buffer) => string} */
export const sha256 = (data) => createHash('sha256').update(data).digest('hex');

/**
 * Calls `make`, unless `product` exists and was last made from the same files and settings.
 * @param {{ name: string, product: string, files?: string[], settings?: unknown }} step
 * @param {() => void} make
 */
export function whenChanged({ name, product, files = [], settings }, make) {
  const stamp = inCache('stamps', name);
  const contents = files.map((file) => [file, sha256(readFileSync(file))]);
  const digest = sha256(JSON.stringify([product, contents, settings]));
  if (existsSync(product) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;

  rmSync(stamp, { force: true }); // An interrupted step must not pass for a finished one.
  make();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, digest);
}
