/** Many small matrices against NumPy, and the cost of one tiny call. */
import { eighBatch, eighSync } from 'eigenkit';
import { say } from '../../scripts/setup/commands.mjs';
import { flagIfWrong, holdToLimit, startJudge } from '../judge.mjs';
import {
  microseconds,
  onThreads,
  printBlock,
  printTable,
  speedUpCells,
  verdict,
} from '../markdown.mjs';
import { problemOf, titleOf } from '../problem.mjs';
import { startPython } from '../python.mjs';
import { fastestOf, race } from '../race.mjs';
import { stageStack, writeArrays } from '../scratch.mjs';
import { SAMPLE_SECONDS as budget, timeBatch } from '../timing.mjs';

/**
 * @typedef {import('../judge.mjs').Judge} Judge
 * @typedef {import('../race.mjs').Contender} Contender
 */

/** Each target is a speed-up over NumPy. */
const ROWS = [
  { order: 3, stack: 100_000, target: 5 },
  { order: 8, stack: 20_000, target: 3 },
  { order: 32, stack: 1000, target: 2.5 },
].map((row) => ({ dtype: 'float64', job: 'all', ...row }));

const SINGLE = { dtype: 'float64', order: 3, job: 'all' };
const SINGLE_TARGET_SECONDS = 10e-6;
/** Single calls are timed this many at once, since reading the clock costs a good part of one. */
const CALLS_PER_READING = 1000;

/**
 * @param {string} name
 * @param {() => Promise<import('eigenkit').EigenpairResult>} solve
 * @param {number} [calls] How many calls of eigenkit `solve` makes.
 * @returns {Contender}
 */
function ownContender(name, solve, calls = 1) {
  async function sample() {
    const { seconds, result } = await timeBatch(solve);
    writeArrays({ values: result.values, vectors: result.vectors.data });
    return seconds / calls;
  }
  return { team: name, name, sample };
}

/** @type {(rows: typeof ROWS, threads: number, rounds: number, judge: Judge) => Promise<void>} */
async function reportStacks(rows, threads, rounds, judge) {
  const threadCounts = [...new Set([threads, 1])];
  const servers = [];
  for (const count of threadCounts) servers.push(await startPython(['numpy_peer.py'], count));

  const table = [];
  for (const row of rows) {
    say(`timing ${titleOf(row)}`);
    const { dtype, order: size, stack: count, target } = row;
    const problem = problemOf(row);
    const batch = { data: stageStack(problem, count), count, size, dtype };
    const contenders = threadCounts.flatMap((threads, i) => [
      ownContender(`eigenkit, ${onThreads(threads)}`, () => eighBatch(batch, { threads })),
      {
        team: 'NumPy',
        name: onThreads(threads),
        sample: () => servers[i].call('solve', problem, { budget }),
      },
    ]);
    const results = await race(contenders, { rounds, check: () => judge(problem) });
    const ours = results.filter(({ team }) => team !== 'NumPy');
    ours.forEach(({ error }) => holdToLimit(error));

    const numpy = fastestOf(results, 'NumPy');
    const cell = ({ seconds, error }) => flagIfWrong(microseconds(seconds / count), error);
    table.push({
      Work: titleOf(row),
      ...Object.fromEntries(ours.map((result) => [result.name, cell(result)])),
      NumPy: `${cell(numpy)} (${numpy.name})`,
      ...speedUpCells(ours[0], numpy, target),
    });
  }
  printTable(table);
  printBlock(
    `Time for each matrix: medians of interleaved rounds (${rounds}) of \`await eighBatch\` and ` +
      '`numpy.linalg.eigh` on one stack of Gaussian symmetric matrices. Every matrix of every ' +
      `round's answer is checked. ${servers[0].description}, at its better thread count.`,
  );
}

/** @type {(rounds: number, judge: Judge) => Promise<void>} */
async function reportSingleCalls(rounds, judge) {
  say(`timing single calls, ${titleOf(SINGLE)}`);
  const { order } = SINGLE;
  const problem = problemOf(SINGLE);
  const data = stageStack(problem, 1);
  const rowOf = (_, i) => [...data.subarray(i * order, (i + 1) * order)];
  const inputs = {
    'nested arrays': Array.from({ length: order }, rowOf),
    'a typed-array matrix': { data, rows: order, cols: order },
  };
  const contenders = Object.entries(inputs).map(([name, a]) => {
    function solveRepeatedly() {
      for (let call = 1; call < CALLS_PER_READING; call++) eighSync(a);
      return eighSync(a);
    }
    return ownContender(name, solveRepeatedly, CALLS_PER_READING);
  });
  const results = await race(contenders, { rounds, check: () => judge(problem) });
  results.forEach(({ error }) => holdToLimit(error));
  printTable(
    results.map(({ name, seconds, error }) => ({
      [`One \`eighSync\` of a ${order} × ${order}, given as`]: name,
      Time: flagIfWrong(microseconds(seconds), error),
      Target: verdict(microseconds(SINGLE_TARGET_SECONDS), seconds < SINGLE_TARGET_SECONDS),
    })),
  );
  printBlock(`Medians over runs of ${CALLS_PER_READING} calls, garbage collection included.`);
}

/** @param {import('../options.mjs').Options} options */
export async function report({ select, threads, repeat: rounds = 5 }) {
  const rows = select(ROWS);
  const judge = await startJudge(threads, 'judge_stack');
  printBlock('## Batches');
  await reportStacks(rows, threads, rounds, judge);
  if (rows.some(({ order }) => order === SINGLE.order)) await reportSingleCalls(rounds, judge);
}
