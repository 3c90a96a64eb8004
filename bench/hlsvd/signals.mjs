/** Seeded FIDs of the lines of `TESTDATA`, and the checks of what is made of them. */
import { createHlsvdFids, TESTDATA } from 'eigenkit/hlsvd';
import { uniform } from '../../test/support/matrices.js';
import { gaussian } from '../problem.mjs';

export const SOUGHT = 20;
/** A fit is right if what it leaves of a FID is within this factor of the noise in it. */
export const NOISE_LIMIT = 1.1;

/** @type {(points: number) => number} Whatever its length, a FID lasts as long as the test data. */
export const dwellOf = (points) => (TESTDATA.stepSize * TESTDATA.points) / points;

/** @type {(points: number, keeps?: (name: string) => boolean) => Float64Array} */
export function noiseless(points, keeps = () => true) {
  const { names, freq0: frequencies, damp0: dampings, ampl0, phas0: phases } = TESTDATA;
  const amplitudes = ampl0.map((amplitude, j) => (keeps(names[j]) ? amplitude : 0));
  const lines = { units: 'converted', frequencies, dampings, amplitudes, phases };
  return createHlsvdFids(lines, points, dwellOf(points), { sumResults: true });
}

/** @type {(points: number, count: number) => import('eigenkit/hlsvd').Scan} Each has its own noise. */
export function noisyScan(points, count) {
  const [signal, normal] = [noiseless(points), gaussian(uniform(1))];
  const data = new Float64Array(count * signal.length).map(
    (_, i) => signal[i % signal.length] + TESTDATA.noise * normal(),
  );
  const { spectrometerFrequencyMHz } = TESTDATA;
  const facts = { dwellTimeMs: dwellOf(points), spectrometerFrequencyMHz };
  return { data, dtype: 'complex128', points, count, shape: [count], ...facts };
}

/** @type {(data: Float64Array, model: Float64Array) => number} For the worst of the FIDs in `data`. */
export function residualOverNoise(data, model) {
  let worst = 0;
  for (let start = 0; start < data.length; start += model.length) {
    const squares = model.reduce((sum, part, i) => sum + (data[start + i] - part) ** 2, 0);
    worst = Math.max(worst, Math.sqrt(squares / model.length) / TESTDATA.noise);
  }
  return worst;
}
