import type { EigshRequest } from '../../binding';
import { invalidOption } from '../dense/spectrum';
import { checkArraySize, isSingle, promote, viewAs } from '../dtype';
import { invalid } from '../input';
import { type Exchange, solveAtOnce, solveInBackground } from '../native';
import {
  aFunction,
  aNumber,
  checkedLater,
  checkOptions,
  type Exactly,
  oneOf,
  type Rules,
} from '../options';
import type { Steps } from '../steps';
import type { DType, DTypeOf, OperatorInput, Promote } from '../types';
import { toCallback } from './callback';
import { inspectOperand, type OperandSource, readOperand, readStart } from './operand';
import { ifConverged, notConverged, toIterativeInfo } from './outcome';
import { ITERATIVE_RULES, toSettings } from './settings';
import type { EigshOptions, EigshResult } from './types';

const RULES: Rules<EigshOptions> = {
  which: oneOf('smallest', 'largest', 'largest-magnitude'),
  near: aNumber('a finite number', () => true),
  solve: aFunction,
  b: checkedLater,
  triangle: oneOf('upper', 'lower'),
  method: oneOf('auto', 'lanczos', 'chebyshev', 'direct'),
  ...ITERATIVE_RULES,
};

/** The result in the scalar type of `a`, widened to hold `b`. */
type Result<A, Options> = EigshResult<
  Options extends { b: infer B extends OperatorInput }
    ? Promote<DTypeOf<A>, DTypeOf<B>>
    : 'b' extends keyof Options
      ? DType
      : DTypeOf<A>,
  Options
>;

function inspectPencil(inputA: unknown, inputB: unknown): [OperandSource, OperandSource?] {
  const a = inspectOperand('a', inputA);
  if (a.rows !== a.cols) throw invalid(`a must be square; got ${a.rows} × ${a.cols}`);
  if (inputB === undefined) return [a];
  const b = inspectOperand('b', inputB);
  if (b.rows === a.rows && b.cols === a.rows) return [a, b];
  throw invalid(`b must be ${a.rows} × ${a.rows} like a; got ${b.rows} × ${b.cols}`);
}

function checkShift({ near, which, method, solve }: EigshOptions, operator?: OperandSource): void {
  if (near === undefined) {
    if (solve)
      throw invalidOption('solve needs near, the shift in the (A − near B)⁻¹ that it applies');
  } else if (which !== undefined) {
    throw invalidOption('near and which both choose the eigenvalues; give one of them');
  } else if (method === 'chebyshev') {
    throw invalidOption(
      "method 'chebyshev' finds the ends of the spectrum; with near, use 'lanczos' or 'direct'",
    );
  } else if (operator && !solve && method !== 'direct') {
    throw invalidOption(
      `near needs the option solve, which applies (A − near B)⁻¹, because ${operator.name} is an operator; ` +
        "or pass a matrix, or use method 'direct'",
    );
  }
}

function* prepare(input: unknown, options: EigshOptions): Steps<EigshRequest> {
  const { which = 'smallest', near, solve, triangle, method, start, signal } = options;
  const [sourceA, sourceB] = inspectPencil(input, options.b);
  const order = sourceA.rows;
  const settings = toSettings(options, sourceA, ['solve']);
  const sources = sourceB ? [sourceA, sourceB] : [sourceA];
  const operators = sources.filter(({ kind }) => kind === 'callback');
  checkShift(options, operators[0]);
  if (triangle && operators.length === sources.length) {
    throw invalidOption('triangle names the part of a matrix to read; leave it out with operators');
  }
  const widest = sources.map(({ dtype }) => dtype).reduce(promote);
  checkArraySize('the eigenvectors', widest, order, settings.count);

  // Entries found to be complex in `b` widen the problem after `a` has been read.
  const narrow = yield* readOperand(sourceA, widest, signal);
  const b = sourceB && (yield* readOperand(sourceB, narrow.dtype, signal));
  const { dtype } = b ?? narrow;
  return {
    task: 'eigsh',
    dtype,
    order,
    a: narrow.dtype === dtype ? narrow : yield* readOperand(sourceA, dtype),
    b,
    start: start === undefined ? undefined : yield* readStart('start', start, order, dtype),
    which,
    near,
    solve:
      solve &&
      toCallback(
        { rows: order, cols: order, dtype },
        { name: 'solve', write: solve },
        undefined,
        signal,
      ),
    triangle,
    method: method === 'auto' ? undefined : method,
    ...settings,
  };
}

/** What resolves values that are far below the norm, for a solve that could not factor for them. */
function adviceOnScale({ a, b, near, solve, method, dtype }: EigshRequest): string {
  if (solve) return 'move near closer to it, and make solve as accurate as rounding allows';
  if (a.kind === 'callback' || b?.kind === 'callback') {
    return 'pass the operators as matrices, or set near to a number close to it and pass solve';
  }
  const ways = [
    method && 'leave the method to the solver',
    isSingle(dtype) && 'solve in double precision',
    `${near === undefined ? 'set near to a number close' : 'move near closer'} to it and ask for fewer values`,
  ];
  return ways.filter(Boolean).join(', or ');
}

function toResult({ request, response }: Exchange<EigshRequest>): object {
  const { dtype, order: rows, count: cols, near } = request;
  const { vectors, inverse, shift, unresolved } = response;
  const result = {
    values: viewAs(dtype, response.values),
    ...(vectors && {
      vectors: { data: viewAs(dtype, vectors), rows, cols, dtype, order: 'column-major' },
    }),
    bounds: viewAs(dtype, response.bounds),
    residuals: viewAs(dtype, response.residuals),
    info: {
      ...toIterativeInfo(response),
      ...(inverse && { inverse }),
      ...(shift !== undefined && { shift }),
    },
  };
  if (unresolved !== undefined) {
    const [value, bound] = [result.values, result.bounds].map((x) =>
      x[unresolved].toExponential(1),
    );
    throw notConverged(
      `the problem is badly scaled, and the value ${value} ± ${bound} is less certain than the entries make it; ${adviceOnScale(request)}`,
      result,
    );
  }
  const advice =
    near === undefined
      ? 'set near to a number close to the wanted values'
      : 'move near closer to the wanted values';
  const isFiltered = request.method === 'chebyshev';
  return ifConverged(result, response, isFiltered ? "use method 'lanczos'" : advice);
}

/**
 * Finds a few eigenpairs of A x = λ x, or with `b` of A x = λ B x, where A is real symmetric or
 * complex Hermitian and is a dense matrix, a sparse one or an operator.
 *
 * Values ascend, with every copy of a repeated one, each as accurate as the entries determine it
 * and within its `bounds`. Vectors are as those of `eigh`. The work runs
 * off the event loop, except for an operator's `apply`. If it does not converge, the error has the
 * code `NOT_CONVERGED` and the result so far in `partial`.
 *
 * @example
 * const { values } = await eigsh([[2, 1], [1, 2]], { count: 1, which: 'largest' }); // values: 3
 */
export async function eigsh<A extends OperatorInput, const Options extends EigshOptions = object>(
  a: A,
  options?: Exactly<Options, EigshOptions>,
): Promise<Result<A, Options>> {
  const checked = checkOptions<EigshOptions>('eigsh', options, RULES);
  return toResult(await solveInBackground(prepare(a, checked), checked)) as never;
}

/** {@link eigsh}, blocking the calling thread. */
export function eigshSync<A extends OperatorInput, const Options extends EigshOptions = object>(
  a: A,
  options?: Exactly<Options, EigshOptions>,
): Result<A, Options> {
  const checked = checkOptions<EigshOptions>('eigshSync', options, RULES);
  return toResult(solveAtOnce(prepare(a, checked), checked)) as never;
}
