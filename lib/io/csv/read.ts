import { bytesOf, partsOf } from '../../dtype';
import { describe } from '../../errors';
import { runInSlices, type Steps } from '../../steps';
import type { Complex, DType, Matrix } from '../../types';
import { invalidFile } from '../errors';
import type { ByteSource } from '../source';
import { checkBytes, resultType, store, zeros } from '../storage';
import type { ReadMatrixOptions } from '../types';
import { CellReader, isNumber, isValue } from './cells';
import { checkNotNumbered, checkNotTotal, findFrame, type Frame } from './frame';
import { contentLines, detectDelimiter, type Line, type Row, RowSplitter } from './records';

/** How many lines the delimiter and the frame are judged by. */
const SAMPLE_LINES = 100;
const PAGE_ENTRIES = 1 << 16;

/** A run of entries. It has imaginary parts only once one of them is complex. */
interface Page {
  re: Float64Array;
  im?: Float64Array;
}

/** Collects the entries in pages, since a table states neither its size nor its type. */
class Table {
  private readonly place: { path: string; line?: number };
  private readonly cells: CellReader;
  private readonly pages: Page[] = [];
  private count = 0;
  private rows = 0;
  private last: Row;
  private dtype: DType;

  constructor(
    path: string,
    private readonly frame: Frame,
    private readonly options: ReadMatrixOptions,
  ) {
    this.place = { path };
    this.last = frame.first;
    this.cells = new CellReader(this.place, options.decimal);
    this.dtype = options.dtype ?? 'float64';
  }

  *addRows(rows: readonly Row[]): Steps<void> {
    const { first, margin, hasLabels } = this.frame;
    for (const row of rows) {
      const { line, cells } = row;
      if (line < first.line) continue;
      this.last = row;
      this.place.line = line;
      this.checkShape(cells);
      for (let index = margin + Number(hasLabels); index < cells.length; index++) {
        this.add(this.cells.read(cells[index], index + 1));
        if (this.count % 1024 === 0) yield;
      }
      this.rows++;
    }
  }

  *finish(delimiter: string): Steps<Matrix> {
    this.cells.finish(delimiter);
    const { rows, count, dtype, options } = this;
    const file = { path: this.place.path };
    if (count === 0) throw invalidFile(file, 'the file holds labels and no numbers');
    checkNotTotal(file.path, this.frame, this.last, options);
    const matrix = zeros(file, { rows, cols: count / rows, dtype, order: 'row-major' }, options);
    const parts = partsOf(dtype);
    for (const [number, { re, im }] of this.pages.entries()) {
      const start = number * PAGE_ENTRIES;
      for (let index = 0; index < Math.min(PAGE_ENTRIES, count - start); index++) {
        store(file, matrix.data, (start + index) * parts, re[index]);
        if (im) store(file, matrix.data, (start + index) * parts + 1, im[index]);
      }
      yield;
    }
    checkNotNumbered(file.path, this.frame, matrix, options);
    return matrix;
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

  private add(value: number | Complex): void {
    const index = this.count++ % PAGE_ENTRIES;
    if (index === 0) {
      const bytes = this.count * bytesOf(this.dtype);
      checkBytes(this.place, 'the matrix so far', bytes, this.options.maxBytes);
      this.pages.push({ re: new Float64Array(PAGE_ENTRIES) });
    }
    const page = this.pages[this.pages.length - 1];
    if (typeof value === 'number') {
      page.re[index] = value;
      return;
    }
    this.dtype = resultType(this.place, 'complex128', this.options.dtype);
    page.re[index] = value.re;
    (page.im ??= new Float64Array(PAGE_ENTRIES))[index] = value.im;
  }
}

async function takeLines(blocks: AsyncIterator<Line[]>, least: number): Promise<Line[]> {
  let lines: Line[] = [];
  while (lines.length < least) {
    const block = await blocks.next();
    if (block.done) break;
    lines = lines.concat(block.value);
  }
  return lines;
}

export async function readTable(source: ByteSource, options: ReadMatrixOptions): Promise<Matrix> {
  const { path } = source;
  const { signal, decimal, format } = options;
  const blocks = contentLines(source, options.skipLines);
  const opening = await takeLines(blocks, SAMPLE_LINES);
  const sample = opening.slice(0, SAMPLE_LINES);
  const delimiter =
    options.delimiter ??
    (format === 'tsv' ? '\t' : await runInSlices(detectDelimiter(sample, decimal), signal));

  const splitter = new RowSplitter(path, delimiter);
  const firstRows = await runInSlices(splitter.rows(sample), signal);
  if (opening.length < SAMPLE_LINES) splitter.finish();
  const table = new Table(path, findFrame(path, firstRows, options), options);
  await runInSlices(table.addRows(firstRows), signal);

  function* addLines(lines: readonly Line[]): Steps<void> {
    yield* table.addRows(yield* splitter.rows(lines));
  }
  await runInSlices(addLines(opening.slice(SAMPLE_LINES)), signal);
  for await (const lines of blocks) await runInSlices(addLines(lines), signal);
  splitter.finish();
  return runInSlices(table.finish(delimiter), signal);
}
