/** Launches one job for each grid, whose ranks run all the checks of `ranks/`. */
const { mkdtempSync, readFileSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { testWithData } = require('../support/data');
const { launch } = require('./launch');
const { checksFor } = require('./ranks/checks');

describe.each([
  [1, 1, 'row-major', 1],
  [1, 2, 'row-major', 2],
  [2, 1, 'row-major', 1],
  [2, 2, 'column-major', 1],
  [3, 2, 'row-major', 1],
])('a %i × %i grid, %s, of %i threads a rank', (rows, cols, order, threads) => {
  let outcomes;
  beforeAll(() => {
    const directory = mkdtempSync(join(tmpdir(), 'eigenkit-mpi-'));
    const args = [
      join(__dirname, 'ranks', 'main.js'),
      JSON.stringify({ rows, cols, order }),
      directory,
    ];
    const { status, stderr } = launch(rows * cols, args, {
      seconds: 400,
      env: { EIGENKIT_THREADS: `${threads}` },
    });
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    outcomes = JSON.parse(readFileSync(join(directory, 'outcomes.json'), 'utf8'));
    rmSync(directory, { recursive: true });
  }, 500_000);

  for (const { name, needsData } of checksFor(rows * cols)) {
    (needsData ? testWithData : test)(name, () => {
      expect(outcomes[name]).toEqual(new Array(rows * cols).fill('passed'));
    });
  }
});
