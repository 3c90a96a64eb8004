const fs = require('node:fs');
const { join } = require('node:path');
const { DOMParser, onWarningStopParsing } = require('@xmldom/xmldom');
const { getTestData, hlsvd, removeWaterBatch, TESTDATA } = require('eigenkit/hlsvd');
const { readFid, writeFid } = require('eigenkit/io');
const { useScratch } = require('../io/scratch');
const { dataPath, testWithData } = require('../support/data');
const { json, run, shell } = require('./run');

const EXAMPLE = join(__dirname, '..', '..', 'examples', 'synthetic-fid.txt');
const ACQUISITION = '--dwell-ms 0.5 --spectrometer-mhz 123.25';
const PATIENT = 'Erika Mustermann';

const scratch = useScratch();
const argsOf = (line) => ['hlsvd', ...line.split(' ')];
const command = (line) => run(argsOf(line), scratch.path());
const textOf = (name) => fs.readFileSync(scratch.path(name), 'utf8');

function columns(fid, sign = 1) {
  const row = (_, n) => `${fid[2 * n]} ${sign * fid[2 * n + 1]}\n`;
  return Array.from({ length: fid.length / 2 }, row).join('');
}

/** `fid.txt`, which names a patient, and `bare.dat`, which has nothing but samples. */
beforeEach(() => {
  const example = fs.readFileSync(EXAMPLE, 'utf8');
  scratch.put('fid.txt', example.replace('NameOfPatient: ', `$&${PATIENT}`));
  scratch.put('bare.dat', columns(getTestData()));
});

/** Five voxels: two empty ones, a good one, one with a NaN and another good one. */
async function putImage() {
  const fid = getTestData();
  const data = new Float64Array(5 * fid.length);
  for (const index of [2, 3, 4]) data.set(fid, index * fid.length);
  data[3 * fid.length + 6] = NaN;
  const scan = { ...(await readFid(EXAMPLE)), data, count: 5, shape: [5, 1, 1] };
  await writeFid(scratch.path('image.nii'), scan);
}

/** The texts of a picture, and its curves by name, each as points of ppm and pixels upwards. */
function pictureIn(name) {
  const parser = new DOMParser({ onError: onWarningStopParsing });
  const document = parser.parseFromString(textOf(name), 'image/svg+xml');
  const all = (tag, root = document) => [...root.getElementsByTagName(tag)];
  const numbersIn = (text) => text.match(/-?[\d.]+(e-?\d+)?/g).map(Number);
  const axis = all('g').find((g) => g.getAttribute('aria-label') === 'x-axis tick label');
  const ticks = all('text', axis).map((tick) => ({
    x: numbersIn(tick.getAttribute('transform'))[0],
    ppm: Number(tick.textContent.replace('−', '-')),
  }));
  const slope = (ticks[1].ppm - ticks[0].ppm) / (ticks[1].x - ticks[0].x);
  const curves = {};
  for (const group of all('g').filter((g) => g.hasAttribute('aria-description'))) {
    const points = all('path', group)[0].getAttribute('d').split('L').map(numbersIn);
    curves[group.getAttribute('aria-description')] = points.map(([x, y]) => ({
      ppm: ticks[0].ppm + slope * (x - ticks[0].x),
      height: -y,
    }));
  }
  return { texts: all('text').map((text) => text.textContent), ticks, curves };
}

/** The top of a curve away from water, and how many pixels it rises above the lowest point. */
function tallestPeak(curve) {
  const sorted = curve.filter(({ ppm }) => ppm < 4.1).sort((a, b) => b.height - a.height);
  return { ppm: sorted[0].ppm, pixels: sorted[0].height - sorted.at(-1).height };
}

test('the example is the synthetic FID, and says so', async () => {
  const { data } = await readFid(EXAMPLE);
  expect(getTestData().filter((part, at) => Math.abs(part - data[at]) > 6e-4)).toHaveLength(0);
  expect(textOf('fid.txt')).toContain('SYNTHETIC');
});

test('the table has the known lines by falling ppm', async () => {
  const { stdout, stderr } = await command(`fid.txt --lines ${TESTDATA.nSingularValues}`);
  expect(stderr).toBe('');
  const [heading, ...rows] = stdout.split('\n\n')[0].split('\n');
  expect(heading).toMatch(/# +Hz +ppm +linewidth\/Hz +amplitude +phase/);
  const cells = rows.map((row) => row.trim().split(/ +/).map(Number));
  cells.forEach(([, hz], j) => expect(hz / 1000).toBeCloseTo(TESTDATA.freq0[j], 2));
  const [, , ppm, width, amplitude, phase] = cells[TESTDATA.names.indexOf('NAA')];
  expect([ppm, ...[width, amplitude, Math.abs(phase)].map(Math.round)]).toEqual([2.01, 5, 118, 0]);
});

test('a growing line is flagged, and ppm waits for the spectrometer frequency', async () => {
  scratch.put('up.dat', '1 0\n0 2\n-4 0\n0 -8\n16 0\n');
  const { stdout, stderr, status } = await command('up.dat --dwell-ms 1');
  expect(stdout).toMatch(/ 1 +250\.00 +-220\.64 +1\.000e\+0 +0\.0 +growing\n/);
  expect(stdout).not.toContain('ppm');
  expect({ stderr, status }).toEqual({
    status: 0,
    stderr: expect.stringContaining('--spectrometer-mhz'),
  });
});

test('subtracting a growing line past the fitted points earns a note', async () => {
  scratch.put('up.dat', '1 0\n2 0\n4 0\n8 0\n0 0\n');
  const line = 'up.dat --dwell-ms 1 --points 4 --remove-water --band-hz :30 --out o.dat';
  expect((await command(line)).stderr).toContain('a growing line was subtracted from 1 FID');
});

test('--json is the result of the library', async () => {
  const fit = await hlsvd(getTestData(), 8, 0.5, { points: 300 });
  const line = 'bare.dat --dwell-ms 0.5 --lines 8 --points 300 --threads 1';
  const printed = await json(argsOf(line), scratch.path());
  expect(Object.keys(printed)).toEqual(Object.keys(fit));
  expect(printed.frequencies).toEqual([...fit.frequencies]);
});

test('--conjugate mirrors a file, which is written back as it turned', async () => {
  scratch.put('mirror.dat', columns(getTestData(), -1));
  const line = `mirror.dat ${ACQUISITION} --conjugate --remove-water --band-ppm -9:-8 --out o.dat`;
  const { stdout, stderr } = await command(line);
  expect(stdout).toMatch(/ 2\.010 /);
  expect(stderr).toContain('none was removed');
  const [before, after] = await Promise.all(
    ['mirror.dat', 'o.dat'].map((name) => readFid(scratch.path(name))),
  );
  expect(after.data).toEqual(before.data);
});

test('--remove-water cleans every voxel that it can, and names the others', async () => {
  await putImage();
  const line = 'image.nii --remove-water --band-hz -20:5 --out dry.nii.gz';
  const { stdout, stderr, status } = await command(line);
  expect(status).toBe(0);
  expect(stdout).toMatch(/of FID 3 of 5, 2 removed\ncleaned 2 of 5 FIDs .*\nwrote dry.nii.gz\n$/);
  expect(stderr).toMatch(/FIDs 1-2 are left unchanged: .*zeros\n.*FID 4 is .*: sample 4 is/);
  const image = await readFid(scratch.path('image.nii'));
  const { scan } = await removeWaterBatch(image, { band: { hz: [-20, 5] } });
  expect((await readFid(scratch.path('dry.nii.gz'))).data).toEqual(scan.data);

  const printed = JSON.parse((await command(`${line} --json`)).stdout);
  expect(Object.keys(printed).sort()).toEqual(['failures', 'fits', 'info', 'removed']);
  expect(printed.fits.map((fit) => fit?.phases.length)).toEqual([
    undefined,
    undefined,
    20,
    undefined,
    20,
  ]);
  expect(printed.failures.map(({ index }) => index)).toEqual([0, 1, 3]);
});

test("the patient's name stays in the scan, and goes nowhere else", async () => {
  const line = 'fid.txt --remove-water --out dry.txt --plot dry.svg';
  const { stdout, stderr } = await command(line);
  expect(textOf('dry.txt')).toContain(PATIENT);
  expect(stdout + stderr + textOf('dry.svg')).not.toContain(PATIENT);
});

describe('--plot', () => {
  test('shows NAA upright at 2.0 ppm beside water 100 times taller, under any name', async () => {
    const turned = (fid, at) => (at % 2 ? fid[at - 1] : -fid[at + 1]);
    const water = (at) => (at % 2 ? 0 : 12_000 * Math.exp(-at / 250));
    const name = '<b>&"\u0001\'.dat';
    scratch.put(name, columns(getTestData().map((_, at, fid) => turned(fid, at) + water(at))));
    await command(`${name} ${ACQUISITION} --remove-water --plot p.svg`);
    const { texts, ticks, curves } = pictureIn('p.svg');
    expect(texts).toContain('<b>&"?\'.dat');
    expect(Object.keys(curves)).toEqual(['data', 'fit', 'cleaned', 'residual']);
    const fromLeft = ticks.sort((a, b) => a.x - b.x).map(({ ppm }) => ppm);
    expect([fromLeft[0], fromLeft.at(-1)]).toEqual([6, 0]);
    expect(tallestPeak(curves.cleaned).ppm).toBeCloseTo(2.01, 1);
    expect(tallestPeak(curves.cleaned).pixels).toBeGreaterThan(150);
  });

  test('takes a range, a phase and a FID', async () => {
    await putImage();
    await command('image.nii --fid 5 --plot p.svg --plot-ppm -1:4 --plot-phase magnitude');
    const { texts, curves } = pictureIn('p.svg');
    expect(texts).toEqual(expect.arrayContaining(['magnitude', expect.stringMatching(/^FID 5 /)]));
    expect([curves.fit[0], curves.fit.at(-1)].map(({ ppm }) => Math.round(ppm))).toEqual([4, -1]);
  });

  testWithData('has NAA at 2.0 ppm in vivo', async () => {
    await run(['hlsvd', dataPath('mrs', 'dwslaser_avg.nii.gz'), '--plot', 'p.svg'], scratch.path());
    expect(tallestPeak(pictureIn('p.svg').curves.data).ppm).toBeCloseTo(2, 1);
  });

  test('alone loads the libraries that draw', async () => {
    const probe = "process.on('exit', () => console.error(Object.keys(require.cache).join()))";
    scratch.put('probe.js', probe);
    const line = 'export NODE_OPTIONS="-r ./probe.js"; eigenkit hlsvd fid.txt';
    const { stderr } = await shell(line, scratch.path());
    expect(stderr).toContain('commander');
    expect(stderr).not.toMatch(/dist.plot|xmldom|fft\.js/);
  });
});

test.each([
  ['bare.dat', 2, /no dwell time; pass --dwell-ms.*pass --spectrometer-mhz/],
  ['bare.dat --dwell-ms 1 --plot p.svg', 2, /pass --spectrometer-mhz for the ppm axis/],
  ['bare.dat --dwell-ms 1 --remove-water --out o.npy', 2, /--spectrometer-mhz .* --band-hz/],
  [`bare.dat ${ACQUISITION} --remove-water --out o.nii --plot p.svg`, 2, /pass --nucleus$/m],
  ['fid.txt --nucleus 23Na', 2, /give --carrier-ppm/],
  ['fid.txt --remove-water', 2, /--remove-water needs --out/],
  ['fid.txt --out o.txt', 2, /--out needs --remove-water/],
  ['fid.txt --band-hz -1:1', 2, /--band-hz needs --remove-water/],
  ['fid.txt --plot-phase 0', 2, /--plot-phase needs --plot/],
  ['fid.txt --plot p.png', 2, /must end in .svg/],
  ['fid.txt --plot p.svg --plot-ppm 40:50', 2, /from -3.46 to 12.76 ppm/],
  ['fid.txt --points 2000', 2, /--points must be an integer from 2 to 1024/],
  ['fid.txt --fid 2', 2, /--fid must be from 1 to 1/],
  ['fid.txt --remove-water --out sub/../fid.txt', 2, /--out would overwrite the input/],
  ['fid.txt --remove-water --out hard.txt', 2, /--out would overwrite the input/],
  ['fid.txt --plot soft.svg', 2, /--plot would overwrite the input/],
  ['fid.txt --remove-water --out p.svg --plot ./p.svg', 2, /name the same file/],
  ['fid.txt --remove-water --out o.txt --plot no/p.svg', 1, /cannot write no\/p.svg/],
  ['fid.txt --remove-water --out dwellTimeMs.x', 1, /dwellTimeMs.x names no .*--out-format$/m],
  [`zeros.dat ${ACQUISITION} --remove-water --out o.dat`, 1, /FID 1 has no lines/],
])('%s ends with status %i, one line and no new file', async (line, status, cause) => {
  scratch.put('zeros.dat', '0 0\n'.repeat(8));
  fs.mkdirSync(scratch.path('sub'));
  fs.linkSync(scratch.path('fid.txt'), scratch.path('hard.txt'));
  fs.symlinkSync('fid.txt', scratch.path('soft.svg'));
  const before = [scratch.list(), textOf('fid.txt')];
  const result = await command(line);
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(cause) });
  expect(result.stderr).toMatch(/^eigenkit: .*\n$/);
  expect([scratch.list(), textOf('fid.txt')]).toEqual(before);
});
