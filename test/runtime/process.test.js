/** Each program runs in a process of its own, checks its answers, and prints "ok" at the end. */
const { spawnSync } = require('node:child_process');
const { join } = require('node:path');

function run(args, env = {}, program = process.execPath) {
  const options = {
    cwd: join(__dirname, 'programs'),
    encoding: 'utf8',
    timeout: 100_000,
    env: { ...process.env, ...env },
  };
  const { status, stdout, stderr } = spawnSync(program, args, options);
  return { status, stdout, stderr };
}

test.each([
  ['child processes are spawned during a solve', 'spawning.js', {}],
  [
    '500 solves at once in 4 Workers each equal their serial result',
    'crowd.js',
    { UV_THREADPOOL_SIZE: '128' },
  ],
  ['the same on more threads than cores', 'crowd.js', { EIGENKIT_THREADS: '7' }],
  ['100 Workers are terminated in mid-solve', 'terminating.js', {}],
  ['PCA of 30000 × 5 and of 5 × 30000 takes little more memory than its input', 'slender.js', {}],
  ['a script runs out of time in mid-solve', 'timing-out.js', {}],
  ['solves pass those of a Worker that is blocked', 'blocked.js', { EIGENKIT_THREADS: '2' }],
  ['solves pass small fits that never end', 'outstaying.js', { EIGENKIT_THREADS: '2' }],
  ['the same on one thread', 'outstaying.js', { EIGENKIT_THREADS: '1' }],
  ['the process exits in mid-solve', 'exiting.js', {}],
])(
  '%s',
  (_, program, env) => {
    expect(run([program], env)).toEqual({ status: 0, stdout: 'ok\n', stderr: '' });
  },
  120_000,
);

test('solves pass fits that never end under a cap on memory too', () => {
  const capped = ['-c', 'ulimit -d 1000000; exec "$0" outstaying.js', process.execPath];
  expect(run(capped, { EIGENKIT_THREADS: '2' }, 'sh')).toEqual({
    status: 0,
    stdout: 'ok\n',
    stderr: '',
  });
});

test('EIGENKIT_THREADS sets the size of the pool, or is refused', () => {
  const script = ['-p', 'require("eigenkit").info().threads'];
  expect(run(script, { EIGENKIT_THREADS: '3', FORCE_COLOR: '0' }).stdout).toBe('3\n');
  expect(run(script, { EIGENKIT_THREADS: 'many' }).stderr).toMatch(
    /EIGENKIT_THREADS must be an integer .* got many/,
  );
});
