/** Small files that claim or unzip to gigabytes, read by a process that may have only one. */
const { execFileSync } = require('node:child_process');
const { join } = require('node:path');
const { gzipSync } = require('node:zlib');
const { openStack } = require('eigenkit/io');
const { nifti } = require('./fids');
const { BINARIES, READERS, textOf, TEXTS } = require('./readers');
const { failure, mtx, useScratch } = require('./scratch');
const { edfFrame, npy } = require('./stacks');

const scratch = useScratch();
const MIB = 2 ** 20;
const MOST_MB = 400;
const NOTHING = Buffer.alloc(0);

/**
 * `cases` are readers with paths. Standard input is a pipe, which brings the file `piped`.
 * @type {(cases: string[][], piped?: string, flags?: string[]) => { code?: string, message?: string }[]}
 */
function refusalsOf(cases, piped = '/dev/null', flags = ['--max-old-space-size=256']) {
  const node = [process.execPath, ...flags, join(__dirname, 'read-capped.js')];
  const script = 'ulimit -d 1000000; cat "$0" | "$@"';
  const output = execFileSync('sh', ['-c', script, piped, ...node, JSON.stringify(cases)]);
  const { refusals, peakMB } = JSON.parse(output);
  expect(peakMB).toBeLessThan(MOST_MB);
  return refusals;
}

/** Many gzip members, so that the size at the end of the file tells only of the last. */
function bomb(opening, filler, mebibytes = 2048) {
  const member = gzipSync(Buffer.alloc(2 * MIB, filler));
  return Buffer.concat([gzipSync(opening), ...Array(mebibytes / 2).fill(member)]);
}

test('a header that claims more than its file holds is refused, gzipped or not', () => {
  const claims = [
    [TEXTS['Matrix Market array'], mtx('array real general', '30000 30000/1')],
    [TEXTS['Matrix Market coordinates'], mtx('coordinate real general', '9 9 900000000/1 1 1')],
    [TEXTS.jMRUI, textOf(TEXTS.jMRUI).replace('Dataset: 3', 'Dataset: 900000000')],
    [BINARIES['.npy'], npy('<f8', [450000000, 2], NOTHING)],
    [BINARIES['NIfTI-MRS'], nifti({ sizes: [1, 1, 1, 900000000], numbers: 2 })],
    [BINARIES['NIfTI-MRS'], nifti({ voxOffset: 9e9 })],
    [BINARIES.EDF, edfFrame(NOTHING, { Dim_1: 60000, Dim_2: 60000, Size: undefined })],
    [BINARIES.EDF, edfFrame(Buffer.alloc(9), { Dim_1: 30000, Dim_2: 30000, Compression: 'Z' })],
    [TEXTS.LCModel, textOf(TEXTS.LCModel).replace('hzpppm', 'nunfil=900000000 hzpppm')],
  ];
  const cases = claims.flatMap(([{ name, readers }, content], index) => [
    ...readers.map((reader) => [reader, scratch.put(`${index}${name}`, content)]),
    [readers[0], scratch.put(`${index}${name}.gz`, gzipSync(content))],
  ]);
  expect(refusalsOf(cases)).toMatchObject(
    cases.map(() => failure('INVALID_FILE', 'the header promises')),
  );
});

test('a gzip that hides its size is refused before it is parsed, from a pipe too', () => {
  const table = scratch.put('a.csv.gz', bomb('', '1,2\n'));
  const cases = [
    ['readMatrix', table],
    ['readStack', table],
    ['readMatrix', '/dev/stdin'],
    ['readMatrix', scratch.put('a.mtx.gz', bomb(mtx('array real general', '1 1'), '\n'))],
    ['readFid', scratch.put('a.raw.gz', bomb(textOf(TEXTS.LCModel), '1 2\n'))],
    ['loadModel', scratch.put('a.json.gz', bomb('{', ' '))],
    ['readMatrix', scratch.put('a.npy.gz', bomb(npy('<f8', [2 ** 14, 2 ** 14], NOTHING), 0))],
  ];
  expect(refusalsOf(cases, table)).toMatchObject(
    cases.map(() => failure('TOO_LARGE', 'unzips to more than the limit')),
  );
});

test('a line that is too long, or has more cells than fit the heap, is refused', () => {
  const cases = [
    ['readMatrix', scratch.put('a.csv.gz', bomb('', '1', 100))],
    ['readMatrix', scratch.put('b.csv.gz', bomb('', '1,', 32))],
  ];
  expect(refusalsOf(cases)).toMatchObject([
    failure('TOO_LARGE', 'a line is longer than the limit'),
    failure('OUT_OF_MEMORY', 'line 1: there is no memory for a row'),
  ]);
});

describe('under a cap that V8 does not know of', () => {
  const refusalsUnderCap = (cases) => refusalsOf(cases, undefined, []);

  test('a row of 60 MiB is refused by every reader', () => {
    const table = scratch.put('a.csv.gz', bomb('', '1,', 60));
    const cases = [
      ['readMatrix', table],
      ['readStack', scratch.put('b.csv.gz', bomb('', '"1";', 60))],
      ['readFid', scratch.put('a.raw.gz', bomb(textOf(TEXTS.LCModel), '1 ', 60))],
    ];
    for (const one of cases) {
      expect(refusalsUnderCap([one])).toMatchObject([
        failure('OUT_OF_MEMORY', 'there is no memory for a row'),
      ]);
    }
  });

  test('a gzip of more numbers than will fit is refused as it begins', () => {
    const table = scratch.put('a.csv.gz', bomb('', '1,2\n', 250));
    const cases = [
      ['readMatrix', table],
      ['readStack', table],
      ['readFid', scratch.put('a.raw.gz', bomb(textOf(TEXTS.LCModel), '1 2\n', 250))],
    ];
    expect(refusalsUnderCap(cases)).toMatchObject(
      cases.map(() => failure('OUT_OF_MEMORY', 'it would take some')),
    );
  });

  test('a model that holds 20 million numbers too many is refused', () => {
    const [start, end] = textOf(TEXTS.model).split('0.6, 0, 0.8,');
    const path = scratch.put('a.json.gz', Buffer.concat([bomb(start, '0.5,', 76), gzipSync(end)]));
    expect(refusalsUnderCap([['loadModel', path]])).toMatchObject([
      failure('INVALID_FILE', 'components.data must hold 6 numbers'),
    ]);
  });
});

test.each([
  ['blank lines', 'readMatrix', '', '\n'],
  ['empty rows', 'readStack', '1,2\n'.repeat(100), '"",\n'],
  ['comments', 'readMatrix', mtx('array real general', '1 1'), '%\n'],
  ['blank lines among samples', 'readFid', textOf(TEXTS.jMRUI), '\r\n'],
])('a gzip of %s is given up early by %s', async (_, reader, opening, filler) => {
  await expect(
    READERS[reader](scratch.put('a.gz', bomb(opening, filler, 16))),
  ).rejects.toMatchObject(failure('TOO_LARGE', 'are empty or comments'));
});

test.each(BINARIES['.npy'].readers)('%s refuses a .npy of 20,000 axes', async (reader) => {
  const path = scratch.put('a.npy', npy('<f8', Array(20000).fill(1), Buffer.alloc(8)));
  await expect(READERS[reader](path)).rejects.toMatchObject(
    failure('INVALID_FILE', 'at most 64 dimensions'),
  );
});

test('a NIfTI-MRS extension of a million brackets is refused', async () => {
  const path = scratch.put('a.nii', nifti({ extensions: [[44, `{"a": ${'['.repeat(2 * MIB)}`]] }));
  await expect(READERS.readFid(path)).rejects.toMatchObject(failure('TOO_LARGE', 'brackets'));
});

test('maxUnzippedBytes lets a file swell further', async () => {
  const path = scratch.put('a.npy.gz', bomb(npy('|u1', [320, MIB], NOTHING), 0, 320));
  await expect(openStack(path)).rejects.toMatchObject(failure('TOO_LARGE', 'maxUnzippedBytes'));
  const { blocks } = await openStack(path, { maxUnzippedBytes: 1e9 });
  let rows = 0;
  for await (const block of blocks()) rows += block.rows;
  expect(rows).toBe(320);
});

test('the limit is that of the whole file, however far its opening swells', async () => {
  const zeros = bomb(npy('|u1', [400, MIB], NOTHING), 0, 398);
  const path = scratch.put(
    'a.npy.gz',
    Buffer.concat([zeros, gzipSync(Buffer.alloc(2 * MIB), { level: 0 })]),
  );
  let rows = 0;
  for await (const block of (await openStack(path)).blocks()) rows += block.rows;
  expect(rows).toBe(400);
});

test('a setting of a million digits and a letter does not hang its parser', async () => {
  const text = textOf(TEXTS['ELPA settings']).replace('qr = 1', `qr = ${'1'.repeat(1e6)}x`);
  await expect(READERS.loadSettings(scratch.put('a.txt', text))).rejects.toMatchObject(
    failure('INVALID_FILE', 'qr must be a number'),
  );
});
