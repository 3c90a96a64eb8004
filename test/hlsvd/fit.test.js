const fc = require('fast-check');
const { info } = require('eigenkit');
const {
  createHlsvdFids,
  getTestData,
  hlsvd,
  hlsvdpro,
  hlsvdproSync,
  hlsvdSync,
  removeWaterSync,
} = require('eigenkit/hlsvd');
const { expectFailure } = require('../support/errors');
const { orthogonalityRatio, RATIO_LIMIT, times } = require('../support/ratios');
const {
  bitsOf,
  distance,
  errorsOf,
  expectLines,
  expectWithin,
  fidOf,
  linesOf,
  scanOf,
  THREE_LINES,
} = require('./signals');

const sumOf = (fit, points) => createHlsvdFids(fit, points, 1, { sumResults: true });

describe.each([true, false])('sparse: %s', (sparse) => {
  const fit = (fid, sought, options) => hlsvdproSync(fid, sought, { sparse, ...options });

  test('two noiseless lines with 25 sought are those two', () => {
    const lines = THREE_LINES.slice(0, 2);
    expectLines(fit(fidOf(lines, 256), 25), lines);
  });

  test('zeros have no lines, and are left as they are', () => {
    const zeros = new Float64Array(128);
    expect(fit(zeros, 25)).toMatchObject({ nsvFound: 0, growing: [], u: { rows: 32, cols: 0 } });
    const { fid, removed } = removeWaterSync(zeros, {
      dwellTimeMs: 1,
      band: { hz: [-9, 9] },
      sparse,
    });
    expect([fid, removed.indices]).toEqual([zeros, []]);
  });

  test('a strongly growing line is flagged, and drowns no other', () => {
    const lines = [...THREE_LINES, [0.4, 0.2, 10 * Math.exp(-0.2 * 255), 1]];
    const result = fit(fidOf(lines, 256), 25);
    expectLines(result, lines);
    expect(result.growing).toEqual([false, false, false, true]);
  });

  test.each([7, 8, 9, 31, 63, 97, 127, 250])('%i points', (points) => {
    const result = fit(fidOf(THREE_LINES, points), 20);
    expectLines(result, THREE_LINES);
    expect([result.u.rows, result.vh.cols]).toEqual([Math.ceil(points / 2), (points >> 1) + 1]);
  });

  test.each([2, 3, 4, 5, 6])('%i points hold a line', (points) => {
    expectLines(fit(fidOf([THREE_LINES[1]], points), 20), [THREE_LINES[1]]);
  });

  test.each([2, 5, 12])('%i lines with one and the same singular value', (count) => {
    const lines = Array.from({ length: count }, (_, j) => [(5 * j - 29) / 64, 0, 3, j / 5]);
    for (const sought of [count, 20]) {
      const result = fit(fidOf(lines, 127), sought);
      expectLines(result, lines);
      expect(distance(result.singularValues, Array(count).fill(3 * 64))).toBeLessThan(1e-10);
    }
  });

  test.each([1e300, 1e-300])('samples scaled by %s', (scale) => {
    const lines = THREE_LINES.map(([f, d, amplitude, phase]) => [f, d, amplitude * scale, phase]);
    expectLines(fit(fidOf(lines, 128), 10), lines);
  });

  test('the rounding of complex64 is not taken for lines', () => {
    expectLines(fit(Float32Array.from(fidOf(THREE_LINES, 256)), 20), THREE_LINES, 1e-5);
  });

  test('an impulse is a pole at the origin, in either units', () => {
    const impulse = new Float64Array(32).fill(2, 0, 1);
    for (const result of [fit(impulse, 4), hlsvdSync(impulse, 4, 1, { sparse })]) {
      expect(result.growing).toEqual([false]);
      expect(distance(sumOf(result, 16), impulse)).toBeLessThan(1e-12);
    }
  });

  test.each([
    [0, 1],
    [3, 4],
    [10, 9],
    [18, 1],
  ])('m = %i of 20 points lowers the number of lines to %i', (m, count) => {
    expect(fit(fidOf([], 20, 1), 1e9, { m })).toMatchObject({
      nsvFound: count,
      u: { rows: 20 - m, cols: count },
      vh: { rows: count, cols: m + 1 },
    });
  });

  test.each([20, 50, 80])('u and vh are singular vectors of the Hankel matrix, m = %i', (m) => {
    const fid = fidOf(THREE_LINES, 101, 0.1);
    const { u, vh, singularValues, info } = fit(fid, 8, { m });
    expect(info.method).toBe(sparse ? 'lanczos' : 'direct');
    const [rows, cols] = [101 - m, m + 1];
    const data = new Float64Array(2 * rows * cols);
    for (let p = 0; p < rows; p++) data.set(fid.subarray(2 * p, 2 * (p + cols)), 2 * p * cols);
    const x = fidOf([], 8, 1);
    const left = times({ data, rows, cols, dtype: 'complex128' }, times(vh, x, true));
    const right = times(
      u,
      x.map((part, i) => part * singularValues[i >> 1]),
    );
    expect(distance(left, right) / singularValues[0]).toBeLessThan(1e-13);
    const v = { ...vh, rows: cols, cols: 8, order: 'column-major' };
    expect(Math.max(orthogonalityRatio(u), orthogonalityRatio(v))).toBeLessThan(RATIO_LIMIT);
  });
});

test.each([1021, 4099, 16384])('a long FID of %i points', async (points) => {
  expectLines(await hlsvdpro(fidOf(THREE_LINES, points), 6), THREE_LINES);
});

test('lines come by descending real part of their pole, and singular values descend', () => {
  const fit = hlsvdproSync(getTestData(), 30);
  const parts = linesOf(fit).map(([f, d]) => Math.exp(d) * Math.cos(2 * Math.PI * f));
  for (const list of [parts, [...fit.singularValues]]) {
    expect(list).toEqual(list.toSorted((x, y) => y - x));
  }
});

test('the iteration agrees with the dense decomposition on noisy lines, with every kernel', () => {
  const fid = fidOf(THREE_LINES, 301, 0.2);
  const dense = hlsvdSync(fid, 12, 0.5, { sparse: false });
  for (const kernel of info().kernels) {
    const fit = hlsvdSync(fid, 12, 0.5, { kernel });
    expect(fit.info.kernel).toBe(kernel);
    expectWithin(errorsOf(fit, dense));
  }
});

test('reruns, seeds and twins give the same bits, and the input is not changed', async () => {
  const fid = getTestData();
  const first = bitsOf(hlsvdSync(fid, 25, 0.5));
  expect(bitsOf(hlsvdSync(fid, 25, 0.5, { seed: 7 }))).toEqual(first);
  expect(bitsOf(await hlsvd(fid, 25, 0.5))).toEqual(first);
  expect(fid).toEqual(getTestData());
});

test('random lines are recovered', () => {
  const between = (low, high) =>
    fc.integer({ min: 0, max: 1000 }).map((step) => low + ((high - low) * step) / 1000);
  const slot = fc.integer({ min: -9, max: 9 });
  const line = fc.tuple(
    slot,
    between(0, 0.02),
    between(-0.05, 0.005),
    between(0.1, 10),
    between(-3, 3),
  );
  const lineSets = fc
    .uniqueArray(line, { minLength: 1, maxLength: 8, selector: ([place]) => place })
    .map((lines) => lines.map(([place, offset, ...rest]) => [place / 20 + offset, ...rest]));
  const points = fc.integer({ min: 48, max: 300 });
  const property = fc.property(lineSets, points, fc.nat(15), (lines, length, surplus) => {
    expectLines(hlsvdproSync(fidOf(lines, length), lines.length + surplus), lines);
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test('any noise gives finite lines that are no further from it than zero is', () => {
  const sizes = [fc.integer({ min: 2, max: 80 }), fc.integer({ min: 1, max: 45 }), fc.nat(9999)];
  const property = fc.property(...sizes, (points, sought, seed) => {
    const fid = fidOf([], points, 1, seed);
    const model = sumOf(hlsvdproSync(fid, sought), points);
    const residual = Math.hypot(...fid.map((part, i) => part - model[i]));
    expect(residual).toBeLessThan(Math.hypot(...fid) * (1 + 1e-12));
  });
  fc.assert(property, { seed: 6, numRuns: 200 });
});

describe('refusals', () => {
  const fid = fidOf(THREE_LINES, 16);
  const matrix = { data: fid, rows: 16, cols: 1, dtype: 'complex128' };

  test.each([
    ['INVALID_ARGUMENT', /fid must be a Float32Array.*got null/, null],
    ['INVALID_ARGUMENT', /fid must be a Float32Array.*got \[1, 2, 3, 4\]/, [1, 2, 3, 4]],
    ['INVALID_ARGUMENT', /length must be even; got 5/, new Float64Array(5)],
    ['INVALID_ARGUMENT', /at least 2 points; got 1/, new Float64Array(2)],
    ['INVALID_ARGUMENT', /got 0 \(was its buffer transferred/, new Float64Array(0)],
    ['INVALID_ARGUMENT', /fid.im must hold 2 numbers/, { re: [1, 2], im: [1] }],
    ['INVALID_ARGUMENT', /fid.re\[1\] must be a number; got "2"/, { re: [1, '2'], im: [1, 2] }],
    ['INVALID_ARGUMENT', /sample 1 of fid must be/, [{ re: 1, im: 0 }, { re: 1 }]],
    ['INVALID_ARGUMENT', /fid.dtype must be 'complex64'/, { data: fid, rows: 32, cols: 1 }],
    ['INVALID_ARGUMENT', /got 2 of 8 points, which hlsvdBatch/, { ...matrix, rows: 2, cols: 8 }],
    ['INVALID_ARGUMENT', /got 2 of 16 points, which hlsvdBatch/, scanOf([fid, fid])],
    ['NOT_FINITE', /sample 3 /, fid.with(7, NaN)],
    ['NOT_FINITE', /sample 0 /, fid.with(0, -Infinity)],
  ])('%s: %s', async (code, message, input) => {
    await expectFailure(() => hlsvdSync(input, 3, 1), code, message);
    await expect(hlsvd(input, 3, 1)).rejects.toMatchObject({ code });
  });

  test.each([
    ['INVALID_ARGUMENT', /nsvSought must be an integer from 1 up; got 0/, [0, 1]],
    ['INVALID_ARGUMENT', /nsvSought must be .*; got undefined/, []],
    ['INVALID_ARGUMENT', /fid has no dwell time; give dwellTimeMs/, [3]],
    ['INVALID_ARGUMENT', /dwellTimeMs must be a number of milliseconds above 0; got -1/, [3, -1]],
    ['INVALID_OPTION', /m must be an integer from 0 to 14 for 16 points/, [3, 1, { m: 15 }]],
    ['INVALID_OPTION', /points must be an integer from 2 to 16/, [3, 1, { points: 17 }]],
    ['INVALID_OPTION', /hlsvd has no option "band"/, [3, 1, { band: {} }]],
    ['UNAVAILABLE', /CUDA/, [3, 1, { device: 'cuda' }]],
    ['ABORTED', /signal/, [3, 1, { signal: AbortSignal.abort() }]],
  ])('%s: %s', (code, message, args) => expectFailure(() => hlsvd(fid, ...args), code, message));

  test('a Hankel matrix too large to form', () =>
    expectFailure(
      () => hlsvd(new Float32Array(2 ** 22), 3, 1, { sparse: false }),
      'TOO_LARGE',
      /points/,
    ));

  test('a signal stops a long fit', () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    return expectFailure(() => hlsvd(fidOf([], 65536, 1), 100, 1, options), 'ABORTED', /signal/);
  });
});
