import { isComplex } from '../../dtype';
import type { StridedMatrix } from '../../input';
import { entryAt } from '../entries';
import { formatComplex, formatReal } from '../numbers';

/** The file cell by cell, with no header. */
export function* encodeTable(matrix: StridedMatrix, delimiter: string): Generator<string> {
  const { rows, cols, dtype } = matrix;
  for (let row = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++) {
      const { re, im } = entryAt(matrix, row, col);
      const cell = isComplex(dtype) ? formatComplex(re, im) : formatReal(re);
      // A first row of 0, 1, 2, … could be taken for the numbers of the columns.
      const couldStartHeader = row === 0 && col === 0 && cell === '0';
      yield (couldStartHeader ? '0.0' : cell) + (col === cols - 1 ? '\n' : delimiter);
    }
  }
}
