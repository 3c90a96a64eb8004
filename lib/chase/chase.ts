import type { ChaseRequest } from '../../binding';
import { invalidOption, SOLVER_RULES } from '../dense/spectrum';
import { partsOf, viewAs } from '../dtype';
import { describe, EigenkitError } from '../errors';
import { formOf, invalid } from '../input';
import { inspectOperand } from '../iterative/operand';
import { type Exchange, solveAtOnce, solveInBackground } from '../native';
import { aBoolean, checkedLater, checkOptions, integerFrom, type Rules } from '../options';
import type { Steps } from '../steps';
import type { DataOf, DType, DTypeOf, OperatorInput } from '../types';
import { ChaseConfig } from './config';
import { FIELD_RULES } from './fields';
import { logSolve } from './log';
import { ChasePerfData } from './performance';
import { checkFit, type Problem, scalarTypeOf, toProblem } from './problem';
import { type HeldMatrix, prepare } from './request';
import type { ChaseOptions, ChasePairs, ChaseResult, ChaseSolveOptions } from './types';

const { kernel, threads, signal, onProgress, seed, device } = SOLVER_RULES;
const SOLVE_RULES: Rules<ChaseSolveOptions> = {
  start: checkedLater,
  ...{ kernel, threads, signal, onProgress, seed, device },
};
const RULES: Rules<ChaseOptions> = {
  nev: integerFrom(1),
  nex: integerFrom(0),
  pseudoHermitian: aBoolean,
  ...FIELD_RULES,
  ...SOLVE_RULES,
};

/** A solve whose options are checked. */
interface Call<D extends DType> {
  steps: Steps<ChaseRequest>;
  options: ChaseSolveOptions;
  finish(exchange: Exchange<ChaseRequest>): ChaseResult<D>;
}

function pick<Options extends object>(options: Options, rules: object): Partial<Options> {
  const entries = Object.entries(options).filter(([name]) => Object.hasOwn(rules, name));
  return Object.fromEntries(entries) as Partial<Options>;
}

/**
 * Finds the `nev` lowest eigenpairs of a Hermitian matrix, or of each in a sequence of related
 * ones, by Chebyshev-filtered subspace iteration. `h` is a dense matrix, a sparse one or an
 * operator. It is held by reference, read afresh by each solve and never changed.
 *
 * @example
 * const chase = new Chase(h, { nev: 100, nex: 40 });
 * const { values, vectors, converged } = await chase.solve();
 * chase.setMatrix(next);
 * chase.config.setApprox(true);
 * await chase.solve();
 */
export class Chase<H extends OperatorInput = OperatorInput, D extends DType = DTypeOf<H>> {
  readonly #problem: Problem;
  readonly #config: ChaseConfig;
  readonly #defaults: ChaseSolveOptions;
  #matrix: HeldMatrix;
  /** All nev + nex pairs of the last solve, which callers see only as copies. */
  #last?: Exchange<ChaseRequest>['response'];
  #performance: ChasePerfData;
  #isSolving = false;

  constructor(h: H, options: ChaseOptions) {
    const checked = checkOptions<ChaseOptions>('Chase', options, RULES);
    const { order, nev, nex, dtype } = (this.#problem = toProblem(h, checked));
    this.#config = new ChaseConfig(order, nev, nex, dtype, pick(checked, FIELD_RULES));
    this.#defaults = pick(checked, SOLVE_RULES);
    this.#matrix = { input: h };
    this.#performance = new ChasePerfData(this.#problem);
  }

  get config(): ChaseConfig {
    return this.#config;
  }

  /**
   * Solves off the event loop. Not converging is `converged: false`, and no error. A solve that
   * fails or is aborted leaves this object as it was.
   */
  async solve(options?: ChaseSolveOptions): Promise<ChaseResult<D>> {
    const call = this.#begin('solve', options);
    try {
      return call.finish(await solveInBackground(call.steps, call.options));
    } finally {
      this.#isSolving = false;
    }
  }

  /** {@link solve}, blocking the calling thread. */
  solveSync(options?: ChaseSolveOptions): ChaseResult<D> {
    const call = this.#begin('solveSync', options);
    try {
      return call.finish(solveAtOnce(call.steps, call.options));
    } finally {
      this.#isSolving = false;
    }
  }

  /** Replaces the matrix with one of the same order and type, and keeps the last block. */
  setMatrix(h: OperatorInput): void {
    this.#requireIdle('setMatrix');
    const source = inspectOperand('h', h);
    checkFit(this.#problem, source, scalarTypeOf(source));
    this.#matrix = { input: h };
  }

  /** Reads only the upper or lower triangle of the present matrix, which is left unchanged. */
  symOrHermMatrix(uplo: 'U' | 'L'): void {
    this.#requireIdle('symOrHermMatrix');
    if (uplo !== 'U' && uplo !== 'L')
      throw invalid(`uplo must be 'U' or 'L'; got ${describe(uplo)}`);
    const { input } = this.#matrix;
    if (formOf(input) === 'operator') {
      throw invalid('symOrHermMatrix names the part of a matrix to read, and h is an operator');
    }
    this.#matrix = { input, triangle: uplo === 'U' ? 'upper' : 'lower' };
  }

  /** Whether H is Hermitian up to rounding. Blocks the calling thread. */
  checkSymmetryEasy(): boolean {
    return this.#hasStructure(false);
  }

  /** Whether H is [[A, B], [−conj B, −conj A]] with A = Aᴴ and B = Bᵀ. Blocks the calling thread. */
  checkPseudoHermicityEasy(): boolean {
    return this.#problem.order % 2 === 0 && this.#hasStructure(true);
  }

  getConfig(): ChaseConfig {
    return this.#config;
  }

  getN(): number {
    return this.#problem.order;
  }

  getNev(): number {
    return this.#problem.nev;
  }

  getNex(): number {
    return this.#problem.nex;
  }

  /** A copy of all nev + nex Ritz values of the last solve. */
  getRitzv(): DataOf<D> {
    return this.#copy('getRitzv', 'values');
  }

  /** A copy of all nev + nex residual norms of the last solve. */
  getResid(): DataOf<D> {
    return this.#copy('getResid', 'residuals');
  }

  /** A copy of all nev + nex vectors of the last solve, which another solver takes as `start`. */
  getBlock(): ChasePairs<D>['vectors'] {
    return this.#vectors(this.#problem.nev + this.#problem.nex);
  }

  /** The `performance` of the last solve; all zeros before the first. */
  getPerfData(): ChasePerfData {
    return this.#performance;
  }

  #requireIdle(caller: string): void {
    if (!this.#isSolving) return;
    const message = `cannot call ${caller} while this Chase is solving; wait for that solve to end`;
    throw new EigenkitError('INVALID_STATE', message);
  }

  #copy(caller: string, name: keyof ChasePairs, length?: number): DataOf<D> {
    if (!this.#last) {
      throw new EigenkitError(
        'INVALID_STATE',
        `${caller} needs a finished solve; call solve first`,
      );
    }
    return viewAs(this.#problem.dtype, this.#last[name]).slice(0, length) as DataOf<D>;
  }

  #vectors(cols: number): ChasePairs<D>['vectors'] {
    const { order: rows, dtype } = this.#problem;
    const data = this.#copy('getBlock', 'vectors', rows * cols * partsOf(dtype));
    return { data, rows, cols, dtype: dtype as D, order: 'column-major' };
  }

  #lastBlock(): ChaseSolveOptions['start'] {
    const { order: rows, dtype, nev, nex } = this.#problem;
    if (!this.#last) {
      throw invalidOption(
        'approx needs vectors to start from; pass start, or solve once with approx false',
      );
    }
    const data = viewAs(dtype, this.#last.vectors);
    return { data, rows, cols: nev + nex, dtype, order: 'column-major' };
  }

  #begin(caller: string, given?: ChaseSolveOptions): Call<D> {
    this.#requireIdle(caller);
    const startedAt = performance.now();
    const problem = this.#problem;
    const fields = this.#config.toJSON();
    const options = { ...this.#defaults, ...checkOptions(caller, given, SOLVE_RULES) };
    if (fields.approx && options.start === undefined) options.start = this.#lastBlock();
    const finish: Call<D>['finish'] = ({ request, response }) => {
      const seconds = (performance.now() - startedAt) / 1000;
      this.#performance = new ChasePerfData(problem, response, seconds);
      this.#last = response;
      this.#defaults.start = undefined;
      const result = {
        values: this.#copy(caller, 'values', problem.nev),
        vectors: this.#vectors(problem.nev),
        residuals: this.#copy(caller, 'residuals', problem.nev),
        converged: response.converged,
        performance: this.#performance,
      };
      logSolve(request, fields, result);
      return result;
    };
    this.#isSolving = true;
    return { steps: prepare(problem, this.#matrix, fields, options), options, finish };
  }

  #hasStructure(isPseudoHermitian: boolean): boolean {
    const problem = { ...this.#problem, isPseudoHermitian };
    // A triangle stands for a whole matrix only in the kind of problem that it was named for.
    const { input } = this.#matrix;
    const matrix = isPseudoHermitian === this.#problem.isPseudoHermitian ? this.#matrix : { input };
    const fields = { ...this.#config.toJSON(), symCheck: true };
    const options = { ...this.#defaults, start: undefined };
    function* check(): Steps<ChaseRequest> {
      return { ...(yield* prepare(problem, matrix, fields, options)), checkOnly: true };
    }
    try {
      solveAtOnce(check(), options);
      return true;
    } catch (error) {
      if (error instanceof EigenkitError && error.code === 'NOT_HERMITIAN') return false;
      throw error;
    }
  }
}
