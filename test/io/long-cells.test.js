/** Cells and rows so long that a pattern of quadratic time would take hours over them. */
const { readFid, readMatrix, readStack } = require('eigenkit/io');
const { failure, mtx, useScratch } = require('./scratch');

const scratch = useScratch();
const long = (text) => text.repeat(2_000_000);
const SPECTRA = 'a,5,2,7,1,3\nb,1,9,2,8,3\n';

test.each(['(', ' ', '[ '])('the corner of a stack may hold any number of %j', async (filler) => {
  const corner = `energy${long(filler)}x`;
  const { axis, rows } = await readStack(scratch.put('a.csv', `${corner},1,2,3,4,5\n${SPECTRA}`));
  expect([rows, axis.label === corner, ...axis.values]).toEqual([2, true, 1, 2, 3, 4, 5]);
});

test.each([
  ['Energy (eV)', { label: 'Energy', units: 'eV' }],
  ['shift [1/cm] (raw)', { label: 'shift', units: '1/cm] (raw' }],
  ['energy ()', { label: 'energy ()' }],
])('the corner %j is parted at its first bracket', async (corner, names) => {
  const { axis } = await readStack(scratch.put('a.csv', `${corner},1,2,3,4,5\n${SPECTRA}`));
  expect({ ...axis, values: undefined }).toEqual(names);
});

test.each([
  ['grouped digits', `1${long("'000")}`],
  ['points', long('.')],
  ['minus signs', long('−')],
  ['sums', `${long('1+')}j`],
])('a cell of two million %s is refused in few words', async (_, cell) => {
  const path = scratch.put('a.csv', `4,1,3,2\n1,5,2,${cell}\n`);
  for (const read of [readMatrix, readStack, readFid]) {
    const error = await read(path, { decimal: '.' }).catch((thrown) => thrown);
    expect(error).toMatchObject(failure('INVALID_FILE', 'line 2: column 4 holds'));
    expect(error.message.length).toBeLessThan(300);
  }
});

test('a title above a banner may hold any number of line separators', async () => {
  const text = `a${long('\u2028')}title\n${mtx('array real general', '1 1/7')}`;
  expect(await scratch.read('a.mtx', text)).toEqual([[7]]);
});

describe.each([',', ';', '\t', ' '])(
  'long rows, with every field quoted and %j between',
  (delimiter) => {
    test.each([1, 2, 3, 4, 5, 6, 3000])('are read after labels of %i letters', async (letters) => {
      const rows = [0.25, 0.5].map((part) =>
        Array.from({ length: 500 }, (_, at) => 100 + at + part),
      );
      const line = (row) =>
        ['x'.repeat(letters), ...row].map((cell) => `"${cell}"`).join(delimiter);
      expect(await scratch.read('a.csv', rows.map(line).join('\n'))).toEqual(rows);
    });
  },
);
