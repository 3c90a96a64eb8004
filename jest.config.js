const { availableParallelism } = require('node:os');

/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.js'],
  // The tests are plain CommonJS, and load the built package as its users do.
  transform: {},
  reporters: ['default', '<rootDir>/test/support/skip-reporter.js'],
  // Most of the time goes into checking answers on one thread, so even two cores take two workers.
  maxWorkers: Math.max(2, availableParallelism() >> 1),
  // Generous, because it is there to catch a hang and not a slow machine.
  testTimeout: 120_000,
};
