import type { Scan } from '../../../mrs/scan';
import { inChunks } from '../../text';
import { shifted } from '../acquisition';
import { checkOneFid, type Job } from '../codec';
import { processingNotes } from '../lines';
import { DWELL_KEYS, type FieldFormat, Namelists, POINTS_KEYS } from './header';

/** Seventeen digits give back every double. */
const EXACT: FieldFormat = { perLine: 2, width: 25, digits: 16, hasExponent: true };
const EXACT_TEXT = `'(${EXACT.perLine}E${EXACT.width}.${EXACT.digits})'`;
/** A sign, a digit, a point and an exponent such as E-300. */
const FIELD_OVERHEAD = 8;
const BLANK_HEADER = [
  ' $NMID',
  " ID=''",
  ` FMTDAT=${EXACT_TEXT}`,
  ' VOLUME=1.0',
  ' TRAMP=1.0',
  ' $END',
];

/** Changes values and adds lines, and leaves the rest of a header as it is. */
class Editor {
  constructor(
    private readonly path: string,
    readonly lines: string[],
  ) {}

  get namelists(): Namelists {
    return new Namelists(this.path, this.lines);
  }

  /** Sets those of `keys` that the header has, and says whether it has any. */
  replace(keys: readonly string[], value: string | number): boolean {
    const present = keys.filter((key) => {
      const span = this.namelists.values.get(key);
      if (span === undefined) return false;
      const line = this.lines[span.row];
      this.lines[span.row] =
        `${line.slice(0, span.start)}${value}${line.slice(span.start + span.text.length)}`;
      return true;
    });
    return present.length > 0;
  }

  /** Adds a line at the end of `group`, which is put first if it is new. */
  append(group: string, text: string): void {
    const end = this.namelists.ends.get(group);
    if (end === undefined) {
      this.lines.unshift(` $${group}`, ` ${text}`, ' $END');
      return;
    }
    const line = this.lines[end.row];
    const before = line.slice(0, end.start).trimEnd();
    const lines = [before, ` ${text}`, ` ${line.slice(end.start)}`];
    this.lines.splice(end.row, 1, ...lines.slice(before === '' ? 1 : 0));
  }
}

/** Whether every double fits a field of `format`, with no fewer digits than a single has. */
function isUsable(format: FieldFormat | undefined): format is FieldFormat {
  if (!format?.hasExponent || format.digits < 5) return false;
  return format.width >= format.digits + FIELD_OVERHEAD && format.width <= 2 * EXACT.width;
}

function* fieldsOf({ data }: Scan, format: FieldFormat, conjugate: boolean): Generator<string> {
  for (let at = 0; at < data.length; at++) {
    const value = conjugate && at % 2 === 1 ? -data[at] : data[at];
    const text = value
      .toExponential(format.digits)
      .replace(
        /e([+-])(\d+)/,
        (_, sign: string, power: string) => `E${sign}${power.padStart(2, '0')}`,
      );
    const endsLine = (at + 1) % format.perLine === 0 || at === data.length - 1;
    yield text.padStart(format.width) + (endsLine ? '\n' : '');
  }
}

/** LCModel's namelists have no key for the dwell time or for processing, so those are comments. */
export function* encodeLcmodel(job: Job): Generator<Uint8Array> {
  checkOneFid(job, 'an LCModel file');
  const { path, scan, header, conjugate = false } = job;
  const { points, dwellTimeMs, spectrometerFrequencyMHz: megahertz } = scan;
  const editor = new Editor(path, header?.toString('latin1').split('\n') ?? [...BLANK_HEADER]);
  const before = editor.namelists.acquisition();
  const kept = editor.namelists.fieldFormat();
  if (!isUsable(kept) && !editor.replace(['FMTDAT'], EXACT_TEXT)) {
    editor.append('NMID', `FMTDAT=${EXACT_TEXT}`);
  }
  editor.replace(POINTS_KEYS, points);
  if (megahertz !== undefined && megahertz !== before.spectrometerFrequencyMHz) {
    if (!editor.replace(['HZPPPM'], megahertz)) editor.append('SEQPAR', `HZPPPM= ${megahertz}`);
  }
  if (dwellTimeMs !== undefined && dwellTimeMs !== before.dwellTimeMs) {
    const seconds = shifted(dwellTimeMs, -3);
    if (!editor.replace(DWELL_KEYS, seconds)) editor.append('NMID', `! DELTAT= ${seconds}`);
  }
  for (const note of processingNotes(scan)) editor.append('NMID', `! ${note}`);
  yield Buffer.from(`${editor.lines.join('\n')}\n`, 'latin1');
  yield* inChunks(fieldsOf(scan, isUsable(kept) ? kept : EXACT, conjugate));
}
