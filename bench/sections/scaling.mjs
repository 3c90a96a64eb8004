/** How time and peak memory grow with the order. */
import { say } from '../../scripts/setup/commands.mjs';
import { runAlone } from '../alone.mjs';
import { flagIfWrong, holdToLimit, startJudge } from '../judge.mjs';
import { duration, megabytes, printBlock, printTable, verdict } from '../markdown.mjs';
import { problemOf, titleOf } from '../problem.mjs';
import { stage } from '../scratch.mjs';

/**
 * @typedef {import('../problem.mjs').Work} Work
 * @typedef {Work & { seconds: number, bytes: number, error: number }} Measurement
 */

const SOLVE_ALONE = new URL('solve-alone.mjs', import.meta.url);
/** In n² scalars beyond the input and the output. */
const MEMORY_TARGETS = { all: 3, tenth: 2 };

const WORKS = Object.keys(MEMORY_TARGETS).flatMap((job) =>
  [4000, 12000].map((order) => ({ dtype: 'float64', order, job })),
);

/**
 * @param {Measurement} large
 * @param {Measurement | undefined} small
 * @param {'seconds' | 'bytes'} key
 */
function growth(large, small, key) {
  if (small?.job !== large.job) return undefined;
  const exponent = Math.log(large[key] / small[key]) / Math.log(large.order / small.order);
  return `n^${exponent.toFixed(2)}`;
}

/** @type {(current: Measurement, previous?: Measurement) => Record<string, string | undefined>} */
function rowOf(current, previous) {
  const { order, job, seconds, bytes, error } = current;
  const squares = bytes / Float64Array.BYTES_PER_ELEMENT / order ** 2;
  return {
    Work: titleOf(current),
    Time: flagIfWrong(duration(seconds), error),
    'Time grows as': growth(current, previous, 'seconds'),
    Memory: `${squares.toFixed(2)} n² (${megabytes(bytes)})`,
    'Memory grows as': growth(current, previous, 'bytes'),
    Target: verdict(`${MEMORY_TARGETS[job]} n²`, squares <= MEMORY_TARGETS[job]),
  };
}

/** @param {import('../options.mjs').Options} options */
export async function report({ select, threads, repeat: rounds = 1 }) {
  const works = select(WORKS);
  const judge = await startJudge(threads);
  const measurements = [];
  for (const work of works) {
    say(`measuring ${titleOf(work)}`);
    const problem = problemOf(work);
    stage(problem);
    const request = { problem, threads };
    const measurement = await runAlone(SOLVE_ALONE, request, rounds, () => judge(problem));
    holdToLimit(measurement.error);
    measurements.push({ ...work, ...measurement });
  }
  printBlock('## Scaling');
  printTable(measurements.map((current, i) => rowOf(current, measurements[i - 1])));
  printBlock(
    'Each solve has a fresh process. Memory is its peak resident size beyond the input, the ' +
      'output and the loaded program, in scalars.',
  );
}
