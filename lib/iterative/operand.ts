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
  switch (formOf(input)) {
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

/** `source` as the addon takes it, in `dtype` unless entries found to be complex widen that. */
export function* readOperand(
  source: OperandSource,
  dtype: DType = source.dtype,
): Steps<Operand & { dtype: DType }> {
  if (source.kind === 'callback') return readOperator(source, dtype);
  if (source.kind === 'sparse') return yield* readSparse(source, dtype);
  return { ...(yield* readEntries(source, dtype)), kind: 'dense' };
}
