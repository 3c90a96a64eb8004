import { types } from 'node:util';
import type { TridiagonalRequest } from '../../binding';
import { allocate } from '../dtype';
import { describe, EigenkitError } from '../errors';
import { isList } from '../input';
import { solveAtOnce, solveInBackground } from '../native';
import { checkOptions, type Exactly } from '../options';
import type { Steps } from '../steps';
import type { NumericArray, RealDType } from '../types';
import { selectAnywhere, SPECTRUM_RULES, toResult } from './spectrum';
import type { EighResult, EighTridiagonalOptions, MethodFor } from './types';

type Result<Diagonal, OffDiagonal, Options> = EighResult<
  Diagonal extends Float32Array
    ? OffDiagonal extends Float32Array
      ? 'float32'
      : 'float64'
    : 'float64',
  Options,
  MethodFor<Options, 'divide-and-conquer', 'bisection'>
>;

/** Entries converted between two yields. */
const ENTRIES_PER_STEP = 1 << 16;

function asList(name: string, input: unknown): ArrayLike<unknown> {
  if (isList(input)) return input;
  const message = `${name} must be an array or typed array of real numbers; got ${describe(input)}`;
  throw new EigenkitError('INVALID_ARGUMENT', message);
}

function* readVector(
  name: string,
  list: ArrayLike<unknown>,
  dtype: RealDType,
): Steps<Float32Array | Float64Array> {
  const data = allocate(name, dtype, list.length, 1);
  for (let index = 0; index < data.length; index++) {
    const value = list[index];
    if (typeof value !== 'number' && typeof value !== 'bigint') {
      const message = `${name}[${index}] must be a real number; got ${describe(value)}`;
      throw new EigenkitError('INVALID_ARGUMENT', message);
    }
    data[index] = Number(value);
    if ((index + 1) % ENTRIES_PER_STEP === 0) yield;
  }
  return data;
}

function* prepare(
  diagonalInput: unknown,
  offDiagonalInput: unknown,
  options: EighTridiagonalOptions,
): Steps<TridiagonalRequest> {
  const diagonal = asList('diagonal', diagonalInput);
  const offDiagonal = asList('offDiagonal', offDiagonalInput);
  const order = diagonal.length;
  const wanted = Math.max(order - 1, 0);
  if (offDiagonal.length !== wanted) {
    throw new EigenkitError(
      'INVALID_ARGUMENT',
      `offDiagonal must have ${wanted} entries beside a diagonal of ${order}; got ${offDiagonal.length}`,
    );
  }
  const isSingle = types.isFloat32Array(diagonal) && types.isFloat32Array(offDiagonal);
  const dtype = isSingle ? 'float32' : 'float64';
  return {
    task: 'tridiagonal',
    dtype,
    order,
    ...selectAnywhere(options, order, dtype),
    diagonal: yield* readVector('diagonal', diagonal, dtype),
    offDiagonal: yield* readVector('offDiagonal', offDiagonal, dtype),
  };
}

/**
 * Solves T x = λ x for the real symmetric tridiagonal matrix with these n diagonal and n − 1
 * off-diagonal entries, in single precision if both are `Float32Array`s. Results are as for `eigh`.
 *
 * @example
 * const { values } = await eighTridiagonal([2, 2], [1]); // values: 1, 3
 */
export async function eighTridiagonal<
  Diagonal extends NumericArray,
  OffDiagonal extends NumericArray,
  const Options extends EighTridiagonalOptions = object,
>(
  diagonal: Diagonal,
  offDiagonal: OffDiagonal,
  options?: Exactly<Options, EighTridiagonalOptions>,
): Promise<Result<Diagonal, OffDiagonal, Options>> {
  const checked = checkOptions<EighTridiagonalOptions>('eighTridiagonal', options, SPECTRUM_RULES);
  return toResult(
    await solveInBackground(prepare(diagonal, offDiagonal, checked), checked),
  ) as never;
}

/** {@link eighTridiagonal}, blocking the calling thread. */
export function eighTridiagonalSync<
  Diagonal extends NumericArray,
  OffDiagonal extends NumericArray,
  const Options extends EighTridiagonalOptions = object,
>(
  diagonal: Diagonal,
  offDiagonal: OffDiagonal,
  options?: Exactly<Options, EighTridiagonalOptions>,
): Result<Diagonal, OffDiagonal, Options> {
  const checked = checkOptions<EighTridiagonalOptions>(
    'eighTridiagonalSync',
    options,
    SPECTRUM_RULES,
  );
  return toResult(solveAtOnce(prepare(diagonal, offDiagonal, checked), checked)) as never;
}
