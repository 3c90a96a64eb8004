/** Real inputs with reference values, read in place from `../shared/data` where it exists. */
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');

const ROOT = join(__dirname, '..', '..', '..', 'shared', 'data');
const hasData = existsSync(ROOT);

/** In the name of every test that is skipped for want of the data; `skip-reporter.js` looks for it. */
const NO_DATA = '[needs ../shared/data]';

/** Jest's `test` or `describe`, or without the data one that skips and says why. */
function withData(declare) {
  if (hasData) return declare;
  const marked =
    (skip) =>
    (name, ...rest) =>
      skip(`${name} ${NO_DATA}`, ...rest);
  return Object.assign(marked(declare.skip), { each: (table) => marked(declare.skip.each(table)) });
}

module.exports = {
  dataPath: (...parts) => join(ROOT, ...parts),
  hasData,
  NO_DATA,
  // MPI ranks load this file too, and have no jest.
  get describeWithData() {
    return withData(describe);
  },
  get testWithData() {
    return withData(test);
  },
  readNumbers: (path) => readFileSync(path, 'utf8').trim().split(/\s+/).map(Number),
};
