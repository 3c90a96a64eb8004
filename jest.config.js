/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.js'],
  // The tests are plain CommonJS, and load the built package as its users do.
  transform: {},
  // Generous, because it is there to catch a hang and not a slow machine.
  testTimeout: 120_000,
};
