const { eighSync, toArrays } = require('eigenkit');
const mva = require('eigenkit/mva');
const { testWithData } = require('../support/data');
const { expectFailure } = require('../support/errors');
const { toSparse } = require('../support/operands');
const { covarianceOf, distance, dot, expectDecomposition, fromRows, kept } = require('./support');
const {
  meanOf,
  peaks,
  product,
  range,
  readRealStack,
  sampled,
  standardized,
} = require('./support');
const { sum, summed, times, toFrames, toStack, transpose, waves } = require('./support');

const rows = times(peaks(90, 14, { noise: 0.2 }), 50).map((row) => row.map(Math.round));
const stack = toStack(rows, [9, 10]);
const mask = range(90, (at) => at % 4 !== 1);
const THREE = { ncomponents: 3 };

const withZeros = (given, spectralMask) =>
  given.map((row) => row.map((entry, at) => (spectralMask[at] ? entry : 0)));
const scatterOf = (given) => times(covarianceOf(given), given.length - 1);
const lessMeanOf = (used, all) => {
  const mean = meanOf(used);
  return all.map((row) => row.map((entry, at) => entry - mean[at]));
};
const raw = (_, all) => all;

describe('numpyPCA', () => {
  test.each([{}, { scale: true }, { center: false }, { center: false, scale: true }])(
    'with %j has raw scores and vectors of positive sum',
    async (options) => {
      const result = await mva.numpyPCA(stack, options);
      const matrix = covarianceOf(rows, options);
      expectDecomposition(result, matrix, rows, 10);
      expect(result.scores).toMatchObject({ shape: [10, 9, 10], dtype: 'float32' });
      expect(Math.min(...toArrays(result.eigenvectors).map(sum))).toBeGreaterThan(0);
      expect(result.variance / sum(matrix.map((row, at) => row[at]))).toBeCloseTo(1, 12);
    },
  );

  test('its other names fix the scaling', () => {
    const [plain, scaled] = [false, true].map((scale) => mva.numpyPCASync(stack, { scale }));
    expect(mva.numpyCovariancePCASync(stack)).toEqual(plain);
    expect(mva.numpyCorrelationPCASync(stack)).toEqual(scaled);
    expect(mva.PCATools.numpyPCASync(stack)).toEqual(scaled);
    expect(mva.PCATools.numpyPCASync(stack, { scale: false })).toEqual(plain);
  });

  test('samples and weights channels, and scores the pixels outside the mask too', () => {
    const weights = [1, 0, 2, 0.5];
    const options = { ...THREE, binning: 3, index: 0, mask, spectralMask: weights };
    const result = mva.numpyPCASync(toFrames(rows, [9, 10]), options);
    const binned = sampled(rows, 3);
    expectDecomposition(result, covarianceOf(kept(binned, mask), { weights }), binned, 3);
    expect(result.pixels).toBe(kept(rows, mask).length);
  });

  test('scaling leaves a constant channel alone', () => {
    const given = range(4, (at) => [at + 1, 5, 2 * at + 2]);
    const eigenvalues = (scale) => mva.numpyPCASync(given, { ...THREE, scale }).eigenvalues;
    expect(distance(eigenvalues(false), [25 / 3, 0, 0])).toBeLessThan(1e-7);
    expect(distance(eigenvalues(true), [2, 0, 0])).toBeLessThan(1e-7);
  });

  test('components beyond the pixels or the kept channels are zero', () => {
    const spectralMask = range(14, (at) => at < 2);
    for (const result of [
      mva.numpyPCASync(rows.slice(0, 2)),
      mva.numpyPCASync(rows, { spectralMask }),
    ]) {
      const { eigenvalues, eigenvectors, scores } = result;
      const rest = [eigenvalues, toArrays(eigenvectors), toArrays(scores)].map((all) =>
        [...all].slice(2),
      );
      expect(rest.map(({ length }) => length)).toEqual([8, 8, 8]);
      expect(rest.flat(2).filter((entry) => entry !== 0)).toEqual([]);
    }
  });

  test('a list of spectra gives scores (k, P), and the other functions (k, P, 1)', () => {
    expect(mva.numpyPCASync(rows, THREE).scores.shape).toEqual([3, 90]);
    expect(mva.mdpPCASync(rows, THREE).scores.shape).toEqual([3, 90, 1]);
  });

  test('takes a sparse stack', () =>
    expectDecomposition(mva.numpyPCASync(toSparse(fromRows(rows))), covarianceOf(rows), rows, 10));

  test('refuses what float32 cannot hold, and float64 can', async () => {
    const huge = times(rows, 1e30);
    await expectFailure(() => mva.numpyPCA(huge), 'OVERFLOW', /dtype: 'float64'/);
    expectDecomposition(
      await mva.numpyPCA(huge, { dtype: 'float64' }),
      covarianceOf(huge),
      huge,
      10,
    );
  });
});

describe.each([
  ['lanczosPCA', scatterOf, raw, 'float64'],
  ['expectationMaximizationPCA', scatterOf, lessMeanOf, 'float64'],
  ['mdpPCA', covarianceOf, raw, 'float64'],
  ['mdpPCASVDFloat32', covarianceOf, raw, 'float32'],
  ['mdpPCASVDFloat64', covarianceOf, raw, 'float64'],
])('%s', (name, matrixOf, scored, dtype) => {
  test('gives k pairs of an integer stack, and leaves it as it was', async () => {
    const counts = toStack(rows, [9, 10], Int16Array);
    const result = await mva[name](counts, THREE);
    expectDecomposition(result, matrixOf(rows), scored(rows, rows), 3);
    expect(result.scores).toMatchObject({ shape: [3, 9, 10], dtype });
    expect(counts).toEqual(toStack(rows, [9, 10], Int16Array));
  });

  test('sums channels and obeys both masks', () => {
    const spectralMask = [1, 1, 0, 1, 0, 1, 1];
    const result = mva[`${name}Sync`](stack, { ...THREE, binning: 2, mask, spectralMask });
    const all = withZeros(summed(rows, 2), spectralMask);
    const used = kept(all, mask);
    expectDecomposition(result, matrixOf(used), scored(used, all), 3);
    expect(distance(result.average, meanOf(used))).toBeLessThan(1e-14);
  });
});

describe('multipleArrayPCA', () => {
  const parts = () => [
    toStack(
      rows.map((row) => row.slice(0, 5)),
      [9, 10],
      Uint16Array,
    ),
    toStack(
      rows.map((row) => row.slice(5)),
      [90],
      Int32Array,
    ),
  ];

  test.each([
    ['multipleArrayCovariancePCA', false],
    ['multipleArrayCorrelationPCA', true],
  ])('%s joins integer arrays, and centres but does not scale the scores', async (name, scale) => {
    const given = parts();
    const result = await mva[name](given);
    expectDecomposition(result, covarianceOf(rows, { scale }), standardized(rows), 10);
    expect(result.scores.shape).toEqual([10, 9, 10]);
    expect(Math.min(...toArrays(result.eigenvectors).map(sum))).toBeGreaterThan(0);
    expect(result.average.map(({ length }) => length)).toEqual([5, 9]);
    expect(
      distance(
        result.average.flatMap((mean) => [...mean]),
        meanOf(rows),
      ),
    ).toBeLessThan(1e-14);
    expect(mva.multipleArrayPCASync(given, { scale })).toEqual(result);
    expect(given).toEqual(parts());
  });

  test('obeys both masks, even one that drops a whole array', () => {
    const spectralMask = range(14, (at) => at > 5);
    const all = withZeros(rows, spectralMask);
    const used = kept(all, mask);
    const result = mva.multipleArrayPCASync(parts(), { ...THREE, mask, spectralMask });
    expectDecomposition(result, covarianceOf(used), lessMeanOf(used, all), 3);
  });

  test.each([
    [[], 'INVALID_ARGUMENT', /one or more stacks/],
    [[rows, rows.slice(1)], 'INVALID_ARGUMENT', /stackList\[1\] must have 90 pixels/],
    [[rows, toSparse(fromRows(rows))], 'INVALID_ARGUMENT', /stackList\[1\] must be dense/],
    [[rows, rows.with(2, rows[2].with(4, NaN))], 'NOT_FINITE', /stackList\[1\]\[2\]\[4\]/],
  ])('refuses list %#', (list, code, message) =>
    expectFailure(() => mva.multipleArrayPCA(list), code, message),
  );
});

describe('lanczosPCA2', () => {
  /** XᵀX within the span of the first `width` principal components of the sums of runs of pixels. */
  function projectedScatter(used, run, width) {
    const whole = used.slice(0, used.length - (used.length % run));
    const { vectors } = eighSync(covarianceOf(transpose(summed(transpose(whole), run))));
    const basis = transpose(toArrays(vectors)).slice(-width);
    const projected = product(product(used, transpose(basis)), basis);
    return product(transpose(projected), projected);
  }

  test.each([
    ['an image', stack, {}, rows],
    ['frames', toFrames(rows, [9, 10]), { index: 0 }, rows],
    ['a masked image', stack, { mask }, kept(rows, mask)],
  ])('gives the k largest pairs in its subspace for %s', async (_, given, options, used) => {
    const result = await mva.lanczosPCA2(given, { ...THREE, ...options });
    expectDecomposition(result, projectedScatter(used, 4, 8), rows, 3);
    expect(result.scores.shape).toEqual([3, 9, 10]);
  });

  test('takes runs of 8 from 5000 pixels on', () => {
    const many = peaks(5000, 8, { noise: 1 });
    const result = mva.lanczosPCA2Sync(toStack(many), { ncomponents: 1 });
    expectDecomposition(result, projectedScatter(many, 8, 6), many, 1);
  });

  test('obeys a spectral mask', () => {
    const spectralMask = range(14, (at) => at % 6 > 0);
    const all = withZeros(rows, spectralMask);
    const result = mva.lanczosPCA2Sync(stack, { ...THREE, spectralMask });
    expectDecomposition(result, projectedScatter(all, 4, 8), all, 3);
  });

  test('refuses fewer runs than components', () =>
    expectFailure(() => mva.lanczosPCA2(rows.slice(0, 12), THREE), 'INVALID_OPTION', /below 3/));
});

describe('mdpICA', () => {
  function expectSeparation({ eigenvalues, eigenvectors, scores, converged }, all, used = all) {
    const vectors = toArrays(eigenvectors);
    const whitening = vectors.slice(3).map((row, j) => times([row], Math.sqrt(eigenvalues[j]))[0]);
    const principal = {
      eigenvectors: fromRows(whitening),
      scores: product(whitening, transpose(all)),
    };
    expectDecomposition({ eigenvalues, ...principal }, covarianceOf(used), all, 3);
    expect(distance(scores, product(vectors, transpose(all)))).toBeLessThan(1e-12);
    const sources = product(used, transpose(vectors.slice(0, 3)));
    const identity = range(3, (i) => range(3, (j) => Number(i === j)));
    expect(distance(covarianceOf(sources), identity)).toBeLessThan(1e-10);
    const [before, after] = [sources.slice(0, -1), sources.slice(1)].map((part) =>
      standardized(part),
    );
    const lagged = product(transpose(before), after);
    for (const [i, j] of [
      [0, 1],
      [0, 2],
      [1, 2],
    ]) {
      expect(Math.abs(lagged[i][j] + lagged[j][i]) / used.length).toBeLessThan(1e-7);
    }
    expect(converged).toBe(true);
  }

  test('finds waves of different lengths, with unit variance and no correlation at lag 1', async () => {
    const mixed = waves(600, 12);
    const result = await mva.mdpICA(toStack(mixed.rows, [20, 30]), THREE);
    expectSeparation(result, mixed.rows);
    expect(result.scores.shape).toEqual([6, 20, 30]);
    const found = transpose(standardized(transpose(toArrays(result.scores).slice(0, 3))));
    for (const source of transpose(standardized(mixed.sources, { scale: true }))) {
      expect(Math.max(...found.map((one) => Math.abs(dot(one, source)) / 599))).toBeGreaterThan(
        0.999,
      );
    }
  });

  test('takes integers, sums channels and obeys both masks', () => {
    const spectralMask = [1, 1, 0, 1, 0, 1, 1];
    const options = { ...THREE, binning: 2, mask, spectralMask };
    const all = withZeros(summed(rows, 2), spectralMask);
    expectSeparation(
      mva.mdpICASync(toStack(rows, [9, 10], Int16Array), options),
      all,
      kept(all, mask),
    );
  });

  test('is float64 under each name', () => {
    const result = mva.mdpICASync(stack, THREE);
    expect(result.scores.dtype).toBe('float64');
    expect(mva.mdpICAFloat32Sync(stack, THREE)).toEqual(result);
    expect(mva.mdpICAFloat64Sync(stack, THREE)).toEqual(result);
  });

  test('a duplicated channel gives a message about rank', () => {
    const doubled = rows.map(([a, b]) => [a, b, a]);
    return expectFailure(() => mva.mdpICA(doubled, THREE), 'SINGULAR', /has rank 2/);
  });
});

test.each(['numpyPCA', 'lanczosPCA2', 'expectationMaximizationPCA', 'mdpPCA', 'mdpICA'])(
  '%s: NaN outside the mask spoils only the scores of its pixel',
  async (name) => {
    const spoilt = rows.with(1, rows[1].with(3, NaN));
    const [clean, result] = [rows, spoilt].map((given) =>
      mva[`${name}Sync`](given, { ...THREE, mask }),
    );
    clean.scores.data = clean.scores.data.map((score, at) => (at % 90 === 1 ? NaN : score));
    expect(result).toEqual(clean);
    await expectFailure(() => mva[name](spoilt, THREE), 'NOT_FINITE', /stack\[1\]\[3\]/);
  },
);

test.each([
  ['numpyPCA', { binning: 2 }, /from 1 to 7.*got 10 by default/],
  ['numpyPCA', 3, /options of numpyPCA must be an object/],
  ['numpyPCA', { legacy: true }, /named fields/],
  ['numpyCovariancePCA', { scale: true }, /no option "scale"/],
  ['mdpPCA', { ncomponents: 15 }, /from 1 to 14/],
  ['mdpPCA', { binning: 3 }, /must divide the 14 channels/],
  ['mdpPCA', { ...THREE, binning: 2, spectralMask: range(14) }, /7 entries.*after binning/],
  ['mdpPCA', { svd: 'yes' }, /svd must be true or false/],
  ['mdpPCASVDFloat32', { dtype: 'float64' }, /no option "dtype"/],
  ['lanczosPCA2', { binning: 2 }, /does not bin/],
])('%s refuses %j', (name, options, message) =>
  expectFailure(() => mva[name](stack, options), 'INVALID_OPTION', message),
);

test.each([
  ['numpyPCA', { force: false }],
  ['mdpPCA', { svd: 'False' }],
  ['mdpICA', { dtype: 'float32' }],
])('%s warns once that %j has no effect', (name, options) => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  const results = [options, options, {}].map((given) => mva[`${name}Sync`](stack, given));
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/has no effect/), 'EigenkitWarning']]);
  expect(results[0]).toEqual(results[2]);
  warn.mockRestore();
});

test('a signal stops a call', () =>
  expectFailure(() => mva.mdpICA(stack, { signal: AbortSignal.abort() }), 'ABORTED', /signal/));

testWithData('the real stack gives its reference values', async () => {
  const { stack: real, reference } = await readRealStack();
  const expectEach = (values, wanted, tolerance) =>
    expect(
      distance(
        wanted.map((value, at) => values[at] / value),
        wanted.map(() => 1),
      ),
    ).toBeLessThan(tolerance);
  const numpy = await mva.numpyPCA(real);
  const vectors = reference.numpyPcaEigenvectorsFloat32;
  expectEach(numpy.eigenvalues, reference.numpyPcaEigenvaluesFloat32, 2e-7);
  expect(distance(toArrays(numpy.eigenvectors).slice(0, vectors.length), vectors)).toBeLessThan(
    2e-7,
  );
  const [first] = transpose(toArrays(numpy.scores));
  expectEach(first, reference.numpyPcaScoresOfFirstPixelFloat32, 1e-5);
  expectEach([numpy.variance], [reference.totalVariance], 1e-13);
  const scaled = await mva.PCATools.numpyPCA(real);
  expectEach(scaled.eigenvalues, reference.numpyPcaScaledEigenvaluesFloat32, 2e-7);

  const { covarianceEigenvalues } = reference;
  for (const [name, factor] of Object.entries({
    mdpPCA: 1,
    mdpICA: 1,
    lanczosPCA: 1999,
    expectationMaximizationPCA: 1999,
  })) {
    const { eigenvalues } = await mva[name](real);
    expectEach(eigenvalues, times([covarianceEigenvalues], factor)[0], 1e-11);
  }
});
