import { allocate, bytesOf, partsOf } from '../../dtype';
import { runInSlices, type Steps } from '../../steps';
import type { Complex, DType, Matrix } from '../../types';
import type { ByteSource } from '../source';
import { checkBytes, resultType, store, zeros } from '../storage';
import type { ReadMatrixOptions } from '../types';
import { checkNotNumbered, findFrame, type Frame } from './frame';
import type { Row } from './records';
import { openRows, RowReader } from './rows';

const PAGE_ENTRIES = 1 << 16;

/** A run of entries. It has imaginary parts only once one of them is complex. */
interface Page {
  re: Float64Array;
  im?: Float64Array;
}

/** Collects the entries in pages, since a table states neither its size nor its type. */
class Table {
  private readonly reader: RowReader;
  private readonly pages: Page[] = [];
  private count = 0;
  private dtype: DType;

  constructor(
    private readonly source: ByteSource,
    private readonly frame: Frame,
    private readonly options: ReadMatrixOptions,
  ) {
    this.reader = new RowReader(source.path, frame, options);
    this.dtype = options.dtype ?? 'float64';
  }

  addRows(rows: readonly Row[]): Steps<void> {
    return this.reader.read(rows, (value) => this.add(value));
  }

  *finish(delimiter: string): Steps<Matrix> {
    this.reader.finish(delimiter);
    const { count, dtype, options } = this;
    const { rows, place } = this.reader;
    const file = { path: place.path };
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

  private add(value: number | Complex): void {
    const index = this.count++ % PAGE_ENTRIES;
    if (index === 0) {
      const bytes = this.count * bytesOf(this.dtype);
      checkBytes(this.reader.place, 'the matrix so far', bytes, this.options.maxBytes);
      this.source.checkGrowth('the matrix', bytes);
      this.pages.push({ re: this.newPage() });
    }
    const page = this.pages[this.pages.length - 1];
    if (typeof value === 'number') {
      page.re[index] = value;
      return;
    }
    this.dtype = resultType(this.reader.place, 'complex128', this.options.dtype);
    page.re[index] = value.re;
    (page.im ??= this.newPage())[index] = value.im;
  }

  private newPage(): Float64Array {
    return allocate(`a further part of ${this.reader.place.path}`, 'float64', PAGE_ENTRIES, 1);
  }
}

export async function readTable(source: ByteSource, options: ReadMatrixOptions): Promise<Matrix> {
  const { path } = source;
  const { delimiter, sample, batches } = await openRows(source, options);
  const table = new Table(source, findFrame(path, sample, options), options);
  for await (const rows of batches) await runInSlices(table.addRows(rows), options.signal);
  return runInSlices(table.finish(delimiter), options.signal);
}
