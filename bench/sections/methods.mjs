/** Whether `method: 'auto'` chooses well. */
import { say } from '../../scripts/setup/commands.mjs';
import { DTYPES } from '../../test/support/matrices.js';
import { eigenkitContender } from '../contenders/eigenkit.mjs';
import { flagIfWrong, holdToLimit, startJudge } from '../judge.mjs';
import { duration, factor, printBlock, printTable, verdict } from '../markdown.mjs';
import { JOBS, problemOf, titleOf } from '../problem.mjs';
import { race } from '../race.mjs';
import { stage } from '../scratch.mjs';

const METHODS = ['one-stage', 'two-stage', 'auto'];
const ORDERS = [100, 250, 500, 1000, 1500, 2500];
const TARGET = 1.1;

const WORKS = DTYPES.flatMap((dtype) =>
  Object.keys(JOBS).flatMap((job) => ORDERS.map((order) => ({ dtype, order, job }))),
);

/** @param {import('../options.mjs').Options} options */
export async function report({ select, threads, repeat: rounds = 3 }) {
  const works = select(WORKS);
  const judge = await startJudge(threads);
  const rows = [];
  for (const work of works) {
    say(`timing ${titleOf(work)}`);
    const problem = problemOf(work);
    const matrices = stage(problem);
    const contenders = METHODS.map((method) =>
      eigenkitContender(method, problem, matrices, { threads, method }),
    );
    const results = await race(contenders, { rounds, check: () => judge(problem) });
    results.forEach(({ error }) => holdToLimit(error));

    const [oneStage, twoStage, auto] = results;
    const ratio = auto.seconds / Math.min(oneStage.seconds, twoStage.seconds);
    rows.push({
      Work: titleOf(work),
      ...Object.fromEntries(
        results.map((x) => [x.name, flagIfWrong(duration(x.seconds), x.error)]),
      ),
      Choice: contenders.at(-1).infos[0].method,
      'Against the better': factor(ratio),
      Target: verdict(`${TARGET}×`, ratio <= TARGET),
    });
  }
  printBlock('## The choice of method');
  printTable(rows);
  printBlock(`Medians of interleaved rounds (${rounds}).`);
}
