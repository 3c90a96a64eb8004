/** The vectors that an iteration starts from. */
import type { StartBlock } from '../../binding';
import { isComplex } from '../dtype';
import { describe, EigenkitError } from '../errors';
import {
  formOf,
  gotLength,
  inspectMatrix,
  invalid,
  type List,
  type MatrixSource,
  readEntries,
} from '../input';
import type { Steps } from '../steps';
import type { DType } from '../types';

/** A flat array as one vector. In a complex problem it may be real, or interleaved re, im. */
function inspectVector(name: string, data: List, rows: number, dtype: DType): MatrixSource {
  const label = (row: number): string => `${name}[${(row * data.length) / rows}]`;
  if (data.length === rows) return { ...inspectMatrix(name, { data, rows, cols: 1 }), label };
  if (isComplex(dtype) && data.length === 2 * rows) {
    const entry = (row: number): unknown => ({ re: data[2 * row], im: data[2 * row + 1] });
    return { name, rows, cols: 1, dtype, entry, label };
  }
  const numbers = isComplex(dtype) ? `${rows} real or ${2 * rows} interleaved` : rows;
  throw invalid(
    `${name} must be a vector of ${numbers} numbers or a matrix of ${rows} rows; as a flat array, ${gotLength(data)}`,
  );
}

/** One vector of `rows` entries, or a dense matrix of up to `rows` of them, converted to `dtype`. */
export function* readStart(
  name: string,
  input: unknown,
  rows: number,
  dtype: DType,
): Steps<StartBlock> {
  const form = formOf(input);
  if (form === undefined || form === 'sparse' || form === 'operator') {
    throw invalid(
      `${name} must be a vector or a dense matrix of ${rows} rows; got ${describe(input)}`,
    );
  }
  const source =
    form === 'bare' ? inspectVector(name, input as List, rows, dtype) : inspectMatrix(name, input);
  if (source.rows !== rows || source.cols < 1 || source.cols > rows) {
    throw invalid(
      `${name} must have ${rows} rows and 1 to ${rows} columns, one for each vector; got ${source.rows} × ${source.cols}`,
    );
  }
  const start = yield* readEntries(source, dtype);
  if (start.dtype !== dtype) {
    throw invalid(`${name} must be real, like the ${dtype} problem; got complex entries`);
  }
  // The addon checks this too, but knows neither the name of a vector nor that it was flat.
  const bad = form === 'bare' ? start.data.findIndex((entry) => !Number.isFinite(entry)) : -1;
  if (bad < 0) return start;
  const at = Math.floor((bad * (input as List).length) / start.data.length);
  const message = `${name}[${at}] is ${start.data[bad]} as ${dtype}; every entry must be finite`;
  throw new EigenkitError('NOT_FINITE', message);
}
