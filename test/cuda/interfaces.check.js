/** The ways to ask for a device, and the calls that refuse one. */
const eigenkit = require('eigenkit');
const ELPA = require('eigenkit/elpa');
const { expectSpectrum, json, LAPLACIAN, SPECTRUM } = require('../cli/run');
const { hermitian, ready, solve } = require('../elpa/support');
const { expectFailure } = require('../support/errors');
const { randomGeneral } = require('../support/matrices');
const { toOperator } = require('../support/operands');
const { expectEigenpairs } = require('../support/ratios');
const { withChase } = require('./solves');
const { observeClean } = require('./stand-in');

const na = 30;
const a = hermitian(na);
const x = randomGeneral(20, 6);

test('info lists the devices', async () => {
  const { result } = await observeClean(() => eigenkit.info().cuda, { memory: 1e9 });
  expect(result).toEqual({
    devices: [0, 1].map((id) => ({ id, name: `Stand-in ${id}`, memory: 1e9, capability: '8.6' })),
  });
});

test.each([
  ['cpu', []],
  ['cuda', [0]],
  ['cuda:1', [1]],
])('device %s works on the devices %j, and says so', async (device, ids) => {
  const { result, devices } = await observeClean(async () => [
    (await eigenkit.eigh(a, { device })).info.device,
    (await eigenkit.eighTridiagonal([1, 2], [1], { device })).info.device,
    (await eigenkit.pca(x, { device })).info.device,
    (await eigenkit.pca([x], { device })).info.device,
    (await withChase(a, { nev: 2, device })).device,
  ]);
  expect(devices).toEqual(ids);
  expect(result).toEqual(Array(5).fill(ids.map((id) => `cuda:${id}`)[0]));
});

test.each([
  ['eighBatch', [{ data: a.data, count: 1, size: na }], {}],
  ['eigsh', [a], { count: 1 }],
  ['svd', [x], {}],
  ['svds', [x], { count: 1 }],
  ['ica', [x], { components: 2 }],
  ['nmf', [{ ...x, data: x.data.map(Math.abs) }], { components: 2 }],
])('%s refuses a device that is there', (name, args, options) =>
  expectFailure(
    () => eigenkit[name](...args, { ...options, device: 'cuda' }),
    'UNAVAILABLE',
    /no CUDA back end/,
  ),
);

test.each([
  [(device) => eigenkit.eigh(a, { device, method: 'two-stage' }), /one stage/],
  [(device) => eigenkit.pca(x, { device, method: 'krylov' }), /'krylov' does not run/],
  [(device) => withChase(toOperator(a), { device, nev: 1 }), /operator/],
  [(device) => eigenkit.eigh(a, { device: `${device}:-1` }), /'cuda:N'/],
])('what a device cannot do is refused: %#', (call, message) =>
  expectFailure(() => call('cuda'), 'INVALID_OPTION', message),
);

describe('ELPA', () => {
  test.each([
    [{}, []],
    [{ gpu: 1 }, [0]],
    [{ 'nvidia-gpu': 1, use_gpu_id: 1 }, [1]],
    [{ 'nvidia-gpu': 0, use_gpu_id: 1 }, []],
  ])('the keys %j choose the devices %j', async (keys, ids) => {
    const { result, devices } = await observeClean(() => solve(ready({ na, nev: 4, ...keys }), a));
    expectEigenpairs(a, result, { count: 4 });
    expect(devices).toEqual(ids);
  });

  test.each([
    ['FAST', {}, {}, []],
    ['MEDIUM', {}, {}, [0]],
    ['MEDIUM', { 'nvidia-gpu': 0 }, {}, []],
    ['MEDIUM', {}, { driver: 0 }, []],
    ['MEDIUM', {}, { memory: 1000 }, []],
  ])('tuning at %s with %j on %j tries the devices %j', async (level, keys, settings, ids) => {
    const { error, devices } = await observeClean(() => {
      const elpa = ready({ na, nev: 4, ...keys });
      const state = elpa.autotuneSetup(
        ELPA[`ELPA_AUTOTUNE_${level}`],
        ELPA.ELPA_AUTOTUNE_DOMAIN_REAL,
      );
      while (elpa.autotuneStep(state)) expectEigenpairs(a, solve(elpa, a), { count: 4 });
      elpa.autotuneSetBest(state);
      expectEigenpairs(a, solve(elpa, a), { count: 4 });
    }, settings);
    expect([error, devices]).toEqual([undefined, ids]);
  });
});

describe('the command line', () => {
  test('eig takes --device', async () => {
    const { values, info } = await json(['eig', LAPLACIAN, '--device', 'cuda:1']);
    expectSpectrum(values, SPECTRUM);
    expect(info.device).toBe('cuda:1');
  });

  test('pca takes --device', async () => {
    const { info } = await json(['pca', LAPLACIAN, '--device', 'cuda']);
    expect(info.device).toBe('cuda:0');
  });
});
