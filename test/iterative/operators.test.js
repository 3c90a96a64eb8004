/** What the functions of an operator are lent, and whatever they may do with it. */
const { spawnSync } = require('node:child_process');
const { join } = require('node:path');
const { eigsh, eigshSync, svd, svds, svdsSync } = require('eigenkit');
const { expectFailure } = require('../support/errors');
const { randomGeneral } = require('../support/matrices');
const { diagonal, laplacian, toOperator } = require('../support/operands');
const { bitsOf, expectEigsh, failureOf, product, range } = require('./judge');

const { matrix, spectrum } = laplacian(8, 7);
const operator = toOperator(matrix);
const LANCZOS = { method: 'lanczos', count: 2 };

const detach = ({ data }) => structuredClone(data, { transfer: [data.buffer] });

/** The operator, which then goes on to `act`. */
const followedBy = (act) => ({
  ...operator,
  apply(x, y) {
    operator.apply(x, y);
    return act(x, y);
  },
});

describe.each([eigsh, eigshSync])('%p', (solve) => {
  test('lends column-major blocks, with y zeroed, from buffers that it reuses', async () => {
    const calls = [];
    class Recorder {
      rows = 56;
      cols = 56;
      dtype = 'float64';
      apply(x, y) {
        const isZeroed = y.data.every((entry) => entry === 0);
        calls.push({ self: this, x, y, isZeroed });
        operator.apply(x, y);
      }
    }
    const a = new Recorder();
    expectEigsh(matrix, await solve(a, { method: 'chebyshev' }), spectrum);
    const blocks = calls.flatMap(({ x, y }) => [x, y]);
    const kinds = blocks.map(
      ({ data, rows, cols, dtype, order }) => `${rows} ${data.length / cols} ${dtype} ${order}`,
    );
    expect([...new Set(kinds)]).toEqual(['56 56 float64 column-major']);
    expect(calls.every(({ self, isZeroed }) => self === a && isZeroed)).toBe(true);
    expect(new Set(blocks.map(({ data }) => data.buffer)).size).toBeLessThan(calls.length / 5);
  });

  test.each([
    ['overwrites x', (x) => x.data.fill(NaN)],
    ['transfers x', detach],
    ['changes the fields of x', (x) => Object.assign(x, { data: null, rows: 0 })],
    ['replaces y.data', (x, y) => (y.data = y.data.slice())],
    ['transfers y.data and puts it back', (x, y) => (y.data = detach(y))],
    ['returns y', (x, y) => y],
    ['returns something else as well', () => [1]],
  ])('gives the same bits if apply %s', async (_, act) => {
    expect(bitsOf(await solve(followedBy(act), LANCZOS))).toEqual(
      bitsOf(eigshSync(operator, LANCZOS)),
    );
  });

  test.each([
    [
      'transfers y',
      (x, y) => detach(y),
      /^a\.apply must leave y\.data a Float64Array of length 56.*transferred/,
    ],
    ['shortens y', (x, y) => (y.data = y.data.subarray(1)), /got a Float64Array of length 55/],
    ['changes the type of y', (x, y) => (y.data = Float32Array.from(y.data)), /got a Float32Array/],
    ['deletes y.data', (x, y) => delete y.data, /got undefined/],
    ['reorders y', (x, y) => (y.order = 'row-major'), /^a\.apply changed y\.order/],
    ['is async', async () => {}, /^a\.apply returned a promise/],
    ['rejects', () => Promise.reject(new Error('late')), /^a\.apply returned a promise/],
  ])('fails if apply %s', (_, act, message) =>
    expectFailure(() => solve(followedBy(act)), 'INVALID_ARGUMENT', message),
  );

  test.each([(x) => x, (x) => x.data.map((entry) => 2 * entry), (x) => [...x.data]])(
    'fails if apply returns its result instead: %#',
    (apply) =>
      expectFailure(() => solve({ ...operator, apply }), 'INVALID_ARGUMENT', /left y all zero/),
  );

  test('takes a zero operator that hands back what it filled', async () => {
    const { values } = await solve({ ...operator, apply: (x, y) => y.data.fill(0) }, LANCZOS);
    expect([...values].map(Math.abs)).toEqual([0, 0]);
  });

  test('names solve when that is at fault', async () => {
    const call = (write) => () => solve(operator, { near: 0, solve: write });
    await expectFailure(
      call(async () => {}),
      'INVALID_ARGUMENT',
      /^solve returned a promise/,
    );
    await expectFailure(
      call((x, y) => y.data.fill(NaN)),
      'NOT_FINITE',
      /^solve returned NaN/,
    );
  });

  test('lets apply solve, even with the same operator', async () => {
    const inner = [];
    const nesting = followedBy(() => {
      if (inner.length < 4) inner.push(eigsh(operator, LANCZOS), eigshSync(operator, LANCZOS));
    });
    const expected = bitsOf(eigshSync(operator, LANCZOS));
    const outer = await solve(nesting, LANCZOS);
    for (const result of [outer, ...(await Promise.all(inner))])
      expect(bitsOf(result)).toEqual(expected);
  });

  test('lets apply solve while the outer call has every thread', async () => {
    const large = diagonal(range(3000, (i) => 1 / (1 + i)));
    const inner = toOperator(large);
    const options = { count: 1, which: 'largest' };
    const apply = (x, y) => {
      inner.apply(x, y);
      expect(eigshSync(large, options).values[0]).toBeCloseTo(1, 12);
    };
    expect((await solve({ ...inner, apply }, options)).values[0]).toBeCloseTo(1, 12);
  });
});

describe.each([eigsh, eigshSync, svds, svdsSync])('%p', (solve) => {
  const THROWN = [
    new RangeError('mine'),
    { code: 1 },
    'a string',
    0,
    Symbol('odd'),
    null,
    undefined,
  ];

  test.each(product(THROWN, [1, 9]))('lets %p out of call %i unchanged', async (thrown, when) => {
    let calls = 0;
    const a = followedBy(() => {
      if (++calls === when) throw thrown;
    });
    expect(await failureOf(() => solve(a, LANCZOS))).toBe(thrown);
    expect(calls).toBe(when);
  });

  test('stops soon after a signal fires inside apply', async () => {
    const controller = new AbortController();
    let calls = 0;
    const a = followedBy(() => ++calls === 9 && controller.abort('why'));
    const error = await failureOf(() => solve(a, { ...LANCZOS, signal: controller.signal }));
    expect(error).toMatchObject({ code: 'ABORTED', cause: 'why' });
    expect(calls).toBe(9);
  });
});

test.each([
  [eigsh, matrix, { method: 'chebyshev' }, 'filter'],
  [eigshSync, matrix, { method: 'lanczos', near: 1 }, 'factor'],
  [eigsh, laplacian(20, 19).matrix, { method: 'lanczos', count: 2 }, 'verify'],
  [svds, matrix, { method: 'lanczos', count: 1 }, 'lanczos'],
  [svd, randomGeneral(60, 20), {}, 'bidiagonalize'],
])('%p reports each phase, and a signal stops any: %#', async (solve, a, options, typical) => {
  const seen = new Set();
  const { info } = await solve(a, { ...options, onProgress: ({ phase }) => seen.add(phase) });
  expect([...seen].sort()).toEqual(Object.keys(info.seconds).sort());
  expect(seen).toContain(typical);
  for (const name of seen) {
    const controller = new AbortController();
    const onProgress = ({ phase }) => phase === name && controller.abort();
    await expectFailure(
      () => solve(a, { ...options, onProgress, signal: controller.signal }),
      'ABORTED',
      /signal/,
    );
  }
});

test('many solves at once each get their own products', async () => {
  const options = range(12, (seed) => ({ ...LANCZOS, seed }));
  const results = await Promise.all(options.map((each) => eigsh(operator, each)));
  expect(results.map(bitsOf)).toEqual(options.map((each) => bitsOf(eigshSync(operator, each))));
});

test.each([
  ['the process exits inside the apply of an async call', 'exit', 'eigsh'],
  ['the process exits inside the apply of a blocking call', 'exit', 'svdsSync'],
  ['Workers are terminated inside apply, or exit there', 'terminate'],
  ['a rejection from apply does not end the process', 'reject'],
])('%s', (_, ...args) => {
  const program = join(__dirname, 'programs', 'inside-apply.js');
  const outcome = spawnSync(process.execPath, [program, ...args], {
    encoding: 'utf8',
    timeout: 60_000,
  });
  expect(outcome).toMatchObject({ status: 0, stdout: 'ok\n', stderr: '' });
});
