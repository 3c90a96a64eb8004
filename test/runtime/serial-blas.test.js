const { execFileSync } = require('node:child_process');
const { cpSync } = require('node:fs');
const { join } = require('node:path');
const { info } = require('eigenkit');
const { failure, useScratch } = require('../io/scratch');

const scratch = useScratch();
const ROOT = join(__dirname, '..', '..');
const SOLVE = `require('./dist').eigh({ data: new Float64Array(1e4), rows: 100, cols: 100 })
  .catch(({ name, code, message }) => console.log(JSON.stringify({ name, code, message })))`;

/** Only the bundled library can be replaced, as it is found beside the addon. */
const testIfBundled =
  process.platform === 'linux' && info().blas.source === 'bundled' ? test : test.skip;

testIfBundled('an OpenBLAS that is not thread-safe is refused', () => {
  for (const name of ['dist', 'package.json', 'build/Release/eigenkit.node'])
    cpSync(join(ROOT, name), scratch.path(name), { recursive: true });
  const library = scratch.path('build', 'Release', 'libscipy_openblas.so');
  execFileSync('cc', ['-shared', '-fPIC', '-o', library, join(__dirname, 'serial_blas.c')]);
  const env = { ...process.env, NODE_PATH: join(ROOT, 'node_modules') };
  const output = execFileSync(process.execPath, ['-e', SOLVE], { cwd: scratch.path(), env });
  expect(JSON.parse(output)).toMatchObject({
    name: 'EigenkitError',
    ...failure('UNAVAILABLE', 'is a single-threaded build of OpenBLAS'),
  });
});
