const { spawnSync } = require('node:child_process');
const { join } = require('node:path');

const MAIN = join(__dirname, '..', '..', 'bench', 'main.mjs');
const bench = (...args) => spawnSync(process.execPath, [MAIN, ...args], { encoding: 'utf8' });

test('the benchmark lists its sections', () => {
  const { status, stdout } = bench('--help');
  expect(status).toBe(0);
  expect(stdout).toMatch(/--table.*--methods.*--scaling.*--responsiveness.*--batch.*--autotune/s);
  expect(stdout).toMatch(
    /the first 10.*--table.*--chase.*--eigsh.*--modes.*--svds.*--sparse-memory.*--hlsvd.*--pca.*--nmf .*--ica/s,
  );
  expect(stdout).toMatch(/--ica.*--nmf-algorithms.*--stream-memory/s);
  expect(stdout).toMatch(/--autotune.*--mpi .*--mpi-memory/s);
});

test.each([
  ['--repeat 0', /--repeat must be a whole number from 1 up; got "0"/],
  ['--peers eigen', /--peers must be "none" or some of .*; got "eigen"/],
  ['--rows (', /--rows must be a regular expression/],
  ['--scaling --peers mkl', /Only --table, --chase, --eigsh, --svds, --mpi have a choice of peers/],
  ['--sparse-memory --peers none', /have a choice of peers; add one or drop --peers/],
  ['--eigsh --peers scipy,mkl', /some of scipy,primme; got "scipy,mkl"/],
  ['--table --peers primme', /some of openblas,scipy,mkl,elpa,ml-matrix; got "primme"/],
  ['--table --peers scalapack', /some of openblas,scipy,mkl,elpa,ml-matrix; got "scalapack"/],
  ['--mpi --peers mkl', /some of elpa,scalapack; got "mkl"/],
  ['--mpi-memory --peers elpa', /have a choice of peers; add one or drop --peers/],
  ['--device gpu', /--device must be cpu, cuda or cuda:N; got "gpu"/],
  ['--nmf --device cuda', /--nmf does not run on a device/],
  ['--fast', /Unknown option '--fast'/],
])('the benchmark refuses %s before it starts', (args, message) => {
  const { status, stdout, stderr } = bench(...args.split(' '));
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(message);
});
