/** The library's messages about scans, in the flags of `hlsvd` and counting from 1. */
import { readingError, type Rewordings, rewordOptions } from '../wording';

export const FLAG_OF = {
  dwellTimeMs: '--dwell-ms',
  spectrometerFrequencyMHz: '--spectrometer-mhz',
  carrierPpm: '--carrier-ppm',
  nucleus: '--nucleus',
} as const;

const REWORDINGS: Rewordings = [
  [
    /\b(dwellTimeMs|spectrometerFrequencyMHz|carrierPpm|(?<=pass |and )nucleus|^nucleus)\b/g,
    (name) => FLAG_OF[name as keyof typeof FLAG_OF],
  ],
  [/\bconjugate: (true|false)/g, (value) => (value === 'true' ? '--conjugate' : '--no-conjugate')],
  [/^points(?= must)/g, () => '--points'],
  [/\bsample (\d+) of the FID/g, (index) => `sample ${Number(index) + 1}`],
  [/each FID of scan \(each row of a matrix\)|^fid(?= must)/g, () => 'a FID'],
];

const OF_WRITING: Rewordings = [
  [/\bformat: '(\w+)'/g, (name) => `--out-format ${name}`],
  [/pass format$/g, () => 'pass --out-format'],
];

export const inFlags = (message: string): string => rewordOptions(message, REWORDINGS);

/** A failure to read or to fit the scan in `path`. */
export const scanError = (error: unknown, path: string): unknown =>
  readingError(error, path, REWORDINGS);

export const writingError = (error: unknown, path: string): unknown =>
  readingError(error, path, [...OF_WRITING, ...REWORDINGS]);
