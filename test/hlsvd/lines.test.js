const {
  convertHlsvdResult,
  createHlsvdFids,
  describeLines,
  getTestData,
  hlsvdproSync,
  hlsvdSync,
  TESTDATA,
} = require('eigenkit/hlsvd');
const { expectFailure } = require('../support/errors');
const { byFrequency, distance, fidOf, linesOf, THREE_LINES } = require('./signals');

const fid = fidOf(THREE_LINES, 64);
const raw = hlsvdproSync(fid, 3);
const converted = hlsvdSync(fid, 3, 0.25);
const SUM = { sumResults: true };

test('converted units are kHz, milliseconds and degrees', () => {
  const wanted = THREE_LINES.flatMap(([f, d, a, p]) => [
    f / 0.25,
    0.25 / d,
    a,
    (p * 180) / Math.PI,
  ]);
  expect(distance(linesOf(converted).flat(), wanted)).toBeLessThan(1e-8);
  expect(converted).toMatchObject({ units: 'converted', dwellTimeMs: 0.25 });
});

test('converting leaves its input raw, and keeps the vectors', () => {
  const result = convertHlsvdResult(raw, 0.25);
  expect(distance(linesOf(result).flat(), linesOf(converted).flat())).toBeLessThan(1e-9);
  expect(result).toMatchObject({ units: 'converted', dwellTimeMs: 0.25, u: raw.u, vh: raw.vh });
  expect(distance(linesOf(raw).flat(), THREE_LINES.flat())).toBeLessThan(1e-10);
});

test.each([
  ['raw', raw],
  ['converted', converted],
  ['cloned', structuredClone(converted)],
])('a %s result gives its lines, past the fitted length', (_, result) => {
  const rows = createHlsvdFids(result, 200, 0.25);
  expect(rows).toMatchObject({ rows: 3, cols: 200, dtype: 'complex128', order: 'row-major' });
  const wanted = THREE_LINES.flatMap((line) => [...fidOf([line], 200)]);
  expect(distance(wanted, rows.data)).toBeLessThan(1e-9);
  const sum = createHlsvdFids(result, 200, undefined, SUM);
  expect(distance(fidOf(THREE_LINES, 200), sum)).toBeLessThan(1e-9);
});

test('another dwell time resamples converted lines', () => {
  const halved = THREE_LINES.map(([f, d, ...rest]) => [f / 2, d / 2, ...rest]);
  expect(distance(fidOf(halved, 50), createHlsvdFids(converted, 50, 0.125, SUM))).toBeLessThan(
    1e-9,
  );
});

test('a damping time of infinity is undamped, and one of zero is no line', () => {
  const [frequencies, amplitudes, phases] = [
    [0, 0],
    [1, 1],
    [0, 0],
  ];
  const lines = { units: 'converted', frequencies, dampings: [Infinity, 0], amplitudes, phases };
  expect([...createHlsvdFids(lines, 2, 1).data]).toEqual([1, 0, 1, 0, 0, 0, 0, 0]);
  expect(describeLines(lines).map(({ growing }) => growing)).toEqual([false, false]);
});

test('no lines, or no points', () => {
  const none = hlsvdSync(new Float64Array(8), 2, 1);
  expect(createHlsvdFids(none, 3, 1, SUM)).toEqual(new Float64Array(6));
  expect(createHlsvdFids(none, 3)).toMatchObject({ rows: 0, cols: 3 });
  expect(createHlsvdFids(raw, 0).data).toHaveLength(0);
  expect(describeLines(none)).toEqual([]);
});

test('a line is described in hertz, and in ppm once the spectrometer frequency is known', () => {
  expect(describeLines(converted)[1]).toStrictEqual({
    hz: expect.closeTo(440, 6),
    linewidthHz: expect.closeTo(80 / Math.PI, 6),
    amplitude: expect.closeTo(2, 6),
    phaseDegrees: expect.closeTo(-180 / Math.PI, 6),
    growing: false,
  });
});

test.each([
  [{}, 4.65],
  [{ nucleus: '1H' }, 4.65],
  [{ nucleus: '2H' }, 4.8],
  [{ nucleus: '13C' }, 0],
  [{ nucleus: '31p' }, 0],
  [{ nucleus: '23Na', carrierPpm: 7 }, 7],
])('with %j the carrier is at %s ppm', (options, carrier) => {
  const [, { ppm }] = describeLines(converted, { spectrometerFrequencyMHz: 110, ...options });
  expect(ppm).toBeCloseTo(carrier - 4, 8);
});

test.each([
  ['INVALID_ARGUMENT', /already converted/, () => convertHlsvdResult(converted, 1)],
  ['INVALID_ARGUMENT', /dwellTimeMs must be .*; got undefined/, () => convertHlsvdResult(raw)],
  ['INVALID_ARGUMENT', /result must be a fit/, () => convertHlsvdResult(undefined, 1)],
  ['INVALID_ARGUMENT', /pass it to convertHlsvdResult/, () => describeLines(raw)],
  ['INVALID_ARGUMENT', /npts must be an integer/, () => createHlsvdFids(raw, 1.5)],
  ['INVALID_ARGUMENT', /result.phases must hold/, () => createHlsvdFids({ ...raw, phases: [] }, 1)],
  ['NOT_FINITE', /line 1 /, () => createHlsvdFids({ ...raw, phases: [0, NaN, 0] }, 1)],
  ['OVERFLOW', /growing line/, () => createHlsvdFids({ ...raw, dampings: [1, 1, 1] }, 999)],
  ['TOO_LARGE', /./, () => createHlsvdFids(raw, 2 ** 52)],
  ['INVALID_OPTION', /no option "convert"/, () => createHlsvdFids(raw, 1, 1, { convert: true })],
  [
    'INVALID_OPTION',
    /"23Na" has no usual carrier; give carrierPpm/,
    () => describeLines(converted, { spectrometerFrequencyMHz: 33, nucleus: '23Na' }),
  ],
])('%s: %s', (code, message, call) => expectFailure(call, code, message));

describe('the test data', () => {
  const { stepSize, points, noise, freq0, damp0, ampl0, phas0 } = TESTDATA;

  test('say that they are synthetic, and are the stated lines plus the stated noise', () => {
    expect(TESTDATA).toMatchObject({ synthetic: true, points: 1024 });
    const lines = freq0.map((f, j) => [
      f * stepSize,
      stepSize / damp0[j],
      ampl0[j],
      (phas0[j] * Math.PI) / 180,
    ]);
    const clean = fidOf(lines, points);
    const rest = getTestData().map((part, i) => part - clean[i]);
    expect(Math.hypot(...rest) / Math.sqrt(2 * points) / noise).toBeCloseTo(1, 1);
  });

  test('cannot be spoiled by a caller', () => {
    getTestData().fill(0);
    expect(getTestData()[0]).not.toBe(0);
    expect([TESTDATA, freq0].every(Object.isFrozen)).toBe(true);
  });

  test('are fitted line for line, with NAA at 2.01 ppm', () => {
    const fit = hlsvdSync(getTestData(), TESTDATA.nSingularValues, stepSize);
    const found = byFrequency(linesOf(fit)).map(([frequency]) => frequency);
    expect(distance(freq0, found)).toBeLessThan(0.002);
    const { spectrometerFrequencyMHz } = TESTDATA;
    const lines = describeLines(fit, { spectrometerFrequencyMHz });
    const naa = lines.find(({ ppm }) => Math.abs(ppm - 2.01) < 0.001);
    expect(naa.amplitude / ampl0[TESTDATA.names.indexOf('NAA')]).toBeCloseTo(1, 1);
  });
});
