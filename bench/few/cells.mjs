/** The rows and cells that the reports on a few pairs or triplets share. */
import { duration, speedUpCells } from '../markdown.mjs';
import { median } from '../timing.mjs';
import { isAccurate } from './referee.mjs';

/**
 * @typedef {import('../race.mjs').Result & { reports?: any[] }} Result
 * @typedef {Record<string, string | number | undefined>} Row
 */

/** @type {(text: string, result: { error: number }) => string} */
const flagged = (text, result) => (isAccurate(result) ? text : `${text} **(inaccurate)**`);

/** @type {(seconds: number) => string} */
const timeOrFailure = (seconds) => (Number.isFinite(seconds) ? duration(seconds) : '**failed**');

/** @type {(result: { seconds: number, error: number }) => string} */
export const timeCell = (result) =>
  Number.isFinite(result.seconds) ? flagged(duration(result.seconds), result) : '**failed**';

/** @type {(result: { error: number }) => Row} */
export const residualCell = (result) => ({
  'Residual / ‖A‖': Number.isFinite(result.error)
    ? flagged(result.error.toExponential(1), result)
    : '**no right answer**',
});

/** @type {(result: Result) => Row} */
export const roundsCell = ({ samples }) => ({ Rounds: samples.map(timeOrFailure).join(', ') });

/** @type {(result: Result) => Row} The median time of each of eigenkit's phases. */
export function phasesCell({ reports = [] }) {
  const timeOf = (phase) => duration(median(reports.map(({ seconds }) => seconds[phase] ?? 0)));
  const phases = Object.keys(reports[0]?.seconds ?? {});
  return { Phases: phases.map((phase) => `${phase} ${timeOf(phase)}`).join(', ') || undefined };
}

/** @type {(x: Result, y: Result) => number} */
const byTime = (x, y) => x.seconds - y.seconds;

/** @type {(results: Result[]) => Result | undefined} */
export const fastestAccurate = (results) => results.filter(isAccurate).sort(byTime)[0];

/**
 * eigenkit against the fastest of the peers that reached the accuracy. A faster one that fell
 * short of it is named too.
 * @type {(title: string, ours: Result, rivals: Result[], target?: number) => Row}
 */
export function summaryRow(title, ours, rivals, target) {
  const baseline = fastestAccurate(rivals);
  const [fastest] = rivals.toSorted(byTime);
  return {
    Work: title,
    eigenkit: timeCell(ours),
    ...(baseline && {
      Baseline: `${timeCell(baseline)} (${baseline.name})`,
      ...speedUpCells(ours, baseline, target),
    }),
    ...(fastest !== baseline && {
      'Fastest peer': `${timeCell(fastest)} (${fastest.name})`,
    }),
  };
}

/** @type {(title: string, results: Result[]) => Row[]} */
export const detailRows = (title, results) =>
  results.map((result, i) => ({
    Work: i === 0 ? title : '',
    Contender: result.name,
    ...roundsCell(result),
    ...residualCell(result),
    Products: result.reports?.[0]?.products,
    ...phasesCell(result),
  }));
