const fc = require('fast-check');
const { eighSync } = require('eigenkit');
const { DTYPES, isSingle, tridiagonal } = require('../support/matrices');
const { expectEigenpairs, expectValues } = require('../support/ratios');
const {
  adjoint,
  at,
  copyOf,
  corner,
  expectClose,
  filled,
  hermitian,
  identity,
  masked,
  matrixOf,
  numbers,
  positiveDefinite,
  product,
  random,
  ready,
} = require('./support');

const REAL_TYPES = ['float32', 'float64'];
const SOLVERS = [1, 2];
const TRIANGLES = { U: (i, j) => i <= j, L: (i, j) => i >= j, F: () => true };
const { U: upper, F: all } = TRIANGLES;
/** Marks what a routine must not write. */
const MARK = 7;

const spectrum = (a, b) => Array.from(eighSync(a, { b, vectors: false }).values);

describe.each(['', 'Sync'])('routines%s', (suffix) => {
  const run = (elpa, routine, ...args) =>
    elpa[routine + suffix](...args.map((arg) => arg?.data ?? arg));

  describe.each(DTYPES)('%s', (dtype) => {
    test.each(SOLVERS)('solver %i gives every value, and nev vectors', async (solver) => {
      const [na, nev] = [70, 9];
      const elpa = ready({ na, nev, solver }, dtype);
      const a = hermitian(na, dtype);
      const [ev, alone, vectors] = [numbers(dtype, na), numbers(dtype, na), filled(na, nev, dtype)];
      await run(elpa, 'eigenvectors', a, ev, vectors);
      await run(elpa, 'eigenvalues', a, alone);
      expect(a).toEqual(hermitian(na, dtype));
      expectValues(ev, spectrum(a), dtype);
      expectValues(alone, spectrum(a), dtype);
      expectEigenpairs(a, { values: ev.subarray(0, nev), vectors }, { count: nev });
    });

    test.each(SOLVERS)('solver %i leaves U⁻¹ in b, and takes it back', async (solver) => {
      const [na, nev] = [53, 20];
      const elpa = ready({ na, nev, solver }, dtype);
      const b = positiveDefinite(na, dtype);
      const [factor, other] = [masked(b, upper, NaN), masked(b, upper, NaN)];
      const [ev, vectors] = [numbers(dtype, na), filled(na, nev, dtype)];
      for (const isDecomposed of [false, true]) {
        const a = hermitian(na, dtype, 5 + isDecomposed);
        await run(elpa, 'generalizedEigenvectors', a, factor, ev, vectors, isDecomposed);
        expectEigenpairs(a, { values: ev.subarray(0, nev), vectors }, { b, count: nev });
        expectClose(product(adjoint(factor), product(b, factor)), identity(na, dtype));
        await run(elpa, 'generalizedEigenvalues', a, other, ev.fill(0), isDecomposed);
        expectValues(ev, spectrum(a, b), dtype);
      }
      expect(factor).toEqual(masked(factor, upper));
      expectClose(other, factor);
    });

    test('uncoupled blocks keep their own scales, and share the factor of b', async () => {
      const na = 9;
      const elpa = ready({ na, nev: na }, dtype);
      const b = masked(positiveDefinite(na, dtype), (i, j) => (i - j) % 3 === 0);
      const scales = [1e-15, 1, 1e15];
      const a = matrixOf(na, na, dtype, (i, j) => at(b, i, j).map((x) => x * scales[i % 3]));
      const [ev, vectors, factor] = [numbers(dtype, na), filled(na, na, dtype), masked(b, upper)];
      for (const isDecomposed of [false, true]) {
        await run(elpa, 'generalizedEigenvectors', a, factor, ev, vectors, isDecomposed);
        ev.forEach((value, j) => expect(value / scales[Math.floor(j / 3)]).toBeCloseTo(1, 5));
        expectEigenpairs(a, { values: ev, vectors }, { b });
        expectClose(product(adjoint(factor), product(b, factor)), identity(na, dtype));
      }
    });

    test('cholesky zeroes the lower triangle, and invertTriangular leaves it', async () => {
      const na = 53;
      const elpa = ready({ na, local_nrows: na + 2 }, dtype);
      const a = positiveDefinite(na, dtype);
      const array = masked(a, upper, MARK, na + 2);
      await run(elpa, 'cholesky', array);
      const u = corner(array, na, na);
      expect(array).toEqual(masked(masked(u, upper), all, MARK, na + 2));
      expectClose(product(adjoint(u), u), a);

      const inverse = masked(u, upper, MARK, na + 2);
      await run(elpa, 'invertTriangular', inverse);
      expect(inverse).toEqual(masked(inverse, upper, MARK));
      expectClose(product(u, masked(corner(inverse, na, na), upper)), identity(na, dtype));
    });

    test('hermitianMultiply reads and writes only the triangles that it is told', async () => {
      const cases = fc.record({
        na: fc.integer({ min: 1, max: 24 }),
        ncb: fc.integer({ min: 1, max: 30 }),
        block: fc.integer({ min: 1, max: 30 }),
        uploA: fc.constantFrom(...'ULFulf'),
        uploC: fc.constantFrom(...'ULFulf'),
      });
      const holds = async ({ na, ncb, block, uploA, uploC }) => {
        const elpa = ready({ na, local_nrows: na + 1, blocking_in_multiply: block }, dtype);
        const [inA, inC] = [uploA, uploC].map((uplo) => TRIANGLES[uplo.toUpperCase()]);
        const [a, b] = [random(na, na, dtype, 1), random(na, ncb, dtype, 2)];
        const c = filled(na + 3, ncb, dtype, MARK);
        const inputs = [masked(a, inA, NaN, na + 1), masked(b, all, NaN, na + 2)];
        await run(
          elpa,
          'hermitianMultiply',
          uploA,
          uploC,
          ncb,
          ...inputs,
          na + 2,
          ncb,
          c,
          na + 3,
          ncb,
        );
        expectClose(c, masked(product(adjoint(masked(a, inA)), b), inC, MARK, na + 3));
      };
      await fc.assert(fc.asyncProperty(cases, holds), { seed: 1, numRuns: 25 });
    });

    test('any order, nev and leading dimension is solved within its bounds', async () => {
      const cases = fc.record({
        na: fc.integer({ min: 1, max: 40 }),
        share: fc.constantFrom(0, 0.3, 1),
        padding: fc.nat(3),
        solver: fc.constantFrom(...SOLVERS),
      });
      const holds = async ({ na, share, padding, solver }) => {
        const [nev, rows] = [Math.ceil(share * na), na + padding];
        const elpa = ready({ na, nev, local_nrows: rows, solver }, dtype);
        const a = hermitian(na, dtype, na);
        const [ev, q] = [numbers(dtype, na + 1).fill(MARK), filled(rows, na, dtype, MARK)];
        await run(elpa, 'eigenvectors', masked(a, all, NaN, rows), ev, q);
        expectValues(ev.subarray(0, na), spectrum(a), dtype);
        expectEigenpairs(
          a,
          { values: ev.subarray(0, nev), vectors: corner(q, na, nev) },
          { count: nev },
        );
        expect(ev[na]).toBe(MARK);
        expect(q).toEqual(masked(q, (i, j) => i < na && j < nev, MARK));
      };
      await fc.assert(fc.asyncProperty(cases, holds), { seed: 2, numRuns: 15 });
    });
  });

  describe.each(REAL_TYPES)('%s', (dtype) => {
    test.each([
      [1, 1, 1],
      [51, 7, 1],
      [60, 60, 2],
    ])('a skew-symmetric matrix of order %i has A z = iλ z', async (na, nev, solver) => {
      const cols = na + 2;
      const elpa = ready({ na, nev, solver, local_nrows: na + 1, local_ncols: cols }, dtype);
      const seed = random(na, na, dtype, 3);
      const a = matrixOf(na + 1, na, dtype, (i, j) => [
        i < na ? at(seed, i, j)[0] - at(seed, j, i)[0] : NaN,
      ]);
      const [ev, alone, q] = [
        numbers(dtype, na),
        numbers(dtype, na),
        filled(na + 1, cols + nev, dtype),
      ];
      await run(elpa, 'skewEigenvectors', a, ev, q);
      await run(elpa, 'skewEigenvalues', a, alone);

      const complex = isSingle(dtype) ? 'complex64' : 'complex128';
      const minusIA = matrixOf(na, na, complex, (i, j) => [0, -at(a, i, j)[0]]);
      const vectors = matrixOf(na, nev, complex, (i, j) => [at(q, i, j)[0], at(q, i, cols + j)[0]]);
      expectEigenpairs(minusIA, { values: ev.subarray(0, nev), vectors }, { count: nev });
      expectValues(ev, spectrum(minusIA), dtype);
      expectValues(alone, spectrum(minusIA), dtype);
    });

    test.each([
      [1, 1],
      [40, 0],
      [90, 11],
    ])('solveTridiagonal of order %i turns d into the values, with %i vectors', async (na, nev) => {
      const [d, e] = [random(na, 1, dtype, 4), random(na, 1, dtype, 5)];
      e.data[na - 1] = NaN;
      const [t, before] = [tridiagonal(d.data, e.data, dtype), copyOf(e)];
      const vectors = filled(na, nev, dtype);
      await run(ready({ na, nev }, dtype), 'solveTridiagonal', d, e, vectors);
      expectValues(d.data, spectrum(t), dtype);
      expectEigenpairs(t, { values: d.data.subarray(0, nev), vectors }, { count: nev });
      expect(e).toEqual(before);
    });
  });
});
