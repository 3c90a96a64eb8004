const ELPA = require('eigenkit/elpa');
const native = require('../../dist/native');
const { DTYPES, isComplex } = require('../support/matrices');
const { expectEigenpairs } = require('../support/ratios');
const {
  expectStatus,
  hermitian,
  masked,
  positiveDefinite,
  printed,
  ready,
  solve,
} = require('./support');

const na = 150;
const bits = ({ data }) => Buffer.from(data.buffer).toString('base64');

/** The request that `work` makes of the core. */
function requestOf(work) {
  const spy = jest.spyOn(native, 'solveAtOnce');
  try {
    work();
    return spy.mock.results[0].value.request;
  } finally {
    spy.mockRestore();
  }
}

describe.each(DTYPES)('%s', (dtype) => {
  const kind = isComplex(dtype) ? 'complex' : 'real';
  const a = hermitian(na, dtype);

  test.each(ELPA.elpaKernels()[kind])('$name is run, and is accurate', (kernel) => {
    const elpa = ready({ na, solver: 2, [`${kind}_kernel`]: kernel.value }, dtype);
    const { tuning } = requestOf(() => expectEigenpairs(a, solve(elpa, a)));
    expect(tuning.reflectorKernel).toEqual({
      kernel: kernel.instructionSet,
      group: kernel.reflectors,
    });
  });

  test.each([
    [
      { solver: 1, omp_threads: 1 },
      { method: 'one-stage', threads: 1 },
    ],
    [
      { solver: 2, qr: 0 },
      { method: 'two-stage', tuning: { blockedPanels: false } },
    ],
    [{ solver: 2, intermediate_bandwidth: 2 }, { tuning: { bandwidth: 2 } }],
    [{ solver: 2, intermediate_bandwidth: na }, { tuning: { bandwidth: na } }],
    [{ solver: 2, blocking_in_band_to_full: 10 }, { tuning: { rowsPerProduct: 160 } }],
    [{ solver: 2, [`stripewidth_${kind}`]: 33 }, { tuning: { stripeWidth: 33 } }],
    [{ solver: 1, blocking_in_tridi: 1024 }, { tuning: { heldUpdates: 1024 } }],
    [{ solver: 1, max_stored_rows: 15 }, { tuning: { reflectorBlock: 15 } }],
  ])('%j reaches the core, and is accurate', (keys, expected) => {
    const elpa = ready({ na, ...keys }, dtype);
    expect(requestOf(() => expectEigenpairs(a, solve(elpa, a)))).toMatchObject(expected);
  });

  test.each([1, 2])(
    'with solver %i, the defaults that get reports are those of the core',
    (solver) => {
      const elpa = ready({ na, solver }, dtype);
      const usual = bits(solve(elpa, a).vectors);
      const keys = [
        `${kind}_kernel`,
        `stripewidth_${kind}`,
        'omp_threads',
        'qr',
        'max_stored_rows',
        'blocking_in_tridi',
        'blocking_in_band_to_full',
        'intermediate_bandwidth',
      ];
      for (const key of keys) elpa.set(key, elpa.get(key));
      expect(bits(solve(elpa, a).vectors) === usual).toBe(true);
    },
  );

  test('a declared band skips the first stage, and is checked', async () => {
    const band = masked(a, (i, j) => Math.abs(i - j) <= 8);
    const elpa = ready({ na, nblk: 4, bandwidth: 5, timings: 1 }, dtype);
    expectEigenpairs(band, solve(elpa, band));
    const times = printed(() => elpa.printTimes());
    expect(times).toContain('band_to_tridi');
    expect(times).not.toMatch(/full_to_band|band_to_full/);
    await expectStatus(() => solve(elpa, a), -13, /band/);
  });
});

test('keys that nobody chose are left to the core', () => {
  const { method, threads, tuning } = requestOf(() => solve(ready({ na: 3 }), hermitian(3)));
  expect({ method, threads, ...tuning }).toEqual({});
});

test('the blocking factors of the other routines reach the core', () => {
  const elpa = ready({ na: 9, blocking_in_cholesky: 4, blocking_in_multiply: 5 });
  const [a, c] = [positiveDefinite(9).data, new Float64Array(81)];
  expect(requestOf(() => elpa.choleskySync(a)).tileSize).toBe(4);
  expect(
    requestOf(() => elpa.hermitianMultiplySync('F', 'F', 9, a, a, 9, 9, c, 9, 9)).blockSize,
  ).toBe(5);
});

test('debug reports each call, and nothing is printed without it', () => {
  const said = (keys) => printed(() => solve(ready({ na: 3, ...keys }), hermitian(3)), 'stderr');
  expect(said({ debug: 1, solver: 2, qr: 0 })).toMatch(
    /^elpa_solve_evp_real_2stage_double: na 3.*blockedPanels/,
  );
  expect(said({})).toBe('');
});

describe('timers', () => {
  test.each([
    ['float64', 1, 'real_1stage_double', ['forward', 'solve', 'back']],
    [
      'complex64',
      2,
      'complex_2stage_single',
      ['full_to_band', 'band_to_tridi', 'solve', 'tridi_to_band', 'band_to_full'],
    ],
  ])('a %s solve adds its phases beneath the running timer', (dtype, solver, name, phases) => {
    const elpa = ready({ na, solver, timings: 1 }, dtype);
    const path = ['outer', 'inner', `elpa_solve_evp_${name}`];
    const totals = [1, 2].map(() => {
      elpa.timerStart('outer');
      elpa.timerStart('inner');
      solve(elpa, hermitian(na, dtype));
      elpa.timerStop('inner');
      elpa.timerStop('outer');
      return elpa.getTime(...path);
    });
    const parts = phases.reduce((sum, phase) => sum + elpa.getTime(...path, phase), 0);
    const ascending = [totals[1], elpa.getTime('outer', 'inner'), elpa.getTime('outer')];
    expect(totals[0]).toBeLessThan(totals[1]);
    expect([parts, ...ascending]).toEqual([parts, ...ascending].sort((x, y) => x - y));
    expect(printed(() => elpa.printTimes('outer', 'inner'))).toMatch(
      new RegExp(`^inner .*\n  ${path[2]} `, 'm'),
    );
  });

  test('misuse is named', async () => {
    const elpa = ready({ na: 3 });
    solve(elpa, hermitian(3));
    await expectStatus(() => elpa.getTime('elpa_solve_evp_real_1stage_double'), -2, /timings is 1/);
    await expectStatus(() => elpa.timerStop('a'), -1, /none is running/);
    await expectStatus(() => elpa.timerStart(), -1, /needs a name/);
    elpa.timerStart('a');
    elpa.timerStart('b');
    await expectStatus(() => elpa.timerStop('a'), -1, /stop "b" first/);
  });
});
