const { chmodSync, lstatSync, readFileSync, statSync, symlinkSync } = require('node:fs');
const { setImmediate: nextTurn } = require('node:timers/promises');
const { pathToFileURL } = require('node:url');
const { gzipSync } = require('node:zlib');
const { readMatrix, writeMatrix } = require('eigenkit/io');
const { failure, useScratch } = require('./scratch');

const scratch = useScratch();
const sparse = (order) => `%%MatrixMarket matrix coordinate real general\n${order} ${order} 0\n`;

describe('readMatrix', () => {
  test('knows gzip by its content, and takes a URL', async () => {
    const { data } = await readMatrix(pathToFileURL(scratch.put('a.csv', gzipSync('1,2\n'))));
    expect([...data]).toEqual([1, 2]);
  });

  test.each([
    ['INVALID_FILE', 'damaged or cut short', gzipSync('1,2\n').subarray(0, -5), {}],
    ['TOO_LARGE', 'a dense 10000000 × 10000000 float64 matrix', sparse(1e7), {}],
    ['TOO_LARGE', 'takes 72 bytes; the limit is 71', sparse(3), { maxBytes: 71 }],
    ['TOO_LARGE', 'the limit is 15', '1,2\n', { maxBytes: 15 }],
    ['TOO_LARGE', 'raise maxUnzippedBytes', gzipSync('0\n'.repeat(51)), { maxUnzippedBytes: 100 }],
    ['OVERFLOW', 'too large for single precision', '1e39\n', { dtype: 'float32' }],
    ['INVALID_OPTION', "pass dtype: 'complex128'", '1+2j\n', { dtype: 'float64' }],
    ['INVALID_OPTION', 'delimiter is for csv, tsv files', sparse(1), { delimiter: ';' }],
    ['INVALID_OPTION', 'no option "delimeter"', '1\n', { delimeter: ';' }],
    ['ABORTED', 'stopped', '1\n', { signal: AbortSignal.abort() }],
  ])('fails with %s: %s', async (code, cause, content, options) => {
    await expect(scratch.read('a', content, options)).rejects.toMatchObject(failure(code, cause));
  });

  test.each([
    ['absent.mtx', 'no such file'],
    ['.', 'it is a directory'],
  ])('cannot read %s: %s', async (name, cause) => {
    await expect(readMatrix(scratch.path(name))).rejects.toMatchObject(
      failure('FILE_ACCESS', cause),
    );
  });
});

describe('writeMatrix', () => {
  test.each([
    ['INVALID_ARGUMENT', 'names no format', 'a.txt', {}],
    ['INVALID_OPTION', 'symmetry is for mtx files', 'a.csv', { symmetry: 'general' }],
    ['FILE_ACCESS', 'no such file or directory', 'absent/a.csv', {}],
    ['FILE_ACCESS', 'not a regular file', '.', { format: 'csv' }],
  ])('fails with %s: %s', async (code, cause, name, options) => {
    await expect(writeMatrix(scratch.path(name), [[1]], options)).rejects.toMatchObject(
      failure(code, cause),
    );
    expect(scratch.list()).toEqual([]);
  });

  test.each(['a.csv', 'a.mtx.gz'])('keeps the old %s when stopped midway', async (name) => {
    const controller = new AbortController();
    const path = scratch.put(name, 'old');
    const writing = writeMatrix(path, new Float64Array(1e6), { signal: controller.signal });
    while (scratch.list().length < 2) await nextTurn();
    controller.abort();
    expect(scratch.list()).toEqual([name]);
    await expect(writing).rejects.toMatchObject({ code: 'ABORTED' });
    expect([scratch.list(), readFileSync(path, 'utf8')]).toEqual([[name], 'old']);
  });

  test('writes through a link and keeps the permissions', async () => {
    const [target, link] = [scratch.put('target.csv', 'old'), scratch.path('link.csv')];
    chmodSync(target, 0o640);
    symlinkSync(target, link);
    await writeMatrix(link, [[1, 2]]);
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
    expect([readFileSync(target, 'utf8'), statSync(target).mode & 0o777]).toEqual(['1,2\n', 0o640]);
  });
});
