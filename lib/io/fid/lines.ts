/**
 * The lines of the text formats that have a header. No message quotes a line that is not numbers,
 * since it may name the patient.
 */
import type { Scan } from '../../mrs/scan';
import { CellReader, isNumber } from '../csv/cells';
import { invalidFile, type Place } from '../errors';
import { formatReal, parseReal } from '../numbers';
import type { ByteSource } from '../source';
import { checkRoomForCells, EmptyLines, encodingOf, lineBlocks } from '../text';
import type { ReadFidOptions } from './types';

/** Enough to get past any title to what marks a format. */
const OPENING_BYTES = 1 << 16;
/** Room for the names of ten thousand signals. */
const MAX_HEADER_BYTES = 1 << 20;
/** A comma before a digit is a decimal mark, unless the line has points for that. */
const SEPARATORS = { points: /[\s;,]+/, commas: /[\s;]+|,(?!\d)/ };
const COMMENT = /^\s*(?:[!%]|#(?![A-Z/0]+[!?]|N\/A|#))/;

export async function peekOpening(source: ByteSource): Promise<string> {
  const opening = await source.peek(OPENING_BYTES);
  return new TextDecoder(encodingOf(opening)).decode(opening);
}

/** A number in a header, with either decimal mark. */
export function parseValue(text: string): number | undefined {
  return parseReal(text.replace(',', '.'));
}

/** Follows a file line by line. Lines are Latin-1, so that a header keeps its bytes. */
export class LineReader {
  readonly place: Required<Place>;
  readonly header: string[] = [];
  private headerBytes = 0;
  private numbers = 0;
  private readonly cells: CellReader;
  private readonly empty: EmptyLines;

  constructor(
    readonly source: ByteSource,
    { decimal }: ReadFidOptions,
  ) {
    this.place = { path: source.path, line: 0 };
    this.cells = new CellReader(this.place, decimal);
    this.empty = new EmptyLines(source.path);
  }

  async forEach(take: (text: string) => void): Promise<void> {
    for await (const block of lineBlocks(this.source)) {
      for (const text of block.toString('latin1', 0, block.length - 1).split('\n')) {
        this.place.line++;
        const before = this.numbers;
        take(text);
        if (this.numbers > before) this.empty.passRows();
        else this.empty.skip(this.place.line);
      }
    }
    this.cells.finish(' ');
  }

  keepInHeader(text: string): void {
    this.headerBytes += text.length + 1;
    if (this.headerBytes > MAX_HEADER_BYTES) {
      throw this.fail(`the header has not ended within the limit of ${MAX_HEADER_BYTES} bytes`);
    }
    // A CR LF has left a blank behind.
    this.header.push(text.replace(/(?<![: ]) $/, ''));
  }

  headerAsBytes(): Buffer {
    return Buffer.from(this.header.join('\n'), 'latin1');
  }

  /** The cells of a line of samples; none if it is blank or a comment. */
  split(text: string): string[] {
    if (text === '' || COMMENT.test(text)) return [];
    checkRoomForCells(this.place, text);
    const decoded = /[^\t -~]/.test(text)
      ? Buffer.from(text, 'latin1').toString().replaceAll('\x1a', '')
      : text;
    return decoded
      .split(decoded.includes('.') ? SEPARATORS.points : SEPARATORS.commas)
      .filter((cell) => cell !== '');
  }

  /** `column` counts from 1. */
  number(cell: string, column: number): number {
    this.numbers++;
    const value = isNumber(cell) ? this.cells.read(cell, column) : undefined;
    if (typeof value === 'number') return value;
    throw this.fail(`column ${column} is not a real number`);
  }

  fail(cause: string): Error {
    return invalidFile(this.place, cause);
  }
}

/** One line of ASCII for each step of processing, without the marks that header parsers look for. */
export function processingNotes({ processing = [] }: Scan): string[] {
  return processing.map(({ method, details }) =>
    `eigenkit ${method} (${details})`.replace(/[^ -~]|[$&:=]/g, ' ').replace(/ +/g, ' '),
  );
}

/** A row of two columns for each point of the FID `index`. */
export function* sampleRows(
  { data, points }: Scan,
  index: number,
  conjugate: boolean,
  delimiter: string,
): Generator<string> {
  // With a point in it, a first row of 0 and 1 is not taken for the numbers of the columns.
  const format = (value: number): string => formatReal(value).replace(/^-?\d+$/, '$&.0');
  for (let at = 2 * index * points; at < 2 * (index + 1) * points; at += 2) {
    yield `${format(data[at])}${delimiter}${format(conjugate ? -data[at + 1] : data[at + 1])}\n`;
  }
}
