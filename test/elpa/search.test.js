/** The search against made-up machines, whose true times are known. */
const { bestChoice, nextChoice } = require('../../dist/elpa/autotune/search');
const { uniform } = require('../support/matrices');

const KERNEL = { key: 'real_kernel', values: [13, 15, 17], phases: ['chased'] };
const FAST = { starts: [{ solver: 1 }, { solver: 2 }], threads: [1], dimensions: [KERNEL] };
const EXTENSIVE = {
  ...FAST,
  dimensions: [
    { key: 'intermediate_bandwidth', values: [24, 72, 96], phases: ['band', 'chased', 'back2'] },
    { key: 'max_stored_rows', values: [24, 72, 96], phases: ['forward', 'back1'] },
    KERNEL,
    { key: 'qr', values: [0], phases: ['band'] },
    { key: 'blocking_in_tridi', values: [1, 32, 64], phases: ['forward'] },
    { key: 'blocking_in_band_to_full', values: [2, 4, 8], phases: ['back1', 'back2'] },
    { key: 'stripewidth_real', values: [32, 96], phases: ['chased', 'back1', 'back2'] },
  ],
};
const SHARES = {
  1: { solve: 0.2, forward: 0.5, back1: 0.3 },
  2: { solve: 0.2, band: 0.3, chased: 0.3, back2: 0.2 },
};

const sum = (seconds) => Object.values(seconds).reduce((total, each) => total + each);

/** Each value scales the phases of its key by a factor of its own, from 0.85 to 1.35. */
function machine(space, seed) {
  const next = uniform(seed);
  const twoStage = 1 + 0.4 * next();
  const oneThread = 1.4 + 0.6 * next();
  const factors = space.dimensions.map(
    ({ values }) => new Map(values.map((value) => [value, 1.1 + 0.25 * next()])),
  );
  return (choice) => {
    const timeOf = (phase, share) =>
      space.dimensions.reduce(
        (time, { key, phases }, k) =>
          time * ((phases.includes(phase) && factors[k].get(choice[key])) || 1),
        share *
          (choice.omp_threads ? oneThread : 1) *
          (choice.solver === 2 && phase !== 'solve' ? twoStage : 1),
      );
    return Object.fromEntries(
      Object.entries(SHARES[choice.solver]).map(([phase, share]) => [phase, timeOf(phase, share)]),
    );
  };
}

/** Slows a whole solve by up to 15% and each phase by up to 5% more; one solve in twenty doubles. */
function disturbed(times, seed) {
  const next = uniform(seed + 1000);
  return (choice) => {
    const whole = (1.075 + 0.075 * next()) * (next() > 0.9 ? 2 : 1);
    return Object.fromEntries(
      Object.entries(times(choice)).map(([phase, time]) => [
        phase,
        time * whole * (1.025 + 0.025 * next()),
      ]),
    );
  };
}

function search(space, measure, limit) {
  const trials = [];
  for (let choice; trials.length < limit && (choice = nextChoice(space, trials));) {
    trials.push({ choice, seconds: measure(choice) });
  }
  return { best: bestChoice(space, trials), trials };
}

function fullSweep({ starts, threads, dimensions }, times) {
  const choices = [{ key: 'omp_threads', values: threads }, ...dimensions].reduce(
    (partial, { key, values }) =>
      partial.flatMap((choice) => [
        choice,
        ...values.map((value) => ({ ...choice, [key]: value })),
      ]),
    starts,
  );
  return choices.reduce((least, choice) => Math.min(least, sum(times(choice))), Infinity);
}

describe.each([
  ['FAST', FAST, 14, 100],
  ['EXTENSIVE', EXTENSIVE, 59, 20],
])('%s', (_, space, limit, count) => {
  const machines = Array.from({ length: count }, (_, seed) => machine(space, seed));
  const optima = machines.map((times) => fullSweep(space, times));
  const losses = (measure) =>
    machines.map(
      (times, k) => sum(times(search(space, measure(times, k), limit).best)) / optima[k] - 1,
    );

  test('on a quiet machine it always ends within 5% of a full sweep', () => {
    expect(Math.max(...losses((times) => times))).toBeLessThan(0.05);
  });

  test('on a noisy one it does so nine times in ten, and is never far off', () => {
    const sorted = losses(disturbed).sort((a, b) => a - b);
    expect(sorted[0.9 * count - 1]).toBeLessThan(0.05);
    expect(sorted.at(-1)).toBeLessThan(0.12);
  });
});

test('keys with no phase in common share a solve', () => {
  const { trials } = search(
    { ...EXTENSIVE, starts: [{ solver: 2 }] },
    (choice) => SHARES[choice.solver],
    59,
  );
  expect(trials.some(({ choice }) => choice.real_kernel && choice.qr === 0)).toBe(true);
});

test('the defaults stay where nothing is clearly faster', () => {
  const measure = ({ real_kernel }) => ({ ...SHARES[2], chased: real_kernel ? 0.297 : 0.3 });
  expect(search({ ...FAST, starts: [{ solver: 2 }] }, measure, 14).best).toEqual({ solver: 2 });
});

test('a solver that cannot win is not tuned', () => {
  const { best, trials } = search(
    FAST,
    ({ solver }) => ({ ...SHARES[solver], solve: 0.2, ...(solver === 2 && { band: 3 }) }),
    14,
  );
  expect(best).toEqual({ solver: 1 });
  expect(trials.filter(({ choice }) => choice.real_kernel)).toEqual([]);
});

test('the trials, through JSON, are the whole state', () => {
  const { trials } = search(EXTENSIVE, disturbed(machine(EXTENSIVE, 1), 1), 30);
  const replayed = trials.map((_, k) =>
    nextChoice(EXTENSIVE, JSON.parse(JSON.stringify(trials.slice(0, k)))),
  );
  expect(replayed).toEqual(trials.map(({ choice }) => choice));
});
