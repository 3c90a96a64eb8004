/** A job as a whole: how it ends, and what its ranks take of the machine. */
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { availableParallelism, tmpdir } = require('node:os');
const { join } = require('node:path');
const { examplesOf, expectOutput } = require('../docs/examples');
const { launch, runJob } = require('./launch');

const ROOT = join(__dirname, '..', '..');
const PRELUDE = `
  import { BlockCyclicMatrix, ProcessGrid, world } from 'eigenkit/mpi';
  import { Chase } from 'eigenkit/chase';
  const h = new BlockCyclicMatrix(new ProcessGrid(), { rows: 800, cols: 800 }).fill((i, j) => Math.sin(i * j));
  const solve = (onProgress) => new Chase(h, { nev: 150, onProgress }).solve();
  const onOne = (act) => () => world.rank === 1 && act();`;
const run = (ranks, source, options) =>
  launch(ranks, ['--input-type=module', '--eval', PRELUDE + source], options);

test.each([
  [
    'an uncaught exception',
    'onOne(() => { throw new Error("mine"); })(); await solve();',
    /Error: mine/,
  ],
  [
    'one in the midst of a solve',
    'await solve(onOne(() => setImmediate(() => { throw new Error("mine"); })));',
    /Error: mine/,
  ],
  ['a killed rank', 'await solve(onOne(() => process.kill(process.pid, "SIGKILL")));', 137],
  ['a rank that exits in the midst of a solve', 'await solve(onOne(() => process.exit(0)));', 1],
  [
    'a rank that has nothing left to do',
    'if (world.rank !== 1) await solve().catch(() => {});',
    /rank 1 has ended/,
  ],
  [
    'a rank that leaves a split communicator',
    'const all = world.split(0); if (world.rank !== 1) all.barrier();',
    /rank 1 has ended/,
  ],
  ['an exit code', 'onOne(() => (process.exitCode = 3))();', 3],
])('%s ends the job with a failure', (_, source, sign) => {
  const { status, stderr } = run(3, source, { seconds: 20 });
  expect(status).toBeGreaterThan(0);
  if (typeof sign === 'number') expect(status).toBe(sign);
  else expect(stderr).toMatch(sign);
});

test('a rank may end long before the others', () => {
  const source = `
    const rest = world.split(Number(world.rank > 0));
    if (world.rank === 0) process.exit(0);
    await new Promise((resolve) => setTimeout(resolve, 300));
    console.log(rest.sum(1));`;
  expect(run(3, source)).toMatchObject({ status: 0, stdout: '2\n2\n' });
});

test.each([1, 2, 3])('%i ranks share the cores of their host', (ranks) => {
  const source = `
    import { info } from 'eigenkit';
    const { threads } = (await new Chase(h, { nev: 2, maxIter: 1, logLevel: 0 }).solve()).performance;
    if (world.rank === 0) console.log(world.threads, threads, info().threads);`;
  const share = Math.min(Math.max(1, Math.floor(availableParallelism() / ranks)), 64);
  const { stdout } = run(ranks, source, {
    flags: ['--bind-to', 'none'],
    env: { EIGENKIT_THREADS: '' },
  });
  expect(stdout).toBe(`${share} ${share} ${share}\n`);
});

test('without a launcher there is one rank, and a Worker is told to keep out', () => {
  const source = `
    console.log(require('eigenkit/mpi').world.size);
    new (require('node:worker_threads').Worker)("require('eigenkit/mpi')", { eval: true })
      .on('error', ({ message }) => console.log(message));`;
  const { status, stdout } = runJob(process.execPath, ['--eval', source]);
  expect({ status, stdout }).toEqual({
    status: 0,
    stdout: expect.stringMatching(/^1\n.*main thread/),
  });
});

test('the other entry points do not load MPI', () => {
  const source = `
    for (const name of ['', '/elpa', '/elpa/legacy', '/chase']) require('eigenkit' + name);
    console.log(process.report.getReport().sharedObjects.filter((path) => /libmpi|_mpi/.test(path)));`;
  expect(
    spawnSync(process.execPath, ['--eval', source], { cwd: ROOT, encoding: 'utf8' }).stdout,
  ).toBe('[]\n');
});

test('without the addon, the import says how to build it', () => {
  const copy = fs.mkdtempSync(join(tmpdir(), 'eigenkit-bare-'));
  for (const name of ['dist', 'package.json'])
    fs.cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  fs.symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  const { stderr } = spawnSync(process.execPath, ['--eval', 'require("eigenkit/mpi")'], {
    cwd: copy,
    encoding: 'utf8',
  });
  fs.rmSync(copy, { recursive: true });
  expect(stderr).toMatch(/not built yet.*npx eigenkit build mpi/);
});

describe('the examples of docs/mpi.md', () => {
  const modules = examplesOf('docs/mpi.md').filter(({ module }) => module);
  test.each(modules)('the one at line $line runs on 4 ranks', ({ module, expected }) => {
    const cwd = fs.mkdtempSync(join(tmpdir(), 'eigenkit-docs-'));
    fs.mkdirSync(join(cwd, 'node_modules'));
    fs.symlinkSync(ROOT, join(cwd, 'node_modules', 'eigenkit'));
    const { status, stdout, stderr } = launch(4, ['--input-type=module', '--eval', module], {
      cwd,
    });
    fs.rmSync(cwd, { recursive: true });
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expectOutput(stdout, expected);
  });
});
