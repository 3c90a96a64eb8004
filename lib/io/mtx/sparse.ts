/** Lists the entries of a coordinate file as they come, and compresses them into rows at its end. */
import { allocate, bytesOf } from '../../dtype';
import { runInSlices } from '../../steps';
import type { DType, SparseMatrix } from '../../types';
import type { Place } from '../errors';
import { compress } from '../sparse/compress';
import { checkSize, INDEX_BYTES, indexList, type Shape } from '../sparse/storage';
import { checkBytes } from '../storage';
import type { ReadMatrixOptions } from '../types';
import { Assembler } from './assemble';
import type { Header } from './header';

export class SparseAssembler extends Assembler {
  private readonly shape: Shape;
  /** As in an `EntryList`. */
  private readonly coordinates: Int32Array;
  private readonly items: Int32Array;
  private itemCount = 0;
  /** In double precision, so that sums round as they do in a dense matrix. */
  private readonly values: Float64Array;
  /** The line of each entry, for the faults that show only in a sum. */
  private readonly lines: Uint32Array;
  private wasAbove = false;

  constructor(
    place: Place,
    header: Header,
    dtype: DType,
    private readonly options: ReadMatrixOptions,
  ) {
    super(place, header);
    const { rows, cols, entries, field, symmetry } = header;
    this.shape = { rows, cols, dtype };
    checkSize(place, this.shape, entries, options.maxBytes);
    const listed = field === 'complex' ? 'complex128' : 'float64';
    const items = symmetry === 'general' ? entries : 2 * entries;
    // The lists, the sorted items and the result are all held at once.
    const indices = 3 * entries + 3 * items + 2 * rows;
    const bytes = indices * INDEX_BYTES + entries * bytesOf(listed) + items * bytesOf(dtype);
    checkBytes(place, `sorting ${entries} entries into ${rows} rows`, bytes);
    this.coordinates = indexList(2 * entries);
    this.items = indexList(items);
    this.values = allocate(`the entries in ${place.path}`, listed, entries, 1);
    this.lines = new Uint32Array(indexList(entries).buffer);
  }

  finish(): Promise<SparseMatrix> {
    const { shape, coordinates, itemCount, options } = this;
    const file = { path: this.place.path };
    checkSize(file, shape, itemCount, Infinity);
    const items = this.items.subarray(0, itemCount);
    const list = { ...shape, coordinates, items, addTo: this.addItem.bind(this) };
    return runInSlices(compress(file, list, options.maxBytes), options.signal);
  }

  protected take(row: number, col: number, re: number, im: number): void {
    const entry = this.count - 1;
    const { field, symmetry } = this.header;
    this.coordinates[2 * entry] = row;
    this.coordinates[2 * entry + 1] = col;
    this.lines[entry] = this.place.line ?? 0;
    this.values[field === 'complex' ? 2 * entry : entry] = re;
    if (field === 'complex') this.values[2 * entry + 1] = im;
    this.items[this.itemCount++] = entry;
    if (symmetry !== 'general' && row !== col) this.items[this.itemCount++] = ~entry;
  }

  /** The entries at one place are summed one after another, so one flag serves all places. */
  protected changesSide(row: number, col: number): boolean {
    const { wasAbove } = this;
    this.wasAbove = row < col;
    return this.wasAbove !== wasAbove;
  }

  private addItem(data: SparseMatrix['data'], at: number, item: number): void {
    const { coordinates, values } = this;
    const entry = item < 0 ? ~item : item;
    const isComplex = this.header.field === 'complex';
    const re = values[isComplex ? 2 * entry : entry];
    const im = isComplex ? values[2 * entry + 1] : 0;
    this.place.line = this.lines[entry];
    // An image is summed on the side that the file gave, and then taken back across.
    if (item < 0) this.mirror(data, at, at);
    this.sum(data, at, coordinates[2 * entry], coordinates[2 * entry + 1], re, im);
    if (item < 0) this.mirror(data, at, at);
  }
}
