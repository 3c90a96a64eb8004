/** Lends blocks of vectors to a function of the caller's, and checks what it leaves in them. */
import type { CallbackOperand } from '../../binding';
import { allocate, isSingle, partsOf } from '../dtype';
import { describe } from '../errors';
import { holds, invalid } from '../input';
import { throwIfAborted } from '../steps';
import type { DType, Matrix } from '../types';

/** A function that writes a product with `x` into `y`, and what messages call it. */
export interface Product {
  name: string;
  write: (x: Matrix, y: Matrix) => unknown;
}

type Shape = Pick<Matrix, 'rows' | 'cols' | 'dtype'>;

/** Lends one block at a time. Its storage is kept until it is too short, as it is once detached. */
function lender(name: string, dtype: DType): (rows: number, cols: number) => Matrix {
  let storage: Matrix['data'] | undefined;
  return (rows, cols) => {
    const length = rows * cols * partsOf(dtype);
    if (!storage || storage.length < length) storage = allocate(name, dtype, rows, cols);
    return { data: storage.subarray(0, length), rows, cols, dtype, order: 'column-major' };
  };
}

function refusePromise(name: string, returned: unknown): void {
  if (typeof (returned as PromiseLike<unknown> | undefined)?.then !== 'function') return;
  // The call fails with the error below, and a rejection must not end the process as well.
  Promise.resolve(returned).catch(() => undefined);
  throw invalid(
    `${name} returned a promise; it must fill y before it returns, so it cannot be async`,
  );
}

/** The entries of `y`, which may be in another array than the one lent if that is just like it. */
function entriesOf(name: string, y: Matrix, lent: Matrix): Matrix['data'] {
  const { data } = y;
  for (const field of ['rows', 'cols', 'dtype', 'order'] as const) {
    if (y[field] === lent[field]) continue;
    throw invalid(
      `${name} changed y.${field} from ${describe(lent[field])} to ${describe(y[field])}; it must only fill y.data`,
    );
  }
  const length = lent.rows * lent.cols * partsOf(lent.dtype);
  if (holds(data, lent.dtype) && data.length === length) return data;
  throw invalid(
    `${name} must leave y.data a ${isSingle(lent.dtype) ? 'Float32Array' : 'Float64Array'} of length ${length}; ` +
      `got ${describe(data)} (was it replaced, or its buffer transferred?)`,
  );
}

/** Whether `returned` could be a product, and is not just `y` or its storage handed back. */
function isOtherResult(returned: unknown, y: Matrix): boolean {
  if (typeof returned !== 'object' || returned === null || returned === y) return false;
  return !ArrayBuffer.isView(returned) || returned.buffer !== y.data.buffer;
}

/**
 * The operand whose products `forward` and `adjoint` compute; without `adjoint` it is Hermitian.
 * `signal` is looked at after each, since a blocking call has no other way to see one fire it.
 */
export function toCallback(
  { rows, cols, dtype }: Shape,
  forward: Product,
  adjoint = forward,
  signal?: AbortSignal,
): CallbackOperand {
  const lendX = lender(`the x of ${forward.name}`, dtype);
  const lendY = lender(`the y of ${forward.name}`, dtype);
  /** Those that have been seen to write into `y`, whose return value no longer matters. */
  const trusted = new Set<Product>();
  const blockX = (width: number, isAdjoint: boolean): Matrix =>
    lendX(isAdjoint ? rows : cols, width);
  return {
    kind: 'callback',
    input: (width, isAdjoint) => blockX(width, isAdjoint).data,
    apply(width, isAdjoint) {
      const product = isAdjoint ? adjoint : forward;
      const { name, write } = product;
      const lent = lendY(isAdjoint ? cols : rows, width);
      lent.data.fill(0);
      const y = { ...lent };
      const returned = write(blockX(width, isAdjoint), y);
      refusePromise(name, returned);
      throwIfAborted(signal);
      const data = entriesOf(name, y, lent);
      if (trusted.has(product)) return data;
      if (data.some((entry) => entry !== 0)) {
        trusted.add(product);
      } else if (isOtherResult(returned, y)) {
        throw invalid(
          `${name} returned ${describe(returned)} and left y all zero; it must write its result into y.data`,
        );
      }
      return data;
    },
  };
}
