/** A fresh directory for each test of the file that calls `useScratch`. */
const { mkdtempSync, readdirSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { toArrays } = require('eigenkit');
const { readMatrix } = require('eigenkit/io');

function useScratch() {
  let root;
  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), 'eigenkit-'));
  });
  afterEach(() => rmSync(root, { recursive: true }));

  const path = (...parts) => join(root, ...parts);
  const put = (name, content) => {
    writeFileSync(path(name), content);
    return path(name);
  };
  return {
    path,
    put,
    list: (...parts) => readdirSync(path(...parts)).sort(),
    /** The rows of the matrix in a file with this content. */
    read: async (name, content, options) => toArrays(await readMatrix(put(name, content), options)),
  };
}

/** What an `EigenkitError` with this code matches, if its message holds `words`. */
function failure(code, words) {
  return { code, message: expect.stringContaining(words) };
}

/** A file from its banner's words and its lines, which are separated by slashes. */
const mtx = (banner, lines) => `%%MatrixMarket matrix ${banner}\n${lines.replaceAll('/', '\n')}\n`;

module.exports = { failure, mtx, useScratch };
