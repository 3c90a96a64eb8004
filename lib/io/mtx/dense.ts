/** Puts the entries of a Matrix Market file into a dense, column-major matrix. */
import { partsOf } from '../../dtype';
import type { DType, Matrix } from '../../types';
import type { Place } from '../errors';
import { zeros } from '../storage';
import type { ReadMatrixOptions } from '../types';
import { Assembler } from './assemble';
import type { Header } from './header';

export class DenseAssembler extends Assembler {
  private readonly matrix: Matrix;
  private readonly parts: number;
  /** One bit for each entry above the diagonal that the file itself gave, once there is one. */
  private givenAbove: Uint8Array | undefined;

  constructor(place: Place, header: Header, dtype: DType, options: ReadMatrixOptions) {
    super(place, header);
    const { rows, cols } = header;
    this.matrix = zeros(place, { rows, cols, dtype, order: 'column-major' }, options);
    this.parts = partsOf(dtype);
  }

  finish(): Matrix {
    return this.matrix;
  }

  protected take(row: number, col: number, re: number, im: number): void {
    const { rows, symmetry } = this.header;
    const { data } = this.matrix;
    const at = (row + col * rows) * this.parts;
    this.sum(data, at, row, col, re, im);
    if (symmetry === 'general' || row === col) return;
    this.mirror(data, at, (col + row * rows) * this.parts);
  }

  protected changesSide(row: number, col: number): boolean {
    const { rows } = this.header;
    const isAbove = row < col;
    if (isAbove) this.givenAbove ??= new Uint8Array(Math.ceil((rows * rows) / 8));
    if (this.givenAbove === undefined) return false;
    const index = Math.min(row, col) + Math.max(row, col) * rows;
    const byte = Math.floor(index / 8);
    const bit = 1 << (index & 7);
    if (isAbove === ((this.givenAbove[byte] & bit) !== 0)) return false;
    this.givenAbove[byte] ^= bit;
    return true;
  }
}
