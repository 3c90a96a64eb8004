/** The spectrum of a FID, for the eye. */
import FFT from 'fft.js';
import type { Range } from './curves';

/** What places a frequency on the ppm axis. */
export interface Acquisition {
  dwellTimeMs: number;
  spectrometerFrequencyMHz: number;
  carrierPpm: number;
}

export interface Bin {
  ppm: number;
  re: number;
  im: number;
}

/** The phase in degrees that is turned onto the real axis, or no phase at all. */
export type Phase = number | 'magnitude';

/** Enough for a smooth curve, however short the FID. */
const LEAST_BINS = 2048;
/** About the width of a line in vivo. */
const PEAK_WIDTH_PPM = 0.05;

/** The chemical shifts that the sampling covers. */
export function sweepOf({ dwellTimeMs, spectrometerFrequencyMHz, carrierPpm }: Acquisition): Range {
  const half = 500 / dwellTimeMs / spectrometerFrequencyMHz;
  return [carrierPpm - half, carrierPpm + half];
}

/** The bins within `range` and one beyond each end, by falling ppm, filled with zeros twofold. */
export function spectrumOf(fid: ArrayLike<number>, acquisition: Acquisition, range: Range): Bin[] {
  const size = Math.max(LEAST_BINS, 2 ** Math.ceil(Math.log2(fid.length)));
  const samples = new Float64Array(2 * size);
  samples.set(fid);
  // The sum stands for an integral from t = 0: a whole first sample would lift the baseline.
  samples.set([fid[0] / 2, fid[1] / 2]);
  const sums = new Float64Array(2 * size);
  new FFT(size).transform(sums, samples);

  const [low, high] = sweepOf(acquisition);
  const step = (high - low) / size;
  return Array.from({ length: size }, (_, index) => {
    const k = (index + size / 2) % size;
    return { ppm: high - index * step, re: sums[2 * k], im: sums[2 * k + 1] };
  }).filter(({ ppm }) => ppm > range[0] - step && ppm < range[1] + step);
}

/**
 * The phase in whole degrees at which the tallest peaks among the bins that `counts` point up. Each
 * is measured against its flanks, so that neither a baseline nor the tail of water has a say.
 */
export function phaseOf(bins: readonly Bin[], counts: (ppm: number) => boolean): number {
  if (bins.length < 2) return 0;
  const flank = Math.ceil(PEAK_WIDTH_PPM / (bins[0].ppm - bins[1].ppm));
  const peaks = bins.slice(flank, -flank).flatMap(({ ppm, re, im }, index) => {
    const [left, right] = [bins[index], bins[index + 2 * flank]];
    return counts(ppm) ? [[2 * re - left.re - right.re, 2 * im - left.im - right.im]] : [];
  });
  const tallest = peaks.reduce((height, peak) => Math.max(height, Math.hypot(...peak)), 0) || 1;
  const sum = (part: 0 | 1): number =>
    peaks.reduce((total, peak) => total + peak[part] * (Math.hypot(...peak) / tallest) ** 2, 0);
  return Math.round((Math.atan2(sum(1), sum(0)) * 180) / Math.PI);
}

export function heightsOf(bins: readonly Bin[], phase: Phase): number[] {
  if (phase === 'magnitude') return bins.map(({ re, im }) => Math.hypot(re, im));
  const angle = (phase * Math.PI) / 180;
  return bins.map(({ re, im }) => re * Math.cos(angle) + im * Math.sin(angle));
}
