/**
 * The header of an LCModel file is Fortran namelists, of which `$NMID` is required:
 *
 *      $NMID ID='phantom', FMTDAT='(2E15.6)' $END
 */
import { invalidFile } from '../../errors';
import { known, shifted } from '../acquisition';
import { parseValue } from '../lines';
import type { Acquisition } from '../types';

/** A quote ends a string only before a separator, since writers do not escape those within. */
const STRING = String.raw`'.{0,999}?'(?=[\s,/$&!]|$)|".{0,999}?"(?=[\s,/$&!]|$)`;
const WORD = String.raw`(?:[^\s,/$&!]|,(?=\d)|/(?=\S))*`;
const TOKEN = new RegExp(
  String.raw`\b(?<key>[a-z]\w{0,30})\s*=\s*(?<value>${STRING}|${WORD})` +
    String.raw`|[$&](?<group>\w*)|(?<slash>/(?!\S))|!(?! DELTAT\b).*`,
  'gi',
);
/** Such as (8E13.5) or (1P2E15.6), without blanks. */
const FORMAT = /^['"]\((?:\dP,?)?(\d*)(ES|[DEFG])(\d+)\.(\d+)\)['"]$/i;

export const DWELL_KEYS = ['DELTAT', 'DWELLTIME'];
export const POINTS_KEYS = ['NUNFIL', 'NUMBEROFPOINTS'];

/** A piece of the header. `row` counts from 0. */
interface Span {
  row: number;
  start: number;
  text: string;
}

export interface FieldFormat {
  perLine: number;
  width: number;
  digits: number;
  hasExponent: boolean;
}

export class Namelists {
  readonly values = new Map<string, Span>();
  /** The mark that closes each group. */
  readonly ends = new Map<string, Span>();
  private open: { name: string; row: number } | undefined;
  private rows = 0;

  constructor(
    private readonly path: string,
    lines: readonly string[] = [],
  ) {
    for (const line of lines) this.add(line);
  }

  /** Whether samples may follow. */
  get isComplete(): boolean {
    return this.open === undefined && this.ends.has('NMID');
  }

  add(line: string): void {
    const row = this.rows++;
    // Titles and comments may lie between the groups.
    if (this.open === undefined && !/^\s*[$&]/.test(line)) return;
    for (const { 0: text, index, groups } of line.matchAll(TOKEN)) {
      const { key, value, group, slash } = groups as Record<string, string | undefined>;
      if (key !== undefined && value !== undefined) {
        const start = index + text.length - value.length;
        this.values.set(key.toUpperCase(), { row, start, text: value });
      } else if (group && group.toUpperCase() !== 'END') {
        this.open = { name: group.toUpperCase(), row };
      } else if (this.open && (group ?? slash) !== undefined) {
        this.ends.set(this.open.name, { row, start: index, text });
        this.open = undefined;
      }
    }
  }

  checkComplete(): void {
    const { path, open } = this;
    if (open) throw invalidFile({ path, line: open.row + 1 }, 'this namelist has no $END');
    if (!this.isComplete) throw invalidFile({ path }, 'the file has no $NMID namelist');
  }

  /** The value of the first of `keys` that has one. */
  number(keys: readonly string[]): number | undefined {
    const key = keys.find((name) => this.values.get(name)?.text);
    const span = this.values.get(key ?? '');
    if (span === undefined) return undefined;
    const value = parseValue(span.text.replace(/['"]/g, '').trim());
    if (value !== undefined) return value;
    throw invalidFile({ path: this.path, line: span.row + 1 }, `${key} is not a number`);
  }

  isTrue(key: string): boolean {
    return /^\.?t/i.test(this.values.get(key)?.text ?? '');
  }

  /** Nothing if `FMTDAT` is missing, or more than one kind of field repeated. */
  fieldFormat(): FieldFormat | undefined {
    const match = FORMAT.exec(this.values.get('FMTDAT')?.text.replace(/\s/g, '') ?? '');
    if (!match || Number(match[3]) === 0) return undefined;
    const [perLine, , width, digits] = match.slice(1).map(Number);
    return { perLine: perLine || 1, width, digits, hasExponent: match[2].toUpperCase() !== 'F' };
  }

  acquisition(): Acquisition {
    return known({
      dwellTimeMs: shifted(this.number(DWELL_KEYS) ?? 0, 3),
      spectrometerFrequencyMHz: this.number(['HZPPPM']),
    });
  }
}
