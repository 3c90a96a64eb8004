/** What goes wrong on one rank is the same error on all, and the next call works. */
const { Chase } = require('eigenkit/chase');
const { general, randomHermitian, randomPositiveDefinite } = require('../../support/matrices');

const N = 24;
const plain = randomHermitian(N);
const withEntry = (m, row, col, value) =>
  general(N, N, m.dtype, (i, j) => (i === row && j === col ? value : m.data[i * N + j]));

function problem(t, m = plain, structure = {}) {
  const a = t.spread(m, { block: 4 });
  const [ev, q] = [new Float64Array(N), new Float64Array(a.data.length)];
  return { a, ev, q, elpa: t.handleFor(a, structure) };
}

module.exports = [
  [
    'a bad entry is placed in the whole matrix',
    async (t) => {
      for (const [value, code, message] of [
        [NaN, 'NOT_FINITE', /\[21\]\[6\] is NaN/],
        [-Infinity, 'NOT_FINITE', /\[21\]\[6\] is -Infinity/],
        [7, 'NOT_HERMITIAN', /\[21\]\[6\] is 7/],
      ]) {
        const { a, ev, q, elpa } = problem(t, withEntry(plain, 21, 6, value));
        await t.expectShared(() => elpa.eigenvectors(a.data, ev, q), code, message, -13);
        await t.expectShared(() => elpa.eigenvaluesSync(a.data, ev), code, message, -13);
        await t.expectShared(() => new Chase(a, { nev: 2 }).solve(), code, message);
        expect([...ev, ...q].some(Boolean)).toBe(false);
      }
    },
  ],
  [
    'a penalty hides no asymmetry, and one triangle is advised only if the other is empty',
    async (t) => {
      const upper = general(N, N, 'float64', (i, j) => (i <= j ? plain.data[i * N + j] : 0));
      for (const [m, message] of [
        [withEntry(withEntry(plain, 21, 6, 7), 0, 0, 1e30), /\[21\]\[6\] is 7(?!.*triangle)/],
        [upper, /symOrHermMatrix\('U'\)/],
      ]) {
        const { a } = problem(t, m);
        await t.expectShared(() => new Chase(a, { nev: 2 }).solve(), 'NOT_HERMITIAN', message);
      }
    },
  ],
  [
    'an indefinite or singular matrix names its pivot',
    async (t) => {
      const { a, ev, elpa } = problem(t);
      const b = t.spread(withEntry(randomPositiveDefinite(N), 13, 13, 0), { block: 4 });
      await t.expectShared(
        () => elpa.generalizedEigenvalues(a.data, b.data, ev, false),
        'NOT_POSITIVE_DEFINITE',
        /pivot 13/,
        -1,
      );
      await t.expectShared(() => elpa.cholesky(b.data), 'NOT_POSITIVE_DEFINITE', /pivot 13/, -1);
      await t.expectShared(() => elpa.invertTriangular(b.data), 'SINGULAR', /entry 13/, -1);
      const flipped = t.spread(
        general(N, N, 'float64', (i, j) => (i !== j ? 0 : i < N / 2 ? -1 : 1)),
        { block: 4 },
      );
      await t.expectShared(
        () => new Chase(flipped, { nev: 2, pseudoHermitian: true }).solve(),
        'NOT_POSITIVE_DEFINITE',
        /S h/,
      );
    },
  ],
  [
    'an overflow on one rank',
    async (t) => {
      const { a, ev, q, elpa } = problem(t);
      const identity = general(N, N, 'float64', (i, j) => Number(i === j));
      const endingIn = (value) =>
        t.spread(withEntry(identity, N - 1, N - 1, value), { block: 4 }).data;
      const [tiny, huge] = [endingIn(1e-320), endingIn(1e200)];
      const shape = [a.leadingDimension, a.localCols];
      await t.expectShared(
        () => elpa.generalizedEigenvalues(a.data, tiny, ev, false),
        'OVERFLOW',
        /^b is so close to singular that the reduced problem overflows$/,
        -13,
      );
      await t.expectShared(
        () => elpa.invertTriangular(tiny),
        'OVERFLOW',
        /^a is so close to singular that its inverse overflows$/,
        -1,
      );
      await t.expectShared(
        () => elpa.hermitianMultiply('F', 'F', N, huge, huge, ...shape, q, ...shape),
        'OVERFLOW',
        /^the product overflowed; scale a or b down$/,
        -1,
      );
    },
  ],
  [
    'a wrong size or argument on one rank',
    async (t) => {
      const { a, ev, q, elpa } = problem(t);
      const spoiled = (good, bad) => (t.isLast ? bad : good);
      const short = spoiled(a.data, a.data.subarray(1));
      await t.expectShared(
        () => elpa.eigenvectors(short, ev, q),
        'INVALID_ARGUMENT',
        /a must hold/,
        -1,
      );
      await t.expectShared(
        () => elpa.choleskySync(a.data, spoiled({}, { sinal: 1 })),
        'INVALID_OPTION',
        /sinal/,
        -1,
      );
      await t.expectShared(
        () => problem(t, plain, spoiled({}, { local_nrows: 3 })),
        'INVALID_OPTION',
        /local_nrows must be at least/,
        -6,
      );
      await t.expectShared(
        () => problem(t, plain, spoiled({}, { process_col: undefined })),
        'INVALID_OPTION',
        /set process_row/,
        -1,
      );
      await t.expectShared(
        () => problem(t, plain, spoiled({}, { process_col: 5 })),
        'INVALID_OPTION',
        /must fill a grid/,
        -6,
      );
      await t.expectShared(
        () => new t.BlockCyclicMatrix(t.grid, { rows: N, cols: N, block: 4, data: short }),
        'INVALID_ARGUMENT',
        /data must hold/,
      );
      await t.expectShared(() => new t.ProcessGrid({ rows: 5 }), 'INVALID_OPTION', /cannot hold/);
      await t.expectShared(
        () => new Chase(a, { nev: spoiled(2, 0) }),
        'INVALID_OPTION',
        /nev must be/,
      );
      await t.expectShared(
        () => new Chase(a, { nev: 2 }).solve({ threads: spoiled(1, 0) }),
        'INVALID_OPTION',
        /threads must be/,
      );
      await t.expectShared(
        () => a.redistribute(spoiled(a, plain)),
        'INVALID_ARGUMENT',
        /target must be/,
      );
      await t.expectShared(() => t.world.allGather(spoiled(1, 1n)), 'INTERNAL', /BigInt/);
      await elpa.eigenvectors(a.data, ev, q);
      expect(ev[0]).toBeLessThan(0);
    },
  ],
  [
    'ranks that disagree',
    async (t) => {
      const { a, ev, q, elpa } = problem(t);
      const other = Number(t.isLast);
      await t.expectShared(
        () => problem(t, plain, { nev: 3 + other }),
        'INVALID_OPTION',
        /same nev .* 3 on rank 0 and 4 on/,
        -6,
      );
      await t.expectShared(
        () => t.spread(plain, { block: 4 + other }),
        'INVALID_OPTION',
        /same rows.block/,
      );
      await t.expectShared(
        () => new Chase(a, { nev: 2, maxIter: 9 + other }).solve(),
        'INVALID_OPTION',
        /maxIter/,
      );
      await t.expectShared(
        () => (other ? t.world.barrier() : t.world.sum(1)),
        'INVALID_STATE',
        /out of step/,
      );
      await t.expectShared(
        () => (other ? elpa.cholesky(a.data) : elpa.eigenvalues(a.data, ev)),
        'INVALID_OPTION',
        /same task/,
        -1,
      );
      await t.expectShared(
        () => elpa.solveTridiagonal(ev.fill(other), ev.slice(), q),
        'INVALID_ARGUMENT',
        /same on every rank/,
        -1,
      );
      if (other) elpa.set('solver', 1);
      await t.expectShared(
        () => elpa.eigenvalues(a.data, ev),
        'INVALID_OPTION',
        /same solver .* unset on rank 0/,
        -1,
      );
    },
    { least: 2 },
  ],
  [
    'a signal on one rank stops all',
    async (t) => {
      const { a, ev, q, elpa } = problem(t);
      const stopping = (at) => {
        const controller = new AbortController();
        return t.isLast
          ? {
              signal: controller.signal,
              onProgress: ({ phase }) => phase === at && controller.abort(),
            }
          : {};
      };
      const early = t.isLast ? { signal: AbortSignal.abort() } : {};
      await t.expectShared(
        () => elpa.eigenvectors(a.data, ev, q, early),
        'ABORTED',
        /stopped/,
        -13,
      );
      await t.expectShared(
        () => elpa.eigenvectorsSync(a.data, ev, q, stopping('full-to-band')),
        'ABORTED',
        /stopped/,
        -13,
      );
      await t.expectShared(
        () => new Chase(a, { nev: 2 }).solveSync(stopping('filter')),
        'ABORTED',
        /stopped/,
      );
      const large = new t.BlockCyclicMatrix(t.grid, { rows: 900, cols: 900 }).fill((i, j) =>
        Math.sin(i * j),
      );
      await t.expectShared(
        () => new Chase(large, { nev: 200, maxIter: 1000 }).solve(stopping('scale')),
        'ABORTED',
        /stopped/,
      );
      expect(ev.some(Boolean)).toBe(false);
    },
  ],
];
