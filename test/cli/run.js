/** Runs the built command as a shell would. */
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');
const { text } = require('node:stream/consumers');
const { expectValues } = require('../support/ratios');

const ROOT = join(__dirname, '..', '..');
const MAIN = join(ROOT, 'dist', 'cli', 'main.js');
const LAPLACIAN = join(ROOT, 'examples', 'laplacian.mtx');

async function outcome(child) {
  const [stdout, stderr, [status, signal]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { stdout, stderr, status, signal };
}

const start = (args, cwd) => spawn(process.execPath, [MAIN, ...args], { cwd });
const run = (args, cwd) => outcome(start(args, cwd));

/** Runs a line of shell in which `eigenkit` is the command. */
function shell(line, cwd) {
  const script = `eigenkit() { "$0" "$MAIN" "$@"; }; ${line}`;
  return outcome(
    spawn('sh', ['-c', script, process.execPath], { cwd, env: { ...process.env, MAIN } }),
  );
}

/** What a successful command prints with `--json`. */
async function json(args, cwd) {
  const { stdout, stderr, status } = await run([...args, '--json'], cwd);
  expect({ stderr, status }).toEqual({ stderr: '', status: 0 });
  return JSON.parse(stdout);
}

const modes = (size) =>
  Array.from({ length: size }, (_, k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / (size + 1)));
/** Of the example `LAPLACIAN`. */
const SPECTRUM = modes(8)
  .flatMap((x) => modes(5).map((y) => x + y))
  .sort((a, b) => a - b);

/** `values` are all of `expected`, to working precision. */
function expectSpectrum(values, expected, dtype = 'float64') {
  expectValues(values, expected, dtype);
}

/** The values in a printed table. */
const tableOf = (stdout) => stdout.match(/(?<=^ +\d+ +)\S+$/gm).map(Number);

module.exports = { expectSpectrum, SPECTRUM, tableOf, json, LAPLACIAN, outcome, run, shell, start };
