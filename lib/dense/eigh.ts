import { types } from 'node:util';
import type { EighRequest } from '../../binding';
import { promote } from '../dtype';
import { EigenkitError } from '../errors';
import { inspectMatrix, type MatrixSource, readEntries, type StridedMatrix } from '../input';
import { solveAtOnce, solveInBackground } from '../native';
import {
  aBoolean,
  checkedLater,
  checkOptions,
  type Exactly,
  integerFrom,
  oneOf,
  type Rules,
} from '../options';
import type { Steps } from '../steps';
import type { DType, DTypeOf, MatrixInput, Promote } from '../types';
import { solveIfSmall } from './small';
import { invalidOption, selectAnywhere, SPECTRUM_RULES, toResult } from './spectrum';
import type { DenseMethod, EighOptions, EighResult, MethodFor } from './types';

const MAX_INTERMEDIATE_BANDWIDTH = 1024;

const RULES: Rules<EighOptions> = {
  b: checkedLater,
  ...SPECTRUM_RULES,
  triangle: oneOf('upper', 'lower'),
  method: oneOf('auto', 'one-stage', 'two-stage'),
  intermediateBandwidth: integerFrom(1, MAX_INTERMEDIATE_BANDWIDTH),
  overwrite: aBoolean,
};

/** The scalar type of the problem: that of `a`, widened to hold `b`. */
type ProblemType<A, Options> = Options extends { b: infer B extends MatrixInput }
  ? Promote<DTypeOf<A>, DTypeOf<B>>
  : 'b' extends keyof Options
    ? DType
    : DTypeOf<A>;

type Result<A, Options> = EighResult<
  ProblemType<A, Options>,
  Options,
  MethodFor<Options, DenseMethod, 'jacobi'>
>;

function inspectSquare(name: string, input: unknown, order?: number): MatrixSource {
  const source = inspectMatrix(name, input);
  const { rows, cols } = source;
  if (rows !== cols || rows !== (order ?? rows)) {
    const wanted = order === undefined ? 'square' : `${order} × ${order} like a`;
    throw new EigenkitError('INVALID_ARGUMENT', `${name} must be ${wanted}; got ${rows} × ${cols}`);
  }
  return source;
}

/** The buffer beneath `matrix`, if it holds nothing else and can be detached. */
function soleBuffer({ data }: StridedMatrix): ArrayBuffer | undefined {
  const { buffer } = data;
  const isSole = types.isArrayBuffer(buffer) && data.byteLength === buffer.byteLength;
  return isSole ? buffer : undefined;
}

function* prepare(input: unknown, options: EighOptions): Steps<EighRequest> {
  const { triangle, intermediateBandwidth: bandwidth, method = 'auto' } = options;
  if (bandwidth !== undefined && method === 'one-stage') {
    throw invalidOption("intermediateBandwidth belongs to method 'two-stage'; got 'one-stage'");
  }
  if (options.accuracy === 'relative' && (method !== 'auto' || bandwidth !== undefined)) {
    throw invalidOption(
      "accuracy: 'relative' has a method of its own; leave out method and intermediateBandwidth",
    );
  }
  const sourceA = inspectSquare('a', input);
  const order = sourceA.rows;
  const sourceB = options.b === undefined ? undefined : inspectSquare('b', options.b, order);
  const selection = selectAnywhere(options, order, sourceA.dtype);
  if (selection.device && (method === 'two-stage' || bandwidth !== undefined)) {
    throw invalidOption(
      'a CUDA device solves in one stage; leave out method and intermediateBandwidth',
    );
  }

  // Nested arrays show that they are complex only as they are read, so `a` may be read twice.
  let a = yield* readEntries(sourceA, promote(sourceA.dtype, sourceB?.dtype ?? sourceA.dtype));
  const b = sourceB && (yield* readEntries(sourceB, a.dtype));
  if (b && b.dtype !== a.dtype) a = yield* readEntries(sourceA, b.dtype);

  return {
    task: 'eigh',
    dtype: a.dtype,
    order,
    a,
    b,
    triangle,
    method: method !== 'auto' ? method : bandwidth === undefined ? undefined : 'two-stage',
    tuning: bandwidth === undefined ? undefined : { bandwidth },
    donor: options.overwrite ? soleBuffer(a) : undefined,
    ...selection,
  };
}

/**
 * Solves A x = λ x for a real symmetric or complex Hermitian matrix, or A x = λ B x with `b`.
 *
 * Values ascend. Vectors are orthonormal columns (XᴴBX = I with `b`) whose largest entry is real
 * and positive. The work takes O(n³) time and runs off the event loop; leave the inputs unchanged
 * until the promise settles.
 *
 * @example
 * const { values, vectors } = await eigh([[2, 1], [1, 2]]); // values: 1, 3
 */
export async function eigh<A extends MatrixInput, const Options extends EighOptions = object>(
  a: A,
  options?: Exactly<Options, EighOptions>,
): Promise<Result<A, Options>> {
  const checked = checkOptions<EighOptions>('eigh', options, RULES);
  return toResult(await solveInBackground(prepare(a, checked), checked, solveIfSmall)) as never;
}

/** {@link eigh}, blocking the calling thread. */
export function eighSync<A extends MatrixInput, const Options extends EighOptions = object>(
  a: A,
  options?: Exactly<Options, EighOptions>,
): Result<A, Options> {
  const checked = checkOptions<EighOptions>('eighSync', options, RULES);
  return toResult(solveAtOnce(prepare(a, checked), checked, solveIfSmall)) as never;
}
