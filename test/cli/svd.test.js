const { dirname, join } = require('node:path');
const { svd } = require('eigenkit');
const { readMatrix } = require('eigenkit/io');
const { mtx, useScratch } = require('../io/scratch');
const { expectTriplets } = require('../iterative/judge');
const { dataPath, readNumbers, testWithData } = require('../support/data');
const { expectSpectrum, json, LAPLACIAN, run, tableOf } = require('./run');

const scratch = useScratch();
const GRADIENT = join(dirname(LAPLACIAN), 'gradient.mtx');
const SINGULAR_VALUES = [8, 7, 6, 5, 4, 3, 2, 1].map((k) => 2 * Math.sin((k * Math.PI) / 18));

test('the table holds every singular value, and tells of vectors that were left', async () => {
  scratch.put('v.csv', '1\n');
  const line = ['svd', GRADIENT, '--values-only', '--out', '.'];
  const { stdout, stderr, status } = await run(line, scratch.path());
  expectSpectrum(tableOf(stdout), SINGULAR_VALUES);
  expect(stdout).toMatch(/8 of 8 singular values .*\nwrote s.csv\n$/);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^eigenkit: note: v.csv is .*\n$/)]);
});

test.each(['eig', 'svd'])('%s --accuracy relative keeps a tiny value', async (command) => {
  // The determinant is 1e-40 / 2, and the other two values multiply to 3 / 4.
  const path = scratch.put('a.csv', '1e-40,5e-21,5e-21\n5e-21,1,0.5\n5e-21,0.5,1\n');
  const { values, s } = await json([command, path, '--accuracy', 'relative']);
  expect(Math.min(...(values ?? s)) * 1e40).toBeCloseTo(2 / 3, 12);
});

test("--json is the library's result", async () => {
  const path = scratch.put('a.csv', '1+2j,3\n0,4j\n5,6\n');
  const { u, s, v, info } = await svd(await readMatrix(path), { kernel: 'portable' });
  const listed = (matrix) => ({ ...matrix, data: Array.from(matrix.data, (value) => value + 0) });
  expect(await json(['svd', path, '--kernel', 'portable', '--threads', '1'])).toEqual({
    u: listed(u),
    s: [...s],
    v: listed(v),
    info: { ...info, seconds: expect.any(Object) },
  });
});

test('--out holds the triplets that --count and --which choose', async () => {
  const flags = '--count 2 --which smallest --method lanczos --out run --out-format npy';
  const { stdout } = await run(['svd', GRADIENT, ...flags.split(' ')], scratch.path());
  expect(stdout).toMatch(/\(lanczos, .*\n.*\nwrote run\/s.npy, run\/u.npy and run\/v.npy\n$/);
  const read = (name) => readMatrix(scratch.path('run', `${name}.npy`));
  const result = { u: await read('u'), s: (await read('s')).data, v: await read('v') };
  const options = { count: 2, which: 'smallest' };
  expectTriplets(await readMatrix(GRADIENT), result, SINGULAR_VALUES, options);
});

test('a coordinate file stays sparse', async () => {
  const path = scratch.put('a.mtx', mtx('coordinate real general', '300000 100000 2/9 1 3/7 1 4'));
  expectSpectrum((await json(['svd', path, '--count', '1', '--values-only'])).s, [5]);
});

testWithData('illc1850 gives its reference values', async () => {
  const path = (extension) => dataPath('matrices', `illc1850.${extension}`);
  const result = await json(['svd', path('mtx.gz'), '--count', '20', '--values-only']);
  expect(Object.keys(result)).toEqual(['s', 'residuals', 'info']);
  expectSpectrum(result.s, readNumbers(path('singularvalues.txt')).slice(0, 20));
});
