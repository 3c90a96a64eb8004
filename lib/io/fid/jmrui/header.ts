/** The header of a jMRUI text file is a banner, lines of `Key: value`, and a heading of columns. */
import { invalidFile } from '../../errors';
import { known, shifted } from '../acquisition';
import { parseValue } from '../lines';
import type { Acquisition } from '../types';

/** `TypeOfNucleus` counts these from 1. Each has its gyromagnetic ratio in MHz per tesla. */
export const NUCLEI: readonly (readonly [name: string, ratio: number])[] = [
  ['1H', 42.577],
  ['31P', 17.235],
  ['13C', 10.708],
  ['19F', 40.078],
  ['23NA', 11.262],
];

export class JmruiHeader {
  constructor(
    private readonly path: string,
    readonly lines: string[],
  ) {}

  /** Empty if the key is missing. */
  text(key: string): string {
    const line = this.lines[this.indexOf(key)] ?? '';
    return line.slice(line.indexOf(':') + 1).replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, '');
  }

  number(key: string): number | undefined {
    const text = this.text(key);
    const value = parseValue(text);
    if (value !== undefined || text === '') return value;
    throw this.fail(key, 'is not a number');
  }

  count(key: string): number | undefined {
    const value = this.number(key);
    if (value === undefined || (Number.isSafeInteger(value) && value >= 1)) return value;
    throw this.fail(key, `must be an integer from 1 up; got ${value}`);
  }

  acquisition(): Acquisition {
    const type = this.text('TypeOfNucleus');
    return known({
      dwellTimeMs: this.number('SamplingInterval'),
      spectrometerFrequencyMHz: shifted(this.number('TransmitterFrequency') ?? 0, -6),
      nucleus: NUCLEI[(parseValue(type) ?? 0) - 1]?.[0] ?? type,
    });
  }

  /** A new key goes below `PointsInDataset`, which every header has. */
  set(key: string, value: string | number): void {
    const index = this.indexOf(key);
    if (index >= 0) this.lines[index] = `${key}: ${value}`;
    else this.lines.splice(this.indexOf('PointsInDataset') + 1, 0, `${key}: ${value}`);
  }

  private indexOf(key: string): number {
    const start = new RegExp(`^\\s*${key}\\s*:`, 'i');
    return this.lines.findIndex((line) => start.test(line));
  }

  private fail(key: string, cause: string): Error {
    return invalidFile({ path: this.path, line: this.indexOf(key) + 1 }, `${key} ${cause}`);
  }
}
