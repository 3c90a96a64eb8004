/** What the entries of a Matrix Market file mean, however the matrix is then stored. */
import type { Matrix, SparseMatrix } from '../../types';
import { invalidFile, type Place } from '../errors';
import { store } from '../storage';
import { firstStoredRow, type Header, mirrorSigns } from './header';

type Data = Matrix['data'];

export abstract class Assembler {
  /** How many entries have come. */
  count = 0;
  private readonly signs: readonly number[];
  /** Where the next entry of an array goes. */
  private row: number;
  private col = 0;

  constructor(
    /** Follows the line being read. */
    protected readonly place: Place,
    readonly header: Header,
  ) {
    this.signs = mirrorSigns(header.symmetry);
    this.row = firstStoredRow(header.symmetry, 0);
  }

  /** The matrix, once all entries have come. */
  abstract finish(): Matrix | Promise<SparseMatrix>;

  /** Takes an entry that lies within the matrix. Indices count from 0. */
  protected abstract take(row: number, col: number, re: number, im: number): void;

  /** Notes on which side of the diagonal an entry is given. True if it was last given on the other. */
  protected abstract changesSide(row: number, col: number): boolean;

  /** Takes the numbers of one line. */
  add(numbers: Float64Array): void {
    const { layout, field, symmetry, rows, entries } = this.header;
    if (++this.count > entries) {
      throw invalidFile(this.place, `there are more entries than the ${entries} of the header`);
    }
    const first = layout === 'array' ? 0 : 2;
    const re = field === 'pattern' ? 1 : numbers[first];
    const im = field === 'complex' ? numbers[first + 1] : 0;
    if (field === 'integer' && !Number.isInteger(re)) {
      throw invalidFile(this.place, `the banner promises integers; got ${re}`);
    }
    if (layout === 'coordinate') return this.addAt(numbers[0] - 1, numbers[1] - 1, re, im);
    this.take(this.row, this.col, re, im);
    if (++this.row === rows) this.row = firstStoredRow(symmetry, ++this.col);
  }

  /**
   * Puts the value of entry (row, col) into `data[at]`. Entries at the same place add up, as in
   * finite-element assembly; a pattern stays at 1.
   */
  protected sum(data: Data, at: number, row: number, col: number, re: number, im: number): void {
    const { layout, field, symmetry } = this.header;
    if (layout === 'array' || field === 'pattern') return this.set(data, at, re, im);
    const oldRe = data[at];
    const oldIm = field === 'complex' ? data[at + 1] : 0;
    const isVacant = oldRe === 0 && oldIm === 0;
    // An entry given on both sides of the diagonal could be meant once or twice.
    const hasSide = symmetry !== 'general' && (re !== 0 || im !== 0);
    if (hasSide && this.changesSide(row, col) && !isVacant) {
      const advice = `a ${symmetry} file gives only one of them; to give both, declare it general`;
      throw this.invalidEntry(row, col, `mirrors (${col + 1}, ${row + 1}): ${advice}`);
    }
    if (isVacant) return this.set(data, at, re, im);
    if (Math.abs(oldRe + re) === Infinity || Math.abs(oldIm + im) === Infinity) {
      throw this.invalidEntry(row, col, 'is repeated, and the sum is infinite');
    }
    this.set(data, at, oldRe + re, oldIm + im);
  }

  /** Sets `data[to]` to what `data[from]` is across the diagonal. */
  protected mirror(data: Data, from: number, to: number): void {
    const { signs } = this;
    data[to] = signs[0] < 0 ? 0 - data[from] : data[from];
    if (this.header.field !== 'complex') return;
    data[to + 1] = signs[1] < 0 ? 0 - data[from + 1] : data[from + 1];
  }

  private addAt(row: number, col: number, re: number, im: number): void {
    const { rows, cols, symmetry } = this.header;
    if (row >>> 0 !== row || row >= rows || col >>> 0 !== col || col >= cols) {
      const cause = `is not in a ${rows} × ${cols} matrix, whose indices count from 1`;
      throw this.invalidEntry(row, col, cause);
    }
    if (row === col && symmetry === 'skew-symmetric' && (re !== 0 || im !== 0)) {
      throw this.invalidEntry(row, col, 'must be zero in a skew-symmetric matrix');
    }
    this.take(row, col, re, im);
  }

  private set(data: Data, at: number, re: number, im: number): void {
    store(this.place, data, at, re);
    if (this.header.field === 'complex') store(this.place, data, at + 1, im);
  }

  private invalidEntry(row: number, col: number, cause: string): Error {
    return invalidFile(this.place, `entry (${row + 1}, ${col + 1}) ${cause}`);
  }
}
