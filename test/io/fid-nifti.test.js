const { readFileSync } = require('node:fs');
const { inspect } = require('node:util');
const { gzipSync } = require('node:zlib');
const { readFid, writeFid } = require('eigenkit/io');
const { ACQUISITION, nifti, PATIENT, randomScan, REQUIRED_KEYS, STEP } = require('./fids');
const { failure, useScratch } = require('./scratch');

const scratch = useScratch();
const read = (content, options) => readFid(scratch.put('in', content), options);
const withKeys = (keys) => ({ extensions: [[44, `{${REQUIRED_KEYS}, ${keys}}`]] });

async function written(scan, options) {
  await writeFid(scratch.path('out.nii'), scan, options);
  return readFileSync(scratch.path('out.nii'));
}

/** The first extension of little-endian NIfTI-2. */
const keysOf = (bytes) =>
  JSON.parse(bytes.toString('utf8', 552, 544 + bytes.readInt32LE(544)).replace(/\0+$/, ''));

describe.each([
  [1, true],
  [1, false],
  [2, true],
  [2, false],
])('NIfTI-%i, little-endian: %s', (version, isLittleEndian) => {
  const fields = { version, isLittleEndian, sizes: [2, 1, 1, 2, 2] };

  test('the points of a voxel are gathered from the volumes', async () => {
    const scan = await read(gzipSync(nifti(fields)));
    expect(scan).toMatchObject({ dtype: 'complex64', points: 2, count: 4, shape: [2, 1, 1, 2] });
    expect([...scan.data]).toEqual([1, 2, 5, 6, 3, 4, 7, 8, 9, 10, 13, 14, 11, 12, 15, 16]);
    expect(scan.dwellTimeMs).toBeCloseTo(0.25, 6);
  });

  test('rewriting keeps the orientation, the other extensions and the samples', async () => {
    const extensions = [
      [44, `{${REQUIRED_KEYS}}`],
      [6, 'a comment'],
    ];
    const after = await written(structuredClone(await read(nifti({ ...fields, extensions }))));
    const before = nifti({ ...fields, extensions, isLittleEndian: true });
    const orientation = version === 1 ? [252, 348] : [344, 540];
    expect(after.subarray(...orientation)).toEqual(before.subarray(...orientation));
    expect(after.subarray(-96)).toEqual(before.subarray(-96));
  });
});

test.each([
  [{ units: 0, step: 0.00025 }, 0.25],
  [{ units: 2 + 16, step: 0.25 }, 0.25],
  [{ units: 24, step: 250 }, 0.25],
  [{ step: 0.00025, ...withKeys('"SpectralWidth": 2000') }, 0.25],
  [{ step: 0, ...withKeys('"SpectralWidth": 2000') }, 0.5],
  [{ step: 0 }, undefined],
  [{ units: 0, step: 1 }, undefined],
])('the dwell time of %j is %s', async (fields, dwellTimeMs) => {
  const scan = await read(nifti(fields));
  expect(scan.dwellTimeMs).toBe(dwellTimeMs);
  if (dwellTimeMs) expect((await read(await written(scan))).dwellTimeMs).toBe(dwellTimeMs);
});

test('a slope is applied once, however often the file is rewritten', async () => {
  const scan = await read(nifti({ slope: 2, intercept: 1 }));
  expect([...scan.data]).toEqual([3, 5, 7, 9]);
  expect([...(await read(await written(scan))).data]).toEqual([3, 5, 7, 9]);
  expect([...(await read(nifti({ slope: NaN, intercept: NaN }))).data]).toEqual([1, 2, 3, 4]);
});

test('unknown keys keep their very text', async () => {
  const keys = `"PatientName": "${PATIENT}", "Mine": {"a": [5.0, NaN, 12345678901234567890], "b": "\\"},"}`;
  expect((await written(await read(nifti(withKeys(keys))))).toString()).toContain(keys);
});

test.each(['[{"Method": "Phasing"}]', '{"Method": "Phasing"}'])(
  'a step joins %s',
  async (steps) => {
    const scan = await read(nifti(withKeys(`"ProcessingApplied": ${steps}`)));
    expect(keysOf(await written({ ...scan, processing: [STEP] })).ProcessingApplied).toMatchObject([
      { Method: 'Phasing' },
      { Method: STEP.method, Details: STEP.details, Program: 'eigenkit' },
    ]);
  },
);

test("tags are kept, and a user's bare key of a dimension gets the standard's form", async () => {
  const keys = '"dim_5": "DIM_EDIT", "dim_5_header": {"EchoTime": [1, 2], "Bval": [0, 9]}';
  const scan = await read(nifti({ sizes: [1, 1, 1, 2, 2, 3], ...withKeys(keys) }));
  expect(keysOf(await written(scan))).toMatchObject({
    dim_5: 'DIM_EDIT',
    dim_5_header: { EchoTime: [1, 2], Bval: { Value: [0, 9], Description: '' } },
    dim_6: 'DIM_DYN',
  });
});

test("the caller's values override the file's, and are written", async () => {
  const file = nifti(withKeys('"SpecFreqChemShift": 4.5, "RxOffset": -2, "SpectralWidth": 4000'));
  expect(await read(file)).toMatchObject({ ...ACQUISITION, carrierPpm: 2.5 });
  const given = { dwellTimeMs: 0.5, spectrometerFrequencyMHz: 50, nucleus: '31P', carrierPpm: 0 };
  const after = await written(await read(file, given));
  expect(await read(after)).toMatchObject(given);
  expect(keysOf(after).SpectralWidth).toBe(2000);
  expect(after.toString()).toContain('[50.0]');
});

test('a file older than the standard needs its sign, and is rewritten to the standard', async () => {
  const file = nifti({ version: 1, extensions: [], intent: '' });
  await expect(read(file)).rejects.toMatchObject(failure('INVALID_OPTION', 'conjugate: true'));
  expect([...(await read(file, { conjugate: false })).data]).toEqual([1, 2, 3, 4]);
  const scan = await read(file, { conjugate: true });
  await expect(written(scan)).rejects.toMatchObject(
    failure('INVALID_OPTION', 'pass spectrometerFrequencyMHz and nucleus'),
  );
  expect([...(await read(await written(scan, ACQUISITION))).data]).toEqual([1, -2, 3, -4]);
});

const patched = (at, text) => nifti().fill(text, at, at + text.length);

test.each([
  ['ends within its header', nifti().subarray(0, 300)],
  ['ends after 1 of its 2', nifti().subarray(0, -3)],
  ['more data follows', nifti({ numbers: 6 })],
  ['more than the file can hold', nifti({ sizes: [2 ** 20, 2 ** 20, 1, 2 ** 20], numbers: 4 })],
  ['more than the file can hold', gzipSync(nifti({ sizes: [999, 999, 1, 999], numbers: 4 }))],
  ['more than the file can hold', nifti({ voxOffset: 2 ** 40 })],
  ['vox_offset must be', nifti({ voxOffset: 0 })],
  ['Is it an image?', nifti({ datatype: 16 })],
  ['4 to 7 dimensions', nifti({ sizes: [2, 2, 2] })],
  ['at least 1', nifti({ sizes: [1, 1, 1, -2], numbers: 4 })],
  ['not in a unit of time', nifti({ units: 32 })],
  ['.hdr and .img', patched(4, 'ni2')],
  ['magic string', patched(8, '\n')],
  ['an extension claims', patched(546, 'x')],
  ['no JSON object', nifti({ extensions: [[44, `{"PatientName": ${PATIENT}}`]] })],
  ['gzip data is damaged', gzipSync(nifti()).subarray(0, -9)],
])('a damaged file is refused: %s', async (cause, content) => {
  const error = await read(content).catch((thrown) => thrown);
  expect(error).toMatchObject(failure('INVALID_FILE', cause));
  expect(inspect(error)).not.toContain('ller');
});

test('a gzip bomb and a scan past maxBytes are refused', async () => {
  const bomb = gzipSync(
    Buffer.concat([nifti({ sizes: [1, 1, 1, 2 ** 16], numbers: 0 }), Buffer.alloc(2 ** 19)]),
  );
  for (const name of ['maxUnzippedBytes', 'maxBytes']) {
    await expect(read(bomb, { [name]: 2 ** 18 })).rejects.toMatchObject(failure('TOO_LARGE', name));
  }
});

test('a scan that the header cannot describe is refused', async () => {
  const { source } = await read(nifti({ version: 1 }));
  for (const [scan, cause] of [
    [{ ...randomScan(2, [2, 1, 1]), source }, 'describes the shape [1, 1, 1]'],
    [{ ...randomScan(2 ** 15, []), source }, 'NIfTI-1 holds 32767 points'],
    [randomScan(2, [1, 1, 1, 1, 1, 1, 2]), '6 axes besides time'],
  ]) {
    await expect(written(scan, ACQUISITION)).rejects.toMatchObject(
      failure('INVALID_ARGUMENT', cause),
    );
  }
});
