/** The optional arguments and the variables, as the handle's `debug` line reports their effect. */
const legacy = require('eigenkit/elpa/legacy');
const { expectFailure } = require('../support/errors');
const { randomHermitian } = require('../support/matrices');

const NA = 12;
const { COMPLEX_ELPA_KERNEL_GENERIC, REAL_ELPA_KERNEL_GENERIC } = legacy;
const SIMPLE = '"reflectorKernel":{"kernel":"portable","group":1}';
const GENERIC = '"reflectorKernel":{"kernel":"portable","group":2}';

let warn;
beforeEach(() => (warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {})));
afterEach(() => jest.restoreAllMocks());

/** What `call` writes to standard error in this environment. */
function logOf(environment, call) {
  jest.replaceProperty(process, 'env', environment);
  const write = jest.spyOn(process.stderr, 'write').mockClear().mockReturnValue(true);
  call();
  return write.mock.calls.join('');
}

/** `choices` are the arguments after `mpiCommAll`. */
function solve(name, choices, environment = {}) {
  const a = randomHermitian(NA, name.startsWith('Real') ? 'float64' : 'complex128').data;
  const problem = [NA, NA, a, NA, new Float64Array(NA), new Float64Array(a.length), NA];
  return logOf({ ELPA_DEBUG_MESSAGES: 'yes', ...environment }, () =>
    legacy[`elpaSolveEvp${name}Sync`](...problem, 4, NA, 0, 0, 0, ...choices),
  );
}

test.each([
  ['Real1stage', [], 'real_1stage'],
  ['Real2stage', [], 'real_2stage'],
  ['Complex1stage', [], 'complex_1stage'],
  ['Complex2stage', [], 'complex_2stage'],
  ['Real', [], 'real_1stage'],
  ['Real', [undefined, undefined, false, '2STAGE'], 'real_2stage'],
  ['Real', [REAL_ELPA_KERNEL_GENERIC, 0, 0, '1stage'], 'real_1stage'],
  ['Real', [REAL_ELPA_KERNEL_GENERIC, 0, 0, 'auto'], 'real_2stage'],
  ['Complex', [COMPLEX_ELPA_KERNEL_GENERIC, 0, '1stage'], 'complex_1stage'],
  ['Complex', [COMPLEX_ELPA_KERNEL_GENERIC], 'complex_2stage'],
])('elpaSolveEvp%s with %j runs %s', (name, choices, solver) => {
  expect(solve(name, choices)).toContain(`elpa_solve_evp_${solver}_double`);
});

test.each(['Real', 'Complex'])(
  '%s: the kernel comes from the variable, else the argument',
  (field) => {
    const variable = `${field.toUpperCase()}_ELPA_KERNEL`;
    const [name, argument] = [`${field}2stage`, [legacy[`${variable}_GENERIC`]]];
    const environment = { [variable]: `${variable}_GENERIC_SIMPLE` };
    expect(solve(name, [])).not.toContain('reflectorKernel');
    expect(solve(name, argument)).toContain(GENERIC);
    expect(solve(name, [], environment)).toContain(SIMPLE);
    expect(solve(name, argument, environment)).toContain(SIMPLE);
    expect(warn).not.toHaveBeenCalled();
    expect(solve(name, argument, { [variable]: 'fastest' })).toContain(GENERIC);
    expect(warn.mock.calls[0][0]).toMatch(`${variable} is ignored`);
  },
);

test.each(['REAL_ELPA_KERNEL_BGQ', 'REAL_ELPA_KERNEL_GPU'])(
  '%s gives way to the default, with one warning',
  (kernel) => {
    for (let i = 0; i < 2; i++)
      expect(solve('Real2stage', [legacy[kernel]])).not.toContain('reflectorKernel');
    expect(warn.mock.calls).toEqual([[expect.stringContaining(`${kernel} is not`), 'ElpaWarning']]);
  },
);

test.each([
  [true, undefined, true],
  [0, undefined, false],
  [false, 'yes', true],
  [1, 'no', false],
])('useQR %j and ELPA_QR_DECOMPOSITION=%s', (useQR, ELPA_QR_DECOMPOSITION, isBlocked) => {
  const log = solve('Real2stage', [undefined, useQR], { ELPA_QR_DECOMPOSITION });
  expect(log).toContain(`"blockedPanels":${isBlocked}`);
});

test.each([
  [true, undefined, true],
  [false, undefined, false],
  [false, 'yes', true],
  [true, 'no', false],
])('wantDebug %j and ELPA_DEBUG_MESSAGES=%s', (wantDebug, ELPA_DEBUG_MESSAGES, isLogged) => {
  const factor = () => legacy.elpaCholeskyRealSync(1, Float64Array.of(4), 1, 1, 1, 0, 0, wantDebug);
  expect(logOf({ ELPA_DEBUG_MESSAGES }, factor).includes('elpa_cholesky_real')).toBe(isLogged);
});

test('asking for a GPU fails, unless the variable says no', async () => {
  await expectFailure(() => solve('Real1stage', [true]), 'UNAVAILABLE', /no GPU/);
  await expectFailure(() => solve('Complex2stage', [1, 1]), 'UNAVAILABLE', /no GPU/);
  await expectFailure(() => solve('Real', [], { ELPA_USE_GPU: 'YES' }), 'UNAVAILABLE', /no GPU/);
  expect(solve('Real1stage', [true], { ELPA_USE_GPU: 'no' })).toContain('real_1stage');
});

test("the handle's variables rank above and below the legacy choices", () => {
  const kernel = 'ELPA_2STAGE_REAL_GENERIC_SIMPLE';
  const argument = [REAL_ELPA_KERNEL_GENERIC];
  expect(solve('Real2stage', argument, { ELPA_FORCE_real_kernel: kernel })).toContain(SIMPLE);
  expect(solve('Real2stage', argument, { ELPA_DEFAULT_real_kernel: kernel })).toContain(GENERIC);
  expect(solve('Real2stage', [], { ELPA_DEFAULT_real_kernel: kernel })).toContain(SIMPLE);
});
