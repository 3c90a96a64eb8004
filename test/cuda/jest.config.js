/** For `npm run test:cuda`, whose module is the stand-in, and `npm run test:gpu`. */
const { join } = require('node:path');
const { maxWorkers, reporters, roots, testTimeout, transform } = require('../../jest.config');

const isOnStandIn = Boolean(process.env.EIGENKIT_CUDA_MODULE);

/** The CPU's own tests, which run again with the device switched on. */
const ACCURACY = [
  'dense/{eigh,errors,hard-cases,input,real-data,tridiagonal}',
  'elpa/{failures,legacy,routines}',
  'chase/{config,solve,structure}',
  'multivariate/{large,pca,stream}',
];

/** Those among them that say nothing about a device, by a pattern of their names. */
const CPU_ONLY = [
  // Forms that a device does not have; `on-device.js` would leave them on the CPU.
  'an? operator matrix|operator: gives|krylov in float',
  // The CPU's choice of method, and the phases that it then has.
  'takes the short way|selects two stages|auto takes one stage|info says how the solve went',
  // These expect a device to be refused, or give it an operator halfway.
  'never falls back from a device|a default nex is clamped|is aborted or fails changes nothing',
  // cuSOLVER does not promise the same bits without vectors as with them,
  'the same call gives the same bits, blocking or not|the second difference of order',
  // and it has no tridiagonal solver.
  'need no n² workspace',
];

/** On the stand-in these would only test LAPACK, and take most of the time. */
const CARD_ONLY = [
  'whose workspace single precision cannot count',
  'T_Godunov_1e-6|T_W21_g|T_bcsstkm10|T_nasa2146|mhd1280b|zenios',
];

const common = { rootDir: join(__dirname, '..', '..'), roots, transform };
const skipped = [...CPU_ONLY, ...(isOnStandIn ? CARD_ONLY : [])];

/** @type {import('jest').Config} */
module.exports = {
  rootDir: common.rootDir,
  maxWorkers,
  reporters,
  testTimeout,
  testNamePattern: `^(?!.*(${skipped.join('|')}))`,
  projects: [
    {
      ...common,
      displayName: 'accuracy',
      testMatch: ACCURACY.map((files) => `**/test/${files}.test.js`),
      setupFilesAfterEnv: ['<rootDir>/test/cuda/on-device.js'],
    },
    ...(isOnStandIn
      ? [{ ...common, displayName: 'stand-in', testMatch: ['**/cuda/*.check.js'] }]
      : []),
  ],
};
