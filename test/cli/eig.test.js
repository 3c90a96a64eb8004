const { linkSync, mkdirSync, readFileSync, symlinkSync } = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { eigh, info } = require('eigenkit');
const { readMatrix } = require('eigenkit/io');
const { useScratch } = require('../io/scratch');
const { dataPath, describeWithData, readNumbers } = require('../support/data');
const {
  expectSpectrum,
  json,
  LAPLACIAN,
  outcome,
  run,
  shell,
  SPECTRUM,
  start,
  tableOf,
} = require('./run');

jest.setTimeout(60_000);
const scratch = useScratch();

/** A file whose result is larger than any pipe, and slow to write. */
function putDiagonal(order) {
  const entries = Array.from({ length: order }, (_, k) => `${k + 1} ${k + 1} ${k}\n`).join('');
  scratch.put(
    'a.mtx',
    `%%MatrixMarket matrix coordinate real general\n${order} ${order} ${order}\n${entries}`,
  );
}

describe('results', () => {
  test('the table holds the known eigenvalues of the example', async () => {
    const { stdout, stderr, status } = await run(['eig', LAPLACIAN, '--count', '5']);
    expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
    expectSpectrum(tableOf(stdout), SPECTRUM.slice(0, 5));
    expect(stdout).toContain('5 of 40 eigenvalues');
  });

  test("--json is the library's result", async () => {
    const result = await eigh(await readMatrix(LAPLACIAN), { count: 3, which: 'largest' });
    expect(await json(['eig', LAPLACIAN, '--count', '3', '--which', 'largest'])).toEqual({
      values: [...result.values],
      vectors: { ...result.vectors, data: Array.from(result.vectors.data, (value) => value + 0) },
      info: { ...result.info, seconds: expect.any(Object) },
    });
  });

  test.each([
    ['-1:1', -1, 1],
    [':1.3', -Infinity, 1.3],
    ['7:inf', 7, Infinity],
  ])('--range %s selects by value', async (range, low, high) => {
    const { values } = await json(['eig', LAPLACIAN, '--range', range]);
    expectSpectrum(
      values,
      SPECTRUM.filter((value) => low <= value && value <= high),
    );
  });

  test("the solver's flags reach the solver", async () => {
    const flags = '--values-only --method two-stage --kernel portable --threads 1 --dtype float32';
    const result = await json(['eig', LAPLACIAN, ...flags.split(' ')]);
    expect(Object.keys(result)).toEqual(['values', 'info']);
    expect(result.info).toMatchObject({ method: 'two-stage', kernel: 'portable', threads: 1 });
    expect(result.values).toEqual(result.values.map(Math.fround));
    expectSpectrum(result.values, SPECTRUM, 'float32');
  });

  test("the reader's flags reach the reader", async () => {
    const path = scratch.put('a.mtx', '9:9:9\n7:2,5:1\n8:0:2,5\n');
    const flags =
      '--format csv --delimiter : --decimal , --skip-lines 1 --row-labels --triangle upper';
    expectSpectrum((await json(['eig', path, ...flags.split(' ')])).values, [1.5, 3.5]);
  });

  test('- is standard input', async () => {
    const { stdout } = await shell("printf '2 1\\n1 2\\n' | eigenkit eig - --json");
    expectSpectrum(JSON.parse(stdout).values, [1, 3]);
  });
});

describe('--out', () => {
  test.each(['csv', 'npy'])('writes the result as %s', async (format) => {
    const out = scratch.path('new', 'run');
    const result = await json([
      'eig',
      LAPLACIAN,
      '--count',
      '1',
      '--out',
      out,
      '--out-format',
      format,
    ]);
    const read = async (name) => [...(await readMatrix(`${out}/${name}.${format}`)).data];
    expect(scratch.list('new', 'run')).toEqual([`values.${format}`, `vectors.${format}`]);
    expect(await read('values')).toEqual(result.values);
    expect(await read('vectors')).toEqual(result.vectors.data);
  });

  test('never overwrites an input, under any name', async () => {
    mkdirSync(scratch.path('run'));
    linkSync(scratch.put('b.csv', '2\n'), scratch.path('run', 'vectors.csv'));
    scratch.put('a.csv', '1\n');
    const { stderr, status } = await run(
      'eig a.csv --b b.csv --out run'.split(' '),
      scratch.path(),
    );
    expect([status, stderr]).toEqual([2, expect.stringContaining('overwrite the input b.csv')]);
    expect(readFileSync(scratch.path('run', 'vectors.csv'), 'utf8')).toBe('2\n');
  });

  test('names the directory that cannot be created', async () => {
    symlinkSync(scratch.path('gone'), scratch.path('link'));
    const { stderr, status } = await run(['eig', LAPLACIAN, '--out', 'link/run'], scratch.path());
    expect([status, stderr]).toEqual([1, expect.stringContaining('cannot create link:')]);
  });

  test('tells of eigenvectors that an earlier run left', async () => {
    scratch.put('vectors.csv', '1\n');
    const { stderr, status } = await run([
      'eig',
      LAPLACIAN,
      '--values-only',
      '--out',
      scratch.path(),
    ]);
    expect([status, stderr]).toEqual([
      0,
      expect.stringContaining('vectors.csv is left from before'),
    ]);
  });

  test('Ctrl-C while writing leaves the old files and no new ones', async () => {
    putDiagonal(1500);
    scratch.put('values.csv', 'old');
    const child = start(['eig', 'a.mtx', '--out', '.'], scratch.path());
    const ended = outcome(child);
    while (scratch.list().length < 4 && child.exitCode === null) await sleep(2);
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ signal: 'SIGINT', stdout: '', stderr: '' });
    expect(scratch.list()).toEqual(['a.mtx', 'values.csv']);
    expect(readFileSync(scratch.path('values.csv'), 'utf8')).toBe('old');
  });
});

test('a closed pipe ends the command quietly', async () => {
  putDiagonal(400);
  const line = '{ eigenkit eig a.mtx --json; echo "status $?" >&2; } | head -c 9';
  expect(await shell(line, scratch.path())).toMatchObject({
    stdout: '{"values"',
    stderr: 'status 0\n',
  });
});

describeWithData('the reference matrices', () => {
  const path = (name) => dataPath('matrices', name);

  test('zenios is solved in two stages on the widest SIMD kernel', async () => {
    const { values, info: solve } = await json(['eig', path('zenios.mtx'), '--values-only']);
    expect(solve).toMatchObject({ method: 'two-stage', kernel: info().kernel });
    expectSpectrum(values, readNumbers(path('zenios.eigenvalues.txt')));
  });

  test('so are its lowest eigenvectors, on request', async () => {
    const result = await json([
      'eig',
      path('zenios.mtx'),
      '--count',
      '20',
      '--method',
      'two-stage',
    ]);
    expect(result.info).toMatchObject({ method: 'two-stage', kernel: info().kernel });
    expect(result.vectors).toMatchObject({ rows: 2873, cols: 20 });
    expectSpectrum(result.values, readNumbers(path('zenios.eigenvalues.txt')).slice(0, 20));
  });

  test('the Kohn-Sham pair gives its reference values', async () => {
    const { values } = await json(['eig', path('elsi_H.mtx.gz'), '--b', path('elsi_S.mtx.gz')]);
    expectSpectrum(values, readNumbers(path('elsi_H.elsi_S.generalized-eigenvalues.txt')));
  });
});
