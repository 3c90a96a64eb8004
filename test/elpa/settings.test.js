const { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const fc = require('fast-check');
const { useScratch } = require('../io/scratch');
const { allocate, expectStatus, printed, ready, warnings } = require('./support');

const scratch = useScratch();
const sample = (name) => join(__dirname, 'samples', name);
const VERSION_1 = readFileSync(sample('settings-1.txt'), 'utf8');
const SET = '* Parameters explicitly set by the user:\n';

const listing = (elpa) => printed(() => elpa.printSettings());
const stateOf = (elpa, ...keys) => keys.map((key) => [elpa.get(key), elpa.isSet(key)]);

function loaded(content, keys) {
  const elpa = allocate(keys);
  elpa.loadSettings(scratch.put('settings.txt', content));
  return elpa;
}

test('version 1 restores what was set and what was tuned, but not the structure', () => {
  const elpa = loaded(VERSION_1, { na: 7, debug: 1 });
  expect(stateOf(elpa, 'na', 'solver', 'real_kernel', 'intermediate_bandwidth', 'debug')).toEqual([
    [7, true],
    [2, true],
    [1, true],
    [72, false],
    [0, false],
  ]);
});

test("a file that ELPA 2022.11 wrote loads, without ELPA's defaults", () => {
  const elpa = allocate();
  expect(warnings(() => elpa.loadSettings(sample('settings-elpa-2022.11.txt')))).toEqual([]);
  expect(
    stateOf(elpa, 'solver', 'real_kernel', 'stripewidth_real', 'max_stored_rows', 'na'),
  ).toEqual([
    [2, true],
    [39, true],
    [64, true],
    [48, false],
    [0, false],
  ]);
});

test("a file without keys, as Debian's build of it writes them, loads with a warning", () => {
  const elpa = allocate({ qr: 0 });
  const said = warnings(() => elpa.loadSettings(sample('settings-elpa-2022.11-debian.txt')));
  expect(said).toEqual([expect.stringContaining('no setting is restored')]);
  expect(listing(elpa)).toBe(listing(allocate({ qr: 0 })));
});

test('any settings come back as they were stored and printed', () => {
  const keys = fc.record(
    {
      solver: fc.constantFrom(1, 2),
      omp_threads: fc.constant(1),
      qr: fc.nat(1),
      'nvidia-gpu': fc.constant(0),
      use_gpu_id: fc.integer(),
      blocking_in_tridi: fc.integer({ min: 1, max: 1024 }),
    },
    { requiredKeys: [] },
  );
  const holds = (first, second) => {
    const [source, target] = [ready({ na: 4, ...first }), ready({ na: 4, ...second })];
    source.storeSettings(pathToFileURL(scratch.path('s.txt')));
    target.loadSettings(scratch.path('s.txt'));
    expect(listing(target)).toBe(listing(source));
    expect(readFileSync(scratch.path('s.txt'), 'utf8')).toBe(listing(source));
  };
  fc.assert(fc.property(keys, keys, holds), { seed: 3, numRuns: 20 });
});

test.each([
  ['CRLF and a byte-order mark', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['CR and no last line end', (text) => text.trim().replaceAll('\n', '\r')],
  ['UTF-16LE', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE without a mark', (text) => Buffer.from(text, 'utf16le').swap16()],
  [
    'blanks and comments',
    (text) => text.replaceAll('\n', ' \t# note\n\n  ').replaceAll(' = ', '='),
  ],
  ['a log around it', (text) => `step 1 = done\n${text}* finished\n`],
  ['names for numbers', (text) => text.replace(/\d+ -> /g, '')],
])('a file with %s reads like a clean one', (_, change) => {
  expect(listing(loaded(change(VERSION_1)))).toBe(listing(loaded(VERSION_1)));
});

test('a key that is added by hand wins over its line among the defaults', () => {
  expect(stateOf(loaded(VERSION_1.replace(SET, `${SET}debug = 1\n`)), 'debug')).toEqual([
    [1, true],
  ]);
});

test('what cannot be used here draws a warning, and the rest loads', () => {
  const foreign = VERSION_1.replace('1 -> ELPA_2STAGE_REAL_GENERIC', '4').replace(
    SET,
    `${SET}nbc = 1\n`,
  );
  let elpa;
  expect(warnings(() => (elpa = loaded(foreign)))).toEqual([
    expect.stringMatching(/line \d+: nbc is ignored/),
    expect.stringMatching(/line \d+: real_kernel is left unset/),
  ]);
  expect([elpa.isSet('solver'), elpa.isSet('real_kernel')]).toEqual([true, false]);
});

test.each([
  ['a newer version', VERSION_1.replace('version = 1', 'version = 2\n[new]'), /version 2 is newer/],
  ['no end', VERSION_1.slice(0, VERSION_1.indexOf('*** END')), /cut short/],
  ['nothing', '', /no line "\*\*\* ELPA STATE/],
  ['two listings', VERSION_1 + VERSION_1, /second listing/],
  [
    'a bad number',
    VERSION_1.replace('= 72', '= 7,2'),
    /line \d+: intermediate_bandwidth must be a number/,
  ],
  ['no equals sign', VERSION_1.replace(' = 72', ' 72'), /expected "key = value"/],
  ['a number at odds with its name', VERSION_1.replace('solver = 2', 'solver = 1'), /keep one/],
  ['a key twice', VERSION_1.replace(SET, `${SET}solver = 1\n`), /already given on line/],
  [
    'a key above the headings',
    VERSION_1.replace('version = 1', 'version = 1\nqr = 0'),
    /belongs under/,
  ],
  ['an unknown heading', VERSION_1.replace(SET, '* Mine\n'), /no heading/],
  ['binary data', Buffer.alloc(64), /not text/],
  ['too many bytes', Buffer.alloc(2 ** 20 + 1, 'x'), /longer than/],
])('a file with %s is refused, and changes nothing', async (_, content, message) => {
  const elpa = allocate({ debug: 1 });
  const before = listing(elpa);
  const path = scratch.put('bad.txt', content);
  await expectStatus(() => elpa.loadSettings(path), -12, message, 'INVALID_FILE');
  expect(listing(elpa)).toBe(before);
});

test.each(['loadSettings', 'storeSettings'])(
  '%s names a path that it cannot use',
  async (method) => {
    for (const path of [scratch.path('missing', 's.txt'), scratch.path()]) {
      await expectStatus(
        () => allocate()[method](path),
        -12,
        /cannot (read|write) /,
        'FILE_ACCESS',
      );
    }
    await expectStatus(() => allocate()[method](5), -12, /path must be/);
    expect(scratch.list()).toEqual([]);
  },
);

test('storing replaces a file whole, through a link, and keeps its permissions', () => {
  const target = scratch.put('target.txt', 'old');
  chmodSync(target, 0o600);
  const before = statSync(target);
  symlinkSync(target, scratch.path('link.txt'));
  allocate().storeSettings(scratch.path('link.txt'));
  expect(readFileSync(target, 'utf8')).toMatch(/^\*\*\* ELPA STATE \*\*\*\nformat_version = 1\n/);
  expect(statSync(target).mode).toBe(before.mode);
  expect(statSync(target).ino).not.toBe(before.ino);
  expect(lstatSync(scratch.path('link.txt')).isSymbolicLink()).toBe(true);
  expect(scratch.list()).toEqual(['link.txt', 'target.txt']);
});
