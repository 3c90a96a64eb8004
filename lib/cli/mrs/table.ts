/** The lines of a fit, and the FIDs that have none, as text for people. */
import type { FidFailure, LineDescription } from '../../hlsvd/types';
import { columnTable } from '../table';

/** Rounding leaves no sign on a zero. */
function fixed(value: number, decimals: number): string {
  return value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
}

/** In one notation, so that they compare at a glance, unless that would round one to zero. */
function amplitudeTexts(lines: readonly LineDescription[]): string[] {
  const largest = lines.reduce((most, { amplitude }) => Math.max(most, amplitude), 0);
  const isPlain = largest >= 10 && largest < 1e7;
  return lines.map(({ amplitude }) =>
    isPlain && amplitude >= 0.01 ? amplitude.toFixed(3) : amplitude.toExponential(3),
  );
}

/** By rising frequency, as a spectrum reads from left to right. `removed` indexes `lines`. */
export function lineTable(lines: readonly LineDescription[], removed: readonly number[]): string[] {
  const amplitudes = amplitudeTexts(lines);
  const hasPpm = lines.some(({ ppm }) => ppm !== undefined);
  const byFrequency = [...lines.entries()].sort(([, a], [, b]) => a.hz - b.hz);
  const rows = byFrequency.map(([index, { hz, ppm, linewidthHz, phaseDegrees, growing }], row) => [
    String(row + 1),
    fixed(hz, 2),
    ...(ppm === undefined ? [] : [fixed(ppm, 3)]),
    fixed(linewidthHz, 2),
    amplitudes[index],
    fixed(phaseDegrees, 1),
    [growing && 'growing', removed.includes(index) && 'removed'].filter(Boolean).join(', '),
  ]);
  const heading = [
    '#',
    'Hz',
    ...(hasPpm ? ['ppm'] : []),
    'linewidth/Hz',
    'amplitude',
    'phase/°',
    '',
  ];
  return columnTable([heading, ...rows], heading.length - 1).map((line) => `  ${line}`);
}

/** Rising numbers, with each run of them as `3-7`. */
function runsOf(numbers: readonly number[]): string {
  const firsts = numbers.filter((number, at) => numbers[at - 1] !== number - 1);
  const lasts = numbers.filter((number, at) => numbers[at + 1] !== number + 1);
  return firsts
    .map((first, at) => (first < lasts[at] ? `${first}-${lasts[at]}` : first))
    .join(', ');
}

/** One sentence for all the FIDs that failed alike, as the empty voxels of an image do. */
export function failureNotes(failures: readonly FidFailure[]): string[] {
  const numbersOf = new Map<string, number[]>();
  for (const { index, message } of failures) {
    const numbers = numbersOf.get(message) ?? [];
    numbers.push(index + 1);
    numbersOf.set(message, numbers);
  }
  return [...numbersOf].map(([message, numbers]) => {
    const subject = numbers.length > 1 ? `FIDs ${runsOf(numbers)} are` : `FID ${numbers[0]} is`;
    return `${subject} left unchanged: ${message}`;
  });
}
