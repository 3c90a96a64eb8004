const { readFileSync } = require('node:fs');
const fc = require('fast-check');
const { toArrays } = require('eigenkit');
const { readMatrix, writeMatrix } = require('eigenkit/io');
const { useScratch } = require('./scratch');

const scratch = useScratch();
const DTYPES = ['float32', 'float64', 'complex64', 'complex128'];
const FILES = [
  ['a.mtx', {}],
  ['a.mtx.gz', { layout: 'coordinate' }],
  ['a.npy', {}],
  ['a.npy.gz', {}],
  ['a.csv', {}],
  ['a.tsv.gz', {}],
];

/** With NaN, infinities, signed zeros, subnormals, and small integers that could pass for labels. */
const matrices = fc
  .record({
    rows: fc.integer({ min: 1, max: 4 }),
    cols: fc.integer({ min: 1, max: 4 }),
    dtype: fc.constantFrom(...DTYPES),
    order: fc.constantFrom('row-major', 'column-major'),
  })
  .chain((shape) => {
    const length = shape.rows * shape.cols * (shape.dtype.startsWith('complex') ? 2 : 1);
    const isSingle = shape.dtype === 'float32' || shape.dtype === 'complex64';
    const [Storage, any] = isSingle ? [Float32Array, fc.float()] : [Float64Array, fc.double()];
    const special = fc.constantFrom(-0, NaN, Infinity, -Infinity, 1.234);
    const lists = [fc.oneof(any, special), fc.nat(2)].map((number) =>
      fc.array(number, { minLength: length, maxLength: length }),
    );
    return fc.oneof(...lists).map((numbers) => ({ ...shape, data: Storage.from(numbers) }));
  });

test.each(FILES)('%s %j gives back every value exactly', async (name, options) => {
  const property = fc.asyncProperty(matrices, async (matrix) => {
    await writeMatrix(scratch.path(name), matrix, options);
    const back = await readMatrix(scratch.path(name), { dtype: matrix.dtype });
    expect(toArrays(back)).toEqual(toArrays(matrix));
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each(FILES)('%s %j gives back a matrix of many chunks', async (name, options) => {
  const data = Float64Array.from({ length: 70000 }, (_, index) => Math.sin(index));
  const matrix = { data, rows: 350, cols: 200, dtype: 'float64', order: 'row-major' };
  await writeMatrix(scratch.path(name), matrix, options);
  const back = toArrays(await readMatrix(scratch.path(name)));
  expect([back.length, back.flat().findIndex((value, at) => value !== data[at])]).toEqual([
    350, -1,
  ]);
});

test.each(['a.mtx', 'a.npy'])('%s keeps the shape of an empty matrix', async (name) => {
  await writeMatrix(scratch.path(name), { data: [], rows: 3, cols: 0 });
  expect(await readMatrix(scratch.path(name))).toMatchObject({ rows: 3, cols: 0 });
});

test.each(FILES)('%s %j with a damaged byte is read or refused cleanly', async (name, options) => {
  await writeMatrix(scratch.path(name), [1.5, -2, 3e-7, 4], options);
  const whole = readFileSync(scratch.path(name));
  const damages = fc.tuple(fc.nat(whole.length - 1), fc.nat(255), fc.boolean());
  for (const [at, byte, isCut] of fc.sample(damages, { seed: 1, numRuns: 100 })) {
    const bytes = Buffer.from(whole).fill(byte, at, at + 1);
    const path = scratch.put(name, isCut ? bytes.subarray(0, at) : bytes);
    const outcome = await readMatrix(path).then(
      () => 'read',
      ({ code }) => code,
    );
    expect(['read', 'INVALID_FILE', 'TOO_LARGE']).toContain(outcome);
  }
});

test.each(['a.csv', 'a.tsv', 'a.mtx', 'a.npy'])('a flat list is one column of %s', async (name) => {
  for (const list of [Float64Array.of(1, 2, 3, 4), Float32Array.of(1, 2, 3), [5]]) {
    await writeMatrix(scratch.path(name), list);
    const { rows, cols, data } = await readMatrix(scratch.path(name));
    expect([rows, cols, ...data]).toEqual([list.length, 1, ...list]);
  }
});

test('a flat list that is said to be symmetric is a square', async () => {
  await writeMatrix(scratch.path('a.mtx'), [2, 1, 1, 3], { symmetry: 'symmetric' });
  const { rows, cols, data } = await readMatrix(scratch.path('a.mtx'));
  expect([rows, cols, ...data]).toEqual([2, 2, 2, 1, 1, 3]);
});
