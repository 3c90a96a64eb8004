const { eigsh, svd, svds } = require('eigenkit');
const { readMatrix } = require('eigenkit/io');
const { lansvd, lansvdIrl } = require('eigenkit/propack');
const { dataPath, describeWithData, readNumbers } = require('../support/data');
const { expectFailure } = require('../support/errors');
const { toSparse } = require('../support/operands');
const { expectValues } = require('../support/ratios');
const { expectEigsh, expectTriplets, product } = require('./judge');

const load = async (file) => toSparse(await readMatrix(dataPath('matrices', file)));
const reference = (name) => readNumbers(dataPath('matrices', `${name}.txt`));

describeWithData('eigsh', () => {
  test.each([
    ['1138_bus.mtx', { count: 3 }],
    ['1138_bus.mtx', { count: 3, method: 'lanczos' }],
    ['1138_bus.mtx', { count: 3, method: 'chebyshev' }],
    ['1138_bus.mtx', { count: 3, near: 0, method: 'lanczos' }],
    ['1138_bus.mtx', { count: 10, which: 'largest' }],
    ['mhd1280b.mtx.gz', { which: 'largest', method: 'lanczos' }],
    ['mhd1280b.mtx.gz', { which: 'largest', method: 'chebyshev' }],
    ['mhd1280b.mtx.gz', { near: 0, method: 'lanczos' }],
    ['mhd1280b.mtx.gz', { near: 2, count: 20, method: 'lanczos' }],
    ['Erdos971.mtx', { near: 0, count: 60, method: 'lanczos' }],
    ['zenios.mtx', { which: 'largest-magnitude', count: 12 }],
  ])('%s %j', async (file, options) => {
    const a = await load(file);
    expectEigsh(
      a,
      await eigsh(a, options),
      reference(`${file.split('.')[0]}.eigenvalues`),
      options,
    );
  });

  test.each([
    { count: 5 },
    { count: 5, method: 'lanczos' },
    { count: 5, method: 'chebyshev' },
    { count: 5, method: 'lanczos', which: 'largest' },
    { count: 5, method: 'lanczos', near: 1e4 },
  ])('lund_a with lund_b, %j', async (options) => {
    const [a, b] = await Promise.all([load('lund_a.mtx'), load('lund_b.mtx')]);
    const spectrum = reference('lund_a.lund_b.generalized-eigenvalues');
    expectEigsh(a, await eigsh(a, { ...options, b }), spectrum, options, { b, condition: 3e4 });
  });

  test.each([
    { method: 'direct' },
    { method: 'lanczos' },
    { method: 'chebyshev' },
    { method: 'lanczos', near: 0 },
  ])('the singular bcsstm01 is refused as b, %j', async (options) => {
    const [a, b] = await Promise.all([load('bcsstk01.mtx'), load('bcsstm01.mtx')]);
    await expectFailure(
      () => eigsh(a, { ...options, b }),
      'NOT_POSITIVE_DEFINITE',
      /^b .*pivot \d.*swap a and b/,
    );
  });

  test('and is solved with the two swapped', async () => {
    const [b, a] = await Promise.all([load('bcsstk01.mtx'), load('bcsstm01.mtx')]);
    const { values } = await eigsh(a, { b, which: 'largest', count: 1, method: 'lanczos' });
    expect(1 / values[0]).toBeCloseTo(27.27048548, 7);
  });
});

describeWithData('illc1850', () => {
  const forms = {};
  let spectrum;
  beforeAll(async () => {
    forms.dense = await readMatrix(dataPath('matrices', 'illc1850.mtx.gz'));
    const { rows, cols, order } = forms.dense;
    const other = order === 'row-major' ? 'column-major' : 'row-major';
    forms.tall = toSparse(forms.dense);
    forms.wide = toSparse({ ...forms.dense, rows: cols, cols: rows, order: other });
    spectrum = reference('illc1850.singularvalues');
  });

  test.each(product(['tall', 'wide'], [20, 200]))('%s, the largest %i', async (form, count) => {
    const a = forms[form];
    expectTriplets(a, await svds(a, { count, method: 'lanczos' }), spectrum, { count });
    const routine = form === 'tall' ? lansvd : lansvdIrl;
    const { s, converged } = await routine(a, count, { computeU: false, computeV: false });
    expect(converged).toBe(true);
    expectValues(s, spectrum, 'float64', { count });
  });

  test.each([
    ['tall', 'auto'],
    ['wide', 'lanczos'],
  ])('%s, the smallest by %s', async (form, method) => {
    const options = { count: 3, which: 'smallest', method };
    expectTriplets(forms[form], await svds(forms[form], options), spectrum, options);
  });

  test('all of them', async () => {
    const { s } = await svd(forms.dense, { vectors: false });
    expect(s).toHaveLength(712);
    expectValues(s, spectrum, 'float64');
  });
});
