/** `svds` against SciPy's PROPACK and ARPACK, and `svd` against LAPACK through SciPy. */
import { existsSync } from 'node:fs';
import { svd, svds } from 'eigenkit';
import { readMatrix } from 'eigenkit/io';
import { say } from '../../scripts/setup/commands.mjs';
import { inProject } from '../../scripts/setup/project.mjs';
import { detailRows, summaryRow } from '../few/cells.mjs';
import { gaussianDense, gaussianSparse } from '../few/matrices.mjs';
import { ownContender } from '../few/ours.mjs';
import { basisText, sampleOf } from '../few/peers.mjs';
import { holdToTol, isAccurate, startReferee, TOL } from '../few/referee.mjs';
import { onThreads, printBlock, printPeers, printTable } from '../markdown.mjs';
import { startPython } from '../python.mjs';
import { race } from '../race.mjs';

/**
 * @typedef {import('../race.mjs').Contender} Contender
 * @typedef {import('../race.mjs').Result} Result
 * @typedef {import('../few/referee.mjs').FewProblem} FewProblem
 * @typedef {import('../python.mjs').PythonServer & { threads: number }} Scipy
 *
 * @typedef {object} Row
 * @property {'illc1850' | 'sparse' | 'dense'} kind
 * @property {number} order The number of columns.
 * @property {number} [aspect] Rows to a column.
 * @property {number} [count] Without one, it is the whole decomposition.
 * @property {number} [basis] ARPACK's best in trials, which runs beside its default.
 * @property {number} [target] A speed-up over the fastest peer.
 * @property {number} rounds
 */

const ILLC1850 = inProject('..', 'shared', 'data', 'matrices', 'illc1850.mtx.gz');
const ENTRIES_PER_ROW = 10;

/** @type {Row[]} */
const ROWS = [
  { kind: 'illc1850', order: 712, count: 20, basis: 60, target: 2, rounds: 15 },
  { kind: 'illc1850', order: 712, count: 200, basis: 300, target: 2, rounds: 15 },
  { kind: 'sparse', order: 20_000, aspect: 10, count: 20, basis: 60, target: 2, rounds: 3 },
  { kind: 'dense', order: 2000, aspect: 1, rounds: 3 },
  { kind: 'dense', order: 500, aspect: 8, rounds: 3 },
];

/**
 * Tried in turn until the residuals are small enough. PROPACK's tolerance bounds the error of a
 * value, which is far below the residual; and it gives up after `steps` for each value, by default 10.
 * The last, for full accuracy, joins the race whatever its residuals.
 */
const PROPACK_ATTEMPTS = [
  { tol: TOL, steps: 10 },
  ...[TOL, 1e-12, 1e-14, 0].map((tol) => ({ tol, steps: 40 })),
];

/** @type {(row: Row) => string} */
function titleOf({ kind, order, aspect, count }) {
  const matrix = aspect ? `${kind} ${aspect * order} × ${order}` : kind;
  return count ? `svds, ${matrix}, largest ${count}` : `svd, ${matrix}`;
}

/** @param {Row} row */
function matrixOf({ kind, order, aspect }) {
  if (kind === 'dense') return gaussianDense(aspect * order, order);
  if (kind === 'sparse') return gaussianSparse(aspect * order, order, ENTRIES_PER_ROW);
  return readMatrix(ILLC1850, { sparse: true });
}

/**
 * @param {Row} row
 * @param {FewProblem} problem
 * @param {Scipy[]} servers One for each number of threads.
 * @param {() => Promise<number>} check
 * @returns {Promise<{ rivals: Contender[], rejected: Result[] }>} And the attempts that fell short.
 */
async function findRivals({ count, basis }, problem, servers, check) {
  const entries = (team, text, handler, settings) =>
    servers.map((server) => ({
      team,
      name: `${team}, ${text}, ${onThreads(server.threads)}`,
      sample: sampleOf(server, handler, problem, settings),
    }));
  const rejected = [];
  if (servers.length === 0) return { rivals: [], rejected };
  if (!count) return { rivals: entries('SciPy', 'gesdd', 'svd'), rejected };

  const arpack = [basis, undefined].flatMap((basis) =>
    entries('ARPACK', basisText(basis), 'arpack', { basis }),
  );
  const attempts = PROPACK_ATTEMPTS.map(({ tol, steps }) =>
    entries('PROPACK', `tol ${tol}, up to ${steps * count} steps`, 'propack', { tol, steps }),
  );
  for (const [attempt] of attempts.slice(0, -1)) {
    const [trial] = await race([attempt], { rounds: 1, check });
    if (isAccurate(trial)) break;
    rejected.push(trial);
  }
  return { rivals: [...arpack, ...attempts[rejected.length]], rejected };
}

/** @param {import('../options.mjs').Options} options */
export async function report({ select, threads, peers, repeat }) {
  const rows = select(ROWS, titleOf);
  const referee = await startReferee(threads);
  const servers = [];
  for (const count of peers.includes('scipy') ? new Set([threads, 1]) : []) {
    servers.push({ ...(await startPython(['scipy_few_peer.py'], count)), threads: count });
  }

  const tables = { summary: [], details: [] };
  for (const row of rows) {
    const [title, { kind, order, count, target }] = [titleOf(row), row];
    if (kind === 'illc1850' && !existsSync(ILLC1850)) {
      tables.summary.push({ Work: title, eigenkit: '**skipped**: ../shared/data is absent' });
      continue;
    }
    say(`timing ${title}`);
    const a = await matrixOf(row);
    const problem = await referee.stage(a, { count: count ?? order, which: 'singular' });
    const check = () => referee.judge(problem);
    const { rivals, rejected } = await findRivals(row, problem, servers, check);
    const solve = () => (count ? svds(a, { count, tol: TOL, threads }) : svd(a, { threads }));
    const contenders = [ownContender('eigenkit', solve), ...rivals];
    const [ours, ...theirs] = await race(contenders, { rounds: repeat ?? row.rounds, check });
    holdToTol([ours]);
    tables.summary.push(summaryRow(title, ours, theirs, target));
    tables.details.push(...detailRows(title, [ours, ...theirs, ...rejected]));
  }

  printBlock('## Singular values');
  printTable(tables.summary);
  printBlock(
    'Medians of interleaved rounds, with both sets of vectors. The baseline is the fastest peer ' +
      `whose ‖Av − σu‖ and ‖Aᵀu − σv‖ are within ${TOL} ‖A‖. PROPACK gets more steps and tighter ` +
      'tolerances until its are; the attempts that fell short are listed below.',
  );
  printPeers(servers.slice(0, 1));
  if (tables.details.length === 0) return;
  printBlock('### Every contender');
  printTable(tables.details);
}
