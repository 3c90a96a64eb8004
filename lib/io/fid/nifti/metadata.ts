/** What the header and the JSON extension of NIfTI-MRS say about the acquisition. */
import { EigenkitError } from '../../../errors';
import { invalidFile, type Place } from '../../errors';
import { known, shifted } from '../acquisition';
import type { Acquisition } from '../types';
import { type Extension, type NiftiHeader, TIME_UNIT } from './header';
import { hasMoreTokens, type Members, parseJson, splitMembers } from './json';

export const MRS_CODE = 44;
/** Room for ten values for each of ten thousand transients, several times over. */
const MAX_TOKENS = 2 ** 20;

/** The power of ten that gives milliseconds. Many files name no unit, and mean seconds. */
const POWER_OF_UNIT: Record<number, number | undefined> = { 0: 3, 8: 3, 16: 0, 24: -3 };

/** The keys of the NIfTI-MRS extension, if there is one. */
export function metadataIn(place: Place, extensions: readonly Extension[]): Members | undefined {
  const content = extensions.find(({ code }) => code === MRS_CODE)?.content;
  if (content === undefined) return undefined;
  const [text] = content.toString('latin1').split('\0', 1);
  if (hasMoreTokens(text, MAX_TOKENS)) {
    const cause = `the NIfTI-MRS extension has over ${MAX_TOKENS} brackets, quotes and commas`;
    throw new EigenkitError('TOO_LARGE', `${place.path}: ${cause}`);
  }
  const members = splitMembers(text.replace(/^\xef\xbb\xbf/, ''));
  if (members === undefined) throw invalidFile(place, 'the NIfTI-MRS extension is no JSON object');
  return members;
}

/** The value of `key`, or the first if it has several: that of the directly observed nucleus. */
export function firstOf(members: Members | undefined, key: string): unknown {
  const value = parseJson(members?.get(key));
  return Array.isArray(value) ? value[0] : value;
}

export function numberOf(members: Members | undefined, key: string): number | undefined {
  const value = firstOf(members, key);
  return typeof value === 'number' ? value : undefined;
}

export function dwellTimeIn(place: Place, header: NiftiHeader): number | undefined {
  const unit = header.get('units') & TIME_UNIT.mask;
  const power = POWER_OF_UNIT[unit];
  if (power === undefined) {
    throw invalidFile(place, 'the fourth axis is not in a unit of time, so it holds no FID');
  }
  const step = header.get('pixdim', 4);
  // A 1 with no unit is what writers leave in a field that was never set.
  return step > 0 && (step !== 1 || unit !== 0) ? shifted(step, power) : undefined;
}

export function acquisitionIn(place: Place, header: NiftiHeader, members?: Members): Acquisition {
  const number = (key: string): number => numberOf(members, key) ?? NaN;
  return known({
    dwellTimeMs: dwellTimeIn(place, header) ?? 1000 / number('SpectralWidth'),
    spectrometerFrequencyMHz: number('SpectrometerFrequency'),
    nucleus: firstOf(members, 'ResonantNucleus'),
    carrierPpm: number('SpecFreqChemShift') + (number('RxOffset') || 0),
  });
}
