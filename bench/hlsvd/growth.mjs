/** How the time and memory of one fit grow with the number of points. */
import { createHlsvdFids, hlsvd } from 'eigenkit/hlsvd';
import { Failure, say } from '../../scripts/setup/commands.mjs';
import { runAlone } from '../alone.mjs';
import { duration, megabytes, printBlock, printTable } from '../markdown.mjs';
import { race } from '../race.mjs';
import { writeArrays } from '../scratch.mjs';
import { timeBatch } from '../timing.mjs';
import { NOISE_LIMIT, noisyScan, residualOverNoise, SOUGHT } from './signals.mjs';

const FIT_ALONE = new URL('fit-alone.mjs', import.meta.url);

export const GROWTH_ROWS = [4096, 16_384, 65_536].map((order) => ({
  order,
  title: (row) => `hlsvd, synthetic, ${row.order} points`,
}));

/** @type {(row: (typeof GROWTH_ROWS)[0], threads: number) => import('../race.mjs').Contender} */
function contenderOf(row, threads) {
  const [name, scan] = [row.title(row), noisyScan(row.order, 1)];
  let fit;
  async function sample() {
    const { seconds, result } = await timeBatch(() => hlsvd(scan, SOUGHT, undefined, { threads }));
    fit = result;
    return seconds;
  }
  async function check() {
    const model = createHlsvdFids(fit, scan.points, undefined, { sumResults: true });
    const error = residualOverNoise(scan.data, model);
    if (error <= NOISE_LIMIT) return error;
    throw new Failure(`${name}: the fit is off by ${error} times the noise.`);
  }
  return { team: name, name, sample, check, scan };
}

/** @type {(rows: typeof GROWTH_ROWS, options: import('../options.mjs').Options) => Promise<void>} */
export async function reportGrowth(rows, { threads, repeat: rounds = 5 }) {
  say('timing and measuring hlsvd on long FIDs');
  const contenders = rows.map((row) => contenderOf(row, threads));
  const table = [];
  for (const result of await race(contenders, { rounds, check: (one) => one.check() })) {
    const { name, seconds, error, scan } = result;
    const { points, dwellTimeMs } = scan;
    writeArrays({ fid: scan.data });
    const request = { sought: SOUGHT, dwellTimeMs, threads };
    const { bytes } = await runAlone(FIT_ALONE, request, 1, async () => error);
    table.push({
      Work: name,
      Time: duration(seconds),
      'Time / (N log₂ N)': `${((1e9 * seconds) / (points * Math.log2(points))).toFixed(0)} ns`,
      Memory: megabytes(bytes),
      'Memory / N': `${Math.round(bytes / points)} bytes`,
      'Residual / noise': error.toFixed(3),
    });
  }
  printBlock('### Long FIDs');
  printTable(table);
  printBlock(
    `The lines of the test data, sampled N times in the same span, plus noise; ${SOUGHT} lines sought. ` +
      'Times are medians of interleaved rounds. Memory is the peak resident size of a fresh process ' +
      "above the loaded program and the caller's FID.",
  );
}
