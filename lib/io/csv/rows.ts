/** The rows of a table as they stream by, and the numbers in them. */
import { describe } from '../../errors';
import { runInSlices, type Steps } from '../../steps';
import type { Complex } from '../../types';
import { invalidFile, type Place } from '../errors';
import type { ByteSource } from '../source';
import { EmptyLines } from '../text';
import type { ReadMatrixOptions } from '../types';
import { CellReader, isNumber, isValue } from './cells';
import { checkNotTotal, type Frame } from './frame';
import { contentLines, detectDelimiter, type Line, type Row, RowSplitter } from './records';

/** How many lines the delimiter and the frame are judged by. */
const SAMPLE_LINES = 100;
/** Cells take much of the heap, so the sample of a very wide table ends soon after this much. */
const SAMPLE_CHARACTERS = 2 ** 24;
/** Enough to get past a header to a row of numbers. */
const FURTHER_LINES = 2;

export interface Rows {
  delimiter: string;
  /** The first rows of the file. */
  sample: Row[];
  /** All its rows, the sample included. */
  batches: AsyncGenerator<Row[]>;
}

/** The lines to judge by, the `rest` of their last block, and whether the file ends with them. */
async function takeSample(
  blocks: AsyncIterator<Line[]>,
): Promise<{ judged: Line[]; rest: Line[]; isAll: boolean }> {
  const judged: Line[] = [];
  let [wanted, characters] = [SAMPLE_LINES, 0];
  for (let block; !(block = await blocks.next()).done;) {
    for (const [index, line] of block.value.entries()) {
      if (judged.push(line) === wanted)
        return { judged, rest: block.value.slice(index + 1), isAll: false };
      characters += line.text.length;
      if (characters > SAMPLE_CHARACTERS) wanted = Math.min(wanted, judged.length + FURTHER_LINES);
    }
  }
  return { judged, rest: [], isAll: true };
}

export async function openRows(source: ByteSource, options: ReadMatrixOptions): Promise<Rows> {
  const { signal, decimal, format } = options;
  const empty = new EmptyLines(source.path);
  const blocks = contentLines(source, empty, options.skipLines);
  const { judged, rest, isAll } = await takeSample(blocks);
  const delimiter =
    options.delimiter ??
    (format === 'tsv' ? '\t' : await runInSlices(detectDelimiter(judged, decimal), signal));

  const splitter = new RowSplitter(source.path, delimiter, empty);
  const split = (lines: Line[]): Promise<Row[]> => runInSlices(splitter.rows(lines), signal);
  const sample = await split(judged);
  if (isAll) splitter.finish();

  async function* batches(): AsyncGenerator<Row[]> {
    yield sample;
    yield split(rest);
    for await (const lines of blocks) yield split(lines);
    splitter.finish();
  }
  return { delimiter, sample, batches: batches() };
}

/** Checks that each row fits the frame, and reads its numbers. */
export class RowReader {
  /** Follows the line being read. */
  readonly place: Place;
  readonly cells: CellReader;
  rows = 0;
  private count = 0;
  private last: Row;

  constructor(
    path: string,
    private readonly frame: Frame,
    private readonly options: ReadMatrixOptions,
  ) {
    this.place = { path };
    this.last = frame.first;
    this.cells = new CellReader(this.place, options.decimal);
  }

  *read(rows: readonly Row[], add: (value: number | Complex) => void): Steps<void> {
    const { first, margin, hasLabels } = this.frame;
    for (const row of rows) {
      const { line, cells } = row;
      if (line < first.line) continue;
      this.last = row;
      this.place.line = line;
      this.checkShape(cells);
      for (let index = margin + Number(hasLabels); index < cells.length; index++) {
        add(this.cells.read(cells[index], index + 1));
        if (++this.count % 1024 === 0) yield;
      }
      this.rows++;
    }
  }

  /** Makes the checks that need the whole table. */
  finish(delimiter: string): void {
    const { path } = this.place;
    this.cells.finish(delimiter);
    if (this.count === 0) throw invalidFile({ path }, 'the file holds labels and no numbers');
    checkNotTotal(path, this.frame, this.last, this.options);
  }

  private checkShape(cells: readonly string[]): void {
    const { first, margin, hasLabels, labelsAreGuessed } = this.frame;
    const fail = (cause: string): Error => {
      const couldBeHeading =
        this.rows < 2 && !first.cells.every(isNumber) && this.options.skipLines === undefined;
      const advice = `; if line ${first.line} is a title or a header, pass skipLines: ${first.line}`;
      return invalidFile(this.place, couldBeHeading ? cause + advice : cause);
    };
    if (cells.length !== first.cells.length) {
      throw fail(
        `this row ends at column ${cells.length}, and line ${first.line} at column ${first.cells.length}`,
      );
    }
    if (this.rows === 0) {
      const start = margin + Number(hasLabels);
      const index = cells.findIndex((cell, column) => column >= start && !isNumber(cell));
      if (index >= 0) throw fail(this.cells.complaint(cells[index], index + 1));
    }
    if (margin > 0 && cells.slice(0, margin).some((cell) => cell !== '')) {
      throw fail(`this row starts further left than line ${first.line}, which has empty cells`);
    }
    if (labelsAreGuessed && isValue(cells[margin])) {
      throw fail(
        `column ${margin + 1} holds ${describe(cells[margin])} here and ` +
          `${describe(first.cells[margin])} on line ${first.line}; if both are labels, pass rowLabels: true`,
      );
    }
  }
}
