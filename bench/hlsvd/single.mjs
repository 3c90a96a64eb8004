/** One in-vivo FID, fitted by eigenkit, hlsvdpropy and the Fortran hlsvdpro. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { hlsvd } from 'eigenkit/hlsvd';
import { readMatrix } from 'eigenkit/io';
import { Failure, say } from '../../scripts/setup/commands.mjs';
import { inProject } from '../../scripts/setup/project.mjs';
import { errorsOf, LIMITS } from '../../test/hlsvd/signals.js';
import { roundsCell } from '../few/cells.mjs';
import {
  duration,
  onThreads,
  printBlock,
  printPeers,
  printTable,
  speedUpCells,
} from '../markdown.mjs';
import { fastestOf, race } from '../race.mjs';
import { writeArrays } from '../scratch.mjs';
import { SAMPLE_SECONDS as budget, timeBatch } from '../timing.mjs';
import { startFortran, startHlsvdpropy } from './peers.mjs';
import { SOUGHT } from './signals.mjs';

const DATA = inProject('..', 'shared', 'data', 'mrs');
const DWELL_TIME_MS = 0.256;

/** `targets` are speed-ups over each peer. */
export const SINGLE_ROWS = [
  { file: 'testdata.npy', order: 1024, targets: { hlsvdpropy: 7, Fortran: 7 }, rounds: 15 },
  {
    file: 'press_cp0_full4096.npy',
    order: 4096,
    targets: { hlsvdpropy: 40, Fortran: 3 },
    rounds: 5,
  },
].map((row) => ({ ...row, title: ({ file, order }) => `hlsvd, ${file}, ${order} points` }));

/** @type {(fit: object, reference: object) => number} The worst error, as a share of its limit. */
function shareOfLimit(fit, reference) {
  if (fit.frequencies.length !== reference.frequencies.length) return Infinity;
  const errors = Object.entries(errorsOf(fit, reference));
  return Math.max(...errors.map(([name, error]) => error / LIMITS[name]));
}

/**
 * @param {Float64Array} fid
 * @param {Record<'hlsvdpropy' | 'fortran', import('./peers.mjs').Peer>} peers
 * @param {{ threads: number, rounds: number }} rules
 * @returns {Promise<import('../race.mjs').Result[]>} eigenkit's is the first.
 */
async function raceOn(fid, { hlsvdpropy, fortran }, { threads, rounds }) {
  writeArrays({ fid });
  const problem = { sought: Math.min(SOUGHT, fid.length >> 3), dwell: DWELL_TIME_MS };
  const fitBy = (server, options) => () => server.call('fit', problem, { budget, ...options });
  const dense = fitBy(hlsvdpropy.servers[0], { sparse: false });
  const { result: reference } = await dense();

  let answer;
  const entry = (team, name, run) => ({
    team,
    name,
    async sample() {
      const { seconds, result } = await run();
      answer = result;
      return seconds;
    },
  });
  const entries = (team, text, { servers }, options) =>
    servers.map((server) =>
      entry(team, `${text}, ${onThreads(server.threads)}`, fitBy(server, options)),
    );
  const ours = () => hlsvd(fid, problem.sought, DWELL_TIME_MS, { threads });
  const contenders = [
    entry('eigenkit', 'eigenkit', () => timeBatch(ours)),
    ...entries('hlsvdpropy', 'hlsvdpropy, sparse', hlsvdpropy, { sparse: true }),
    entry('hlsvdpropy', `hlsvdpropy, dense, ${onThreads(threads)}`, dense),
    ...entries('Fortran', 'Fortran hlsvdpro', fortran),
  ];
  return race(contenders, { rounds, check: async () => shareOfLimit(answer, reference) });
}

/** @type {(rows: typeof SINGLE_ROWS, options: import('../options.mjs').Options) => Promise<void>} */
export async function reportSingle(rows, { threads, repeat }) {
  printBlock('### One FID');
  if (!existsSync(DATA)) return printBlock('**Skipped**: ../shared/data is absent.');
  const peers = {
    hlsvdpropy: await startHlsvdpropy(threads),
    fortran: await startFortran(threads),
  };
  const [summary, details] = [[], []];
  for (const row of rows) {
    const title = row.title(row);
    say(`timing ${title}`);
    const fid = (await readMatrix(join(DATA, row.file))).data.subarray(0, 2 * row.order);
    const results = await raceOn(fid, peers, { threads, rounds: repeat ?? row.rounds });
    const [ours] = results;
    if (!(ours.error <= 1)) throw new Failure(`${title}: the error is ${ours.error} of the limit.`);
    for (const [team, target] of Object.entries(row.targets)) {
      const baseline = fastestOf(results, team);
      summary.push({
        Work: title,
        eigenkit: duration(ours.seconds),
        Baseline: baseline
          ? `${duration(baseline.seconds)} (${baseline.name})`
          : `${team}: **absent**`,
        ...(baseline && speedUpCells(ours, baseline, target)),
      });
    }
    details.push(
      ...results.map((result, i) => ({
        Work: i === 0 ? title : '',
        Contender: result.name,
        ...roundsCell(result),
        'Error / limit': `${result.error.toPrecision(2)}${result.error <= 1 ? '' : ' **(inaccurate)**'}`,
      })),
    );
  }
  printTable(summary);
  printBlock(
    `Medians of interleaved rounds, ${SOUGHT} lines. Each peer counts in its fastest mode and number ` +
      "of threads. Every answer is compared with that of hlsvdpropy's dense SVD. The limits are " +
      `${LIMITS.frequencies} kHz, ${LIMITS.phases} degrees and, relatively, ${LIMITS.singularValues} for ` +
      `singular values, ${LIMITS.dampings} for dampings and ${LIMITS.amplitudes} for amplitudes. The ` +
      "peers' short value of π costs eigenkit's phases up to 0.31 of their limit.",
  );
  printPeers(Object.values(peers));
  printTable(details);
}
