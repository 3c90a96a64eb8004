const { Chase, ChaseConfig, LogLevel } = require('eigenkit/chase');
const { expectFailure } = require('../support/errors');
const { withSpectrum } = require('../support/matrices');
const { toOperator } = require('../support/operands');
const { expectLowest, quietChase, range, solve, withEnvironment } = require('./support');

const SPECTRUM = range(150, (i) => 1 + i / 150);
const h = withSpectrum(SPECTRUM);

/** Each with its getter, its setter, its defaults in double and single, and a good and a bad value. */
const FIELDS = [
  ['tol', 'getTol', 'setTol', 1e-10, 1e-5, 1e-3, 0],
  ['maxIter', 'getMaxIter', 'setMaxIter', 25, 25, 3, 0],
  ['approx', 'useApprox', 'setApprox', false, false, true, 'A'],
  ['optimization', 'doOptimization', 'setOpt', true, true, false, 1],
  ['deg', 'getDeg', 'setDeg', 20, 10, 8, 0],
  ['maxDeg', 'getMaxDeg', 'setMaxDeg', 36, 18, 50, 2 ** 21],
  ['degExtra', 'getDegExtra', 'setDegExtra', 2, 2, 0, -1],
  ['lanczosIter', 'getLanczosIter', 'setLanczosIter', 25, 12, 7, 1.5],
  ['numLanczos', 'getNumLanczos', 'setNumLanczos', 4, 4, 15, 16],
  ['cholqr', 'doCholQR', 'setCholQR', true, true, false, null],
  ['symCheck', 'doSymCheck', 'enableSymCheck', true, true, false, 0],
  ['decayingRate', 'getDecayingRate', 'setDecayingRate', 1, 1, 0.9, NaN],
  ['upperbScaleRate', 'getUpperbScaleRate', 'setUpperbScaleRate', 1, 1, 1.2, Infinity],
  [
    'clusterAwareDegrees',
    'useClusterAwareDegrees',
    'setClusterAwareDegrees',
    true,
    true,
    false,
    '',
  ],
  ['mixedPrecision', 'useMixedPrecision', 'setMixedPrecision', true, true, false, 'no'],
  ['logLevel', 'getLogLevel', 'setVerbosity', 1, 1, 4, 5],
  ['logRank', 'getLogRank', 'setLogRank', 0, 0, 3, -1],
];

test.each(FIELDS)('%s has its defaults, and is checked', async (name, get, set, ...values) => {
  const [double, single, good, bad] = values;
  const { config } = new Chase(h, { nev: 5 });
  expect([config[get](), new ChaseConfig(20, 5, 5, 'complex64')[get]()]).toEqual([double, single]);
  config[set](good);
  for (const value of [bad, undefined]) {
    await expectFailure(() => config[set](value), 'INVALID_OPTION', `^${name} must be`);
  }
  expect(config[get]()).toBe(good);
  expect(new Chase(h, { nev: 5, [name]: good }).config.toJSON()).toEqual(config.toJSON());
});

test('odd degrees are rounded up, and the default numLanczos fits the block', () => {
  const config = new ChaseConfig(9, 2, 1, 'float64', { deg: 7 });
  config.setMaxDeg(21);
  expect(config.toJSON()).toMatchObject({ deg: 8, maxDeg: 22, numLanczos: 3 });
  expect([config.getN(), config.getNev(), config.getNex()]).toEqual([9, 2, 1]);
});

describe('each parameter acts:', () => {
  function run(options) {
    const result = solve(h, { nev: 8, ...options });
    expectLowest(h, result, SPECTRUM, 8, options?.tol);
    return result.performance;
  }
  const seen = (field, options) => [...new Set(run(options).history.map((pass) => pass[field]))];
  const first = (options) => run(options).history[0];

  test('tol', () => expect(run({ tol: 1e-4 }).filteredVectors).toBeLessThan(run().filteredVectors));

  test('maxIter, after which approx carries on', () => {
    const chase = quietChase(h, { nev: 8, maxIter: 1 });
    expect(chase.solveSync()).toMatchObject({ converged: false, performance: { iterations: 1 } });
    chase.config.setMaxIter(25);
    chase.config.setApprox(true);
    expectLowest(h, chase.solveSync(), SPECTRUM, 8);
  });

  test('deg, maxDeg and optimization', () => {
    expect(first({ deg: 12 })).toMatchObject({ maxDegree: 12, filtered: 12 * 18 });
    expect(Math.max(...seen('maxDegree', { maxDeg: 10 }))).toBe(10);
    expect(seen('maxDegree', { deg: 12, optimization: false })).toEqual([12]);
    expect(seen('maxDegree', { deg: 12 })).not.toEqual([12]);
  });

  test('degExtra', () => {
    const [few, many] = [0, 8].map((degExtra) => run({ degExtra, tol: 1e-5 }).history[1].filtered);
    expect(few).toBeLessThan(many);
  });

  test('lanczosIter and numLanczos', () => {
    expect(run({ lanczosIter: 10, numLanczos: 7 })).toMatchObject({
      lanczosSteps: 10,
      lanczosRuns: 7,
    });
    expect(run({ lanczosIter: 2 ** 31 - 1 }).lanczosSteps).toBeLessThanOrEqual(150);
  });

  test('cholqr, unless the environment overrides it', () => {
    const forms = (variables, options) => withEnvironment(variables, () => seen('qr', options));
    expect(forms({})).not.toContain('householder');
    expect(forms({})).toContain('cholqr1');
    expect(forms({}, { cholqr: false })).toEqual(['householder']);
    expect(forms({ CHASE_DISABLE_CHOLQR: '1' })).toEqual(['householder']);
    expect(forms({ CHASE_DISABLE_CHOLQR: '0' }, { cholqr: false })).not.toContain('householder');
    expect(forms({ CHASE_CHOLQR1_THLD: '0' })).not.toContain('cholqr1');
  });

  test('decayingRate and upperbScaleRate', () => {
    expect(first({ decayingRate: 1.1 }).lower).toBeCloseTo(1.1 * first().lower, 10);
    expect(first({ upperbScaleRate: 1.5 }).upper).toBeCloseTo(1.5 * first().upper, 10);
  });

  test('clusterAwareDegrees', () => {
    const clustered = withSpectrum(SPECTRUM.map((x, i) => (i < 6 ? 1 + i * 1e-9 : x)));
    const [aware, plain] = [true, false].map(
      (clusterAwareDegrees) =>
        solve(clustered, { nev: 8, deg: 30, clusterAwareDegrees }).performance,
    );
    expect(aware.history).not.toEqual(plain.history);
  });

  test('mixedPrecision, for a stored matrix', () => {
    expect(seen('precision')).toContain('single');
    expect(seen('precision', { mixedPrecision: false })).toEqual(['double']);
    const { history } = solve(toOperator(withSpectrum(SPECTRUM.slice(0, 40))), {
      nev: 2,
    }).performance;
    expect(history.map(({ precision }) => precision)).not.toContain('single');
  });
});

describe('logging', () => {
  function levelsLogged(options, variables = {}) {
    const write = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
    try {
      withEnvironment(variables, () =>
        new Chase(h, { nev: 8, maxIter: 2, ...options }).solveSync(),
      );
      return write.mock.calls.map(([line]) => /^\[ChASE (\w+)\] .*\n$/.exec(line)[1]).join(' ');
    } finally {
      write.mockRestore();
    }
  }

  test.each([
    [{ logLevel: LogLevel.Error }, {}, ''],
    [{}, {}, 'Warn'],
    [{ maxIter: 25 }, {}, ''],
    [{ logLevel: LogLevel.Info }, {}, 'Info Warn'],
    [{ logLevel: LogLevel.Debug }, {}, 'Debug Debug Info Warn'],
    [{}, { CHASE_LOG_LEVEL: 'TRACE' }, 'Trace Debug Debug Info Warn'],
    [{ logLevel: LogLevel.Warn }, { CHASE_LOG_LEVEL: 'trace' }, 'Warn'],
    [{ logRank: 1 }, {}, ''],
    [{}, { CHASE_LOG_RANK: '2' }, ''],
  ])('%j with %j writes "%s"', (options, variables, levels) => {
    expect(levelsLogged(options, variables)).toBe(levels);
  });
});

test.each(['CHASE_LOG_LEVEL', 'CHASE_LOG_RANK', 'CHASE_DISABLE_CHOLQR', 'CHASE_CHOLQR1_THLD'])(
  'a bad %s is refused by name',
  (name) => {
    const call = () => withEnvironment({ [name]: '-1' }, () => solve(h, { nev: 1 }));
    return expectFailure(call, 'INVALID_OPTION', `${name} must be .*; got "-1"`);
  },
);

test.each([
  ['float64', 1],
  ['complex128', 4],
])('%s: performance data follows the history and the flop models', (dtype, weight) => {
  const chase = quietChase(withSpectrum(SPECTRUM, dtype), { nev: 8 });
  expect(chase.getPerfData().getFlops()).toBe(0);
  const { performance: data } = chase.solveSync();
  const sum = (term) => data.history.reduce((total, pass) => total + term(pass), 0);
  expect(chase.getPerfData()).toBe(data);
  expect(data.getIterCount()).toBe(data.history.length);
  expect(data.getFilteredVecs()).toBe(sum(({ filtered }) => filtered));
  expect(data.getTimings()).toHaveLength(8);
  expect(data.getTimings()[3]).toBe(data.seconds.filter);

  const n = 150;
  const filter = 2 * n * n * data.filteredVectors;
  const lanczos = 2 * 25 * 4 * n * n + 25 ** 2 * 4 ** 2;
  const rest = sum(({ active: k }) => 4 * n * n * k + 8 * n * k * k + 6 * k ** 3 + 4 * n * k);
  expect([data.getFilterFlops(), data.getLanczosFlops(), data.getFlops(n, 25, 4)]).toEqual(
    [filter, lanczos, filter + lanczos + rest].map((x) => expect.closeTo((weight * x) / 1e9, 12)),
  );

  const write = jest.spyOn(process.stdout, 'write').mockReturnValue(true);
  data.print();
  const [[table]] = write.mock.calls;
  write.mockRestore();
  expect(table).toMatch(new RegExp(`Vecs .*GFLOP.*\\n.* ${data.filteredVectors} .*\\n$`));
  expect(data.format(0)).not.toMatch(/GFLOP/);
  data.reset();
  expect([data.getIterCount(), data.getFlops(), ...data.getTimings()]).toEqual(range(10, () => 0));
});
