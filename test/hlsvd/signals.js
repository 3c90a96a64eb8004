/** FIDs from the closed form, and the distances between two sets of lines. */
const { uniform } = require('../support/matrices');

// Looking up a global is slow inside jest's sandbox.
const { abs, cos, exp, max, PI, round, sin } = Math;

/** Each line is [cycles per sample, ln |z|, amplitude, radians]. */
const THREE_LINES = [
  [0.002, -0.01, 50, 0.3],
  [0.11, -0.02, 2, -1],
  [-0.3, -0.005, 1, 2.5],
];

function fidOf(lines, points, noise = 0, seed = 1) {
  const next = uniform(seed);
  const fid = new Float64Array(2 * points).map(() => noise && noise * next());
  for (const [frequency, damping, amplitude, phase] of lines) {
    for (let n = 0; n < points; n++) {
      const [size, angle] = [amplitude * exp(damping * n), 2 * PI * frequency * n + phase];
      fid[2 * n] += size * cos(angle);
      fid[2 * n + 1] += size * sin(angle);
    }
  }
  return fid;
}

function scanOf(fids, fields) {
  const data = new Float64Array(fids.length * fids[0].length);
  fids.forEach((fid, index) => data.set(fid, index * fid.length));
  const [points, count] = [fids[0].length / 2, fids.length];
  return { data, dtype: 'complex128', points, count, shape: [count], ...fields };
}

const linesOf = ({ frequencies, dampings, amplitudes, phases }) =>
  Array.from(frequencies, (frequency, j) => [frequency, dampings[j], amplitudes[j], phases[j]]);

const byFrequency = (lines) => lines.toSorted((x, y) => x[0] - y[0]);

/** The distance between two angles, of which `turn` makes a circle. */
const around = (x, y, turn) => abs(x - y - turn * round((x - y) / turn));

/** The largest difference of entries; infinite unless there are some, and as many in each. */
const distance = (x, y) =>
  x.length > 0 && x.length === y.length
    ? x.reduce((worst, entry, i) => max(worst, abs(entry - y[i])), 0)
    : Infinity;

/** A raw `fit` has just these lines. Amplitudes are compared relatively. */
function expectLines(fit, lines, limit = 1e-8) {
  expect(fit.nsvFound).toBe(lines.length);
  const found = byFrequency(linesOf(fit));
  const errors = byFrequency(lines).flatMap(([frequency, damping, amplitude, phase], j) => [
    abs(found[j][0] - frequency),
    abs(found[j][1] - damping),
    abs(found[j][2] / amplitude - 1),
    around(found[j][3], phase, 2 * PI),
  ]);
  expect(max(...errors)).toBeLessThan(limit);
}

/** The worst errors of a converted `fit`: in kHz and degrees, and otherwise relative. */
function errorsOf(fit, reference, arrange = (lines) => lines) {
  const [found, wanted] = [fit, reference].map((result) => arrange(linesOf(result)));
  const worst = (at, measure) => max(...wanted.map((line, j) => measure(found[j][at], line[at])));
  const relative = (x, y) => abs(x / y - 1);
  return {
    singularValues: max(
      ...reference.singularValues.map((s, j) => relative(fit.singularValues[j], s)),
    ),
    frequencies: worst(0, (x, y) => abs(x - y)),
    dampings: worst(1, relative),
    amplitudes: worst(2, relative),
    phases: worst(3, (x, y) => around(x, y, 360)),
  };
}

const LIMITS = {
  singularValues: 1e-10,
  frequencies: 1e-9,
  dampings: 1e-6,
  amplitudes: 1e-7,
  phases: 1e-5,
};

function expectWithin(errors, limits = LIMITS) {
  expect(Object.entries(errors).filter(([name, error]) => !(error < limits[name]))).toEqual([]);
}

/** Everything but the times. */
const bitsOf = (result) => ({ ...result, info: undefined });

module.exports = {
  bitsOf,
  byFrequency,
  distance,
  errorsOf,
  expectLines,
  expectWithin,
  fidOf,
  LIMITS,
  linesOf,
  scanOf,
  THREE_LINES,
};
