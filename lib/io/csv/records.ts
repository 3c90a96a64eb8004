/** Splits the lines of a table into cells, and finds the delimiter that does so best. */
import type * as Papa from 'papaparse';
import type { Steps } from '../../steps';
import { invalidFile } from '../errors';
import type { ByteSource } from '../source';
import { checkLineLength, checkRoomForCells, type EmptyLines, lineBlocks } from '../text';
import { isNumber } from './cells';

export interface Line {
  line: number;
  text: string;
}

/** Cells are trimmed, and empty ones at the end are dropped. */
export interface Row {
  line: number;
  cells: string[];
  /** How many cells there were, with the empty ones at the end. */
  width: number;
}

/** In order of preference. A blank stands for any run of white space. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];
/** Characters of a line to judge a delimiter by: the second, if they hold no number. */
const JUDGED_CHARACTERS = [2000, 20_000];
/** A label may wrap, but a quote that stays open for longer than this was never closed. */
const MAX_LINES_PER_ROW = 20;
/** Or a Markdown fence. Not a spreadsheet's `#N/A`, `#REF!` or `####`, nor a label such as `#1`. */
const COMMENT = /^\s*(?:%|```|#(?!N\/A|[A-Z/0]+[!?]|#+[,;\t]|\d))/;
const BLANK = 0x20;
const WORD_OR_QUOTE = /"[^"]*"|\S+/g;

/** The lines after the first `skipped` that are neither blank nor comments, a block at a time. */
export async function* contentLines(
  source: ByteSource,
  empty: EmptyLines,
  skipped = 0,
): AsyncGenerator<Line[]> {
  let line = 0;
  for await (const block of lineBlocks(source)) {
    const lines: Line[] = [];
    for (const text of block.toString('utf8', 0, block.length - 1).split('\n')) {
      if (++line <= skipped) continue;
      if (text.trim() === '' || COMMENT.test(text)) empty.skip(line);
      else lines.push({ line, text });
    }
    yield lines;
  }
}

/** The cells of `text`, or nothing if it ends within quotes. */
function split(text: string, delimiter: string): string[] | undefined {
  if (delimiter === ' ') {
    return text.match(WORD_OR_QUOTE)?.map((cell) => cell.replace(/^"(.*)"$/, '$1')) ?? [];
  }
  if (!text.includes('"')) return text.split(delimiter);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- loaded only for quoted cells
  const { parse } = require('papaparse') as typeof Papa;
  const { data, errors } = parse<string[]>(text.trimEnd(), { delimiter, newline: '\r' });
  if (errors.some(({ code }) => code === 'InvalidQuotes')) return text.split(delimiter);
  return errors.length > 0
    ? undefined
    : data[0].map((cell) => cell.replace(/^\s+"(.*)"\s*$/, '$1'));
}

/** How many numbers the first `length` characters of `text` hold. The cut may fall within quotes. */
function countNumbers(text: string, length: number, delimiter: string): number {
  const start = text.slice(0, length);
  const cells = split(start, delimiter) ?? (start === text ? [] : split(`${start}"`, delimiter));
  return cells?.filter((cell) => isNumber(cell.trim())).length ?? 0;
}

/** The delimiter that cuts the most numbers out of `sample`, unless Excel's `sep=` line names it. */
export function* detectDelimiter(sample: readonly Line[], decimal?: string): Steps<string> {
  const declared = /^"?sep=(.)/i.exec(sample[0]?.text ?? '');
  if (declared) return declared[1];
  const candidates = DELIMITERS.filter((delimiter) => delimiter !== decimal);
  const scores = candidates.map(() => 0);
  for (const length of JUDGED_CHARACTERS) {
    for (const { text } of sample) {
      for (const [index, delimiter] of candidates.entries())
        scores[index] += countNumbers(text, length, delimiter);
      yield;
    }
    if (scores.some(Boolean)) break;
  }
  return candidates[scores.indexOf(Math.max(...scores))];
}

/** Whether all the cells of `text` are plainly empty, which is quicker to see than to split it. */
function isEmptyRow(text: string, delimiter: string): boolean {
  const code = delimiter.charCodeAt(0);
  for (let at = 0; at < text.length; at++) {
    if (text.charCodeAt(at) === code || text.charCodeAt(at) === BLANK) continue;
    if (!text.startsWith('""', at) || text[at + 2] === '"') return false;
    at++;
  }
  return true;
}

/** Turns lines into rows. A row spans several lines if a quoted cell does. */
export class RowSplitter {
  private open: Line[] = [];

  constructor(
    private readonly path: string,
    private readonly delimiter: string,
    private readonly empty: EmptyLines,
  ) {}

  *rows(lines: readonly Line[]): Steps<Row[]> {
    const rows: Row[] = [];
    for (const line of lines) {
      if (this.open.length === 0 && isEmptyRow(line.text, this.delimiter)) {
        this.empty.skip(line.line);
        continue;
      }
      if (this.open.push(line) > MAX_LINES_PER_ROW) this.finish();
      const place = { path: this.path, line: line.line };
      const joined = this.open.map(({ text }) => text).join('\n');
      if (this.open.length > 1) checkLineLength(place, joined.length);
      checkRoomForCells(place, joined, this.delimiter);
      const cells = split(joined, this.delimiter)?.map((cell) => cell.trim());
      if (cells === undefined) continue;
      const width = cells.length;
      while (cells.at(-1) === '') cells.pop();
      if (cells.length > 0) rows.push({ line: this.open[0].line, cells, width });
      else this.empty.skip(line.line);
      this.open = [];
      yield;
    }
    this.empty.passRows(rows.length);
    return rows;
  }

  finish(): void {
    if (this.open.length === 0) return;
    throw invalidFile({ path: this.path, line: this.open[0].line }, 'a quote is never closed');
  }
}
