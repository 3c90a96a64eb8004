/** How long a solve takes to obey its signal, and how long it ever holds the event loop. */
import { setTimeout as sleep } from 'node:timers/promises';
import { eigh } from 'eigenkit';
import { say } from '../../scripts/setup/commands.mjs';
import { duration, printBlock, printTable, verdict } from '../markdown.mjs';
import { eighOptions, matricesOf, problemOf, titleOf } from '../problem.mjs';
import { now } from '../timing.mjs';

/**
 * @typedef {(options?: import('eigenkit').CommonOptions) => Promise<unknown>} Solve
 * @typedef {{ phase: string, seconds: number }} Stop
 */

const WORKS = [
  { dtype: 'float64', order: 4000, job: 'all', method: 'two-stage' },
  { dtype: 'float64', order: 4000, job: 'all', method: 'one-stage' },
  { dtype: 'float64', order: 4000, job: 'all', method: 'auto', generalized: true },
];
/** When the signal comes, as shares of the time of a whole solve. */
const MOMENTS = [0.005, 0.05, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9];
const TARGET_SECONDS = { stop: 0.2, stall: 0.02 };

/**
 * @template Result
 * @param {() => Promise<Result>} work
 * @returns {Promise<{ result: Result, stall: number }>} The longest gap between 1 ms ticks.
 */
async function watchingTheLoop(work) {
  let [last, stall] = [now(), 0];
  const tick = () => ([last, stall] = [now(), Math.max(stall, now() - last)]);
  const timer = setInterval(tick, 1);
  const result = await work().finally(() => clearInterval(timer));
  tick();
  return { result, stall };
}

/** @type {(solve: Solve, delay: number) => Promise<Stop | undefined>} Nothing if it ended first. */
async function interrupt(solve, delay) {
  const controller = new AbortController();
  let phase = 'load';
  const onProgress = (progress) => (phase = progress.phase);
  const solving = solve({ signal: controller.signal, onProgress });
  if (await Promise.race([solving, sleep(1000 * delay)])) return undefined;

  const start = now();
  controller.abort();
  await solving.catch((error) => {
    if (error.code !== 'ABORTED') throw error;
  });
  return { phase, seconds: now() - start };
}

/** @type {(solve: Solve, rounds: number) => Promise<Stop[]>} */
async function interruptThroughout(solve, rounds) {
  const stops = [];
  for (let round = 0; round < rounds; round++) {
    const start = now();
    await solve();
    const whole = now() - start;
    for (const moment of MOMENTS) stops.push(await interrupt(solve, moment * whole));
  }
  return stops.filter(Boolean);
}

/** @param {import('../options.mjs').Options} options */
export async function report({ select, threads, repeat: rounds = 1 }) {
  const rows = [];
  for (const work of select(WORKS)) {
    const title = `${titleOf(work)}, ${work.method}`;
    say(`interrupting ${title}`);
    const problem = problemOf(work);
    const matrices = matricesOf(problem);
    const options = { ...eighOptions(problem, matrices), threads, method: work.method };
    const solve = (controls) => eigh(matrices.a, { ...options, ...controls });
    const { result: stops, stall } = await watchingTheLoop(() =>
      interruptThroughout(solve, rounds),
    );

    const byPhase = new Map();
    for (const { phase, seconds } of stops)
      byPhase.set(phase, Math.max(seconds, byPhase.get(phase) ?? 0));
    const against = (seconds, target) =>
      `${duration(seconds)} (${verdict(duration(target), seconds <= target)})`;
    rows.push({
      Work: title,
      'Slowest stop':
        stops.length > 0 ? against(Math.max(...byPhase.values()), TARGET_SECONDS.stop) : undefined,
      'Longest stall': against(stall, TARGET_SECONDS.stall),
      'Stops by phase': [...byPhase].map(([phase, x]) => `${phase} ${duration(x)}`).join(', '),
    });
  }
  printBlock('## Responsiveness');
  printTable(rows);
  printBlock(
    `The signal comes at ${MOMENTS.length} moments of a solve. A stall is the gap between two ` +
      'ticks of a 1 ms timer, over whole and interrupted solves.',
  );
}
