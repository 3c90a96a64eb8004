/** What a cell of a table holds, and the decimal mark that the cells agree on. */
import { describe, shortened } from '../../errors';
import type { Complex } from '../../types';
import { invalidFile, type Place } from '../errors';
import { MAX_NUMBER_CHARACTERS, parseScalar, whyNotANumber } from '../numbers';

type Mark = '.' | ',';

const MISSING = /^(?:n\/?a|<na>|null|none|missing|#n\/a|#[a-z/0]+[!?]|#+|[-?.])$/i;
const DECIMAL_COMMA = /,(?=\d)/g;
/** Such as 1,234: a thousand and more in one country, and little over one in the next. */
const COULD_BE_GROUPED = /^[+\-\u2212]?[1-9]\d{0,2}[.,]\d{3}$/;
/** Digits in groups of three, given the decimal mark. No double has half as many groups. */
const GROUPED: Record<Mark, RegExp> = {
  '.': /^[+\-\u2212]?[1-9]\d{0,2}([,'’\s])\d{3}(?:\1\d{3}){0,200}(?:\.\d*)?$/,
  ',': /^[+\-\u2212]?[1-9]\d{0,2}([.'’\s])\d{3}(?:\1\d{3}){0,200}(?:,\d*)?$/,
};
const ASK_FOR_MARK = "pass decimal: '.' or decimal: ','";

function withPoints(cell: string): string {
  return cell.length > MAX_NUMBER_CHARACTERS ? cell : cell.replace(DECIMAL_COMMA, '.');
}

/** Whether `cell` is a number with either decimal mark, grouped or not. */
export function isNumber(cell: string): boolean {
  return parseScalar(withPoints(cell)) !== undefined || isGrouped(cell);
}

function isGrouped(cell: string): boolean {
  return GROUPED['.'].test(cell) || GROUPED[','].test(cell);
}

/** Whether `cell` stands in a number's place, even as a gap or with a slip of the finger. */
export function isValue(cell: string): boolean {
  const isMistyped = /\d/.test(cell) && /^[\d\s+\-.,]*(?:[eE][\d+\-.]*)?$/.test(cell);
  return isNumber(cell) || MISSING.test(cell) || (isMistyped && /^[\d+\-.]/.test(cell));
}

/** Whether `cell` is a name or a title. */
export function isText(cell: string): boolean {
  return /[\p{L}\ufffd]|^#\d/u.test(cell) && !isValue(cell);
}

/** Reads cells with one decimal mark: the one given, or else the first that the file shows. */
export class CellReader {
  /** The first cell with a mark. */
  private witness: { mark: Mark; cell: string; line?: number } | undefined;
  /** Whether some mark cannot have been a separator of thousands. */
  private isCertain = false;

  constructor(
    /** Follows the line being read. */
    private readonly place: Place,
    private readonly decimal: Mark | undefined,
  ) {}

  /** `column` counts from 1. */
  read(cell: string, column: number): number | Complex {
    const value = this.decimal ? this.readWith(this.decimal, cell) : this.readAndLearn(cell);
    if (value !== undefined) return value;
    throw invalidFile(this.place, this.complaint(cell, column));
  }

  /** What is wrong with a cell that cannot be read. */
  complaint(cell: string, column: number): string {
    const cause = cell === '' ? 'is empty' : `holds ${describe(cell)}, which ${this.fault(cell)}`;
    return `column ${column} ${cause}`;
  }

  /** The mark, once no doubt is left. A point may separate thousands only between semicolons. */
  knownMark(delimiter: string): Mark | undefined {
    const mark = this.witness?.mark;
    const isKnown = this.isCertain || (mark === '.' && delimiter !== ';');
    return this.decimal ?? (isKnown ? mark : undefined);
  }

  /** Refuses marks that could all separate thousands. */
  finish(delimiter: string): void {
    if (this.witness === undefined || this.knownMark(delimiter) !== undefined) return;
    const { mark, cell, line } = this.witness;
    const cause = `the "${mark}" in ${cell} could mark decimals or thousands; ${ASK_FOR_MARK}`;
    throw invalidFile({ ...this.place, line }, cause);
  }

  private readWith(mark: Mark, cell: string): number | Complex | undefined {
    const separator = GROUPED[mark].exec(cell)?.[1];
    const plain = separator === undefined ? cell : cell.replaceAll(separator, '');
    if (mark === '.') return parseScalar(plain);
    return plain.includes('.') ? undefined : parseScalar(withPoints(plain));
  }

  private readAndLearn(cell: string): number | Complex | undefined {
    const mark = cell.includes(',') ? ',' : cell.includes('.') ? '.' : undefined;
    const value = parseScalar(mark === ',' ? withPoints(cell) : cell);
    if (value === undefined || mark === undefined) return value;
    const witness = (this.witness ??= { mark, cell: shortened(cell), line: this.place.line });
    if (mark !== witness.mark) {
      const other = `${witness.cell} on line ${witness.line}`;
      throw invalidFile(
        this.place,
        `${shortened(cell)} and ${other} have different marks; ${ASK_FOR_MARK}`,
      );
    }
    this.isCertain ||= !COULD_BE_GROUPED.test(cell);
    return value;
  }

  private fault(cell: string): string {
    if (!isNumber(cell)) return whyNotANumber(cell);
    return this.decimal
      ? `is not a number with the decimal mark "${this.decimal}"`
      : `has its digits in groups; ${ASK_FOR_MARK}`;
  }
}
