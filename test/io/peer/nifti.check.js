/** nibabel and the validator of the nifti-mrs package accept what `writeFid` writes. */
const { execFileSync } = require('node:child_process');
const { join } = require('node:path');
const { readFid, writeFid } = require('eigenkit/io');
const { dataPath, testWithData } = require('../../support/data');
const { ACQUISITION, nifti, randomScan, STEP } = require('../fids');
const { useScratch } = require('../scratch');

const scratch = useScratch();

async function expectAccepted(scans) {
  const python = process.env.EIGENKIT_NIFTI_PYTHON;
  if (!python) throw new Error('Start these checks with "npm run test:nifti".');
  const paths = scans.map((_, index) => scratch.path(`${index}.nii${index % 2 ? '.gz' : ''}`));
  for (const [index, scan] of scans.entries()) {
    await writeFid(paths[index], { ...scan, processing: [STEP] });
  }
  const judge = join(__dirname, 'judge.py');
  const verdicts = JSON.parse(execFileSync(python, [judge, ...paths], { maxBuffer: 2 ** 28 }));
  for (const [index, scan] of scans.entries()) {
    const { samples, dwellTimeMs, spectrometerFrequencyMHz, methods } = verdicts[index];
    expect(samples).toHaveLength(scan.data.length);
    expect(samples.findIndex((value, at) => value !== scan.data[at])).toBe(-1);
    expect(dwellTimeMs).toBeCloseTo(scan.dwellTimeMs, 6);
    expect(spectrometerFrequencyMHz).toBe(scan.spectrometerFrequencyMHz);
    expect(methods.at(-1)).toBe(STEP.method);
  }
}

test('new files of every number of dimensions', async () => {
  const shapes = [[], [3], [3, 2], [3, 2, 2], [2, 1, 2, 3], [1, 1, 1, 2, 1], [2, 3, 1, 2, 3, 2]];
  const known = { ...ACQUISITION, spectrometerFrequencyMHz: 300, carrierPpm: 4.7 };
  await expectAccepted(
    ['complex64', 'complex128'].flatMap((dtype) =>
      shapes.map((shape) => ({ ...randomScan(8, shape, dtype), ...known })),
    ),
  );
});

test('rewritten files of each version, byte order and unit of time', async () => {
  const json =
    '{"SpectrometerFrequency": [300.0], "ResonantNucleus": ["1H"], "SpectralWidth": 4000.0,' +
    ' "dim_5_header": {"EchoTime": [0.03, 0.04], "Bval": [0, 900]}}';
  const scans = [];
  for (const version of [1, 2]) {
    for (const isLittleEndian of [true, false]) {
      const fields = { sizes: [2, 1, 1, 4, 2], slope: 2, units: 24, step: 250 };
      const extensions = [
        [6, 'a comment'],
        [44, json],
      ];
      const path = scratch.put('in.nii', nifti({ version, isLittleEndian, extensions, ...fields }));
      scans.push(await readFid(path), await readFid(path, { dwellTimeMs: 0.5 }));
    }
  }
  await expectAccepted(scans);
});

testWithData('real files, rewritten and converted', async () => {
  const read = (name, options) => readFid(dataPath('mrs', name), { nucleus: '1H', ...options });
  const names = [
    'dwslaser_avg.nii.gz',
    'dwslaser_metab.nii.gz',
    'dwsteam_water.nii.gz',
    'svs7t.RAW',
    'challenge1.txt',
  ];
  await expectAccepted([
    ...(await Promise.all(names.map((name) => read(name)))),
    await read('svs7t_nifti1_noext.nii', { conjugate: true, spectrometerFrequencyMHz: 297.22 }),
  ]);
});
