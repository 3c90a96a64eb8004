/** When `eig` takes `eigsh`, and that every flag still does its work there. */
const { EigenkitError, eigsh } = require('eigenkit');
const { readMatrix, writeMatrix } = require('eigenkit/io');
const { valueTable } = require('../../dist/cli/table');
const { solvingError } = require('../../dist/cli/wording');
const { mtx, useScratch } = require('../io/scratch');
const { expectEigsh } = require('../iterative/judge');
const { dataPath, describeWithData, readNumbers } = require('../support/data');
const { diagonal, laplacian } = require('../support/operands');
const { body } = require('../support/structures');
const { expectValues } = require('../support/ratios');
const { expectSpectrum, json, LAPLACIAN, run, shell, SPECTRUM, tableOf } = require('./run');

const scratch = useScratch();
const eig = (file, flags) => json(['eig', file, ...flags.split(' ')], scratch.path());

describe('a coordinate file of order 1020', () => {
  const { matrix, spectrum } = laplacian(34, 30);
  beforeEach(() => writeMatrix(scratch.path('a.mtx'), matrix, { symmetry: 'symmetric' }));

  test('stays sparse for a few pairs, and is read once, from a pipe', async () => {
    const line = 'cat a.mtx | eigenkit eig - --count 4 --max-bytes 100000 --json --out run';
    const result = JSON.parse((await shell(line, scratch.path())).stdout);
    expect(Object.keys(result)).toEqual(['values', 'vectors', 'bounds', 'residuals', 'info']);
    const vectors = await readMatrix(scratch.path('run', 'vectors.csv'));
    expect([scratch.list('run'), vectors.rows, vectors.cols]).toEqual([
      ['values.csv', 'vectors.csv'],
      1020,
      4,
    ]);
    result.vectors.data = Float64Array.from(result.vectors.data);
    expectEigsh(matrix, result, spectrum, { count: 4 });
  });

  test.each(['--count 52', '--count 4 --method two-stage'])('is dense with %s', async (flags) => {
    expect(await eig('a.mtx', `${flags} --values-only`)).toEqual({
      values: expect.any(Array),
      info: expect.objectContaining({ method: expect.stringMatching(/-stage$/) }),
    });
  });

  test('takes the flags of the dense solver when sparse', async () => {
    await writeMatrix(scratch.path('b.mtx'), diagonal(Array(1020).fill(4)));
    const flags = '--count 3 --which largest --b b.mtx --kernel portable --threads 1 --values-only';
    const result = await eig('a.mtx', `${flags} --dtype float32 --method auto --max-bytes 100000`);
    expect(Object.keys(result)).toEqual(['values', 'bounds', 'residuals', 'info']);
    expect(result.info).toMatchObject({ kernel: 'portable', threads: 1 });
    expect(result.values).toEqual(result.values.map(Math.fround));
    const quarters = spectrum.map((value) => value / 4).sort((a, b) => a - b);
    expectSpectrum(result.values, quarters.slice(-3), 'float32');
  });

  test('that does not converge names flags, and writes nothing', async () => {
    const line = 'eig a.mtx --count 4 --method lanczos --max-iterations 1 --out run';
    expect(await run(line.split(' '), scratch.path())).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(
        /^eigenkit: .* not converge: .* of a.mtx, .* --max-iterations, --basis-size or --tol, .* --near .*\n$/,
      ),
    });
    expect(scratch.list()).toEqual(['a.mtx']);
  });
});

describe('a model that penalties hold', () => {
  async function solve(sides, flags, dtype) {
    const { k, m, spectrum } = body(sides, { penalty: 1e30, dtype });
    await writeMatrix(scratch.path('k.mtx'), k, { symmetry: 'symmetric' });
    await writeMatrix(scratch.path('m.mtx'), m, { symmetry: 'symmetric' });
    const line = `eig k.mtx --b m.mtx ${flags}`.trim();
    return { spectrum, ...(await run(line.split(' '), scratch.path())) };
  }

  test.each([[[99, 99]], [[100]]])('has its lowest modes, with %j elements', async (sides) => {
    const { spectrum, stdout, stderr } = await solve(sides, '--count 20');
    const ratios = tableOf(stdout).map((value, j) => value / spectrum[j]);
    expect(ratios).toEqual(Array(20).fill(expect.closeTo(1, 10)));
    expect(stdout).toMatch(/largest residual \S+, largest error bound \S+\n$/);
    expect(stderr).toBe('');
  });

  test('is printed with the digits that its bounds support', async () => {
    const { spectrum, stdout } = await solve([40, 30], '--count 4 --dtype float32');
    const texts = stdout.match(/(?<=^ +\d+ +)\S+$/gm);
    expect(texts).toHaveLength(4);
    for (const [j, text] of texts.entries()) {
      const unit = 10 ** -text.split('.')[1].length;
      expect(unit).toBeGreaterThanOrEqual(1e-3);
      expect(Math.abs(text - spectrum[j])).toBeLessThanOrEqual(unit);
    }
  });

  test('draws a note from a dense solve, whose advice works', async () => {
    expect((await solve([30], '')).stderr).toMatch(/note: .* --count, or --accuracy relative/);
    const { spectrum, stdout, stderr } = await solve([30], '--accuracy relative');
    expect([tableOf(stdout)[0], stderr]).toEqual([expect.closeTo(spectrum[0], 11), '']);
  });
});

test.each([
  [9.87654321, 4e-5, '9.8765'],
  [9.87654321, 6e-5, '9.877'],
  [9.99996, 4e-5, '10.0000'],
  [1.23456e30, 1e27, '1.23e+30'],
  [123456, 20, '1.235e+5'],
  [-3e-17, 2e-15, '0e-14'],
  [1 / 3, 1e-30, '0.333333333333333'],
  [0, 5e-324, '0.00000000000000'],
])('%p ± %p is printed as %s', (value, bound, text) => {
  const lines = valueTable('value', Float64Array.of(value), Float64Array.of(bound));
  expect(lines[1]).toBe(`  1  ${text}\n`);
});

test('one triangle of a matrix of order 200000 is enough', async () => {
  scratch.put('a.mtx', mtx('coordinate real general', '200000 200000 3/1 1 3/1 2 4/2 1 nan'));
  const line = 'eig a.mtx --count 1 --which largest --triangle upper';
  const { stdout } = await run(line.split(' '), scratch.path());
  expect(tableOf(stdout)).toEqual([expect.closeTo(1.5 + Math.hypot(1.5, 4), 11)]);
  expect(stdout).toMatch(/1 of 200000 eigenvalues .*\nlargest residual \d/);
});

test('a message that starts with the article "a" is not taken to name the matrix', () => {
  const error = new EigenkitError('TOO_LARGE', 'a basis of 90 vectors needs 72 GB of memory');
  expect(solvingError(error, { a: 'k.mtx' }).message).toBe(error.message);
});

describe('the flags of eigsh select it for any file', () => {
  test("--json is the library's result", async () => {
    const options = { count: 3, method: 'lanczos', tol: 1e-6, seed: 7, basisSize: 9 };
    const result = await eigsh(await readMatrix(LAPLACIAN, { sparse: true }), options);
    const flags = '--count 3 --method lanczos --tol 1e-6 --seed 7 --basis-size 9';
    expect(await eig(LAPLACIAN, flags)).toEqual({
      values: [...result.values],
      vectors: { ...result.vectors, data: [...result.vectors.data] },
      bounds: [...result.bounds],
      residuals: [...result.residuals],
      info: { ...result.info, seconds: expect.any(Object) },
    });
  });

  test('--near', async () => {
    const { values } = await eig(LAPLACIAN, `--count 1 --near ${SPECTRUM[9] + 0.01}`);
    expectValues(values, SPECTRUM, 'float64', { first: 9, count: 1 });
  });

  test.each([
    ['--which largest-magnitude', [-5, 4]],
    ['--near -0.5', [-1, 2]],
  ])('%s on a table', async (flags, expected) => {
    scratch.put('a.csv', '-5,0,0,0\n0,-1,0,0\n0,0,2,0\n0,0,0,4\n');
    expectSpectrum((await eig('a.csv', `--count 2 ${flags}`)).values, expected);
  });
});

describeWithData('the reference matrices', () => {
  const path = (name) => dataPath('matrices', name);
  const referenceOf = (file) => readNumbers(path(file.replace(/mtx.*/, 'eigenvalues.txt')));

  test.each([
    ['1138_bus.mtx', '--count 3', 0],
    ['zenios.mtx', '--count 20', 0],
    ['mhd1280b.mtx.gz', '--count 10 --which largest', 1270],
  ])('%s %s stays sparse', async (file, flags, first) => {
    const { values } = await eig(path(file), `${flags} --values-only --max-bytes 1000000`);
    expectValues(values, referenceOf(file), 'float64', {
      first,
      count: Number(flags.split(' ')[1]),
    });
  });

  test('single precision is as accurate as a dense solve', async () => {
    const { values } = await eig(path('1138_bus.mtx'), '--count 3 --dtype float32 --values-only');
    const reference = referenceOf('1138_bus.mtx');
    const errors = values.map((value, j) => Math.abs(value - reference[j]));
    expect(Math.max(...errors)).toBeLessThan(2 ** -23 * reference.at(-1));
  });
});
