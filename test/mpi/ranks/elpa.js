/** The ELPA handle on a grid, judged by the ratios of one process. */
const fc = require('fast-check');
const { eighSync } = require('eigenkit');
const { ELPA_AUTOTUNE_DOMAIN_ANY, ELPA_AUTOTUNE_MEDIUM, elpaKernels } = require('eigenkit/elpa');
const legacy = require('eigenkit/elpa/legacy');
const { readMatrix } = require('eigenkit/io');
const { dataPath, readNumbers } = require('../../support/data');
const matrices = require('../../support/matrices');
const { expectEigenpairs, expectValues, RATIO_LIMIT, times } = require('../../support/ratios');

const {
  DTYPES,
  epsilon,
  general,
  hermitian,
  isSingle,
  randomGeneral,
  randomHermitian,
  randomPositiveDefinite,
  scaled,
  withSpectrum,
} = matrices;
const SOLVERS = [1, 2];
const zeros = (rows, cols, dtype) => general(rows, cols, dtype, () => 0);
const reals = (dtype, length) => new (isSingle(dtype) ? Float32Array : Float64Array)(length);

/** Expects the two products to agree on a random vector, to n ε. */
function expectSameMap(dtype, length, one, other) {
  const x = Float64Array.from({ length: 2 * length }, matrices.uniform(1));
  const [y, z] = [one(x), other(x)];
  const error = Math.hypot(...y.map((entry, at) => entry - z[at]));
  expect(error / Math.hypot(...z) / (y.length * epsilon(dtype))).toBeLessThan(RATIO_LIMIT);
}

/** Solves and judges. `b` makes it generalized, and it is then solved again with the factor. */
async function solve(t, m, { block = 8, nev = m.rows, b, structure, ...options } = {}) {
  const { rows: n, dtype } = m;
  const layout = { block, leadingDimension: t.spread(m, { block }).localRows + 2 };
  const [a, factor] = [m, b].map((each) => each && t.spread(each, layout));
  const before = a.data.slice();
  const elpa = t.handleFor(a, { nev, ...structure }, options);
  const ev = reals(dtype, n);
  for (const isDecomposed of b ? [false, true] : [false]) {
    const q = t.spread(zeros(n, nev, dtype), layout);
    if (b) await elpa.generalizedEigenvectors(a.data, factor.data, ev, q.data, isDecomposed);
    else await elpa.eigenvectors(a.data, ev, q.data);
    expect(new Set(t.world.allGather(ev.join())).size).toBe(1);
    const vectors = nev > 0 && t.whole(q);
    if (!t.isLast) continue;
    if (vectors) expectEigenpairs(m, { values: ev.subarray(0, nev), vectors }, { b, count: nev });
    if (!b) expectValues(ev, Array.from(eighSync(m, { vectors: false }).values), dtype);
  }
  expect(Buffer.from(a.data.buffer).equals(Buffer.from(before.buffer))).toBe(true);
  return ev;
}

const byType = (name, run, dtypes = DTYPES) =>
  dtypes.map((dtype) => [`${name}: ${dtype}`, (t) => run(t, dtype)]);

module.exports = [
  ...byType('both solvers, at sizes that leave blocks ragged and ranks empty', async (t, dtype) => {
    for (const solver of SOLVERS) {
      for (const [n, block, nev] of [
        [1, 8, 1],
        [2, 1, 2],
        [7, 16, 3],
        [49, 5, 0],
        [97, 16, 1],
        [203, 16, 203],
      ]) {
        await solve(t, randomHermitian(n, dtype), { block, nev, solver });
      }
    }
  }),
  ...byType('generalized problems, and their factor', async (t, dtype) => {
    for (const [n, solver] of [
      [3, 1],
      [61, 1],
      [61, 2],
    ]) {
      const b = scaled(randomPositiveDefinite(n, dtype), 1e5);
      await solve(t, randomHermitian(n, dtype), { b, solver, nev: n - 1 });
    }
  }),
  ...byType('hard spectra and scales', async (t, dtype) => {
    const huge = isSingle(dtype) ? 1e36 : 1e300;
    const spectra = [() => 0, (i) => i >> 4, (i) => 1 + i * epsilon(dtype), (i) => 0.3 ** i];
    const hard = spectra.map((value) =>
      withSpectrum(
        Array.from({ length: 60 }, (_, i) => value(i)),
        dtype,
      ),
    );
    for (const m of [...hard, scaled(hard[1], huge), scaled(hard[1], 1e3 / huge)])
      await solve(t, m, { intermediate_bandwidth: 7 });
  }),
  [
    'any size, block, band and share of the vectors',
    async (t) => {
      const sizes = fc.tuple(
        fc.integer({ min: 2, max: 130 }),
        fc.integer({ min: 1, max: 20 }),
        fc.nat(),
        fc.nat(),
        fc.constantFrom(...DTYPES),
      );
      for (const [n, block, band, count, dtype] of fc.sample(sizes, { seed: 7, numRuns: 16 })) {
        await solve(t, randomHermitian(n, dtype, count), {
          block,
          nev: count % (n + 1),
          intermediate_bandwidth: 2 + (band % (n - 1)),
        });
      }
    },
  ],
  [
    'every kernel, and a declared band',
    async (t) => {
      const m = hermitian(70, 'float64', (i, j) => (i - j > 6 ? 0 : Math.sin(i * j + i)));
      for (const { value } of elpaKernels().real)
        await solve(t, m, { block: 3, solver: 2, real_kernel: value, structure: { bandwidth: 6 } });
      await t.expectShared(
        () => solve(t, m, { block: 2, structure: { bandwidth: 4 } }),
        'INVALID_ARGUMENT',
        /outside the declared bandwidth/,
        -13,
      );
    },
  ],
  [
    'vectors have the signs and phases of one process',
    async (t) => {
      const m = randomHermitian(30, 'complex128');
      const [a, q] = [t.spread(m, { block: 4 }), t.spread(m, { block: 4 })];
      t.handleFor(a).eigenvectorsSync(a.data, new Float64Array(30), q.data);
      const { data } = eighSync(m).vectors;
      expect(
        Math.max(...t.whole(q).data.map((entry, at) => Math.abs(entry - data[at]))),
      ).toBeLessThan(1e-11);
    },
  ],
  ...byType(
    'skew-symmetric and tridiagonal problems',
    async (t, dtype) => {
      const [n, nev, complex] = [37, 11, isSingle(dtype) ? 'complex64' : 'complex128'];
      const entry = (i, j) => Math.sin(i * i + 3 * j) - Math.sin(j * j + 3 * i);
      const a = t.spread(general(n, n, dtype, entry), { block: 4 });
      const part = (data) =>
        t.whole(new t.BlockCyclicMatrix(t.grid, { rows: n, cols: n, block: 4, data }));
      const [ev, q] = [reals(dtype, n), reals(dtype, 2 * a.data.length)];
      for (const solver of SOLVERS) {
        await t.handleFor(a, { nev }, { solver }).skewEigenvectors(a.data, ev, q);
        const [re, im] = [part(q.subarray(0, a.data.length)), part(q.subarray(a.data.length))];
        const data = reals(dtype, 2 * n * nev).map((_, at) => (at % 2 ? im : re).data[at >> 1]);
        const vectors = { data, rows: n, cols: nev, dtype: complex, order: 'column-major' };
        expectEigenpairs(
          general(n, n, complex, (i, j) => [0, -entry(i, j)]),
          { values: ev.subarray(0, nev), vectors },
          { count: nev },
        );
      }
      const [d, e] = [ev.map((_, i) => Math.abs(i - 18)), ev.map(() => 1)];
      const m = matrices.tridiagonal(d, e, dtype);
      await t.handleFor(a).solveTridiagonal(d, e, a.data);
      expectEigenpairs(m, { values: d, vectors: t.whole(a) });
    },
    ['float32', 'float64'],
  ),
  ...byType('Cholesky factors, inverses and products', async (t, dtype) => {
    for (const n of [2, 29]) {
      const m = randomPositiveDefinite(n, dtype);
      const spoiled = (matrix) =>
        t.spread(
          general(n, n, dtype, (i, j) => (i > j ? NaN : t.entryOf(matrix, i, j))),
          { block: 4 },
        );
      const a = spoiled(m);
      const elpa = t.handleFor(a);
      await elpa.cholesky(a.data);
      const u = t.whole(a);
      expectSameMap(
        dtype,
        n,
        (x) => times(u, times(u, x), true),
        (x) => times(m, x),
      );

      const inverse = spoiled(u);
      await elpa.invertTriangular(inverse.data);
      const found = t.whole(inverse);
      expect(t.entryOf(found, 1, 0)[0]).toBeNaN();
      const upper = general(n, n, dtype, (i, j) => (i > j ? 0 : t.entryOf(found, i, j)));
      expectSameMap(
        dtype,
        n,
        (x) => times(upper, times(u, x)),
        (x) => x,
      );

      const right = randomGeneral(n, n + 3, dtype);
      const [b, c, lower] = [right, right, right].map((each) => t.spread(each, { block: 4 }));
      const sizes = (each) => [each.data, each.leadingDimension, each.localCols];
      await elpa.hermitianMultiply('U', 'F', n + 3, spoiled(u).data, ...sizes(b), ...sizes(c));
      await elpa.hermitianMultiply('F', 'L', n + 3, a.data, ...sizes(b), ...sizes(lower));
      const product = t.whole(c);
      expectSameMap(
        dtype,
        n + 3,
        (x) => times(product, x),
        (x) => times(u, times(right, x), true),
      );
      expect(t.rowMajor(t.whole(lower))).toEqual(
        general(n, n + 3, dtype, (i, j) => t.entryOf(i < j ? right : product, i, j)),
      );
    }
  }),
  [
    'the legacy functions',
    async (t) => {
      const [n, m] = [21, randomPositiveDefinite(21, 'float64')];
      const [a, q] = [t.spread(m, { block: 4, leadingDimension: 30 }), t.spread(m, { block: 4 })];
      const { mpiCommRows, mpiCommCols } = legacy.elpaGetCommunicators(
        t.world.handle,
        t.grid.row,
        t.grid.col,
      );
      const [ev, rest] = [new Float64Array(n), [4, a.localCols, mpiCommRows, mpiCommCols]];
      const shared = (lda) => [n, n, a.data, lda, ev, q.data, q.leadingDimension, ...rest];
      await legacy.elpaSolveEvpReal2stage(...shared(30), t.world.handle);
      expectEigenpairs(m, { values: ev, vectors: t.whole(q) });
      legacy.elpaSolveEvpReal1stageSync(...shared(30));
      expectEigenpairs(m, { values: ev, vectors: t.whole(q) });
      await t.expectShared(
        () => legacy.elpaSolveEvpReal(...shared(t.isLast ? 0.5 : 30)),
        'INVALID_ARGUMENT',
        /lda must/,
        -1,
      );
      await legacy.elpaCholeskyReal(n, a.data, 30, ...rest, false);
      const u = t.whole(a);
      expectSameMap(
        'float64',
        n,
        (x) => times(u, times(u, x), true),
        (x) => times(m, x),
      );
    },
  ],
  [
    'autotuning takes the same steps on every rank, and its result can be stored',
    async (t) => {
      const m = randomHermitian(60);
      const [a, q, ev] = [
        t.spread(m, { block: 8 }),
        t.spread(m, { block: 8 }),
        new Float64Array(60),
      ];
      const elpa = t.handleFor(a, {}, { timings: 1 });
      const state = elpa.autotuneSetup(ELPA_AUTOTUNE_MEDIUM, ELPA_AUTOTUNE_DOMAIN_ANY);
      const solvers = new Set();
      while (elpa.autotuneStep(state)) {
        await elpa.eigenvectors(a.data, ev, q.data);
        solvers.add(elpa.get('solver'));
      }
      expect(solvers.size).toBe(2);
      expectEigenpairs(m, { values: ev, vectors: t.whole(q) });
      expect(elpa.getTime('elpa_solve_evp_real_2stage_double', 'full_to_band')).toBeGreaterThan(0);
      elpa.storeSettings(t.pathOf('settings.txt'));
      t.world.barrier();
      const other = t.handleFor(a);
      other.loadSettings(t.pathOf('settings.txt'));
      expect([other.get('solver'), other.get('num_process_rows')]).toEqual([
        elpa.get('solver'),
        t.grid.rows,
      ]);
    },
  ],
  [
    'calls that are not awaited run in order',
    async (t) => {
      const parts = [30, 9].map((n) => t.spread(randomHermitian(n), { block: 4 }));
      const [handles, values] = [
        parts.map((a) => t.handleFor(a)),
        parts.map((a) => new Float64Array(a.rows)),
      ];
      const running = handles.map((elpa, at) => elpa.eigenvalues(parts[at].data, values[at]));
      expect(() => t.world.barrier()).toThrow(/await that first/);
      await Promise.all(running);
      for (const ev of values)
        expectValues(ev, Array.from(eighSync(randomHermitian(ev.length)).values), 'float64');
    },
  ],
  [
    'the bytes of each phase are those of the manual',
    async (t) => {
      const [n, b, { rows: p, cols: q }] = [600, 24, t.grid];
      const a = new t.BlockCyclicMatrix(t.grid, { rows: n, cols: n, block: 10 }).fill((i, j) =>
        Math.sin(i * j),
      );
      await t
        .handleFor(a, {}, { intermediate_bandwidth: b })
        .eigenvectors(a.data, new Float64Array(n), a.data.slice());
      const counts = t.traffic();
      const [P, isSplit] = [p * q, (parts) => Number(parts > 1)];
      const entries = {
        'full-to-band':
          (((p - 1) / p + isSplit(p)) / q + (isSplit(q) + (2 * (q - 1)) / q) / p) / 2 +
          (b / n) * (1 + isSplit(q) * (1 + 2 / p)),
        'band-to-tridiagonal': (b + 5) / (8 * 2 * P),
        'tridiagonal-to-band': ((1 - 1 / P) * (1 + 7 / b)) / 2,
        'band-to-full': (1 - 1 / P) / 2,
      };
      for (const [phase, share] of Object.entries(entries)) {
        const ratio = t.world.sum(counts[phase].bytes) / P / (8 * n * n * share);
        expect([phase, Math.abs(ratio - 1) < 0.1 || ratio]).toEqual([phase, true]);
      }
    },
    { least: 2 },
  ],
  ...[
    ['elsi_H.mtx.gz', 'elsi_S.mtx.gz', 112, 1.3e4],
    ['si2_k_H.mtx', 'si2_k_S.mtx', 4, 2.3e3],
  ].map(([first, second, nev, condition]) => [
    `the Kohn-Sham pair ${first} and ${second}`,
    async (t) => {
      const [h, b] = await Promise.all(
        [first, second].map(async (name) =>
          t.rowMajor(await readMatrix(dataPath('matrices', name))),
        ),
      );
      const stems = [first, second].map((name) => name.split('.')[0]);
      const reference = readNumbers(
        dataPath('matrices', `${stems.join('.')}.generalized-eigenvalues.txt`),
      );
      for (const solver of SOLVERS) {
        const ev = await solve(t, h, { b, nev, solver, block: 32 });
        const error = Math.max(...ev.map((value, at) => Math.abs(value - reference[at])));
        expect(error / Math.max(...reference.map(Math.abs))).toBeLessThan(
          condition * epsilon('float64'),
        );
      }
    },
    { needsData: true },
  ]),
];
