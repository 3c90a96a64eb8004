const { eigh, eighTridiagonal } = require('eigenkit');
const { readMatrix } = require('eigenkit/io');
const { dataPath, describeWithData, readNumbers, testWithData } = require('../support/data');
const { expectFailure } = require('../support/errors');
const { epsilon, isComplex, tridiagonal } = require('../support/matrices');
const { expectEigenpairs, expectValues, RATIO_LIMIT, valueRatio } = require('../support/ratios');
const { KERNELS, VARIANTS } = require('../support/variants');

const TRIDIAGONALS = [
  'Julien_30',
  'T_Godunov_169',
  'T_Godunov_1e-6',
  'T_W21_g_1e+00',
  'T_W21_g_1e-09',
  'T_bcsstkm07_1',
  'T_bcsstkm10_2',
  'T_bug056',
  'T_bug126_U',
  'T_bug414',
  'T_nasa2146',
  'T_plat362',
];
const MATRICES = [
  '1138_bus.mtx',
  'Erdos971.mtx',
  'bcsstk01.mtx',
  'bcsstm01.mtx',
  'elsi_H.mtx.gz',
  'elsi_S.mtx.gz',
  'lund_a.mtx',
  'lund_b.mtx',
  'mhd1280b.mtx.gz',
  'si2_k_H.mtx',
  'si2_k_S.mtx',
  'zenios.mtx',
];
/** With the condition number of B, which multiplies the error of the eigenvalues. */
const PAIRS = [
  ['lund_a.mtx', 'lund_b.mtx', 3e4],
  ['bcsstm01.mtx', 'bcsstk01.mtx', 9e5],
  ['elsi_H.mtx.gz', 'elsi_S.mtx.gz', 1.3e4],
  ['si2_k_H.mtx', 'si2_k_S.mtx', 2.3e3],
];

/** Every variant of the largest inputs takes many minutes, so that is done only on request. */
const LARGEST_SWEPT_ORDER = process.env.EIGENKIT_TEST_EXHAUSTIVE ? Infinity : 500;

const stem = (file) => file.split('.')[0];
const load = (file, dtype) => readMatrix(dataPath('matrices', file), { dtype });
const reference = (name) => readNumbers(dataPath('matrices', `${name}eigenvalues.txt`));

/** Solves `build(dtype)` in every variant that can hold a matrix of the type `stored`. */
async function sweep(stored, values, build) {
  const isSwept = values.length <= LARGEST_SWEPT_ORDER;
  for (const [dtype, method, kernel] of VARIANTS) {
    if (isComplex(stored) && !isComplex(dtype)) continue;
    if (!isSwept && (dtype !== stored || kernel !== KERNELS.at(-1))) continue;
    const a = await build(dtype);
    const result = await eigh(a, { method, kernel });
    expectValues(result.values, values, dtype);
    expectEigenpairs(a, result);
  }
}

jest.setTimeout(900_000);

describeWithData.each(TRIDIAGONALS)('%s', (name) => {
  function read() {
    const [n, ...table] = readNumbers(dataPath('tridiagonal', `${name}.dat`));
    return {
      diagonal: table.filter((_, at) => at % 3 === 1),
      offDiagonal: table.filter((_, at) => at % 3 === 2).slice(0, n - 1),
      values: readNumbers(dataPath('tridiagonal', `${name}.eig`)).slice(1),
    };
  }

  test.each([
    ['float32', Float32Array],
    ['float64', Float64Array],
  ])('whole and in part, in %s', async (dtype, Type) => {
    const { diagonal, offDiagonal, values } = read();
    const t = tridiagonal(diagonal, offDiagonal, dtype);
    for (const options of [
      ...KERNELS.map((kernel) => ({ kernel })),
      { threads: 1 },
      { threads: 2 },
      { count: 2 },
      { count: 5 },
    ]) {
      const result = await eighTridiagonal(Type.from(diagonal), Type.from(offDiagonal), options);
      expectValues(result.values, values, dtype, { count: options.count });
      expectEigenpairs(t, result, { count: options.count });
    }
  });

  test('as a dense matrix', () => {
    const { diagonal, offDiagonal, values } = read();
    return sweep('float64', values, (dtype) => tridiagonal(diagonal, offDiagonal, dtype));
  });
});

testWithData.each(MATRICES)('%s', async (file) => {
  await sweep((await load(file)).dtype, reference(`${stem(file)}.`), (dtype) => load(file, dtype));
});

testWithData.each(PAIRS)('%s with %s', async (fileA, fileB, condition) => {
  const values = reference(`${stem(fileA)}.${stem(fileB)}.generalized-`);
  const stored = (await load(fileA)).dtype;
  for (const [dtype, method, kernel] of VARIANTS) {
    if (isComplex(stored) && !isComplex(dtype)) continue;
    const [a, b] = [await load(fileA, dtype), await load(fileB, dtype)];
    const result = await eigh(a, { b, method, kernel });
    expect(valueRatio(result.values, values, dtype)).toBeLessThan(
      RATIO_LIMIT * Math.sqrt(condition),
    );
    expectEigenpairs(a, result, { b });
  }
});

testWithData('the occupied Kohn-Sham states give the published band energy', async () => {
  const { values } = await eigh(await load('elsi_H.mtx.gz'), {
    b: await load('elsi_S.mtx.gz'),
    count: 112,
  });
  const energy = 2 * values.reduce((sum, x) => sum + x);
  expect(Math.abs(energy / -2622.88214509316 - 1)).toBeLessThan(100 * epsilon('float64'));
});

testWithData('a singular mass matrix is refused, with its pivot', async () => {
  const [a, b] = [await load('bcsstk01.mtx'), await load('bcsstm01.mtx')];
  await expectFailure(
    () => eigh(a, { b }),
    'NOT_POSITIVE_DEFINITE',
    /^b .* pivot 3 .* swap a and b/,
  );
});
