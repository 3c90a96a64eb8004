const { readFileSync } = require('node:fs');
const { readMatrix, writeMatrix } = require('eigenkit/io');
const { failure, useScratch } = require('./scratch');

const scratch = useScratch();

function npy(descr, shape, hex, { fortran = 'False', version = 1 } = {}) {
  const header = `{'descr': ${descr}, 'fortran_order': ${fortran}, 'shape': ${shape}, }`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(118);
  return Buffer.concat([
    Buffer.from('\x93NUMPY', 'latin1'),
    Buffer.of(version, 0),
    length,
    Buffer.from(`${header.padEnd(117)}\n`),
    Buffer.from(hex.replaceAll(' ', ''), 'hex'),
  ]);
}

test.each([
  ['|b1', '01', 'float64', [1]],
  ['|i1', 'fe', 'float64', [-2]],
  ['|u1', 'fe', 'float64', [254]],
  ['>i2', 'fffe', 'float64', [-2]],
  ['<u2', 'feff', 'float64', [65534]],
  ['<i4', 'feffffff', 'float64', [-2]],
  ['>u4', '80000000', 'float64', [2 ** 31]],
  ['<i8', 'feffffffffffffff', 'float64', [-2]],
  ['>u8', '8000000000000000', 'float64', [2 ** 63]],
  ['<f2', '00be', 'float32', [-1.5]],
  ['<f2', '0100', 'float32', [2 ** -24]],
  ['>f4', '3fc00000', 'float32', [1.5]],
  ['<f8', '000000000000f83f', 'float64', [1.5]],
  ['>c8', '3fc00000 c0000000', 'complex64', [1.5, -2]],
  ['>c16', '3ff8000000000000 c000000000000000', 'complex128', [1.5, -2]],
])('%s %s is read as %s', async (descr, hex, dtype, numbers) => {
  const matrix = await readMatrix(scratch.put('a.npy', npy(`'${descr}'`, '(1, 1)', hex)));
  expect([matrix.dtype, [...matrix.data]]).toEqual([dtype, numbers]);
});

// prettier-ignore
test.each([
  ['C order', '(2, 2)', {}, [[1, 2], [3, 4]]],
  ['Fortran order', '(2, 2)', { fortran: 'True' }, [[1, 3], [2, 4]]],
  ['one dimension', '(4,)', {}, [[1], [2], [3], [4]]],
  ['version 2', '(1, 4)', { version: 2 }, [[1, 2, 3, 4]]],
  ['version 3', '(1, 4)', { version: 3 }, [[1, 2, 3, 4]]],
])('%s is read, whatever the file is named', async (_, shape, options, rows) => {
  expect(await scratch.read('a.dat', npy("'|u1'", shape, '01020304', options))).toEqual(rows);
});

test('what is written has the bytes that NumPy would write', async () => {
  await writeMatrix(scratch.path('a.npy'), { data: Float32Array.of(1.5, -2), rows: 1, cols: 2 });
  expect(readFileSync(scratch.path('a.npy'))).toEqual(npy("'<f4'", '(1, 2)', '0000c03f 000000c0'));
});

test.each([
  ['pickled Python objects', npy("'|O'", '(1, 1)', '00')],
  ['named fields', npy("[('x', '<f8')]", '(1,)', '00')],
  ['elements of type "<U3"', npy("'<U3'", '(1,)', '00')],
  ['got the shape (1, 1, 1)', npy("'|u1'", '(1, 1, 1)', '00')],
  ['needs descr, fortran_order and shape', npy("'|u1'", '(-1, 1)', '00')],
  ['ends after 3 of its 4 elements', npy("'|u1'", '(2, 2)', '010203')],
  ['more data follows', npy("'|u1'", '(1, 1)', '0102')],
  ['more than the file can hold', npy("'<f8'", '(1000000, 1000000)', '00')],
  ['ends within its header', npy("'|u1'", '(1, 1)', '00').subarray(0, 40)],
  ['version must be', npy("'|u1'", '(1, 1)', '00', { version: 4 })],
  ['.npz archive', 'PK\x03\x04'],
])('a file is refused: %s', async (cause, content) => {
  await expect(scratch.read('a.npy', content)).rejects.toMatchObject(
    failure('INVALID_FILE', cause),
  );
});
