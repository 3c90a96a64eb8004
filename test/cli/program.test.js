const { info } = require('eigenkit');
const { mtx, useScratch } = require('../io/scratch');
const { json, run } = require('./run');

const scratch = useScratch();

test('info and --version tell of the installation', async () => {
  expect(await json(['info'])).toEqual(info());
  expect((await run(['info'])).stdout).toMatch(new RegExp(`^kernel +${info().kernel}$`, 'm'));
  expect(await run(['--version'])).toMatchObject({ status: 0, stdout: `${info().version}\n` });
});

test.each(['--help', 'eig --help'])('%s shows examples', async (line) => {
  const stdout = expect.stringContaining('Examples:\n  eigenkit eig');
  expect(await run(line.split(' '))).toMatchObject({ status: 0, stdout });
});

const FILES = {
  'a.csv': '2,1\n1,2\n',
  'one.csv': '1\n',
  'wide.csv': '1,2\n',
  'skew.csv': '1,2\n3,4\n',
  'upper.csv': '1,2\n0,4\n',
  'nan.csv': '1,0\n0,nan\n',
  'saddle.csv': '1,0\n0,-1\n',
  'complex.csv': '1+0j\n',
  'marks.csv': '1.234;2\n',
  'numbered.csv': '0,1\n5,6\n7,8\n',
  'ids.csv': 'id,a,b\n1,5,6\n2,7,8\n',
  'huge.mtx': mtx('coordinate real general', '10000000 10000000 0'),
  'lopsided.mtx': mtx('coordinate real general', '2000 2000 1/1 2 3'),
  'maxUnzippedBytes.csv': '1,2\n3,the option x\n',
};

test.each([
  ['eigh a.csv', 2, "unknown command 'eigh' (Did you mean eig?)"],
  ['eig', 2, "missing required argument 'file'"],
  ['eig a.csv one.csv', 2, 'too many arguments'],
  ['eig a.csv --cont 1', 2, 'Did you mean --count?'],
  ['eig a.csv --count 1.5', 2, 'must be an integer from 1 up'],
  ['eig a.csv --count 3', 2, '--count must be an integer from 1 to 2'],
  ['eig a.csv --which largest', 2, '--which needs --count'],
  ['eig a.csv --count 1 --range 0:1', 2, "cannot be used with option '--count"],
  ['eig a.csv --range 2:1', 2, 'LOW ≤ HIGH'],
  ['eig a.csv --out-format npy', 2, '--out-format needs --out'],
  ['eig a.csv --delimiter ab', 2, '--delimiter must be one character'],
  ['eig a.csv --format mtx --skip-lines 1', 2, '--skip-lines is for csv, tsv files'],
  ['eig complex.csv --dtype float32', 2, "pass --dtype 'complex64'"],
  ['eig a.csv --near 0', 2, '--near needs --count'],
  ['eig a.csv --count 1 --near 0 --which largest', 2, "cannot be used with option '--which"],
  ['eig a.csv --count 1 --near 0 --method chebyshev', 2, 'with --near, use lanczos or direct'],
  [
    'eig a.csv --count 1 --seed 0 --method one-stage',
    2,
    'dense solver, which does not take --seed',
  ],
  ['eig a.csv --count 1 --tol 1', 2, 'a number above 0 and below 1'],
  ['svd a.csv --method lanczos', 2, '--method lanczos needs --count'],
  ['svd a.csv --count 1 --basis-size 2 --method direct', 2, 'leave it out with --method direct'],
  ['svd nan.csv --out run', 1, 'nan.csv: entry (2, 2) is'],
  ['eig huge.mtx', 1, 'to keep the matrix sparse, ask for a few eigenvalues, as with --count 10'],
  ['eig huge.mtx --range 0:1', 1, 'to keep the matrix sparse, leave out --range and ask'],
  ['svd huge.mtx', 1, 'ask for a few singular values, as with --count 10'],
  ['eig lopsided.mtx --count 1', 1, 'lopsided.mtx is not symmetric: entry ('],
  ['eig absent.mtx', 1, 'cannot read absent.mtx: no such file'],
  ['eig a.csv --out one.csv', 1, 'cannot write one.csv/values.csv: not a directory'],
  ['eig a.csv --max-bytes 8', 1, 'the limit is 8 (--max-bytes)'],
  ['eig marks.csv', 1, "pass --decimal '.' or --decimal ','"],
  ['eig numbered.csv', 1, 'pass --skip-lines 1 if it does, or --skip-lines 0'],
  ['eig ids.csv', 1, 'pass --row-labels if it does, or --no-row-labels'],
  ['eig maxUnzippedBytes.csv', 1, 'maxUnzippedBytes.csv, line 2: column 2 holds "the option x"'],
  ['eig wide.csv --out run', 1, 'wide.csv must be square; got 1 × 2'],
  ['eig a.csv --b one.csv', 1, 'one.csv must be 2 × 2 like a.csv'],
  ['eig skew.csv', 1, 'skew.csv is not symmetric: entry (1, 2) is 2 but entry (2, 1) is 3\n'],
  ['eig upper.csv', 1, 'as the other is empty, pass --triangle upper\n'],
  ['eig saddle.csv --accuracy relative', 1, '--accuracy relative is only for positive definite'],
  ['eig a.csv --accuracy relative --method one-stage', 2, 'leave out --method one-stage'],
  ['eig a.csv --accuracy relative --count 1 --near 1', 2, 'which does not take --near'],
  ['svd a.csv --accuracy relative --count 1', 2, 'finds all the values; leave out --count'],
  ['eig a.csv --b nan.csv', 1, 'nan.csv: entry (2, 2) is'],
  ['eig a.csv --b saddle.csv', 1, 'saddle.csv is not positive definite: pivot 2 of'],
  ['eig a.csv --b saddle.csv', 1, 'swap a.csv and saddle.csv'],
])('%s ends with status %i and one line: %s', async (line, status, cause) => {
  for (const [name, content] of Object.entries(FILES)) scratch.put(name, content);
  const result = await run(line.split(' '), scratch.path());
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(cause) });
  expect(result.stderr).toMatch(/^eigenkit: .*\n$/);
  expect(scratch.list()).toEqual(Object.keys(FILES).sort());
});
