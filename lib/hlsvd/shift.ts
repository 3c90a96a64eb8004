/** Chemical shifts, and the band of frequencies that `removeWater` takes out. */
import { invalidOption } from '../dense/spectrum';
import { describe } from '../errors';
import { aNumber, rule, type Rule, type Rules } from '../options';
import type { Band, ShiftOptions } from './types';

/** Where the carrier usually is: on water for ¹H and ²H, and on the reference otherwise. */
const CARRIER_PPM = new Map([
  ['1H', 4.65],
  ['2H', 4.8],
  ['13C', 0],
  ['31P', 0],
]);
const WATER_HALF_WIDTH_PPM = 0.25;

export const SHIFT_RULES: Rules<ShiftOptions> = {
  spectrometerFrequencyMHz: aNumber('a number of megahertz above 0', (value) => value > 0),
  carrierPpm: aNumber('a finite number', () => true),
  nucleus: rule("a name such as '1H'", (value) => typeof value === 'string'),
};

export const aBand: Rule = rule('{ hz: [low, high] } or { ppm: [low, high] }', (value) => {
  const given = Object.entries(Object(value) as object).filter(([, ends]) => ends !== undefined);
  if (given.length !== 1) return false;
  const [unit, ends] = given[0] as [string, unknown];
  const isEnd = (end: unknown): boolean => typeof end === 'number' && !Number.isNaN(end);
  return (
    (unit === 'hz' || unit === 'ppm') &&
    Array.isArray(ends) &&
    ends.length === 2 &&
    isEnd(ends[0]) &&
    isEnd(ends[1])
  );
});

/** The chemical shift at zero frequency. */
export function carrierOf({ carrierPpm, nucleus = '1H' }: ShiftOptions): number {
  const carrier = carrierPpm ?? CARRIER_PPM.get(nucleus.trim().toUpperCase());
  if (carrier !== undefined) return carrier;
  throw invalidOption(
    `the nucleus ${describe(nucleus)} has no usual carrier; give carrierPpm, the chemical shift at zero frequency`,
  );
}

/** The ends of `band` in hertz, ascending. */
export function bandInHz(band: Band | undefined, shift: ShiftOptions): [number, number] {
  const ascending = ([a, b]: readonly number[]): [number, number] => (a <= b ? [a, b] : [b, a]);
  if (band?.hz) return ascending(band.hz);
  const { spectrometerFrequencyMHz: megahertz } = shift;
  if (megahertz === undefined) {
    const what = band ? 'a band in ppm' : `the default band of ±${WATER_HALF_WIDTH_PPM} ppm`;
    throw invalidOption(
      `${what} needs spectrometerFrequencyMHz; give that, or band: { hz: [low, high] }`,
    );
  }
  if (!band) return [-WATER_HALF_WIDTH_PPM * megahertz, WATER_HALF_WIDTH_PPM * megahertz];
  const carrier = carrierOf(shift);
  return ascending(band.ppm.map((ppm) => (carrier - ppm) * megahertz));
}
