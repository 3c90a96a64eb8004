/** Devices with more than one solve, thread or process about. */
const { execFileSync, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { Worker } = require('node:worker_threads');
const { eigh, eighSync, pca } = require('eigenkit');
const { expectLowest, range } = require('../chase/support');
const { launch } = require('../mpi/launch');
const { expectFailure } = require('../support/errors');
const { randomGeneral, randomHermitian, withSpectrum } = require('../support/matrices');
const { expectEigenpairs } = require('../support/ratios');
const { SOLVES, withChase } = require('./solves');
const { observeClean } = require('./stand-in');

const SPECTRUM = range(120, (i) => i / 120);
const H = withSpectrum(SPECTRUM);
const program = (name) => join(__dirname, 'programs', `${name}.js`);

test('solves that run at once, on two devices, give the bits that they give alone', async () => {
  const solves = Object.values(SOLVES).flatMap((solve) =>
    ['cuda:0', 'cuda:1'].map((device) => () => solve(device)),
  );
  const alone = [];
  for (const solve of solves) alone.push(await solve());
  const together = await observeClean(() => Promise.all(solves.map((solve) => solve())));
  expect(together).toMatchObject({ result: alone, devices: [0, 1] });
});

test('a Chase may be solved on one thread, and solved again and released on another', async () => {
  const { result, devices } = await observeClean(() =>
    withChase(H, { nev: 4, device: 'cuda:1' }, async (chase) => {
      await chase.solve();
      eighSync([[1]], { device: 'cuda:0' });
      chase.config.setApprox(true);
      const warm = chase.solveSync();
      eighSync([[1]], { device: 'cuda:0' });
      return warm;
    }),
  );
  expectLowest(H, result, SPECTRUM, 4);
  expect(devices).toEqual([0, 1]);
});

test('a solve on another device, from within onProgress, does not disturb one that blocks', async () => {
  const onProgress = () => eighSync([[1]], { device: 'cuda:0' });
  const { result, devices } = await observeClean(() =>
    eighSync(H, { device: 'cuda:1', onProgress }),
  );
  expectEigenpairs(H, result);
  expect(devices).toEqual([0, 1]);
});

test.each([
  ['eigh', (options) => eigh(randomHermitian(600), options)],
  ['Chase', (options) => withChase(randomHermitian(400), { nev: 40, ...options })],
  ['pca', (options) => pca(randomGeneral(3000, 400), options)],
])('%s that is aborted leaves nothing on the device', async (_, solve) => {
  const controller = new AbortController();
  const options = {
    device: 'cuda',
    signal: controller.signal,
    onProgress: () => controller.abort(),
  };
  const { error, calls } = await observeClean(() => solve(options));
  expect([error?.code, calls]).toEqual(['ABORTED', expect.arrayContaining(['cublasCreate'])]);
});

test('a Chase that was aborted starts warm from its last whole solve', async () => {
  const { result } = await observeClean(() =>
    withChase(H, { nev: 4, device: 'cuda' }, async (chase) => {
      await chase.solve();
      const controller = new AbortController();
      const stopped = chase.solve({
        signal: controller.signal,
        onProgress: () => controller.abort(),
      });
      await expectFailure(() => stopped, 'ABORTED', /signal/);
      chase.config.setApprox(true);
      return chase.solve();
    }),
  );
  expectLowest(H, result, SPECTRUM, 4);
  expect(result.performance.iterations).toBe(0);
});

describe('a Worker', () => {
  const start = (workerData) => new Worker(program('worker'), { workerData });

  test('solves on a device, and its end frees what a Chase has kept', async () => {
    const { result, devices } = await observeClean(async () => {
      const worker = start({ h: H, nev: 4 });
      const [[message]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
      return message;
    });
    expectEigenpairs(H, result);
    expect(devices).toEqual([1]);
  });

  test('that is terminated in the midst of a solve leaves nothing behind', async () => {
    const { calls } = await observeClean(async () => {
      const worker = start({ h: H, nev: 4, isEndless: true });
      await once(worker, 'message');
      await worker.terminate();
    });
    expect(calls).toContain('cublasDgemm');
  });
});

test('a Chase gives its memory back when it is disposed of, or collected', () => {
  const output = execFileSync(process.execPath, ['--expose-gc', program('collect')]);
  expect(JSON.parse(output)).toEqual({
    isHeld: { solved: true, disposed: false, solvedAgain: true, collected: false },
    violations: [],
  });
});

test.each(['cublasCreate', 'cublasDgemm'])(
  'a process that exits after %s makes no call once CUDA is torn down',
  (call) => {
    const { status, stderr } = spawnSync(process.execPath, [program('exiting'), call]);
    expect({ status, stderr: String(stderr) }).toEqual({ status: 0, stderr: '' });
  },
);

test('MPI ranks take a device each, and a failure on one reaches all', () => {
  const { status, stdout, stderr } = launch(2, [program('ranks')]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const { ranks, onCpu } = JSON.parse(stdout);
  const clean = { violations: [], live: [] };
  const result = onCpu.map((value) => expect.closeTo(value, 9));
  const failures = Array(8).fill({ reason: 'device-failure', ...clean });
  expect(ranks).toEqual([0, 1].map((id) => ({ result, devices: [id], ...clean, failures })));
});
