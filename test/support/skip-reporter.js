/** Ends a run of jest by naming the tests that it skipped for want of the real data. */
const { relative } = require('node:path');
const { NO_DATA } = require('./data');

module.exports = class SkipReporter {
  onRunComplete(_, { testResults: files }) {
    let total = 0;
    const lines = files.flatMap(({ testFilePath, testResults }) => {
      const skipped = testResults.filter(({ fullName }) => fullName.includes(NO_DATA));
      total += skipped.length;
      const names = new Set(skipped.map(({ fullName }) => fullName.split(NO_DATA)[0].trim()));
      return names.size > 0 ? `  ${relative('.', testFilePath)}: ${[...names].join('; ')}\n` : [];
    });
    if (total === 0) return;
    process.stderr.write(
      `\n${lines.sort().join('')}SKIPPED: the ${total} tests above, because ../shared/data is absent\n\n`,
    );
  }
};
