const { readFileSync } = require('node:fs');
const fc = require('fast-check');
const { readFid, readMatrix, writeFid, writeMatrix } = require('eigenkit/io');
const { dataPath, describeWithData } = require('../support/data');
const { ACQUISITION, nifti, randomScan } = require('./fids');
const { failure, useScratch } = require('./scratch');

const scratch = useScratch();

async function roundTrip(name, scan, options) {
  await writeFid(scratch.path(name), scan, options);
  return readFid(scratch.path(name));
}

test.each([
  ['a.nii', 'nifti', 6],
  ['a.NII.GZ', 'nifti', 6],
  ['a.npy', 'npy', 6],
  ['a.TXT', 'jmrui', 2],
  ['a.RAW', 'lcmodel', 0],
  ['a.h2o.gz', 'lcmodel', 0],
  ['a.csv', 'text', 0],
])('%s gives back every sample', async (name, format, axes) => {
  const scans = fc
    .tuple(
      fc.integer({ min: 2, max: 9 }),
      fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: axes }),
      fc.constantFrom('complex64', 'complex128'),
      fc.nat(),
    )
    .map((parts) => ({ ...randomScan(...parts), ...ACQUISITION }));
  const isKept = async (scan) => {
    const back = await roundTrip(name, scan);
    expect(back).toMatchObject({ points: scan.points, count: scan.count, source: { format } });
    expect([...back.data]).toEqual([...scan.data]);
    if (format === 'npy' || format === 'text') expect(back).not.toHaveProperty('dwellTimeMs');
    else expect(back).toMatchObject({ dwellTimeMs: 0.25, spectrometerFrequencyMHz: 123.22 });
  };
  await fc.assert(fc.asyncProperty(scans, isKept), { seed: 5, numRuns: 12 });
});

test('a scan of many batches passes from format to format', async () => {
  const first = { ...randomScan(1031, [5, 4, 2]), ...ACQUISITION };
  let scan = first;
  for (const name of ['a.nii', 'a.npy', 'a.txt', 'b.nii']) {
    scan = await roundTrip(name, { ...scan, ...ACQUISITION });
  }
  expect(scan.shape).toEqual([1, 1, 1, 40]);
  expect(scan.data.every((value, at) => value === first.data[at])).toBe(true);
});

test("a .npy file has the scan's axes, and time last", async () => {
  const scan = await readFid(scratch.put('a.nii', nifti({ sizes: [2, 2, 1, 1] })));
  await writeFid(scratch.path('a.npy'), scan);
  const bytes = readFileSync(scratch.path('a.npy'));
  expect(bytes.toString()).toContain("False, 'shape': (2, 2, 1, 1)");
  const numbers = new Float32Array(new Uint8Array(bytes.subarray(-32)).buffer);
  expect([...numbers]).toEqual([1, 2, 5, 6, 3, 4, 7, 8]);
});

test.each([
  ['float64', 'row-major', 3, 2, [1, 2, 3, 4, 5, 6]],
  ['float64', 'column-major', 4, 2, [1, 3, 5, 7, 2, 4, 6, 8]],
  ['complex128', 'column-major', 2, 2, [1, 2, 5, 6, 3, 4, 7, 8]],
])('a %s %s .npy file is read and rewritten as such', async (dtype, order, rows, cols, numbers) => {
  const matrix = { data: Float64Array.from(numbers), rows, cols, dtype, order };
  await writeMatrix(scratch.path('a.npy'), matrix);
  const scan = await readFid(scratch.path('a.npy'));
  expect([...scan.data]).toEqual(numbers.toSorted());
  await writeFid(scratch.path('b.npy'), scan);
  expect(await readMatrix(scratch.path('b.npy'))).toEqual(matrix);
});

test('a real array that is not N × 2 is refused', async () => {
  await writeMatrix(scratch.path('a.npy'), [[1, 2, 3]]);
  await expect(readFid(scratch.path('a.npy'))).rejects.toMatchObject(
    failure('INVALID_FILE', 'N × 2'),
  );
});

test('conjugate mirrors what is written to a format that has no sign', async () => {
  const scan = randomScan(2, []);
  for (const name of ['a.npy', 'a.dat']) {
    expect((await roundTrip(name, scan, { conjugate: true })).data[1]).toBe(-scan.data[1]);
  }
});

test.each([
  ['a.nii', {}, {}, 'INVALID_OPTION', 'pass dwellTimeMs and spectrometerFrequencyMHz and nucleus'],
  ['a.txt', { dwellTimeMs: 1 }, {}, 'INVALID_OPTION', 'pass spectrometerFrequencyMHz'],
  ['a.RAW', randomScan(2, [2]), {}, 'INVALID_ARGUMENT', 'holds one FID, and the scan has 2'],
  ['a.csv', randomScan(2, [2]), {}, 'INVALID_ARGUMENT', 'holds one FID'],
  ['a.mat', {}, {}, 'INVALID_ARGUMENT', 'names no format'],
  ['a.npy', {}, { dwellTimeMs: 1 }, 'INVALID_OPTION', 'this one is npy'],
  ['a.npy', {}, { dwell: 1 }, 'INVALID_OPTION', 'no option "dwell"'],
  ['a.npy', {}, { signal: AbortSignal.abort() }, 'ABORTED', 'signal'],
  ['a.npy', { points: 3 }, {}, 'INVALID_ARGUMENT', 'scan.data must be a Float64Array of length 6'],
  ['a.npy', { shape: [2] }, {}, 'INVALID_ARGUMENT', 'scan.shape'],
  ['a.npy', { dwellTimeMs: 0 }, {}, 'INVALID_ARGUMENT', 'scan.dwellTimeMs'],
  ['a.npy', { processing: ['water'] }, {}, 'INVALID_ARGUMENT', 'scan.processing'],
  ['a.npy', { source: { format: 'npy', header: {} } }, {}, 'INVALID_ARGUMENT', 'scan.source'],
])('a refused write leaves no file: %s %#', async (name, changes, options, code, words) => {
  const scan = { ...randomScan(2, []), ...changes };
  await expect(writeFid(scratch.path(name), scan, options)).rejects.toMatchObject(
    failure(code, words),
  );
  expect(scratch.list()).toEqual([]);
});

test.each([
  [{ dwellTimeMs: -1 }, 'a positive number'],
  [{ nucleus: 'proton' }, "such as '1H'"],
  [{ decimal: ',' }, 'this one is nifti'],
])('readFid refuses %j', async (options, words) => {
  const path = scratch.put('a.nii', nifti());
  await expect(readFid(path, options)).rejects.toMatchObject(failure('INVALID_OPTION', words));
});

describeWithData('real files', () => {
  const OPTIONS = { 'svs7t_nifti1_noext.nii': { conjugate: true } };
  const read = (name) => readFid(dataPath('mrs', name), OPTIONS[name]);

  test('each is as the index describes it, and survives rewriting', async () => {
    const index = JSON.parse(readFileSync(dataPath('mrs', 'formats.index.json')));
    for (const [name, stated] of Object.entries(index)) {
      const scan = await read(name);
      const { data, shape, points } = scan;
      expect(shape.toSpliced(3, 0, points)).toEqual(stated.shape);
      expect(scan.dtype).toBe(stated.dtype ?? 'complex128');
      expect((scan.dwellTimeMs ?? 0) / 1000).toBeCloseTo(stated.dwellTimeS ?? 0, 17);
      expect(scan.spectrometerFrequencyMHz ?? null).toBe(stated.spectrometerFrequencyMHz);
      const sign = scan.source.conjugated ? -1 : 1;
      expect([data[0], sign * data[1]]).toEqual(stated.firstSample);
      expect([data.at(-2), sign * data.at(-1)]).toEqual(stated.lastSample);
      let sum = 0;
      for (let at = 0; at < data.length; at += 2) sum += Math.hypot(data[at], data[at + 1]);
      expect(sum / stated.sumOfMagnitudes).toBeCloseTo(1, 6);
      const back = await roundTrip('copy', { ...ACQUISITION, ...scan });
      expect(back.data.every((value, at) => value === data[at])).toBe(true);
    }
  });

  /** The magnitude of the first FID's Fourier sum at `hertz`. */
  function magnitude({ data, points, dwellTimeMs }, hertz) {
    let [re, im] = [0, 0];
    const { cos, sin, PI } = Math;
    for (let n = 0; n < points; n++) {
      const angle = (-2 * PI * hertz * n * dwellTimeMs) / 1000;
      re += data[2 * n] * cos(angle) - data[2 * n + 1] * sin(angle);
      im += data[2 * n] * sin(angle) + data[2 * n + 1] * cos(angle);
    }
    return Math.hypot(re, im);
  }

  test.each([
    ['challenge1.RAW', ACQUISITION],
    ['challenge1.txt', {}],
    ['dwslaser_avg.nii.gz', {}],
    ['dwslaser_metab.nii.gz', {}],
    ['mm3t_occipital_te20.txt', {}],
    ['svs7t.RAW', {}],
    ['svs7t_nifti1_noext.nii', { spectrometerFrequencyMHz: 297.22 }],
    ['testdata.npy', { dwellTimeMs: 0.256, spectrometerFrequencyMHz: 63.9 }],
  ])('the tallest line of %s away from water is at 2.0 ppm', async (name, missing) => {
    const scan = { ...missing, ...(await read(name)) };
    const shifts = Array.from({ length: 800 }, (_, i) => 0.65 + i / 100).filter(
      (ppm) => Math.abs(ppm - 4.65) > 1,
    );
    const heights = shifts.map((ppm) =>
      magnitude(scan, (4.65 - ppm) * scan.spectrometerFrequencyMHz),
    );
    expect(shifts[heights.indexOf(Math.max(...heights))]).toBeCloseTo(2, 1);
  });
});
