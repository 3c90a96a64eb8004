const { existsSync, readdirSync, statSync } = require('node:fs');
const { lockFile, Sandbox } = require('./sandbox');

const EXTENSION = process.platform === 'darwin' ? 'dylib' : 'so';
const LIBRARY = `.cache/openblas-0.3.34.481.6/lib/libscipy_openblas.${EXTENSION}`;

let project;
beforeEach(() => (project = new Sandbox()));
afterEach(() => project.remove());

const lastLine = ({ stderr }) => stderr.trim().split('\n').at(-1);
const openblasOf = ({ calls }) => calls.join('\n').match(/BUNDLED_OPENBLAS=(.*) -D/)[1];

describe('with OpenBLAS already downloaded', () => {
  beforeEach(() => project.write(LIBRARY, ''));

  test('start installs, builds and solves the example, keeping stdout for the answer', () => {
    expect(project.run('start')).toMatchObject({
      status: 0,
      programs: ['npm', 'cmake-js', 'cmake', 'tsc'],
      stdout: 'eig examples/laplacian.mtx --count 5\n',
    });
  });

  test('start gives its arguments to the command line', () => {
    expect(project.run('start', { args: ['info', '--json'] }).stdout).toBe('info --json\n');
  });

  test('the build leaves the command executable', () => {
    project.run('build');
    expect(statSync(project.path('dist/cli/main.js')).mode & 0o111).toBe(0o111);
  });

  test('test builds, gives jest its arguments, and fails when jest does', () => {
    const { status, calls } = project.run('test', { args: ['-t', 'x'], env: { JEST_STATUS: '3' } });
    expect([status, calls.length, calls.at(-1)]).toEqual([3, 5, 'jest -t x']);
  });

  test.each([
    ['nothing', () => {}, []],
    ['a file saved as it was', () => project.write('native/core.cpp', ''), []],
    ['a C++ edit', () => project.write('native/core.cpp', '//'), ['cmake-js', 'cmake']],
    ['a new TypeScript file', () => project.write('lib/new.ts', ''), ['tsc']],
    ['deleting build/', () => project.remove('build'), ['cmake-js', 'cmake']],
    ['deleting dist/', () => project.remove('dist'), ['tsc']],
    ['deleting node_modules/', () => project.remove('node_modules'), ['npm']],
    [
      'an upgrade',
      () => project.write('package-lock.json', lockFile('2.0.0')),
      ['npm', 'cmake-js', 'cmake', 'tsc'],
    ],
  ])('a second build repeats only the steps affected by %s', (_, change, programs) => {
    project.run('build');
    change();
    expect(project.run('build')).toMatchObject({ status: 0, programs });
  });

  test('a failed step is not taken for done, even when its cause is undone', () => {
    project.run('build');
    project.write('native/core.cpp', 'mistake');
    project.fake('cmake-js', 'exit 1', 'node_modules/.bin');
    expect(project.run('build').status).toBe(1);
    project.write('native/core.cpp', '');
    expect(project.run('build').programs).toEqual(['cmake-js']);
  });

  test('the build follows EIGENKIT_OPENBLAS there and back', () => {
    expect(openblasOf(project.run('build'))).toBe(project.path(LIBRARY));
    expect(openblasOf(project.run('build', { env: { EIGENKIT_OPENBLAS: 'system' } }))).toBe('');
    expect(openblasOf(project.run('build'))).toBe(project.path(LIBRARY));
  });
});

describe('getting OpenBLAS', () => {
  test("without the wheel, the build says that it takes the system's", () => {
    const result = project.run('build');
    expect([result.status, openblasOf(result)]).toEqual([0, '']);
    expect(result.stderr).toMatch(/NOTICE: .*system's OpenBLAS/);
  });

  test('a wheel with another hash stops the build and is not kept', () => {
    const download = 'while [ "$1" != --dest ]; do shift; done; echo forged > "$2/openblas.whl"';
    project.fake('python3', `test "$3" = --version || { ${download}; }`);
    const result = project.run('build');
    expect(result).toMatchObject({ status: 1, programs: ['npm', 'python3'] });
    expect(lastLine(result)).toMatch(/unknown SHA-256/);
    expect(readdirSync(project.path('.cache'))).toEqual([]);
  });

  test("the system's needs no Python", () => {
    project.remove('bin/python3');
    expect(project.run('build', { env: { EIGENKIT_OPENBLAS: 'system' } }).status).toBe(0);
    expect(existsSync(project.path('build/Release/eigenkit.node'))).toBe(true);
  });
});

describe('one sentence says what to install', () => {
  test.each([
    ['no compiler', () => project.remove('bin/g++'), 'a C++20 compiler'],
    ['no CMake', () => project.remove('bin/cmake'), 'CMake 3.18'],
    ['an old CMake', () => project.fake('cmake', 'echo cmake version 3.9.6'), 'CMake 3.18'],
    ['no Make', () => project.remove('bin/make'), 'Ninja or Make'],
    ['no Python', () => project.remove('bin/python3'), 'Python 3 with pip'],
    ['no pip', () => project.fake('python3', 'exit 1'), 'Python 3 with pip'],
  ])('%s', (_, spoil, cure) => {
    spoil();
    const result = project.run('start');
    expect(result).toMatchObject({ status: 1, programs: ['npm'] });
    expect(lastLine(result)).toContain(`eigenkit: Install ${cure}`);
    expect(lastLine(result)).not.toMatch(/\. /);
  });
});

test.each([
  ['build', { env: { EIGENKIT_OPENBLAS: 'mkl' } }, /"bundled" or "system"; got "mkl"/],
  ['build', { env: { EIGENKIT_WERROR: 'yes' } }, /"ON" or "OFF"; got "yes"/],
  ['build', { args: ['--debug'] }, /Unknown option '--debug'/],
  ['test-elpa', {}, /Install ELPA \(libelpa-dev/],
  ['lint', { args: ['tidy'] }, /clang-tidy; got "tidy"/],
  ['test-native', { args: ['--neon', '--sanitize', 'thread'] }, /cannot run under QEMU/],
])('%s refuses %j', (script, invocation, message) => {
  const result = project.run(script, invocation);
  expect(result.status).toBe(1);
  expect(lastLine(result)).toMatch(message);
});
