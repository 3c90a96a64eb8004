/** Runs a solve in a fresh process, where nothing else adds to the peak of memory. */
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { SCRATCH } from './scratch.mjs';
import { median } from './timing.mjs';

/**
 * @param {URL} script It reads `request` from its argument, and prints its seconds and bytes.
 * @param {object} request
 * @param {number} rounds
 * @param {() => Promise<number>} check Gives the error of the answer that the script has left.
 * @returns {Promise<{ seconds: number, bytes: number, error: number }>} The median time, and the
 *   worst of the rest.
 */
export async function runAlone(script, request, rounds, check) {
  const args = [fileURLToPath(script), JSON.stringify(request)];
  const runs = [];
  while (runs.length < rounds) {
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: SCRATCH });
    runs.push({ ...JSON.parse(stdout), error: await check() });
  }
  const worst = (key) => Math.max(...runs.map((run) => run[key]));
  const seconds = median(runs.map((run) => run.seconds));
  return { seconds, bytes: worst('bytes'), error: worst('error') };
}
