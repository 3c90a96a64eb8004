/** Runs the examples of each page in order, in a directory that has eigenkit installed. */
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { examplesOf, expectOutput } = require('./examples');

const ROOT = join(__dirname, '..', '..');
/** The examples for MPI need ranks, and `npm run test:mpi` runs them. */
const PAGES = [
  'README.md',
  ...fs.readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
].filter((page) => page !== 'docs/mpi.md');

describe.each(PAGES.filter((page) => examplesOf(page).length > 0))('%s', (page) => {
  let directory;
  beforeAll(() => {
    directory = fs.mkdtempSync(join(tmpdir(), 'eigenkit-docs-'));
    fs.cpSync(join(ROOT, 'examples'), join(directory, 'examples'), { recursive: true });
    fs.mkdirSync(join(directory, 'node_modules'));
    fs.symlinkSync(ROOT, join(directory, 'node_modules', 'eigenkit'));
  });
  afterAll(() => fs.rmSync(directory, { recursive: true }));

  test.each(examplesOf(page))('the example at line $line', ({ module, command, expected }) => {
    const options = { cwd: directory, encoding: 'utf8', env: { ...process.env, FORCE_COLOR: '0' } };
    const program = `"${process.execPath}" node_modules/eigenkit/dist/cli/main.js`;
    const { status, stdout, stderr } = module
      ? spawnSync(process.execPath, ['--input-type=module', '--eval', module], options)
      : spawnSync(
          'bash',
          ['-o', 'pipefail', '-c', command.replace('npx eigenkit', program)],
          options,
        );
    expect({ status, stderr }).toMatchObject({ status: 0 });
    expectOutput(stdout + stderr, expected);
  });
});

test.each([
  ['checks nothing', []],
  ['prints something else', ['1.5', '4']],
  ['prints in another order', ['2.5', '1.5']],
])('an example that %s fails', (_, expected) => {
  expect(() => expectOutput('1.5\n2.5\n', expected)).toThrow();
});
