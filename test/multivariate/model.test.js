const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const fc = require('fast-check');
const { icaSync, loadModel, nmfSync, pcaSync, toArrays } = require('eigenkit');
const { expectFailure } = require('../support/errors');
const { toSparse } = require('../support/operands');
const { distance, range, spectra } = require('./support');

const directory = fs.mkdtempSync(join(tmpdir(), 'eigenkit-model-'));
const path = join(directory, 'model.json');
const samplePath = (kind) => join(__dirname, 'models', `${kind}-v1.json`);
const sample = fs.readFileSync(samplePath('pca'), 'utf8');
afterAll(() => fs.rmSync(directory, { recursive: true }));

function load(content) {
  fs.writeFileSync(path, content);
  return loadModel(path);
}

const channelMask = [1, 1, 1, 0, 1, 1];
const FITS = [
  ['pca', pcaSync, {}],
  ['uncentred pca', pcaSync, { center: false, scale: true }],
  ['whitened pca', pcaSync, { scale: true, weights: [1, 2, 3, 0, 1, 2], whiten: true }],
  ['nmf', nmfSync, { channelMask, tol: 1e-9 }],
  ['ica', icaSync, { channelMask }],
];

describe.each(FITS.flatMap((fit) => ['float64', 'float32'].map((dtype) => [dtype, ...fit])))(
  '%s %s',
  (dtype, _, fit, options) => {
    const x = spectra(30, 6, { noise: 0, dtype });
    const limit = fit === nmfSync ? 2e-3 : dtype === 'float32' ? 1e-5 : 1e-12;
    let model, scores;
    beforeAll(() => {
      model = fit(x, { components: 3, ...options });
      scores = model.scores ?? model.w ?? model.sources;
    });

    test('transform repeats the fit, and inverseTransform undoes it', async () => {
      const fill = (filler) =>
        toArrays(x).map((row) => (model.channelMask ? row.with(3, filler) : row));
      for (const found of [await model.transform(fill(NaN)), model.transformSync(toSparse(x))]) {
        expect(found).toMatchObject({ dtype, rows: 30, cols: 3, order: 'column-major' });
        expect(distance(found, scores)).toBeLessThan(limit);
      }
      expect(distance(await model.inverseTransform(scores), fill(0))).toBeLessThan(limit);
    });

    test('a flat array is one row, and masked or no rows are fine', () => {
      const [row, first] = [toArrays(x)[0], toArrays(scores)[0]];
      expect(distance(model.transformSync(row), first)).toBeLessThan(limit);
      const masked = model.transformSync([row.map(() => NaN), row], {
        mask: [0, 1],
        dtype: 'float64',
      });
      expect(distance(masked, [[0, 0, 0], first])).toBeLessThan(limit);
      const back = model.inverseTransformSync([[NaN, 0, 0], first], { mask: [0, 1] });
      expect(
        distance(back, [range(6, () => 0), toArrays(model.inverseTransformSync(first))[0]]),
      ).toBeLessThan(limit);
      expect([model.transformSync([]), model.inverseTransformSync([])]).toMatchObject([
        { rows: 0, cols: 3 },
        { rows: 0, cols: 6 },
      ]);
    });

    test('its file gives back every bit', async () => {
      await model.save(pathToFileURL(path));
      const loaded = await loadModel(path);
      const absent = {
        scores: undefined,
        w: undefined,
        sources: undefined,
        history: undefined,
        info: undefined,
      };
      expect(loaded).toEqual({ ...model, ...absent });
      expect(loaded.transformSync(x)).toEqual(model.transformSync(x));
      expect(Object.keys(structuredClone(model))).toEqual(Object.keys(model));
    });
  },
);

test('any finite number survives its file, also gzipped', async () => {
  const finite = { noNaN: true, noDefaultInfinity: true, minLength: 40, maxLength: 40 };
  const property = fc.asyncProperty(
    fc.float32Array(finite),
    fc.float64Array(finite),
    async (single, double) => {
      const model = pcaSync(spectra(3, 40, { dtype: 'float32' }), { components: 1 });
      model.components.data.set([-0, ...single.subarray(1)]);
      model.mean.set([-0, ...double.subarray(1)]);
      await model.save(`${path}.gz`);
      const { components, mean } = await loadModel(`${path}.gz`);
      expect([components, mean]).toEqual([model.components, model.mean]);
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 8 });
});

/** These files stand for those that users have: never write them anew. */
test.each([
  ['pca', [13, NaN, 28], [2, 0]],
  ['nmf', [2, 5, 6], [2, 3]],
  ['ica', [4, 1], [2, 1]],
])('a %s file of version 1 loads, transforms and saves as it was', async (kind, row, scores) => {
  const model = await loadModel(samplePath(kind));
  expect(model.kind).toBe(kind);
  expect(distance(await model.transform(row), scores)).toBeLessThan(1e-5);
  expect(
    distance(
      await model.inverseTransform(scores),
      row.map((entry) => entry || 0),
    ),
  ).toBeLessThan(1e-6);
  await model.save(path);
  expect(JSON.parse(fs.readFileSync(path))).toEqual(JSON.parse(fs.readFileSync(samplePath(kind))));
});

test.each([
  ['a byte-order mark and CR LF', `\ufeff${sample.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${sample}`, 'utf16le')],
  ['UTF-16 with the high byte first', Buffer.from(sample, 'utf16le').swap16()],
  [
    'a note, and fields in another order',
    JSON.stringify(
      Object.fromEntries([...Object.entries(JSON.parse(sample)), ['note', 'µ']].reverse()),
    ),
  ],
])('a file saved again with %s is the same model', async (_, content) => {
  expect(await load(content)).toEqual(await loadModel(samplePath('pca')));
});

const changed = (fields) => JSON.stringify({ ...JSON.parse(sample), ...fields });

test.each([
  ['', /the file is empty/],
  ['1,2\n3,4\n', /no eigenkit model/],
  ['{ "name": "other" }', /no eigenkit model/],
  [`{ "format": "eigenkit-model", "a": ${'['.repeat(200000)}`, /no eigenkit model/],
  [sample.slice(0, -20), /damaged or cut short/],
  [
    changed({ version: 2, kind: 'new' }),
    /version 2, and this release reads up to 1; update eigenkit/,
  ],
  [changed({ version: '1' }), /version must be an integer/],
  [changed({ kind: 'constructor' }), /kind must be one of/],
  [changed({ channels: 1e15 }), /channelMask must hold 1000000000000000 numbers/],
  [changed({ scale: undefined }), /scale is missing/],
  [changed({ whiten: 1 }), /whiten must be true or false/],
  [changed({ mean: [1, null, 2] }), /mean\[1\] must be a finite number; got null/],
  [changed({ scale: [1, 0, 1] }), /scale\[1\] must be a finite number above 0/],
  [changed({ channelMask: [0, 0, 0] }), /keeps no channel/],
  [changed({ components: null }), /components.rows is missing/],
  [changed({ dtype: 'float32', variances: [1e60, 1] }), /variances\[0\].*as float32/],
])('bad file %# is refused', (content, message) =>
  expectFailure(() => load(content), 'INVALID_FILE', message),
);

describe('lists that span many chunks of a file', () => {
  const channels = 40_000;
  const h = range(2 * channels).map((at) => at / 7);
  const text = (data) =>
    JSON.stringify(
      {
        note: ['a "]" and a \\', range(channels)],
        ...JSON.parse(fs.readFileSync(samplePath('nmf'))),
        dtype: 'float64',
        channels,
        channelMask: h.slice(0, channels).map((_, at) => at % 2),
        h: { rows: 2, cols: channels, order: 'row-major', data },
      },
      undefined,
      1,
    );

  test('keep every bit', async () => {
    const model = await load(text(h));
    expect(Buffer.from(model.h.data.buffer).equals(Buffer.from(Float64Array.from(h).buffer))).toBe(
      true,
    );
    expect(model.channelMask.reduce((sum, flag) => sum + flag)).toBe(channels / 2);
  });

  test.each([
    ['one number short', () => text(h.slice(1)), /h.data must hold 80000 numbers; got .* 79999/],
    ['with a null', () => text(h.with(70_000, null)), /h.data must hold nothing but numbers/],
    [
      'with a gap',
      () => text(h).replace(/ 10001,(?=\s+10001\.)/, ','),
      /h.data must hold nothing but numbers/,
    ],
    ['out of range', () => text(h.with(70_000, -1)), /h.data\[70000\] must be .* from 0 up/],
    ['cut short', () => text(h).slice(0, -1000), /damaged or cut short/],
  ])('%s are refused', (_, content, message) =>
    expectFailure(() => load(content()), 'INVALID_FILE', message),
  );
});

test('a save that fails leaves the old file, and no other', async () => {
  const model = await load(sample);
  const before = fs.readdirSync(directory);
  await expectFailure(() => model.save(path, { signal: AbortSignal.abort() }), 'ABORTED', /signal/);
  await expectFailure(
    () => model.save(join(directory, 'no', 'model.json')),
    'FILE_ACCESS',
    /cannot write/,
  );
  await expectFailure(() => loadModel(join(directory, 'no')), 'FILE_ACCESS', /cannot read/);
  structuredClone(model.mean, { transfer: [model.mean.buffer] });
  await expectFailure(
    () => model.save(path),
    'INVALID_STATE',
    /mean must hold 3 numbers.*transferred/,
  );
  await expectFailure(() => model.transform([1, 2, 3]), 'INVALID_STATE', /has been changed/);
  expect([fs.readdirSync(directory), fs.readFileSync(path, 'utf8')]).toEqual([before, sample]);
});

test('samples that do not fit the model are refused', async () => {
  const model = await loadModel(samplePath('pca'));
  await expectFailure(() => model.transform([[1, 2]]), 'INVALID_ARGUMENT', /x must have 3 columns/);
  await expectFailure(() => model.transform(range(9)), 'INVALID_ARGUMENT', /one row of 3 numbers/);
  await expectFailure(() => model.transform([1, 2, NaN]), 'NOT_FINITE', /x\[0\]\[2\]/);
  await expectFailure(() => model.inverseTransform([1, NaN]), 'NOT_FINITE', /scores\[0\]\[1\]/);
  await expectFailure(
    () => model.transform([1, 2, 3], { tol: 0.1 }),
    'INVALID_OPTION',
    /no option "tol"/,
  );
});
