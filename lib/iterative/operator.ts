/** A matrix that the caller knows only by its products. */
import type { CallbackOperand } from '../../binding';
import { describe } from '../errors';
import { dtypeOf, extent, type Fields, invalid, type MatrixSource } from '../input';
import type { DType } from '../types';
import { type Product, toCallback } from './callback';

export interface OperatorSource extends Pick<MatrixSource, 'name' | 'rows' | 'cols' | 'dtype'> {
  kind: 'callback';
  forward: Product;
  adjoint?: Product;
}

export function inspectOperator(name: string, operator: Fields): OperatorSource {
  const product = (method: string): Product => {
    const write = operator[method];
    if (typeof write !== 'function') {
      throw invalid(`${name}.${method} must be a function; got ${describe(write)}`);
    }
    return { name: `${name}.${method}`, write: (write as Product['write']).bind(operator) };
  };
  return {
    kind: 'callback',
    name,
    rows: extent(`${name}.rows`, operator.rows),
    cols: extent(`${name}.cols`, operator.cols),
    dtype: dtypeOf(name, { dtype: operator.dtype }),
    forward: product('apply'),
    adjoint: operator.applyAdjoint === undefined ? undefined : product('applyAdjoint'),
  };
}

export function readOperator(
  source: OperatorSource,
  dtype: DType,
  signal?: AbortSignal,
): CallbackOperand & { dtype: DType } {
  if (source.dtype !== dtype) {
    throw invalid(
      `${source.name} is a ${source.dtype} operator in a ${dtype} problem, and an operator cannot ` +
        'be converted; give every operand the same dtype',
    );
  }
  return { ...toCallback(source, source.forward, source.adjoint, signal), dtype };
}
