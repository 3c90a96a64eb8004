/** The statuses and values of the calls that compute nothing. */
const { expectSameAnswers, runEigenkit, runElpa, STOPPED } = require('./libraries');
const { INIT, ready, setAll } = require('./scripts');

const NEW = [INIT, 'allocate float64'];
const READY = ready({ na: 40 });

/** Asks about each value, sets it, and reads what the key then holds. */
const tryValues = (key, values) =>
  values
    .flatMap((value) => [`canSet ${key} ${value}`, `set ${key} ${value}`, `isSet ${key}`])
    .concat(`get ${key}`);

const FLAGS = [
  'timings',
  'debug',
  'print_flops',
  'measure_performance',
  'check_pd',
  'cannon_for_generalized',
];
const GPUS = ['gpu', 'nvidia-gpu', 'amd-gpu', 'intel-gpu'];
const GPU_PHASES = [
  'tridiag',
  'solve_tridi',
  'trans_ev',
  'bandred',
  'trans_ev_tridi_to_band',
  'trans_ev_band_to_full',
].map((phase) => `gpu_${phase}`);
const GRID = [
  'process_row',
  'process_col',
  'process_id',
  'num_processes',
  'num_process_rows',
  'num_process_cols',
];

test.each(
  Object.entries({
    versions: [0, 20170402, 20170403, 20171201, 20221109, 20990101].map((v) => `init ${v}`),
    'allocating before init': ['allocate float64'],
    'allocating after a refused init': ['init 1', 'allocate float64'],
    'allocating after uninit': [...NEW, 'deallocate', 'uninit', 'allocate float64', 'set na 1'],
    'the names of the statuses': Array.from({ length: 13 }, (_, i) => `strerr ${-i}`),
    'unknown keys': [...NEW, 'set size 1', 'get size', 'isSet size', 'canSet size 1', 'set NA 1'],
    'a value of the wrong type': [...NEW, 'setDouble na 1.5', 'setDouble debug 0.5'],
    'unset structure': [
      ...NEW,
      ...['na', 'nev', 'nblk', 'local_nrows'].flatMap((key) => [`isSet ${key}`, `get ${key}`]),
    ],
    'na and nblk, written once': [
      ...NEW,
      ...['na', 'nblk'].flatMap((key) => tryValues(key, [-1, 0, 40, 0, 40, 41])),
    ],
    nev: [...NEW, 'set nev 1', 'set na 40', ...tryValues('nev', [-1, 41, 40, 0])],
    bandwidth: [
      ...NEW,
      'set bandwidth 8',
      'set na 40',
      ...tryValues('bandwidth', [0, 1, 40, 39, 2]),
    ],
    'what setup fills in': [...READY, ...GRID.flatMap((key) => [`isSet ${key}`, `get ${key}`])],
    'the structure after setup': [
      ...READY,
      ...setAll({ na: 40, nev: 1, local_nrows: 50, num_processes: 1 }),
    ],
    'setup without na': [
      ...NEW,
      ...setAll({ nblk: 8, process_row: 0, process_col: 0 }),
      'joinGrid',
      'setup',
    ],
    defaults: [
      ...READY,
      ...[
        'solver',
        'matrix_order',
        'intermediate_bandwidth',
        'stripewidth_real',
        'blocking_in_band_to_full',
        'min_tile_size',
        'debug',
        'check_pd',
        ...GPUS,
        ...GPU_PHASES,
      ].flatMap((key) => [`isSet ${key}`, `get ${key}`]),
    ],
    'solver and matrix_order': [
      ...NEW,
      ...['solver', 'matrix_order'].flatMap((key) => tryValues(key, [0, 3, 2])),
    ],
    flags: [...READY, ...FLAGS.flatMap((key) => tryValues(key, [-1, 2, 0, 1]))],
    'GPU keys without a GPU': [
      ...READY,
      ...[...GPUS, ...GPU_PHASES].flatMap((key) => tryValues(key, [1, 2, 0])),
    ],
    'kernels of the two-stage solver': [
      ...READY,
      'set solver 2',
      ...tryValues('real_kernel', [-1, 0, 3, 18, 99, 1, 2, 39, 40]),
      ...tryValues('complex_kernel', [-1, 0, 3, 22, 99, 1, 2]),
    ],
    'kernels of the one-stage solver': [
      ...READY,
      'set solver 1',
      'set real_kernel 2',
      'set complex_kernel 2',
    ],
    'ranges of the tuning keys': [
      ...READY,
      ...tryValues('max_stored_rows', [14, 128, 15, 127]),
      'set solver 2',
      ...tryValues('qr', [2, 0, 1]),
      ...tryValues('omp_threads', [0, 1]),
      ...tryValues('intermediate_bandwidth', [1, 48, 8, 40]),
      ...tryValues('stripewidth_real', [31, 97, 32, 96]),
      ...tryValues('stripewidth_complex', [23, 177, 48, 176]),
      ...tryValues('blocking_in_band_to_full', [0, 11, 1, 10]),
      ...tryValues('min_tile_size', [100, 0, 256]),
    ],
    thresholds: [
      ...NEW,
      'getDouble thres_pd_double',
      'setDouble thres_pd_double 0.25',
      'getDouble thres_pd_double',
    ],
    'files that cannot be opened': [
      ...READY,
      'loadSettings absent.txt',
      'storeSettings absent/s.txt',
      'autotuneSetup 14 1',
      'autotuneLoadState absent.txt',
      'autotuneSaveState absent/s.txt',
    ],
    'autotuning under an early version': [...READY, 'init 20170403', 'autotuneSetup 14 1'],
    'a second setup': [...READY, 'setup'],
    'too few local rows': ready({ na: 40, local_nrows: 39 }),
  }),
)('%s', (_, script) => {
  const { elpa } = expectSameAnswers(script);
  expect(elpa.answers).not.toContain(STOPPED);
});

test.each([
  { ELPA_DEFAULT_solver: 'ELPA_SOLVER_2STAGE', ELPA_DEFAULT_stripewidth_real: '64' },
  { ELPA_FORCE_solver: 'ELPA_SOLVER_2STAGE', ELPA_FORCE_stripewidth_real: '64' },
  { ELPA_DEFAULT_stripewidth_real: '64', ELPA_FORCE_stripewidth_real: '80' },
  { ELPA_DEFAULT_solver: '2', ELPA_FORCE_stripewidth_real: 'wide' },
  { ELPA_DEFAULT_nev: '3', ELPA_FORCE_na: '7' },
])('the environment %j', (environment) => {
  const keys = { na: 40, nev: 5, solver: 1, stripewidth_real: 32 };
  const read = Object.keys(keys).flatMap((key) => [`isSet ${key}`, `get ${key}`]);
  const values = Object.keys(keys).map((key) => `get ${key}`);
  expectSameAnswers([...NEW, ...values, ...setAll(keys), ...read], { environment });
});

describe.each([
  ['ELPA', 'eigenkit', runElpa, runEigenkit],
  ['eigenkit', 'ELPA', runEigenkit, runElpa],
])('settings that %s stores', (_, reader, store, load) => {
  const chosen = {
    solver: 2,
    real_kernel: 39,
    complex_kernel: 2,
    qr: 1,
    stripewidth_real: 64,
    intermediate_bandwidth: 16,
    blocking_in_band_to_full: 5,
    'nvidia-gpu': 0,
  };

  test(`load in ${reader}, as set or unset and without the structure`, () => {
    const { files } = store([...READY, ...setAll(chosen), 'storeSettings s.txt']);
    const questions = {
      'loadSettings s.txt': '0',
      'get na': '0 64',
      'isSet debug': '0',
      ...Object.fromEntries(
        Object.entries(chosen).flatMap(([key, value]) => [
          [`isSet ${key}`, '1'],
          [`get ${key}`, `0 ${value}`],
        ]),
      ),
    };
    const before = ready({ na: 64 });
    const { answers } = load([...before, ...Object.keys(questions)], { files });
    const given = Object.keys(questions).map((call, i) => [call, answers[before.length + i]]);
    expect(Object.fromEntries(given)).toEqual(questions);
  });
});
