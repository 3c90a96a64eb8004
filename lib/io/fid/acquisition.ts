/** The values that describe an acquisition, as callers and as files give them. */
import { aNumber, rule, type Rules } from '../../options';
import type { Acquisition } from './types';

const NUCLEUS = /^\d{1,3}[a-z]{1,2}$/i;
const aPositiveNumber = aNumber('a positive number', (value) => value > 0);

export const ACQUISITION_RULES: Rules<Acquisition> = {
  dwellTimeMs: aPositiveNumber,
  spectrometerFrequencyMHz: aPositiveNumber,
  nucleus: rule(
    "a mass number and an element, such as '1H' or '31P'",
    (value) => typeof value === 'string' && NUCLEUS.test(value),
  ),
  carrierPpm: aNumber('a finite number', () => true),
};

/** The usable values of the acquisition in `values`. Files write 0 for what they do not know. */
export function known(values: { [Name in keyof Acquisition]?: unknown } = {}): Acquisition {
  const names = Object.keys(ACQUISITION_RULES) as (keyof Acquisition)[];
  const usable = names.filter((name) => ACQUISITION_RULES[name](values[name]) === undefined);
  return Object.fromEntries(usable.map((name) => [name, values[name]]));
}

/** `value` × 10^`power` in decimal, so that 0.000083 s is 0.083 ms and nothing near it. */
export function shifted(value: number, power: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Number(`${digits}e${Number(exponent) + power}`);
}
