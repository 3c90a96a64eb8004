/** Chase on a grid, beside the dense solver and Chase on one process. */
const { eighSync } = require('eigenkit');
const { Chase } = require('eigenkit/chase');
const { readMatrix } = require('eigenkit/io');
const { dataPath, readNumbers } = require('../../support/data');
const {
  DTYPES,
  general,
  isSingle,
  randomHermitian,
  randomPositiveDefinite,
} = require('../../support/matrices');
const { orthogonalityRatio, RATIO_LIMIT, times } = require('../../support/ratios');

const tolOf = (dtype) => (isSingle(dtype) ? 1e-3 : 1e-10);

function expectPairs(t, m, result, reference, nev, isOrthogonal = true) {
  const [vectors, tol] = [t.whole(result.vectors), tolOf(m.dtype)];
  expect(result.converged).toBe(true);
  expect([result.values.length, vectors.cols]).toEqual([nev, nev]);
  expect(new Set(t.world.allGather(result.values.join())).size).toBe(1);
  if (!t.isLast) return;
  result.values.forEach((value, j) => {
    const x = Float64Array.from(
      { length: 2 * m.rows },
      (_, at) => t.entryOf(vectors, at >> 1, j)[at % 2],
    );
    expect(Math.hypot(...x)).toBeCloseTo(1, 4);
    expect(Math.hypot(...times(m, x).map((entry, at) => entry - value * x[at]))).toBeLessThan(
      1.1 * tol,
    );
    expect(Math.abs(value - reference[j])).toBeLessThan(10 * tol);
  });
  if (isOrthogonal) expect(orthogonalityRatio(vectors)).toBeLessThan(RATIO_LIMIT);
}

function betheSalpeter(t, half, dtype) {
  const a = randomPositiveDefinite(half, dtype);
  return general(2 * half, 2 * half, dtype, (i, j) => {
    const [row, col] = [i % half, j % half];
    const [re, im] =
      i < half === j < half
        ? t.entryOf(a, row, col)
        : [Math.sin(row * col) / 3, Math.cos(row + col) / 9];
    return i < half ? [re, im] : [-re, im];
  });
}

module.exports = [
  ...DTYPES.flatMap((dtype) => [
    [
      `Hermitian matrices in both layouts: ${dtype}`,
      async (t) => {
        for (const [n, nev, layout, options] of [
          [131, 9, [{ block: [8, 5] }], {}],
          [101, 20, [{}, t.BlockBlockMatrix], { cholqr: false, mixedPrecision: false }],
          [9, 2, [{ block: 16 }], { cholqr: false, nex: 3 }],
        ]) {
          const m = randomHermitian(n, dtype);
          const result = await new Chase(t.spread(m, ...layout), {
            nev,
            tol: tolOf(dtype),
            ...options,
          }).solve();
          expectPairs(t, m, result, eighSync(m).values, nev);
        }
      },
    ],
    [
      `pseudo-Hermitian matrices in both layouts: ${dtype}`,
      async (t) => {
        const [m, options] = [betheSalpeter(t, 43, dtype), { nev: 5, tol: tolOf(dtype) }];
        const { values } = new Chase(m, { ...options, pseudoHermitian: true }).solveSync();
        for (const layout of [
          [{ block: 7 }, t.PseudoHermitianBlockCyclicMatrix],
          [{}, t.PseudoHermitianBlockBlockMatrix],
        ]) {
          const chase = new Chase(t.spread(m, ...layout), options);
          expect([chase.checkPseudoHermicityEasy(), chase.checkSymmetryEasy()]).toEqual([
            true,
            false,
          ]);
          expectPairs(t, m, chase.solveSync(), values, 5, false);
        }
      },
    ],
  ]),
  [
    'it takes the steps of one process, and a warm start saves most of them',
    async (t) => {
      const m = randomHermitian(150);
      const chase = new Chase(t.spread(m, { block: 16 }), { nev: 8 });
      const cold = (await chase.solve()).performance;
      expect(
        Math.abs(
          cold.filteredVectors / new Chase(m, { nev: 8 }).solveSync().performance.filteredVectors -
            1,
        ),
      ).toBeLessThan(0.1);
      expect(cold.format()).toMatch(new RegExp(`\\n\\W*${t.world.size}\\b`));

      const next = general(
        150,
        150,
        'float64',
        (i, j) => m.data[150 * i + j] + 1e-7 * Math.sin(i * j),
      );
      const start = await chase
        .getBlock()
        .redistribute(new t.BlockBlockMatrix(t.grid, { rows: 150, cols: 18 }));
      chase.setMatrix(t.spread(next, { block: 16 }));
      chase.config.setApprox(true);
      for (const warm of [
        await chase.solve(),
        await new Chase(t.spread(next, { block: 5 }), { nev: 8, start }).solve(),
      ]) {
        expectPairs(t, next, warm, eighSync(next).values, 8);
        expect(warm.performance.filteredVectors).toBeLessThan(cold.filteredVectors / 2);
      }
    },
  ],
  [
    'one triangle can stand for the matrix',
    async (t) => {
      const m = randomHermitian(40, 'complex128');
      for (const [uplo, isUnread] of [
        ['U', (i, j) => i > j],
        ['L', (i, j) => i < j],
      ]) {
        const half = general(40, 40, m.dtype, (i, j) =>
          isUnread(i, j) ? NaN : t.entryOf(m, i, j),
        );
        const chase = new Chase(t.spread(half, { block: 3 }), { nev: 3 });
        chase.symOrHermMatrix(uplo);
        expectPairs(t, m, await chase.solve(), eighSync(m).values, 3);
      }
    },
  ],
  [
    "a Kohn-Sham Hamiltonian, and ChASE's Bethe-Salpeter file",
    async (t) => {
      const m = t.rowMajor(await readMatrix(dataPath('matrices', 'elsi_H.mtx.gz')));
      const result = await new Chase(t.spread(m, { block: 32 }), { nev: 32, nex: 20 }).solve();
      expectPairs(t, m, result, readNumbers(dataPath('matrices', 'elsi_H.eigenvalues.txt')), 32);

      const read = (Layout, name, cols) =>
        new Layout(t.grid, { rows: 200, cols, dtype: 'complex128' }).read(dataPath('bse', name));
      const h = await read(t.PseudoHermitianBlockBlockMatrix, 'cdouble_random_BSE.bin', 200);
      const { data } = await read(t.RedundantMatrix, 'eigs_cdouble_random_BSE.bin', 1);
      const reference = data.filter((_, at) => at >= 200 && at % 2 === 0);
      expectPairs(t, t.whole(h), await new Chase(h, { nev: 10 }).solve(), reference, 10, false);
    },
    { needsData: true },
  ],
];
