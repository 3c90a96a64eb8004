const { toArrays } = require('eigenkit');
const {
  hlsvdBatch,
  hlsvdBatchSync,
  hlsvdSync,
  removeWater,
  removeWaterBatch,
  removeWaterBatchSync,
  removeWaterSync,
} = require('eigenkit/hlsvd');
const { expectFailure } = require('../support/errors');
const { bitsOf, distance, fidOf, scanOf, THREE_LINES } = require('./signals');

/** Here the three lines are at 2, 110 and −300 Hz, or 4.63, 3.55 and 7.65 ppm. */
const FACTS = { dwellTimeMs: 1, spectrometerFrequencyMHz: 100 };
const STEP = { method: 'Nuisance peak removal', details: expect.stringMatching(/-25 to 25 Hz/) };
const fid = fidOf(THREE_LINES, 64);

describe('one FID', () => {
  test.each([
    [{}, [0]],
    [{ nucleus: '23Na' }, [0]],
    [{ band: { hz: [120, -5] } }, [0, 1]],
    [{ band: { hz: [-Infinity, 30] } }, [0, 2]],
    [{ band: { hz: [500, 600] } }, []],
    [{ band: { ppm: [3.5, 3.6] } }, [1]],
    [{ band: { ppm: [Infinity, 5] } }, [2]],
    [{ band: { ppm: [2.9, 3.1] }, nucleus: '31P' }, [2]],
    [{ band: { ppm: [8.8, 9] }, carrierPpm: 10 }, [1]],
    [{ points: 24 }, [0]],
  ])('%j removes lines %j', async (options, indices) => {
    const { fid: cleaned, removed, fit } = await removeWater(fid, { ...FACTS, ...options });
    const kept = THREE_LINES.filter((_, j) => !indices.includes(j));
    expect(distance(fidOf(kept, 64), cleaned)).toBeLessThan(1e-8);
    expect(removed).toMatchObject({ indices, units: 'converted', dwellTimeMs: 1 });
    expect([...removed.amplitudes]).toEqual(indices.map((j) => fit.amplitudes[j]));
    expect(fid).toEqual(fidOf(THREE_LINES, 64));
  });

  const partOf = (data, parity) => data.filter((_, i) => i % 2 === parity);
  const parts = (data) => ({ re: partOf(data, 0), im: partOf(data, 1) });
  const matrix = (data, rows, cols, order) => ({ data, rows, cols, dtype: 'complex128', order });

  test.each([
    ['two typed arrays', Float64Array, parts],
    ['two single-precision arrays', Float32Array, parts],
    ['two plain arrays', Float64Array, (data) => parts([...data])],
    ['an array of { re, im }', Float64Array, (data) => toArrays(matrix(data, 1, 64))[0]],
    ['a row', Float64Array, (data) => matrix(data, 1, 64, 'column-major')],
    ['a column', Float32Array, (data) => ({ ...matrix(data, 64, 1), dtype: 'complex64' })],
    ['a view', Float64Array, (data) => Float64Array.of(9, ...data).subarray(1)],
  ])('%s comes back in its form and type', (_, Type, wrap) => {
    const { fid: cleaned } = removeWaterSync(Type.from(fid), FACTS);
    expect(cleaned.BYTES_PER_ELEMENT).toBe(Type.BYTES_PER_ELEMENT);
    expect(distance(fidOf(THREE_LINES.slice(1), 64), cleaned)).toBeLessThan(1e-4);
    expect(removeWaterSync(wrap(Type.from(fid)), FACTS).fid).toEqual(wrap(cleaned));
  });

  test('a scan supplies what the options do not', () => {
    const scan = scanOf([fid], { ...FACTS, carrierPpm: 10 });
    expect(removeWaterSync(scan).fid).toMatchObject({ ...FACTS, processing: [STEP] });
    const removedBy = (options) => removeWaterSync(scan, options).removed.indices;
    expect(removedBy({ band: { ppm: [8.8, 9] } })).toEqual([1]);
    expect(removedBy({ band: { ppm: [8.8, 9] }, carrierPpm: 8.9 })).toEqual([0]);
    expect([hlsvdSync(scan, 3).dwellTimeMs, hlsvdSync(scan, 3, 2).dwellTimeMs]).toEqual([1, 2]);
  });

  test.each([
    [{ spectrometerFrequencyMHz: undefined }, /default band .* needs spectrometerFrequencyMHz/],
    [{ spectrometerFrequencyMHz: undefined, band: { ppm: [4, 5] } }, /in ppm needs spectrometerF/],
    [{ nucleus: '19F', band: { ppm: [4, 5] } }, /give carrierPpm/],
    [{ band: [4, 5] }, /band must be { hz: \[low, high\] } or .*; got \[4, 5\]/],
    [{ band: { hz: [0, NaN] } }, /band must be/],
    [{ band: { Hz: [0, 1] } }, /band must be/],
    [{ band: { hz: [0, 1], ppm: [0, 1] } }, /band must be/],
    [{ band: null }, /band must be/],
  ])('%j is refused', (options, message) =>
    expectFailure(() => removeWater(fid, { ...FACTS, ...options }), 'INVALID_OPTION', message),
  );
});

describe('a batch', () => {
  const fids = Array.from({ length: 70 }, (_, seed) => fidOf(THREE_LINES, 64, 0.01, seed));
  fids[2].fill(0);
  fids[5][9] = NaN;
  const earlier = { method: 'Signal averaging', details: '' };
  const scan = scanOf(fids, { ...FACTS, source: { format: 'npy' }, processing: [earlier] });
  const options = { nsvSought: 6 };

  test('is each FID alone, and an empty or bad one is reported and left as it is', async () => {
    const result = await removeWaterBatch(scan, options);
    expect(result.failures).toEqual([
      { index: 2, code: 'EMPTY', message: 'the FID is all zeros' },
      { index: 5, code: 'NOT_FINITE', message: expect.stringMatching(/sample 4 /) },
    ]);
    const alone = fids.map((one, index) =>
      index === 2 || index === 5 ? { fid: one } : removeWaterSync(one, { ...FACTS, ...options }),
    );
    expect(result.fits).toEqual(alone.map(({ fit }) => fit && bitsOf(fit)));
    expect(result.removed).toEqual(alone.map(({ removed }) => removed));
    const { data } = scanOf(alone.map((one) => one.fid));
    expect(result.scan).toEqual({ ...scan, data, processing: [earlier, STEP] });
    expect(scan).toMatchObject({ data: scanOf(fids).data, processing: [earlier] });
    const { fits, failures } = await hlsvdBatch(scan, options);
    expect({ fits, failures }).toEqual({ fits: result.fits, failures: result.failures });
  });

  test('has the same bits on any number of threads', () => {
    const on = (threads) => bitsOf(removeWaterBatchSync(scan, { ...options, threads }));
    expect(on(2)).toEqual(on(1));
  });

  test('may be a matrix in either order, or complex64', () => {
    const data = Float32Array.from(scan.data);
    const cleaned = removeWaterBatchSync({ ...scan, data, dtype: 'complex64' }, options).scan.data;
    const shape = { rows: 70, cols: 64, dtype: 'complex64' };
    const byColumns = (rows) => ({
      ...shape,
      order: 'column-major',
      data: rows.map((_, i) => rows[((i >> 1) % 70) * 128 + 2 * Math.floor(i / 140) + (i % 2)]),
    });
    for (const wrap of [(rows) => ({ ...shape, data: rows }), byColumns]) {
      expect(removeWaterBatchSync(wrap(data), { ...FACTS, ...options }).scan).toEqual(
        wrap(cleaned),
      );
    }
  });

  test('may have no FIDs', async () => {
    const none = { ...scan, data: new Float64Array(0), count: 0, shape: [0] };
    expect(await removeWaterBatch(none)).toMatchObject({ fits: [], removed: [], failures: [] });
  });

  test('reports progress that rises to the end', () => {
    let fractions = [];
    let info;
    const onProgress = ({ phase, fraction }) => phase === 'fit' && fractions.push(fraction);
    // Reports within a phase are 50 ms apart, so the batch grows until it lasts that long.
    for (let count = 256; fractions.length <= 2 && count <= 2 ** 17; count *= 2) {
      fractions = [];
      ({ info } = hlsvdBatchSync(scanOf(Array(count).fill(fid), FACTS), {
        onProgress,
        threads: 1,
      }));
    }
    expect(fractions).toEqual(fractions.toSorted((x, y) => x - y));
    expect([fractions[0], fractions.length > 2, fractions.at(-1)]).toEqual([0, true, 1]);
    expect(info).toMatchObject({ threads: 1, seconds: { fit: expect.any(Number) } });
  });

  test.each([removeWaterBatch, removeWaterBatchSync])('stops on a signal: %p', (remove) => {
    const controller = new AbortController();
    const controls = { signal: controller.signal, onProgress: () => controller.abort() };
    return expectFailure(() => remove(scan, controls), 'ABORTED', /signal/);
  });

  test.each([
    [/scan must be a scan.*got a Float64Array/, fid],
    [/scan has no dwell time; give dwellTimeMs/, { ...scan, dwellTimeMs: undefined }],
    [/scan.dwellTimeMs must be a number of milliseconds above 0/, { ...scan, dwellTimeMs: 0 }],
    [/scan.data must hold 384 numbers/, { ...scan, count: 3 }],
    [/each FID of scan .* at least 2 points; got 1/, { ...scan, points: 1, count: 70 * 64 }],
  ])('is refused: %s', (message, input) =>
    expectFailure(() => hlsvdBatchSync(input), 'INVALID_ARGUMENT', message),
  );
});
