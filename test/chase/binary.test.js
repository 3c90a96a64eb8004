const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const fc = require('fast-check');
const { toArrays } = require('eigenkit');
const { readFromBinaryFile, saveToBinaryFile } = require('eigenkit/chase');
const { expectFailure } = require('../support/errors');
const { DTYPES, randomGeneral } = require('../support/matrices');

const directory = fs.mkdtempSync(join(tmpdir(), 'eigenkit-chase-'));
const path = join(directory, 'h.bin');
const read = (options, from = path) =>
  readFromBinaryFile(from, { rows: 4, cols: 4, dtype: 'float64', ...options });
afterAll(() => fs.rmSync(directory, { recursive: true }));

test('a file holds the columns and nothing else', async () => {
  await saveToBinaryFile(path, [
    [1, 2, 3],
    [4, 5, 6],
  ]);
  expect(fs.readFileSync(path)).toEqual(Buffer.from(Float64Array.of(1, 4, 2, 5, 3, 6).buffer));
});

test('any matrix reads back exactly', () => {
  const orders = fc.constantFrom('row-major', 'column-major');
  const holds = async (rows, cols, dtype, order) => {
    const matrix = { ...randomGeneral(rows, cols, dtype), order };
    await saveToBinaryFile(path, matrix);
    expect(toArrays(await read({ rows, cols, dtype }))).toEqual(toArrays(matrix));
  };
  const property = fc.asyncProperty(
    fc.nat(6),
    fc.nat(6),
    fc.constantFrom(...DTYPES),
    orders,
    holds,
  );
  return fc.assert(property, { seed: 1, numRuns: 25 });
});

test('a file of many chunks, which starts like gzip, reads back exactly', async () => {
  const bytes = Buffer.alloc(1500 * 1500 * 8, Buffer.of(0x1f, 0x8b, 8, 1, 2, 3, 4));
  const shape = { rows: 1500, cols: 1500 };
  await saveToBinaryFile(path, {
    data: new Float64Array(bytes.buffer),
    ...shape,
    order: 'column-major',
  });
  expect(bytes.equals(Buffer.from((await read(shape)).data.buffer))).toBe(true);
});

describe('with a file of 128 bytes', () => {
  beforeAll(() => fs.writeFileSync(path, Buffer.alloc(128)));

  test.each([
    [
      { cols: 5 },
      'INVALID_FILE',
      /takes 160 bytes; the file has 128, which would fit .*4 × 4 float64/,
    ],
    [{ cols: 5, ignoreSurplus: true }, 'INVALID_FILE', /takes 160 bytes/],
    [{ dtype: 'float32' }, 'INVALID_FILE', /4 × 4 complex64.*ignoreSurplus/],
    [{ rows: 1e9, cols: 1e9 }, 'INVALID_FILE', /the file has 128/],
    [{ dtype: undefined }, 'INVALID_OPTION', /dtype must be one of/],
    [{ rows: -1 }, 'INVALID_OPTION', /rows must be an integer/],
    [{ signal: AbortSignal.abort() }, 'ABORTED', /signal/],
  ])('%j is refused', (options, code, message) =>
    expectFailure(() => read(options), code, message),
  );

  test('a surplus is ignored on request', async () => {
    expect((await read({ cols: 1, ignoreSurplus: true })).data).toHaveLength(4);
  });

  test('paths that cannot be used are named, and a failed save changes nothing', async () => {
    const missing = join(directory, 'none', 'h.bin');
    await expectFailure(() => read({}, missing), 'FILE_ACCESS', /cannot read .*h\.bin/);
    await expectFailure(() => read({}, directory), 'FILE_ACCESS', /not a regular file/);
    await expectFailure(() => saveToBinaryFile(missing, [1]), 'FILE_ACCESS', /cannot write/);
    await expectFailure(() => saveToBinaryFile(`${path}.gz`, [1]), 'INVALID_ARGUMENT', /raw/);
    const matrix = randomGeneral(3, 3);
    const saving = saveToBinaryFile(path, matrix);
    structuredClone(matrix, { transfer: [matrix.data.buffer] });
    await expectFailure(() => saving, 'INVALID_ARGUMENT', /lost its buffer/);
    expect([fs.readdirSync(directory), fs.statSync(path).size]).toEqual([['h.bin'], 128]);
  });
});
