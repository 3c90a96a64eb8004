/** Reads the matrices of a command, each once, and dense or sparse as suits the solve. */
import { EigenkitError } from '../errors';
import type { Header } from '../io/mtx/header';
import { readEither } from '../io/read';
import type { Matrix, SparseMatrix } from '../types';
import { type ReadingFlags, readingFlagsOf } from './flags';
import type { ProgressLine } from './progress';
import { readingError } from './wording';

/** With a larger share of its entries, a matrix is multiplied faster as a dense one. */
const GREATEST_DENSITY = 1 / 4;

/** What the reader and the solvers say of a dense matrix, and not of a file, that is too large. */
const OUT_OF_ROOM = /: a dense \d+ × \d+ |a typed array holds|no memory| of memory\b/;

function isMostlyZeros({ rows, cols, entries, symmetry }: Header): boolean {
  return (symmetry === 'general' ? entries : 2 * entries) <= GREATEST_DENSITY * rows * cols;
}

export class MatrixReader {
  private hasFilledIn = false;

  constructor(
    private readonly flags: ReadingFlags,
    private readonly progress: ProgressLine,
  ) {}

  /** Sparse if the file lists the coordinates of few entries, and `pays` for a matrix of its rows. */
  async read(path: string, pays: (rows: number) => boolean): Promise<Matrix | SparseMatrix> {
    this.progress.show(`reading ${path}`);
    try {
      return await readEither(path, readingFlagsOf(this.flags), (header) => {
        if (!isMostlyZeros(header)) return false;
        const staysSparse = pays(header.rows);
        this.hasFilledIn ||= !staysSparse;
        return staysSparse;
      });
    } catch (error) {
      throw readingError(error, path);
    }
  }

  /** Adds `advice` to a lack of memory, if a sparse matrix was made dense. */
  withAdvice(error: unknown, advice: string): unknown {
    if (!this.hasFilledIn || !(error instanceof EigenkitError)) return error;
    const { code, message } = error;
    if (!['TOO_LARGE', 'OUT_OF_MEMORY'].includes(code) || !OUT_OF_ROOM.test(message)) return error;
    const text = `${message}; to keep the matrix sparse, ${advice}`;
    return new EigenkitError(code, text, { cause: error });
  }
}
