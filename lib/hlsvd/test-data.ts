/** A synthetic brain FID, made from a table of lines and seeded noise. Nothing in it was measured. */
import { createHlsvdFids } from './lines';
import { carrierOf } from './shift';

const POINTS = 1024;
const DWELL_TIME_MS = 0.5;
const MEGAHERTZ = 123.25;
const CARRIER_PPM = carrierOf({ nucleus: '1H' });
const NOISE = 0.5;

/** Water is what suppression leaves of it. A multiplet is one or two lines near its centre. */
const LINES: [name: string, ppm: number, widthHz: number, amplitude: number, degrees: number][] = [
  ['water', 4.76, 14, 210, -50],
  ['water', 4.66, 7, 760, 25],
  ['water', 4.57, 11, 170, 110],
  ['myo-inositol', 4.05, 10, 16, 0],
  ['creatine CH2', 3.92, 6.5, 52, 0],
  ['Glx', 3.76, 12, 50, 5],
  ['myo-inositol', 3.62, 9, 27, -10],
  ['myo-inositol', 3.53, 7, 36, 10],
  ['taurine', 3.4, 10, 11, 0],
  ['choline', 3.21, 5.5, 56, 0],
  ['creatine CH3', 3.03, 5.5, 76, 0],
  ['NAA aspartyl', 2.62, 12, 22, 15],
  ['Glx', 2.46, 11, 24, -15],
  ['Glx', 2.34, 10, 42, 10],
  ['Glx', 2.13, 15, 46, -10],
  ['NAA', 2.01, 5, 118, 0],
  ['macromolecules', 1.68, 30, 24, 0],
  ['lipid CH2', 1.3, 24, 60, 0],
  ['lipid CH3', 0.9, 26, 48, 0],
];

const columnOf = <Entry>(read: (line: (typeof LINES)[0]) => Entry): readonly Entry[] =>
  Object.freeze(LINES.map(read));

/** What {@link getTestData} is made from. These are the true lines, not the result of a fit. */
export const TESTDATA = Object.freeze({
  synthetic: true,
  description: 'A synthetic PRESS-like FID of the brain at 3 T: known lines plus seeded noise',
  points: POINTS,
  /** The dwell time in milliseconds. */
  stepSize: DWELL_TIME_MS,
  spectrometerFrequencyMHz: MEGAHERTZ,
  nucleus: '1H',
  carrierPpm: CARRIER_PPM,
  /** The standard deviation of the noise in each of re and im. */
  noise: NOISE,
  /** The number of lines, and so the number to seek. */
  nSingularValues: LINES.length,
  /** The lines come by descending chemical shift. */
  names: columnOf(([name]) => name),
  /** In kHz. */
  freq0: columnOf(([, ppm]) => ((CARRIER_PPM - ppm) * MEGAHERTZ) / 1000),
  /** In milliseconds: −T2*. */
  damp0: columnOf(([, , widthHz]) => -1000 / (Math.PI * widthHz)),
  ampl0: columnOf(([, , , amplitude]) => amplitude),
  /** In degrees. */
  phas0: columnOf(([, , , , degrees]) => degrees),
});

/** Normal deviates by the Box-Muller transform, from the Lehmer generator with multiplier 48271. */
function gaussian(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  const uniform = (): number => (seed = (seed * 48271) % modulus) / modulus;
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/**
 * A synthetic FID like that of a short-echo PRESS scan of the brain at 3 T: the lines of
 * {@link TESTDATA} plus noise, as 1024 interleaved samples. Each call gives a new, equal array.
 */
export function getTestData(): Float64Array {
  const lines = {
    units: 'converted' as const,
    frequencies: TESTDATA.freq0,
    dampings: TESTDATA.damp0,
    amplitudes: TESTDATA.ampl0,
    phases: TESTDATA.phas0,
  };
  const noise = gaussian(123_456_789);
  const signal = createHlsvdFids(lines, POINTS, DWELL_TIME_MS, { sumResults: true });
  return signal.map((part) => part + NOISE * noise());
}
