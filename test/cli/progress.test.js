const { ProgressLine } = require('../../dist/cli/progress');

const CLEAR_LINE = '\r\x1b[K';

beforeEach(() => jest.useFakeTimers());
afterEach(() => {
  jest.useRealTimers();
  jest.restoreAllMocks();
});

/** All that a solve of `milliseconds` writes to a stream with these properties. */
function written(stream, TERM, milliseconds) {
  jest.replaceProperty(process, 'env', { TERM });
  const writes = [];
  const progress = new ProgressLine({ ...stream, write: (text) => writes.push(text) });
  progress.show('full-to-band', 0.5);
  jest.advanceTimersByTime(milliseconds);
  progress.close();
  jest.advanceTimersByTime(milliseconds);
  return writes;
}

test('a terminal gets a bar, which is erased at the end', () => {
  expect(written({ isTTY: true, columns: 80 }, 'xterm', 150)).toEqual([
    expect.stringMatching(/ █{12}░{12} +50% +full-to-band$/),
    CLEAR_LINE,
  ]);
});

test('the line never wraps', () => {
  const [line] = written({ isTTY: true, columns: 20 }, 'xterm', 150);
  expect(line.replace(CLEAR_LINE, '')).toHaveLength(19);
});

test.each([
  ['a pipe', false, 'xterm', 1000],
  ['a dumb terminal', true, 'dumb', 1000],
  ['a quick command', true, 'xterm', 50],
])('%s gets nothing', (_, isTTY, term, milliseconds) => {
  expect(written({ isTTY }, term, milliseconds)).toEqual([]);
});
