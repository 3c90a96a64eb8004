const { readFileSync } = require('node:fs');
const { createHlsvdFids, hlsvd, hlsvdSync, removeWater } = require('eigenkit/hlsvd');
const { readMatrix } = require('eigenkit/io');
const { dataPath, describeWithData } = require('../support/data');
const { byFrequency, distance, errorsOf, expectWithin } = require('./signals');

/** How well hlsvdpropy agrees with the results that the older Fortran program stored. */
const FORTRAN_LIMITS = {
  singularValues: 2e-7,
  frequencies: 4e-7,
  dampings: 4e-4,
  amplitudes: 6e-5,
  phases: 5e-3,
};

const readSamples = (name) => readMatrix(dataPath('mrs', `${name}.npy`));

async function compare(name, suffix, options, arrange) {
  const stored = JSON.parse(readFileSync(dataPath('mrs', `${name}${suffix}.json`), 'utf8'));
  const { frequenciesKhz: frequencies, dampingsMs: dampings, phasesDeg: phases } = stored;
  const fit = await hlsvd(await readSamples(name), stored.nsvSought, stored.dwellTimeMs, {
    m: suffix ? stored.hankelCols - 1 : undefined,
    ...options,
  });
  expect(fit.nsvFound).toBe(stored.nsvSought);
  expect(fit.growing.filter(Boolean)).toHaveLength(dampings.filter((time) => time > 0).length);
  return errorsOf(fit, { ...stored, frequencies, dampings, phases }, arrange);
}

describeWithData('in-vivo FIDs', () => {
  test.each([
    ['testdata', true],
    ['testdata', false],
    ['press_cp0', true],
    ['press_cp4', true],
    ['laser_2010102901', true],
  ])("%s, sparse %s: hlsvdpropy's lines, in its order", async (name, sparse) => {
    expectWithin(await compare(name, '', { sparse }));
  });

  test.each(['press_cp0', 'press_cp4'])("%s: the Fortran program's lines", async (name) => {
    expectWithin(await compare(name, '.fortran', {}, byFrequency), FORTRAN_LIMITS);
  });

  test('water fitted on the first 1024 of 4096 points is subtracted from all', async () => {
    const full = await readSamples('press_cp0_full4096');
    const options = { dwellTimeMs: 0.256, points: 1024, band: { hz: [-Infinity, 30] } };
    const { fid, removed, fit } = await removeWater(full, options);
    expect(fit.frequencies).toEqual(
      hlsvdSync(await readSamples('press_cp0'), 20, 0.256).frequencies,
    );
    const water = createHlsvdFids(removed, 4096, 0.256, { sumResults: true });
    const restored = fid.data.map((part, i) => part + water[i]);
    expect(distance(restored, full.data)).toBeLessThan(1e-9);
  });
});
