/** Puts the entries of a Matrix Market file into a dense, column-major matrix. */
import { partsOf } from '../../dtype';
import type { Matrix } from '../../types';
import { invalidFile, type Place } from '../errors';
import { store } from '../storage';
import { firstStoredRow, type Header, mirrorSigns } from './header';

export class Assembler {
  /** How many entries have come. */
  count = 0;
  private readonly parts: number;
  private readonly signs: readonly number[];
  /** Where the next entry of an array goes. */
  private row: number;
  private col = 0;
  /** One bit for each entry above the diagonal that the file itself gave, once there is one. */
  private givenAbove: Uint8Array | undefined;

  constructor(
    /** Follows the line being read. */
    private readonly place: Place,
    readonly header: Header,
    readonly matrix: Matrix,
  ) {
    this.parts = partsOf(matrix.dtype);
    this.signs = mirrorSigns(header.symmetry);
    this.row = firstStoredRow(header.symmetry, 0);
  }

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
    this.set(this.row, this.col, re, im);
    if (++this.row === rows) this.row = firstStoredRow(symmetry, ++this.col);
  }

  /** Entries at the same place add up, as in finite-element assembly; a pattern stays at 1. */
  private addAt(row: number, col: number, re: number, im: number): void {
    const { rows, cols, field, symmetry } = this.header;
    if (row >>> 0 !== row || row >= rows || col >>> 0 !== col || col >= cols) {
      const cause = `is not in a ${rows} × ${cols} matrix, whose indices count from 1`;
      throw this.invalidEntry(row, col, cause);
    }
    if (field === 'pattern') return this.set(row, col, re, im);

    const { data } = this.matrix;
    const at = (row + col * rows) * this.parts;
    const oldRe = data[at];
    const oldIm = field === 'complex' ? data[at + 1] : 0;
    const isVacant = oldRe === 0 && oldIm === 0;
    if (symmetry !== 'general' && (re !== 0 || im !== 0)) this.checkSide(row, col, isVacant);
    if (isVacant) return this.set(row, col, re, im);
    if (Math.abs(oldRe + re) === Infinity || Math.abs(oldIm + im) === Infinity) {
      throw this.invalidEntry(row, col, 'is repeated, and the sum is infinite');
    }
    this.set(row, col, oldRe + re, oldIm + im);
  }

  /** An entry given on both sides of the diagonal could be meant once or twice. */
  private checkSide(row: number, col: number, isVacant: boolean): void {
    const { rows, symmetry } = this.header;
    if (row === col && symmetry === 'skew-symmetric') {
      throw this.invalidEntry(row, col, 'must be zero in a skew-symmetric matrix');
    }
    const isAbove = row < col;
    if (isAbove) this.givenAbove ??= new Uint8Array(Math.ceil((rows * rows) / 8));
    if (this.givenAbove === undefined) return;
    const index = Math.min(row, col) + Math.max(row, col) * rows;
    const byte = Math.floor(index / 8);
    const bit = 1 << (index & 7);
    if (isAbove === ((this.givenAbove[byte] & bit) !== 0)) return;
    if (!isVacant) {
      const advice = `a ${symmetry} file gives only one of them; to give both, declare it general`;
      throw this.invalidEntry(row, col, `mirrors (${col + 1}, ${row + 1}): ${advice}`);
    }
    this.givenAbove[byte] ^= bit;
  }

  private set(row: number, col: number, re: number, im: number): void {
    const { place, parts, signs } = this;
    const { rows, field, symmetry } = this.header;
    const { data } = this.matrix;
    const at = (row + col * rows) * parts;
    store(place, data, at, re);
    if (field === 'complex') store(place, data, at + 1, im);
    if (symmetry === 'general' || row === col) return;
    const mirror = (col + row * rows) * parts;
    data[mirror] = signs[0] < 0 ? 0 - re : re;
    if (field === 'complex') data[mirror + 1] = signs[1] < 0 ? 0 - im : im;
  }

  private invalidEntry(row: number, col: number, cause: string): Error {
    return invalidFile(this.place, `entry (${row + 1}, ${col + 1}) ${cause}`);
  }
}
