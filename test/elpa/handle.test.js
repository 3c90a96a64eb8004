const { spawnSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { EigenkitError, info } = require('eigenkit');
const ELPA = require('eigenkit/elpa');
const { ALL_KEYS } = require('../../dist/elpa/keys');
const { allocate, expectStatus, hermitian, ready, solve, warnings } = require('./support');

const ROOT = join(__dirname, '..', '..');
const node = (...args) => spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });

describe('life cycle', () => {
  test('allocating needs elpaInit, which elpaUninit does not undo', () => {
    const program = `
      import { elpaAllocate, elpaInit, elpaUninit } from 'eigenkit/elpa';
      try { elpaAllocate(); } catch (error) { console.log(error.elpaCode); }
      elpaInit(20170403);
      elpaUninit();
      console.log(elpaAllocate().dtype);`;
    expect(node('--input-type=module', '-e', program).stdout).toMatch(/-8.*\nfloat64\n/);
  });

  test.each([20170402, 20260203, 20171201.5, '20171201', undefined])('version %p is refused', (v) =>
    expectStatus(() => ELPA.elpaInit(v), -8, /20170403 to 20260202/),
  );

  test('an unknown type is refused', () => expectStatus(() => allocate({}, 'double'), -1, /dtype/));

  test('setup needs only na, and fills in the rest', () => {
    const elpa = allocate({ na: 5 });
    const keys = ['nev', 'local_nrows', 'local_ncols', 'num_processes', 'process_row'];
    expect(keys.map((key) => elpa.get(key))).toEqual([0, 0, 0, 0, 0]);
    elpa.setup();
    expect(keys.map((key) => elpa.get(key))).toEqual([5, 5, 5, 1, 0]);
  });

  test('the keys of an MPI program on one process are accepted', () => {
    const sizes = { na: 4, nev: 2, local_nrows: 4, local_ncols: 4, nblk: 16 };
    const elpa = ready({ ...sizes, mpi_comm_parent: 0, process_row: 0, process_col: 0 });
    elpa.setupGpu();
    expect(solve(elpa, hermitian(4)).vectors.cols).toBe(2);
  });

  test.each([
    [{}, /set na/],
    [{ na: 4, local_nrows: 3 }, /local_nrows must be at least na/],
    [{ na: 4, local_ncols: 2 }, /local_ncols must be at least na/],
    [{ na: 4, process_col: 1 }, /process_col must be 0/],
  ])('setup refuses %j', (keys, message) => expectStatus(() => ready(keys), -6, message));

  test('setup comes once, and before any routine', async () => {
    const elpa = allocate({ na: 1 });
    await expectStatus(() => elpa.cholesky(Float64Array.of(1)), -6, /call setup/, 'INVALID_STATE');
    elpa.setup();
    await expectStatus(() => elpa.setup(), -6, /already/);
    await expectStatus(() => elpa.set('nev', 1), -4, /setup/);
  });

  test('a deallocated handle refuses everything but being disposed of again', async () => {
    const elpa = ready({ na: 1 });
    elpa[Symbol.dispose]();
    elpa[Symbol.dispose]();
    for (const method of ['get', 'set', 'setup', 'cholesky', 'timerStart', 'deallocate']) {
      await expectStatus(() => elpa[method]('na'), -1, /deallocated/, 'INVALID_STATE');
    }
  });
});

describe('keys', () => {
  test.each([
    ['no_such_key', 1, -2, /no key "no_such_key"/],
    ['nvidia_gpu', 0, -2, /did you mean "nvidia-gpu"/],
    ['constructor', 0, -2, /no key/],
    ['solver', 1.5, -2, /takes an integer/],
    ['debug', true, -2, /takes an integer/],
    ['thres_pd_double', '1', -2, /takes a number/],
    ['solver', 3, -3, /ELPA_SOLVER_1STAGE or ELPA_SOLVER_2STAGE/],
    ['na', 0, -3, /from 1/],
    ['nev', 11, -3, /at most 10/],
    ['bandwidth', 10, -3, /at most 9/],
    ['intermediate_bandwidth', 1, -3, /from 2/],
    ['omp_threads', info().threads + 1, -3, /from 1 to/],
    ['real_kernel', ELPA.ELPA_2STAGE_REAL_BGQ, -3, /runs here.*got ELPA_2STAGE_REAL_BGQ/],
    ['complex_kernel', ELPA.ELPA_2STAGE_COMPLEX_INVALID, -3, /runs here/],
    ['nvidia-gpu', 1, -3, /no GPU/],
    ['gpu_tridiag', 1, -3, /no GPU/],
    ['min_tile_size', 100, -3, /multiple of 128/],
    ['na', 10, -4, /only once/],
  ])('set(%j, %j) fails with %i and changes nothing', async (key, value, status, message) => {
    const elpa = allocate({ na: 10 });
    const everything = () => ALL_KEYS.map((each) => [elpa.get(each), elpa.isSet(each)]);
    const before = everything();
    await expectStatus(() => elpa.set(key, value), status, message);
    expect(everything()).toEqual(before);
  });

  test('nev comes after na', () => expectStatus(() => allocate({ nev: 1 }), -3, /after na/));

  test('canSet answers without setting', async () => {
    const elpa = allocate();
    expect([elpa.canSet('qr', 0), elpa.canSet('qr', 2), elpa.isSet('qr')]).toEqual([
      true,
      false,
      false,
    ]);
    for (const method of ['get', 'isSet', 'canSet']) {
      await expectStatus(() => elpa[method]('nope', 1), -2, /no key/);
    }
  });

  test('one stage takes only the default kernel', () => {
    const elpa = allocate({ solver: ELPA.ELPA_SOLVER_1STAGE });
    expect(elpa.canSet('real_kernel', ELPA.ELPA_2STAGE_REAL_DEFAULT)).toBe(true);
    expect(elpa.canSet('real_kernel', ELPA.ELPA_2STAGE_REAL_GENERIC)).toBe(false);
    elpa.set('solver', ELPA.ELPA_SOLVER_2STAGE);
    expect(elpa.canSet('real_kernel', ELPA.ELPA_2STAGE_REAL_GENERIC)).toBe(true);
  });

  test('an unset solver reads as the one that was picked', () => {
    const elpa = ready({ na: 8, bandwidth: 7 });
    solve(elpa, hermitian(8));
    expect([elpa.get('solver'), elpa.isSet('solver')]).toEqual([ELPA.ELPA_SOLVER_2STAGE, false]);
  });

  test('every key is documented', () => {
    const page = readFileSync(join(ROOT, 'docs', 'elpa-options.md'), 'utf8');
    expect(ALL_KEYS.filter((key) => !page.includes(`\`${key}\``))).toEqual([]);
  });

  test('wrong keys, values and arrays do not compile', () => {
    const flags = '--noEmit --strict --skipLibCheck --module node16 --types node'.split(' ');
    const compiled = node(
      require.resolve('typescript/bin/tsc'),
      ...flags,
      join(__dirname, 'types.ts'),
    );
    expect(compiled).toMatchObject({ stdout: '', status: 0 });
  });
});

test('errors are eigenkit errors, and their codes have names', () => {
  expect(() => allocate({ na: 0 })).toThrow(EigenkitError);
  const names = ['ELPA_OK', 'ELPA_ERROR_SETUP', '(Unknown error code)'];
  expect([0, -6, 7].map(ELPA.elpaStrerr)).toEqual(names);
});

test.each(['real', 'complex'])('the %s kernels are listed in order, with one default', (kind) => {
  const kernels = ELPA.elpaKernels()[kind];
  expect(kernels.map(({ name }) => ELPA[name])).toEqual(
    kernels.map(({ value }) => value).sort((a, b) => a - b),
  );
  expect(new Set(kernels.map(({ instructionSet }) => instructionSet))).toEqual(
    new Set(info().kernels),
  );
  expect(kernels.filter(({ isDefault }) => isDefault)).toMatchObject([
    { value: ELPA[`ELPA_2STAGE_${kind.toUpperCase()}_DEFAULT`], instructionSet: info().kernel },
  ]);
});

describe('environment', () => {
  const saved = { ...process.env };
  afterEach(() => {
    process.env = { ...saved };
  });

  test('FORCE comes before set, and set before DEFAULT', () => {
    process.env.ELPA_DEFAULT_blocking_in_tridi = '32';
    const elpa = allocate();
    const state = () => [elpa.get('blocking_in_tridi'), elpa.isSet('blocking_in_tridi')];
    process.env.ELPA_DEFAULT_blocking_in_tridi = '33';
    expect(state()).toEqual([32, false]);
    process.env.ELPA_FORCE_blocking_in_tridi = '64';
    expect(state()).toEqual([64, true]);
    elpa.set('blocking_in_tridi', 48);
    expect(state()).toEqual([64, true]);
    delete process.env.ELPA_FORCE_blocking_in_tridi;
    expect(state()).toEqual([48, true]);
  });

  test('constants go by name, and structural keys are out of reach', () => {
    Object.assign(process.env, {
      ELPA_FORCE_solver: 'ELPA_SOLVER_2STAGE',
      ELPA_DEFAULT_thres_pd_single: '2.5e-3',
      ELPA_FORCE_na: '9',
    });
    const elpa = ready({ na: 3, timings: 1 });
    solve(elpa, hermitian(3));
    expect([elpa.get('na'), elpa.get('thres_pd_single')]).toEqual([3, 2.5e-3]);
    expect(() => elpa.getTime('elpa_solve_evp_real_2stage_double')).not.toThrow();
  });

  test.each([
    ['solver', '2', 1],
    ['debug', 'yes', 0],
    ['blocking_in_tridi', '0', 16],
    ['nvidia-gpu', '1', 0],
  ])('%s=%s is ignored, with one warning', (key, text, usual) => {
    process.env[`ELPA_FORCE_${key}`] = text;
    const elpa = allocate();
    const said = warnings(() => expect([elpa.get(key), elpa.isSet(key)]).toEqual([usual, false]));
    expect(said).toEqual([expect.stringContaining(`ELPA_FORCE_${key} is ignored`)]);
  });
});
