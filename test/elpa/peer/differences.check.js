/**
 * Where eigenkit answers otherwise than Debian's ELPA on purpose, and why. Each case is a script,
 * then ELPA's answer to its last call, then ours; a case fails once either of them changes.
 */
const { ELPA_2STAGE_REAL_DEFAULT } = require('eigenkit/elpa');
const { runEigenkit, runElpa, STOPPED } = require('./libraries');
const { INIT, ready } = require('./scripts');

const NEW = [INIT, 'allocate float64'];
const READY = ready({ na: 40 });
const TWO_STAGES = [...READY, 'set solver 2'];
const FORCED = { environment: { ELPA_FORCE_debug: '1' } };

const square = (entry) =>
  Float64Array.from({ length: 40 * 40 }, (_, at) => entry(at % 40, Math.floor(at / 40)));
const PROBLEMS = {
  arrays: {
    a: square((i, j) => 1 / (1 + i + j)),
    indefinite: square((i, j) => (i !== j ? 0 : i === 20 ? -1 : 1)),
    skew: square((i, j) => Math.sign(i - j)),
    ev: new Float64Array(40),
    q: square(() => 0),
  },
};
const WITHOUT_CANNON = [...READY, 'set cannon_for_generalized 0'];

const DIFFERENCES = {
  'eigenkit follows ELPA 2026.02, and Debian has 2022.11': [
    [['init 20260202'], '-8', '0'],
    [[...READY, 'set blocking_in_tridi 16'], '-2', '0'],
    [[...READY, 'set blocking_in_cholesky 96'], '-2', '0'],
    [[...READY, 'set blocking_in_multiply 128'], '-2', '0'],
    [[...READY, 'set pxtrmm_for_generalized 1'], '-2', '0'],
    [[...READY, 'set pxgemm_for_generalized 1'], '-2', '0'],
    [[...READY, 'get cannon_for_generalized'], '0 1', '0 0'],
    [[...READY, 'autotuneSetup 19 1'], '0', '-3'],
    [[...NEW, 'isSet debug'], '0', '1', FORCED],
  ],
  'one process needs only na, and has no communicators to split': [
    [[...NEW, 'set na 40', 'setup'], '-1', '0'],
    [ready({ na: 40, process_row: undefined }), '-1', '0'],
    [ready({ na: 40, nblk: undefined }), STOPPED, '0'],
    [[...READY, 'isSet mpi_comm_rows'], '1', '0'],
  ],
  'an unset key takes the fastest value': [
    [[...READY, 'get real_kernel'], '0 1', `0 ${ELPA_2STAGE_REAL_DEFAULT}`],
    [[...READY, 'get qr'], '0 0', '0 1'],
    [[...READY, 'get stripewidth_complex'], '0 96', '0 24'],
    [[...READY, 'get max_stored_rows'], '0 256', '0 48'],
  ],
  'an unset solver may be either, so the keys of two stages can be set beside it': [
    [[...READY, 'set real_kernel 2'], '-3', '0'],
    [[...READY, 'set intermediate_bandwidth 16'], '-3', '0'],
  ],
  "the solvers are not bound by ELPA's blocking": [
    [[...TWO_STAGES, 'set intermediate_bandwidth 12'], '-3', '0'],
    [[...TWO_STAGES, 'set intermediate_bandwidth 0'], '-3', '0'],
    [[...TWO_STAGES, 'set max_stored_rows 24'], '-3', '0'],
    [[...TWO_STAGES, 'set stripewidth_complex 24'], '-3', '0'],
  ],
  'JavaScript has one type of number': [
    [[...NEW, 'set thres_pd_double 1'], '-2', '0'],
    [[...NEW, 'setDouble debug 1'], '-2', '0'],
  ],
  'what ELPA lets pass is refused, or ignored with a warning': [
    [ready({ na: 40, process_row: 1 }), '0', '-6'],
    [ready({ na: 40, local_ncols: 39 }), '0', '-6'],
    [[...READY, 'autotuneSetup 14 0'], '0', '-3'],
    [[...READY, 'loadSettings s.txt'], '0', '-12', { files: { 's.txt': 'no settings\n' } }],
    [
      [...NEW, 'get stripewidth_real'],
      '0 7',
      '0 48',
      { environment: { ELPA_DEFAULT_stripewidth_real: '7' } },
    ],
  ],
  'a B that is not positive definite must not pass for a solved problem': [
    [[...WITHOUT_CANNON, 'generalizedEigenvectors a indefinite ev q 0'], '0', '-1', PROBLEMS],
    [[...WITHOUT_CANNON, 'generalizedEigenvalues a indefinite ev 0'], '0', '-1', PROBLEMS],
  ],
  'ELPA 2022.11 crashes on skew-symmetric eigenvalues alone in two stages': [
    [[...TWO_STAGES, 'skewEigenvalues skew ev'], STOPPED, '0', PROBLEMS],
  ],
  "keys for the inner workings of ELPA's communication have nothing to act on": [
    [[...READY, 'set nbc_row_global_gather 0'], '0', '-2'],
    [[...READY, 'set cannon_buffer_size 0'], '0', '-2'],
    [[...READY, 'set output_pinning_information 0'], '0', '-2'],
    [[...READY, 'set internal_nblk 8'], '0', '-2'],
  ],
  'loading restores the state that was stored, in which the key was unset': [
    [
      [...READY, 'storeSettings s.txt', 'set debug 1', 'loadSettings s.txt', 'isSet debug'],
      '1',
      '0',
    ],
  ],
};

test.each(Object.entries(DIFFERENCES))('%s', (_, cases) => {
  for (const [script, elpa, ours, setting] of cases) {
    const answers = [runElpa, runEigenkit].map((run) => run(script, setting).answers.at(-1));
    expect([script.at(-1), ...answers]).toEqual([script.at(-1), elpa, ours]);
  }
});

test("a saved search holds the times of ELPA's code, which say nothing about ours", () => {
  const search = [...READY, 'autotuneSetup 14 1'];
  const { files } = runElpa([...search, 'autotuneSaveState t.txt']);
  const load = (run) => run([...search, 'autotuneLoadState t.txt'], { files }).answers.at(-1);
  expect([load(runElpa), load(runEigenkit)]).toEqual(['0', '-12']);
});

test('a routine leaves alone what ELPA uses as scratch', () => {
  const arrays = {
    a: Float64Array.of(2, 1, 3, 1, 5, 4, 3, 4, 7),
    ev: new Float64Array(3),
    q: new Float64Array(9).fill(7),
  };
  const script = [...ready({ na: 3, nev: 1 }), 'eigenvectors a ev q'];
  const scratchOf = ({ a, q }) => [a, q.slice(3)];
  expect(scratchOf(runElpa(script, { arrays }).arrays)).not.toEqual(scratchOf(arrays));
  expect(scratchOf(runEigenkit(script, { arrays }).arrays)).toEqual(scratchOf(arrays));
});
