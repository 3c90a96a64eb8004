/** Real inputs with reference values, read in place from `../shared/data` where it exists. */
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');

const ROOT = join(__dirname, '..', '..', '..', 'shared', 'data');
const hasData = existsSync(ROOT);

module.exports = {
  dataPath: (...parts) => join(ROOT, ...parts),
  describeWithData: hasData ? describe : describe.skip,
  testWithData: hasData ? test : test.skip,
  readNumbers: (path) => readFileSync(path, 'utf8').trim().split(/\s+/).map(Number),
};
