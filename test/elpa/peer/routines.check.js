/** What each routine leaves in its arrays. Debian's ELPA has no working single precision. */
const {
  epsilon,
  hermitian,
  isComplex,
  randomHermitian,
  randomPositiveDefinite,
  tridiagonal,
  uniform,
} = require('../../support/matrices');
const { expectEigenpairs, expectValues, RATIO_LIMIT } = require('../../support/ratios');
const { expectSameAnswers } = require('./libraries');
const { ready } = require('./scripts');

const NA = 45;
const NEV = 12;
/** The leading dimension of every matrix. */
const ROWS = NA + 3;
/** Fills whatever a routine must neither read nor write. */
const JUNK = 777;

const partsOf = (dtype) => (isComplex(dtype) ? 2 : 1);
const isUpper = (i, j) => i <= j;
const isLower = (i, j) => i >= j;
const PARTS = { U: isUpper, L: isLower, F: () => true };

const blank = (dtype, cols = NA) => new Float64Array(ROWS * cols * partsOf(dtype)).fill(JUNK);
const values = () => new Float64Array(NA).fill(JUNK);

/** A row-major matrix as ELPA stores it, or the part of it that `has` selects. */
function stored({ data, cols, dtype }, has = PARTS.F) {
  const [array, parts] = [blank(dtype, cols), partsOf(dtype)];
  data.forEach((number, at) => {
    const entry = Math.floor(at / parts);
    const [i, j] = [Math.floor(entry / cols), entry % cols];
    if (has(i, j)) array[(j * ROWS + i) * parts + (at % parts)] = number;
  });
  return array;
}

/** The numbers of a stored matrix that `has` selects, column by column and without the padding. */
const numbersOf = (array, dtype, has) =>
  array.filter((_, at) => {
    const entry = Math.floor(at / partsOf(dtype));
    return entry % ROWS < NA && has(entry % ROWS, Math.floor(entry / ROWS));
  });

function random(dtype, cols, seed) {
  const data = Float64Array.from({ length: NA * cols * partsOf(dtype) }, uniform(seed));
  return { data, cols, dtype };
}

/** Both libraries run `calls`, all of which must succeed; gives the arrays that each leaves. */
function runBoth(dtype, calls, arrays, structure = {}) {
  const script = [...ready({ na: NA, nev: NEV, local_nrows: ROWS, ...structure }, dtype), ...calls];
  const { elpa, ours } = expectSameAnswers(script, { arrays });
  expect(elpa.answers).toEqual(script.map(() => '0'));
  return { elpa: elpa.arrays, ours: ours.arrays };
}

/** To rounding errors, and exactly where ELPA leaves a zero or writes nothing. */
function expectClose(ours, theirs) {
  const isExact = (x) => x === 0 || x === JUNK;
  const exactPart = (array) => Array.from(array, (x, at) => (isExact(theirs[at]) ? x + 0 : null));
  expect(exactPart(ours)).toEqual(exactPart(theirs));
  const size = Math.max(...theirs.filter((x) => !isExact(x)).map(Math.abs));
  const error = Math.max(...ours.map((x, at) => Math.abs(x - theirs[at])));
  expect(error / (size * NA * epsilon('float64'))).toBeLessThan(RATIO_LIMIT);
}

/** All eigenvalues agree, and each library's first `NEV` columns are vectors of the lowest. */
function expectSameSolution({ elpa, ours }, a, { b, ev = 'ev', read } = {}) {
  const { dtype } = a;
  expectValues(ours[ev], elpa[ev], dtype);
  for (const arrays of [elpa, ours]) {
    const data = read?.(arrays.q) ?? numbersOf(arrays.q, dtype, (_, j) => j < NEV);
    const vectors = { data, rows: NA, cols: NEV, dtype, order: 'column-major' };
    expectEigenpairs(a, { values: arrays[ev].slice(0, NEV), vectors }, { b, count: NEV });
  }
}

describe.each(['float64', 'complex128'])('%s', (dtype) => {
  const [a, b] = [randomHermitian(NA, dtype), randomPositiveDefinite(NA, dtype)];
  const standard = { a: stored(a), a2: stored(a), ev: values(), ev2: values(), q: blank(dtype) };

  test.each([1, 2])('eigenvectors and eigenvalues in %i stages', (solver) => {
    const calls = [`set solver ${solver}`, 'eigenvectors a ev q', 'eigenvalues a2 ev2'];
    const both = runBoth(dtype, calls, standard);
    expectSameSolution(both, a);
    expectValues(both.ours.ev2, both.elpa.ev2, dtype);
  });

  test('nev = 0 gives every eigenvalue', () => {
    const { elpa, ours } = runBoth(dtype, ['eigenvectors a ev q'], standard, { nev: 0 });
    expectValues(ours.ev, elpa.ev, dtype);
  });

  test('na = 1', () => {
    const entry = (re) => Float64Array.of(re, 0).slice(0, partsOf(dtype));
    const arrays = { a: entry(-3), ev: Float64Array.of(JUNK), q: entry(JUNK) };
    const { elpa, ours } = runBoth(dtype, ['eigenvectors a ev q'], arrays, {
      na: 1,
      nev: 1,
      local_nrows: 1,
    });
    expect([ours.ev, ours.q]).toEqual([elpa.ev, elpa.q]);
  });

  test('a declared band', () => {
    const next = uniform(5);
    const band = hermitian(NA, dtype, (i, j) => (i - j <= 8 ? [next(), next()] : 0));
    const calls = ['set solver 2', 'eigenvectors a ev q'];
    expectSameSolution(
      runBoth(dtype, calls, { ...standard, a: stored(band) }, { bandwidth: 8 }),
      band,
    );
  });

  test.each([1, 2])('generalized problems in %i stages leave U⁻¹ in b, and reuse it', (solver) => {
    const arrays = { ...standard, b: stored(b, isUpper) };
    for (const [vectorsFlag, valuesFlag] of ['01', '10']) {
      const solves = [
        `generalizedEigenvectors a b ev q ${vectorsFlag}`,
        `generalizedEigenvalues a2 b ev2 ${valuesFlag}`,
      ];
      if (valuesFlag === '0') solves.reverse();
      // With Cannon's multiplication, its default, ELPA 2022.11 never returns from this problem.
      const keys = ['set cannon_for_generalized 0', `set solver ${solver}`];
      const both = runBoth(dtype, [...keys, ...solves], arrays);
      expectSameSolution(both, a, { b });
      expectValues(both.ours.ev2, both.elpa.ev2, dtype);
      expectClose(both.ours.b, both.elpa.b);
    }
  });

  test.each(['cholesky', 'invertTriangular'])('%s, in both triangles', (routine) => {
    const { elpa, ours } = runBoth(dtype, [`${routine} a`], { a: stored(b, isUpper) });
    expectClose(ours.a, elpa.a);
  });

  test.each([
    ['cholesky', -1],
    ['invertTriangular', 0],
  ])('%s fails on a pivot of %i', (routine, pivot) => {
    const diagonal = hermitian(NA, dtype, (i, j) => (i !== j ? 0 : i === 20 ? pivot : 1));
    const script = [...ready({ na: NA, local_nrows: ROWS }, dtype), `${routine} a`];
    const { elpa } = expectSameAnswers(script, { arrays: { a: stored(diagonal) } });
    expect(elpa.answers.at(-1)).toBe('-1');
  });

  test.each([NA, 20])('hermitianMultiply with %i columns, for each pair of triangles', (ncb) => {
    const pairs = [...'ULF'].flatMap((uploA) => [...'ULF'].map((uploC) => uploA + uploC));
    const inputs = { b: stored(random(dtype, ncb, 2)) };
    for (const uplo of 'ULF') inputs[`a${uplo}`] = stored(random(dtype, NA, 1), PARTS[uplo]);
    const products = Object.fromEntries(pairs.map((pair) => [pair, blank(dtype, ncb)]));
    const calls = pairs.map(
      ([uploA, uploC]) =>
        `hermitianMultiply ${uploA} ${uploC.toLowerCase()} ${ncb} a${uploA} b ${ROWS} ${ncb} ${uploA}${uploC} ${ROWS} ${ncb}`,
    );
    const { elpa, ours } = runBoth(dtype, calls, { ...inputs, ...products });
    for (const pair of pairs) {
      const wanted = (arrays) => numbersOf(arrays[pair], dtype, PARTS[pair[1]]);
      expectClose(wanted(ours), wanted(elpa));
    }
    for (const arrays of [elpa, ours]) expect(arrays).toMatchObject(inputs);
  });
});

test.each([1, 2])('skew-symmetric problems in %i stages', (solver) => {
  const next = uniform(4);
  // A z = iλ z for the real A whose −iA this is.
  const equivalent = hermitian(NA, 'complex128', (i, j) => (i === j ? 0 : [0, next()]));
  const data = equivalent.data.filter((_, at) => at % 2 === 1).map((im) => -im);
  const a = stored({ data, cols: NA, dtype: 'float64' });
  const arrays = { a, a2: a, ev: values(), ev2: values(), q: blank('float64', 2 * NA) };
  // For values alone in two stages, see the differences.
  const calls = [
    `set solver ${solver}`,
    'skewEigenvectors a ev q',
    'set solver 1',
    'skewEigenvalues a2 ev2',
  ];
  const both = runBoth('float64', calls, arrays);
  function read(q) {
    const [re, im] = [0, NA].map((first) =>
      numbersOf(q, 'float64', (_, j) => j >= first && j < first + NEV),
    );
    return Float64Array.from([...re].flatMap((x, at) => [x, im[at]]));
  }
  expectSameSolution(both, equivalent, { read });
  expectValues(both.ours.ev2, both.elpa.ev2, 'float64');
});

test('solveTridiagonal', () => {
  const [d, e] = [6, 7].map((seed) => Float64Array.from({ length: NA }, uniform(seed)));
  const both = runBoth('float64', ['solveTridiagonal d e q'], { d, e, q: blank('float64') });
  expectSameSolution(both, tridiagonal(d, e), { ev: 'd' });
});
