/** How many solves autotuning takes, and how near its choice comes to the best of a sweep. */
import { ELPA_AUTOTUNE_EXTENSIVE, ELPA_AUTOTUNE_FAST } from 'eigenkit/elpa';
import { say } from '../../scripts/setup/commands.mjs';
import { Workbench } from '../contenders/handle.mjs';
import { flagIfWrong, holdToLimit, startJudge } from '../judge.mjs';
import { duration, factor, printBlock, printTable, verdict } from '../markdown.mjs';
import { problemOf, titleOf } from '../problem.mjs';
import { race } from '../race.mjs';
import { stage } from '../scratch.mjs';
import { extensiveGrids, fastGrids, sweep } from './sweep.mjs';

/** @typedef {import('../problem.mjs').Work} Work */

const WORKS = [
  { dtype: 'float64', order: 500, job: 'all' },
  { dtype: 'float64', order: 2000, job: 'tenth' },
];
const LEVELS = [
  { title: 'FAST', level: ELPA_AUTOTUNE_FAST, mostSolves: 15 },
  { title: 'EXTENSIVE', level: ELPA_AUTOTUNE_EXTENSIVE, mostSolves: 60 },
];
const TARGET = 1.05;
const EXTENSIVE_SWEEP_SECONDS = 300;
/** To see 5% through noise of 20% takes many rounds, each of single solves so that drift cancels. */
const FINAL_SECONDS = 100;

/** @type {(grid: import('./sweep.mjs').Grid) => string} */
const gridText = (grid) =>
  Object.entries(grid)
    .filter(([key]) => key !== 'omp_threads')
    .map(([key, values]) => `\`${key}\` ${values.join(', ')}`)
    .join('; ');

/**
 * @param {Work} work
 * @param {number | undefined} repeat
 * @param {import('../judge.mjs').Judge} judge
 * @returns {Promise<Record<'summary' | 'final', Record<string, string>[]>>}
 */
async function measure(work, repeat, judge) {
  const problem = problemOf(work);
  const workbench = new Workbench(problem, stage(problem));
  say(`tuning ${titleOf(work)}`);
  const tunings = [];
  for (const { level } of LEVELS) tunings.push(await workbench.autotune(level));

  say('sweeping');
  const fast = await sweep(workbench, fastGrids());
  const grids = extensiveGrids(work.order, fast.leaders[0].omp_threads);
  const wide = await sweep(workbench, grids, EXTENSIVE_SWEEP_SECONDS);
  const sweeps = [fast, { ...wide, leaders: [...fast.leaders, ...wide.leaders] }];

  say('timing the final');
  const chosen = tunings.map(({ elpa }) => workbench.contender(elpa, 0));
  const leaders = sweeps.map((one) =>
    one.leaders.map((setting) => workbench.contender(workbench.open(setting), 0)),
  );
  const finalists = new Map([...chosen, ...leaders.flat()].map((one) => [one.name, one]));
  function check() {
    workbench.writeAnswer();
    return judge(problem);
  }
  const checked = await race([...finalists.values()], { rounds: 1, check });
  checked.forEach(({ error }) => holdToLimit(error));
  const roundSeconds = checked.reduce((sum, { seconds }) => sum + seconds, 0);
  const rounds = repeat ?? Math.ceil(FINAL_SECONDS / roundSeconds);
  // Each in a team of its own, so that none retires; their answers have just been checked.
  const results = await race([...finalists.values()], { rounds, check: async () => 0 });
  results.forEach((result, i) => (result.error = checked[i].error));

  const cell = ({ seconds, error }) => flagIfWrong(duration(seconds), error);
  const resultOf = ({ name }) => results.find((result) => result.name === name);
  const summary = LEVELS.map(({ title, mostSolves }, i) => {
    const [{ solves }, ours] = [tunings[i], resultOf(chosen[i])];
    const [best] = leaders[i].map(resultOf).sort((x, y) => x.seconds - y.seconds);
    const ratio = ours.seconds / best.seconds;
    return {
      Work: titleOf(work),
      Level: title,
      Solves: `${solves} (${verdict(mostSolves, solves <= mostSolves)})`,
      'Settings swept': `${sweeps[i].timed} of ${sweeps[i].size}`,
      Rounds: String(rounds),
      Chosen: cell(ours),
      'Best swept': cell(best),
      Ratio: factor(ratio),
      Target: verdict(`${TARGET}×`, ratio <= TARGET),
    };
  });
  const final = results.map((result, i) => ({
    Work: i === 0 ? titleOf(work) : '',
    Setting: result.name,
    'Chosen by': LEVELS.filter((_, j) => chosen[j].name === result.name)
      .map(({ title }) => title)
      .join(', '),
    Median: cell(result),
    Range: [Math.min, Math.max].map((end) => duration(end(...result.samples))).join(' to '),
  }));
  return { summary, final };
}

/** @param {import('../options.mjs').Options} options */
export async function report({ select, threads, repeat }) {
  const works = select(WORKS);
  const judge = await startJudge(threads);
  const tables = [];
  for (const work of works) tables.push(await measure(work, repeat, judge));

  printBlock('## Autotuning');
  printTable(tables.flatMap(({ summary }) => summary));
  printBlock(
    'Times are medians of a final of interleaved single solves between the chosen settings ' +
      "and each sweep's leaders, whose answers are checked. FAST's sweep is every solver, kernel " +
      "and number of threads. EXTENSIVE meets that sweep's leaders too, and those of as many " +
      `combinations of these values as ${EXTENSIVE_SWEEP_SECONDS} s allow, in random order and on ` +
      'the best number of threads:',
  );
  printBlock(
    extensiveGrids(works.at(-1).order, threads)
      .map((grid) => `- ${gridText(grid)}.`)
      .join('\n'),
  );
  printBlock('### The final');
  printTable(tables.flatMap(({ final }) => final));
}
