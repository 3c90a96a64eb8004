/** The addon on its own: whatever it is given, the outcome is an error or an answer. */
const fc = require('fast-check');
const { Job, solve, solveSmall } = require('../../build/Release/eigenkit.node');

const valid = () => ({
  task: 'eigh',
  dtype: 'float64',
  order: 2,
  first: 0,
  count: 2,
  vectors: true,
  a: { data: Float64Array.of(2, 1, 1, 2), offset: 0, rowStride: 2, colStride: 1 },
  diagonal: Float64Array.of(2, 2),
  offDiagonal: Float64Array.of(1),
});

test('a request with any fields replaced is refused or answered', () => {
  const names = [
    ...Object.keys(valid()),
    'b',
    'range',
    'kernel',
    'threads',
    'bandwidth',
    'donor',
    'triangle',
    'method',
  ];
  const junk = fc.constantFrom(
    undefined,
    null,
    -1,
    0,
    1,
    3,
    0.5,
    NaN,
    2 ** 31,
    2 ** 53,
    1e300,
    true,
    '',
    'tridiagonal',
    'complex128',
    'two-stage',
    [],
    {},
    new Float32Array(4),
    new Float64Array(1),
    new ArrayBuffer(8),
  );
  const changes = (keys) => fc.dictionary(fc.constantFrom(...keys), junk, { maxKeys: 2 });
  const holds = (outer, inner) => {
    let outcome;
    try {
      outcome = solve({ ...valid(), a: { ...valid().a, ...inner }, ...outer }).method;
    } catch (error) {
      outcome = error.eigenkitCode;
    }
    expect(outcome).toMatch(/-stage|conquer|INVALID_ARGUMENT|NOT_HERMITIAN|UNAVAILABLE|TOO_LARGE/);
  };
  fc.assert(fc.property(changes(names), changes(Object.keys(valid().a)), holds), {
    seed: 3,
    numRuns: 3000,
  });
});

test('a small solve stays inside its scratch', () => {
  expect(() => solveSmall(new Float64Array(5), 'float64', 2)).toThrow(/scratch needs 6 scalars/);
  expect(() => solveSmall(new Float64Array(999), 'float64', 17)).toThrow(/order must be/);
  expect(() => solveSmall(new Float32Array(999), 'complex128', 2)).toThrow(/Float64Array/);
});

test('a job takes its steps in order, or not at all', async () => {
  const job = new Job(valid());
  expect(() => job.start(undefined, () => {})).toThrow(/must be loaded/);
  while (!job.load());
  const done = new Promise((resolve) =>
    job.start(undefined, (error, response) => resolve(response)),
  );
  expect(() => job.load()).toThrow(/neither started/);
  expect(() => job.start(undefined, () => {})).toThrow(/not yet started/);
  expect((await done).values.byteLength).toBe(16);
  job.cancel();
});
