/** What differs between MPI libraries, and what lies beyond their 32-bit counts. */
const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { useScratch } = require('../io/scratch');
const { launch, launchProgram } = require('./launch');

const scratch = useScratch();
const BUILD = join(__dirname, '..', '..', 'build');

test("files are right through ROMIO, which is MPICH's MPI-IO too", () => {
  const grid = JSON.stringify({ rows: 2, cols: 2 });
  const args = [join(__dirname, 'ranks', 'main.js'), grid, scratch.path(), 'file|npy'];
  const { status, stderr } = launch(4, args, { flags: ['--mca', 'io', 'romio321'] });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  const outcomes = JSON.parse(readFileSync(scratch.path('outcomes.json'), 'utf8'));
  expect(Object.keys(outcomes)).toContain('a colon is part of the name of a file');
  expect(new Set(Object.values(outcomes).flat())).toEqual(new Set(['passed']));
}, 100_000);

test('messages of over 2 GiB arrive whole', () => {
  execFileSync('cmake', ['--build', BUILD, '--target', 'large_messages']);
  const program = join(BUILD, 'large_messages');
  expect(launchProgram(2, program, [], { seconds: 200 })).toEqual({
    status: 0,
    stdout: 'sum: 0 wrong\nbroadcast: 0 wrong\nshare: 0 wrong\nsend: 0 wrong\n',
    stderr: '',
  });
}, 300_000);
