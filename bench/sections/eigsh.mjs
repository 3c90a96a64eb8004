/** `eigsh` against SciPy and PRIMME, and whether its `method: 'auto'` chooses well. */
import { eigsh } from 'eigenkit';
import { say } from '../../scripts/setup/commands.mjs';
import { detailRows, fastestAccurate, summaryRow, timeCell } from '../few/cells.mjs';
import { gaussianSymmetric, gridMatrix } from '../few/matrices.mjs';
import { ownContender } from '../few/ours.mjs';
import { EIGSH_PEERS } from '../few/peers.mjs';
import { holdToTol, startReferee, TOL } from '../few/referee.mjs';
import { factor, printBlock, printPeers, printTable, verdict } from '../markdown.mjs';
import { race } from '../race.mjs';

/** @typedef {import('../few/cells.mjs').Result} Result */

const COUNT = 10;
/** Each target is a speed-up over the fastest peer. */
const ROWS = [
  { isGrid: true, order: 50_000, which: 'largest', target: 3 },
  { isGrid: true, order: 50_000, which: 'smallest', target: 3 },
  { isGrid: false, order: 4000, which: 'smallest', target: 1.5 },
];
/** The time of 'auto' over that of the best method. */
const AUTO_TARGET = 1.2;
/** The direct method takes 8 n² bytes several times over, and minutes beyond this order. */
const LARGEST_DIRECT_ORDER = 5000;

/** @type {(order: number) => number[]} */
const sidesOf = (order) => [4 / 5, 5 / 4].map((ratio) => Math.round(Math.sqrt(order * ratio)));

/** @type {(row: (typeof ROWS)[0]) => string} */
function titleOf({ isGrid, order, which }) {
  const matrix = isGrid ? `Laplacian on ${sidesOf(order).join(' × ')}` : `dense, n = ${order}`;
  return `eigsh, ${matrix}, ${which} ${COUNT}`;
}

/** @type {(title: string, ours: Result[]) => Record<string, string | undefined>} */
function choiceRow(title, [auto, ...explicit]) {
  const ratio = auto.seconds / fastestAccurate(explicit)?.seconds;
  return {
    Work: title,
    auto: timeCell(auto),
    Choice: auto.reports[0]?.method,
    'Against the best': factor(ratio),
    Target: verdict(`${AUTO_TARGET}×`, ratio <= AUTO_TARGET),
    ...Object.fromEntries(explicit.map((result) => [result.method, timeCell(result)])),
  };
}

/** @param {import('../options.mjs').Options} options */
export async function report({ select, threads, peers: names, repeat: rounds = 3 }) {
  const rows = select(ROWS, titleOf);
  const referee = await startReferee(threads);
  const peers = [];
  for (const name of names) peers.push(await EIGSH_PEERS[name](threads));

  const tables = { summary: [], choice: [], details: [] };
  for (const row of rows) {
    const [title, { isGrid, order, which, target }] = [titleOf(row), row];
    say(`timing ${title}`);
    const axes = isGrid ? sidesOf(order).map((side) => Array(side).fill(2)) : undefined;
    const a = isGrid ? gridMatrix(axes) : await gaussianSymmetric(referee, { order });
    const problem = await referee.stage(a, { count: COUNT, which, axes });

    const methods = ['auto', 'lanczos', 'chebyshev'];
    if (order <= LARGEST_DIRECT_ORDER) methods.push('direct');
    const options = { count: COUNT, which, tol: TOL, threads };
    const own = methods.map((method) => ({
      ...ownContender(`eigenkit, ${method}`, () => eigsh(a, { ...options, method })),
      method,
    }));
    const contenders = [...own, ...peers.flatMap((peer) => peer.contenders(problem))];
    const results = await race(contenders, { rounds, check: () => referee.judge(problem) });
    const [ours, rivals] = [results.slice(0, own.length), results.slice(own.length)];
    holdToTol(ours);
    tables.summary.push(summaryRow(title, ours[0], rivals, target));
    tables.choice.push(choiceRow(title, ours));
    tables.details.push(...detailRows(title, results));
  }

  printBlock('## A few eigenpairs');
  printTable(tables.summary);
  printBlock(
    `Medians of interleaved rounds (${rounds}), every contender stopping at ‖Ax − λx‖ ≤ ${TOL} ‖A‖. ` +
      "The baseline is the fastest peer that gets there. eigenkit's time is the whole call, with " +
      "`method: 'auto'`. The peers use no factorisation, and are told ‖A‖.",
  );
  printPeers(peers);
  printBlock('### The choice of method');
  printTable(tables.choice);
  printBlock('### Every contender');
  printTable(tables.details);
}
