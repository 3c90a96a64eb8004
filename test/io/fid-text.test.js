const { readFileSync } = require('node:fs');
const { inspect } = require('node:util');
const { readFid, writeFid } = require('eigenkit/io');
const { PATIENT, STEP } = require('./fids');
const { failure, useScratch } = require('./scratch');

const scratch = useScratch();
const read = (content, options) => readFid(scratch.put('in.txt', content), options);

async function rewritten(content, changes, options) {
  const path = scratch.path('out');
  await writeFid(path, { ...(await read(content, options)), ...changes });
  return readFileSync(path, 'utf8');
}

const SAMPLES = [1.5, -2.25, 30, 0.5, -4.125, 6];
const ROWS = '1.5E0\t-2.25E0\n3.0E1\t5.0E-1\n-4.125E0\t6.0E0\n';
const CONJUGATES = '1.5E0\t2.25E0\n3.0E1\t-5.0E-1\n-4.125E0\t-6.0E0\n';
const NAMELISTS = ` $SEQPAR HZPPPM=123.22, dwellTime= 0.00025 $END
 $NMID ID='${PATIENT}, o'brien $END/x', FMTDAT='(4E13.5)'
 TRAMP=1 $END
`;
const RAW = `${NAMELISTS}  1.50000E+00 -2.25000E+00  3.00000E+01  5.00000E-01
 -4.12500E+00  6.00000E+00
`;
const JMRUI = `jMRUI Data Textfile

PointsInDataset: 3
DatasetsInFile: 1
SamplingInterval: 2.5E-1
TransmitterFrequency: 1.2322E8
TypeOfNucleus: 0E0
NameOfPatient: ${PATIENT}
Unknown: kept
AdditionalInfo: first

sig(real)\tsig(imag)\tfft(real)\tfft(imag)
Signal 1 out of 1 in file
${CONJUGATES}`;
const COLUMNS = `Scan of ${PATIENT}\nreal\timag\n${ROWS}`;

describe.each([
  ['lcmodel', RAW],
  ['jmrui', JMRUI],
  ['text', COLUMNS],
])('%s', (format, clean) => {
  test.each(
    Object.entries({
      clean,
      'a byte-order mark': `\ufeff${clean}`,
      'UTF-16': Buffer.from(`\ufeff${clean}`, 'utf16le'),
      'Latin-1': Buffer.from(clean, 'latin1'),
      'CR LF': clean.replaceAll('\n', '\r\n'),
      CR: clean.replaceAll('\n', '\r'),
      'blank lines': clean.replaceAll('\n', '\n\n'),
      'no last line end': clean.trimEnd(),
      tabs: clean.replace(/(?<=\d)[ \t]+(?=[-\d])/g, '\t'),
      semicolons: clean.replace(/(?<=\d)[ \t]+(?=[-\d])/g, ';'),
      commas: clean.replace(/(?<=\d)[ \t]+(?=[-\d])/g, ','),
      'decimal commas': clean.replace(/(?<!E\d+)\.(?=\d)/g, ','),
      'a title': `Exported on Monday\n${clean}`,
      'lower case': clean.toLowerCase(),
      'upper case': clean.toUpperCase(),
      'D exponents': clean.replace(/(?<=\.\d+)E/g, 'D'),
    }),
  )('%s', async (_, content) => {
    const scan = await read(content);
    expect([...scan.data]).toEqual(SAMPLES);
    expect(scan.source.format).toBe(format);
    const { dwellTimeMs, spectrometerFrequencyMHz } = scan;
    expect([dwellTimeMs, spectrometerFrequencyMHz]).toEqual(
      format === 'text' ? [undefined, undefined] : [0.25, 123.22],
    );
  });

  test('the patient is kept on rewriting, and never printed', async () => {
    const scan = await read(clean);
    expect(inspect(scan, { depth: null }) + JSON.stringify(scan)).not.toContain('ller');
    const text = await rewritten(clean, { processing: [STEP] });
    expect(text).toContain(PATIENT);
    expect(text).toContain(STEP.method);
    expect([...(await read(text)).data]).toEqual(SAMPLES);
    const error = await read(`${clean}Name ${PATIENT}\n`).catch((thrown) => thrown);
    expect(error).toMatchObject(failure('INVALID_FILE', `line ${clean.split('\n').length}:`));
    expect(inspect(error)).not.toMatch(/ller|Name/);
  });

  test('conjugate overrides the format, and is undone on rewriting', async () => {
    const options = { conjugate: format !== 'jmrui' };
    expect((await read(clean, options)).data[1]).toBe(2.25);
    expect([...(await read(await rewritten(clean, {}, options))).data]).toEqual(SAMPLES);
  });
});

test.each([
  [
    'touching fields',
    " $NMID FMTDAT='(4E10.4)' $END\n1.5000E+00-2.250E+003.0000E+015.0000E-01\n-4.125E+006.0000E+00\n",
  ],
  ['touching decimals', " $NMID FMTDAT='(6F6.3)' $END\n 1.500-2.25030.000 0.500-4.125 6.000\n"],
  ['a Fortran 90 namelist', `&NMID ID=a/b, VOLUME=1/\n${ROWS}`],
  ['BRUKER', ` $NMID BRUKER=T, SEQACQ=F\n $END\n${CONJUGATES}`],
  ['a jMRUI file with an FFT', JMRUI.replace(/(?<=\t-?\d\S*)\n/g, '\t7\t8\n')],
  ['a jMRUI file with no line for its signal', JMRUI.replace(/Signal 1.*\n/, '')],
  ['one complex column', '(1.5-2.25j)\n(30+0.5j)\n(-4.125+6j)\n'],
  ['the imaginary part first', 'imag,real\n-2.25,1.5\n0.5,30\n6,-4.125\n'],
])('%s is read and rewritten', async (_, content) => {
  expect([...(await read(content)).data]).toEqual(SAMPLES);
  expect([...(await read(await rewritten(content))).data]).toEqual(SAMPLES);
});

test('an unchanged scan gives back its header', async () => {
  expect(await rewritten(RAW)).toBe(RAW);
  expect((await rewritten(JMRUI)).split('Signal 1')[0]).toBe(JMRUI.split('Signal 1')[0]);
  expect(await rewritten(COLUMNS)).toContain(`# Scan of ${PATIENT}\nreal\timag\n`);
});

test.each([[RAW.replace('HZ', 'NUNFIL=3, HZ')], [JMRUI]])(
  'a changed scan changes header %#',
  async (content) => {
    const changes = { points: 1, dwellTimeMs: 0.0833, spectrometerFrequencyMHz: 297.219948 };
    const text = await rewritten(content, { ...changes, data: Float64Array.of(-1e-300, 1e300) });
    expect(await read(text)).toMatchObject({ ...changes, data: Float64Array.of(-1e-300, 1e300) });
  },
);

const TWO_SIGNALS = `${JMRUI.replace('File: 1', 'File: 2')}Signal number: 2 out of 2 in file\n`;

test('a jMRUI file holds several signals, and names its nucleus by a number', async () => {
  const scan = await read(TWO_SIGNALS.replace('0E0', '2E0') + CONJUGATES);
  expect(scan).toMatchObject({ points: 3, count: 2, shape: [2], nucleus: '31P' });
  expect([...scan.data]).toEqual([...SAMPLES, ...SAMPLES]);
});

const TIMES = Array.from({ length: 20 }, (_, i) => `${i / 4} ${Math.cos(i) / 2}`);

test('a column of times is left out on request', async () => {
  const scan = await read(TIMES.map((row) => `${row} 7.5\n`).join(''), { rowLabels: true });
  expect([...scan.data.subarray(0, 2)]).toEqual([0.5, 7.5]);
});

test.each([
  ['line 2: this namelist has no $END', RAW.replace('TRAMP=1 $END', '')],
  ['line 1: HZPPPM is not a number', RAW.replace('123.22', PATIENT)],
  ['no samples follow', NAMELISTS],
  ['line 5: the last point has no imaginary part', RAW.replace('  6.00000E+00', '')],
  [
    'line 5: the first line of samples has 2 numbers, and this one 1',
    NAMELISTS + ROWS.replace('3.0E1', ''),
  ],
  ['line 6: the last line does not fill its fields', RAW.replace(/.*E-01\n/, '$&$&').slice(0, -2)],
  ['line 4: column 2 is not a real number', RAW.replace('-2.25000E+00', '************')],
  ['promises 4 points, and the file holds 3', RAW.replace('HZ', 'NUNFIL=4, HZ')],
  ['line 6: a second header', RAW + RAW],
  ['SEQACQ', RAW.replace('TRAMP=1', 'SEQACQ=.TRUE.')],
  ['line 3: PointsInDataset must be an integer', JMRUI.replace(': 3', ': 2.5')],
  ['line 5: SamplingInterval is not a number', JMRUI.replace('2.5E-1', PATIENT)],
  ['more than the file can hold', JMRUI.replace(': 3', ': 1E12')],
  ['line 16: signal 1 ends after 3 of its 4 points', JMRUI.replace(': 3', ': 4')],
  ['line 16: signal 1 goes on past the 2 points', JMRUI.replace(': 3', ': 2')],
  ['ends after 1 of its 2 signals', JMRUI.replace('File: 1', 'File: 2')],
  ['line 17: a signal follows the 1', TWO_SIGNALS.replace('File: 2', 'File: 1')],
  ['line 15: this row should have 2 numbers; got 1', JMRUI.replace('3.0E1', '')],
  ['could mark decimals or thousands', JMRUI.replace(CONJUGATES, '1,234\t1\n2\t3\n4\t5\n')],
  ['rowLabels: true', '0.5 1 2\n1.5 3 4\n'],
  ['seems to hold times', TIMES.join('\n')],
  ['magnitude and phase', `magnitude\tphase\n${ROWS}`],
])('a damaged or doubtful file is refused: %s', async (cause, content) => {
  const error = await read(content).catch((thrown) => thrown);
  expect(error).toMatchObject(failure('INVALID_FILE', cause));
  expect(inspect(error)).not.toContain('ller');
});
