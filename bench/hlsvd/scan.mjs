/** Water removal from a grid of voxels, on all the threads and on one. */
import { removeWaterBatch, TESTDATA } from 'eigenkit/hlsvd';
import { Failure, say } from '../../scripts/setup/commands.mjs';
import { roundsCell } from '../few/cells.mjs';
import { duration, onThreads, printBlock, printTable, speedUpCells } from '../markdown.mjs';
import { race } from '../race.mjs';
import { timeBatch } from '../timing.mjs';
import { NOISE_LIMIT, noiseless, noisyScan, residualOverNoise, SOUGHT } from './signals.mjs';

/** The speed-up that two threads should give. */
const TARGET = 1.8;

export const SCAN_ROWS = [
  {
    stack: 32 * 32,
    order: TESTDATA.points,
    title: ({ stack, order }) => `removeWaterBatch, ${stack} voxels of ${order} points`,
  },
];

/** @type {(rows: typeof SCAN_ROWS, options: import('../options.mjs').Options) => Promise<void>} */
export async function reportScan([row], { threads, repeat: rounds = 5 }) {
  const title = row.title(row);
  say(`timing ${title}`);
  const scan = noisyScan(row.order, row.stack);
  const metabolites = noiseless(row.order, (name) => name !== 'water');
  let [first, latest] = [];
  const contenders = [...new Set([1, threads])].map((count) => ({
    team: onThreads(count),
    name: onThreads(count),
    async sample() {
      const options = { nsvSought: SOUGHT, threads: count };
      const { seconds, result } = await timeBatch(() => removeWaterBatch(scan, options));
      latest = result.scan.data;
      return seconds;
    },
  }));
  async function check() {
    first ??= latest;
    if (!latest.every((part, i) => part === first[i])) throw new Failure(`${title}: runs differ.`);
    const error = residualOverNoise(latest, metabolites);
    if (error <= NOISE_LIMIT) return error;
    throw new Failure(`${title}: a voxel is off by ${error} times its noise.`);
  }
  const results = await race(contenders, { rounds, check });

  printBlock('### A scan');
  printTable(
    results.map((result, i) => ({
      Work: `${title}, ${result.name}`,
      Time: duration(result.seconds),
      'Voxels a second': Math.round(row.stack / result.seconds),
      ...(i > 0 && speedUpCells(result, results[0], threads === 2 ? TARGET : undefined)),
      ...roundsCell(result),
      'Residual / noise': result.error.toFixed(3),
    })),
  );
  printBlock(
    `Medians of interleaved rounds, ${SOUGHT} lines. Each voxel is the synthetic test FID with noise of ` +
      'its own. Every run gives the same bits. The residual is that of the worst cleaned voxel ' +
      'against the true lines other than water.',
  );
}
