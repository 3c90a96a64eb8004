/** What the iterative solvers multiply by: a dense matrix, a sparse one or an operator. */
import type { Operand } from '../../binding';
import { describe } from '../errors';
import {
  DENSE_FORMS,
  type Fields,
  formOf,
  inspectMatrix,
  invalid,
  type MatrixSource,
  readEntries,
} from '../input';
import type { Steps } from '../steps';
import type { DType } from '../types';
import { inspectOperator, type OperatorSource, readOperator } from './operator';
import { inspectSparse, readSparse, type SparseSource } from './sparse';

export { readStart } from './start';

/** An operand whose shape is checked and whose entries have not been read yet. */
export type OperandSource = (MatrixSource & { kind: 'dense' }) | SparseSource | OperatorSource;

/** Recognises the form of `input` and checks its shape. `name` is what messages call it. */
export function inspectOperand(name: string, input: unknown): OperandSource {
  const form = formOf(input);
  // Another sparse format has `data` too, and must not be taken for a dense matrix.
  if (form === 'flat' && 'indices' in (input as Fields)) {
    throw invalid(`${name}.format must be 'csr'; got ${describe((input as Fields).format)}`);
  }
  switch (form) {
    case 'operator':
      return inspectOperator(name, input as Fields);
    case 'sparse':
      return inspectSparse(name, input as Fields);
    case undefined:
      throw invalid(
        `${name} must be a dense matrix (${DENSE_FORMS}), ` +
          "a sparse one { format: 'csr', rows, cols, data, indices, indptr } " +
          `or an operator { rows, cols, dtype, apply }; got ${describe(input)}`,
      );
    default:
      return { ...inspectMatrix(name, input), kind: 'dense' };
  }
}

/**
 * `source` as the addon takes it, in `dtype` unless entries found to be complex widen that. An
 * operator that fires `signal` ends the call.
 */
export function* readOperand(
  source: OperandSource,
  dtype: DType = source.dtype,
  signal?: AbortSignal,
): Steps<Operand & { dtype: DType }> {
  if (source.kind === 'callback') return readOperator(source, dtype, signal);
  if (source.kind === 'sparse') return yield* readSparse(source, dtype);
  return { ...(yield* readEntries(source, dtype)), kind: 'dense' };
}
