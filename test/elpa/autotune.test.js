const { spawnSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const ELPA = require('eigenkit/elpa');
const report = require('../../dist/elpa/report');
const { useScratch } = require('../io/scratch');
const { expectEigenpairs } = require('../support/ratios');
const {
  allocate,
  expectStatus,
  hermitian,
  positiveDefinite,
  printed,
  ready,
  solve,
} = require('./support');

const {
  ELPA_AUTOTUNE_FAST: FAST,
  ELPA_AUTOTUNE_MEDIUM: MEDIUM,
  ELPA_AUTOTUNE_EXTENSIVE: EXTENSIVE,
  ELPA_AUTOTUNE_DOMAIN_REAL: REAL,
  ELPA_AUTOTUNE_DOMAIN_COMPLEX: COMPLEX,
  ELPA_AUTOTUNE_DOMAIN_ANY: ANY,
} = ELPA;
const KEYS = [
  'solver',
  'real_kernel',
  'complex_kernel',
  'intermediate_bandwidth',
  'qr',
  'blocking_in_cholesky',
];
const SAMPLE = join(__dirname, 'samples', 'autotune-1.txt');
const VERSION_1 = readFileSync(SAMPLE, 'utf8');
const na = 100;
const a = hermitian(na);
const scratch = useScratch();

// Every phase takes a millisecond, so that a stall of the machine cannot change what is tried.
const { reportOn } = report;
jest.spyOn(report, 'reportOn').mockImplementation((exchange) => {
  const real = reportOn(exchange);
  return {
    ...real,
    seconds: Object.fromEntries(Object.keys(real.seconds).map((key) => [key, 1e-3])),
  };
});

const valuesOf = (elpa) => Object.fromEntries(KEYS.map((key) => [key, elpa.get(key)]));
const stateOf = (elpa, state) => printed(() => elpa.autotunePrintState(state));

/** Runs a search to its end; returns its state, its number of steps and the keys that it varied. */
function tune(elpa, level, domain, work = () => solve(elpa, a)) {
  const state = elpa.autotuneSetup(level, domain);
  const seen = [];
  while (elpa.autotuneStep(state)) {
    seen.push(valuesOf(elpa));
    work();
  }
  const varied = KEYS.filter((key) => seen.some((values) => values[key] !== seen[0][key]));
  return { state, steps: seen.length, varied };
}

test.each([
  [FAST, 15, 'float64'],
  [MEDIUM, 30, 'complex64'],
  [EXTENSIVE, 60, 'float32'],
  [EXTENSIVE, 60, 'complex128'],
])('level %i ends within %i steps, each a valid %s solve', (level, limit, dtype) => {
  const [elpa, matrix] = [ready({ na, nev: 8 }, dtype), hermitian(na, dtype)];
  const { state, steps, varied } = tune(elpa, level, ANY, () =>
    expectEigenpairs(matrix, solve(elpa, matrix), { count: 8 }),
  );
  expect(steps).toBeLessThanOrEqual(limit);
  expect(varied).toContain('solver');

  const best = valuesOf(elpa);
  elpa.autotuneSetBest(state);
  expect(elpa.autotuneStep(state)).toBe(false);
  expect(valuesOf(elpa)).toEqual(best);
  expect(KEYS.filter((key) => elpa.isSet(key))).toEqual([]);
  expect(printed(() => elpa.autotunePrintBest(state))).toContain(`solver = ${best.solver} -> `);
});

test.each([
  [FAST, REAL, {}, ['real_kernel']],
  [FAST, COMPLEX, {}, []],
  [MEDIUM, ANY, { real_kernel: 1 }, ['intermediate_bandwidth']],
  [EXTENSIVE, ANY, { real_kernel: 1, intermediate_bandwidth: 8 }, ['qr']],
])('level %i in domain %i with %j set varies %j', (level, domain, keys, expected) => {
  const elpa = ready({ na, solver: 2, omp_threads: 1, ...keys });
  expect(tune(elpa, level, domain).varied).toEqual(expected);
  expect(valuesOf(elpa)).toMatchObject({ solver: 2, ...keys });
});

test('only the keys of the routines that run are varied', () => {
  const [elpa, { data }] = [ready({ na }), positiveDefinite(na)];
  const { varied } = tune(elpa, EXTENSIVE, ANY, () => elpa.choleskySync(data.slice()));
  expect(varied).toEqual(['blocking_in_cholesky']);
});

test('a loop that solves nothing ends too, and verbose follows it', () => {
  const said = printed(() => tune(ready({ na, verbose: 1 }), FAST, ANY, () => {}), 'stderr');
  expect(said).toMatch(/^autotuning step 1: the defaults\n[^]*step 15: the defaults\n$/);
});

test('stored settings carry what was tuned', () => {
  const [tuned, fresh] = [ready({ na }), ready({ na })];
  tune(tuned, MEDIUM, REAL);
  tuned.storeSettings(scratch.path('s.txt'));
  fresh.loadSettings(scratch.path('s.txt'));
  expect(printed(() => fresh.printSettings())).toBe(printed(() => tuned.printSettings()));
});

test('misuse is named', async () => {
  const elpa = ready({ na });
  await expectStatus(() => allocate({ na }).autotuneSetup(FAST, ANY), -6, /setup/);
  await expectStatus(() => elpa.autotuneSetup(ANY, FAST), -3, /level must be ELPA_AUTOTUNE_FAST/);
  await expectStatus(() => elpa.autotuneSetup(FAST, 0), -3, /domain must be/);
  await expectStatus(() => elpa.autotuneSetApiVersion(20170403), -9, /20171201/);
  await expectStatus(() => elpa.autotuneStep({}), -1, /must come from autotuneSetup/);

  const state = elpa.autotuneSetup(FAST, ANY);
  await expectStatus(() => ready({ na }).autotuneStep(state), -1, /another handle/);
  elpa.autotuneStep(state);
  elpa.set('solver', 2);
  await expectStatus(() => elpa.autotuneStep(state), -10, /solver was unset .* is 2 now/);
  await expectStatus(() => elpa.autotuneSetBest(state), -10, /solver/);
  state.deallocate();
  await expectStatus(() => elpa.autotuneStep(state), -1, /deallocated/);

  ELPA.elpaInit(20170403);
  await expectStatus(() => elpa.autotuneSetup(FAST, ANY), -9, /elpaInit got 20170403/);
});

describe('state files', () => {
  function resumed(path, keys = { na: 1000 }) {
    const elpa = ready(keys);
    const state = elpa.autotuneSetup(EXTENSIVE, COMPLEX);
    elpa.autotuneLoadState(state, path);
    return { elpa, state };
  }

  test('version 1 loads with its level, its domain and its times', () => {
    const { elpa, state } = resumed(SAMPLE);
    expect(state).toMatchObject({ level: FAST, domain: REAL });
    expect(stateOf(elpa, state)).toBe(VERSION_1);
    elpa.autotuneSetBest(state);
    expect(elpa.get('solver')).toBe(2);
  });

  test('as Windows saves it, it reads the same', () => {
    const content = Buffer.from(`\ufeff${VERSION_1.replaceAll('\n', '\r\n')}`, 'utf16le');
    const { elpa, state } = resumed(scratch.put('state.txt', content));
    expect(stateOf(elpa, state)).toBe(VERSION_1);
  });

  test.each(['before', 'after'])('a search moves to a new handle %s every solve', (when) => {
    const path = scratch.path('state.txt');
    let elpa = ready({ na });
    let state = elpa.autotuneSetup(FAST, REAL);
    let solves = 0;
    const move = () => {
      elpa.autotuneSaveState(state, path);
      ({ elpa, state } = resumed(path, { na }));
    };
    for (; solves < 20 && elpa.autotuneStep(state); solves++) {
      if (when === 'before') move();
      solve(elpa, a);
      if (when === 'after') move();
    }
    expect(solves).toBeLessThanOrEqual(15);
    expect(stateOf(elpa, state)).toContain(`steps = ${solves}\n`);
    expect(stateOf(elpa, state).match(/\* Trial/g)).toHaveLength(solves - 1);
  });

  test.each([
    [{ na: 999 }, /na was 1000/],
    [{ na: 1000, qr: 0 }, /qr was unset/],
  ])('a handle with %j cannot resume it', (keys, message) =>
    expectStatus(() => resumed(SAMPLE, keys), -10, message),
  );

  test.each([
    ['version = 1', 'version = 2', /version 2 is newer/],
    ['format_version = 1\n', '', /ELPA saved/],
    ['steps =', 'stops =', /steps is missing/],
    ['14 -> ELPA_AUTOTUNE_FAST', '3', /autotune_level must be/],
    ['float64', 'double', /dtype must be one of/],
    ['* Workload', '* Other', /expected "\* Workload"/],
    ['= 0.0', '= -0.0', /line \d+: seconds.* must be a time/],
    [/\*\*\* END.*/, '', /cut short/],
  ])('with %p changed to %p it is refused', (from, to, message) =>
    expectStatus(
      () => resumed(scratch.put('state.txt', VERSION_1.replace(from, to))),
      -12,
      message,
    ),
  );
});

test('the self-consistent example converges as it tunes', () => {
  const example = join(__dirname, '..', '..', 'examples', 'self-consistent.mjs');
  const { status, stdout, stderr } = spawnSync(process.execPath, [example], { encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/tuning\n[^]*converged: 8\.000000 particles/);
});
