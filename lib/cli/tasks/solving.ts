/** The course of `eig` and `svd`: check the destination, read, solve, write, print. */
import type { EigenOptions, SolveInfo } from '../../dense/types';
import type { IterativeInfo, IterativeOptions } from '../../iterative/types';
import type { Matrix, MatrixInput } from '../../types';
import type { SolvingFlags } from '../commands/solving';
import { interruptibly } from '../interrupt';
import { jsonLine } from '../json';
import { MatrixReader } from '../matrices';
import { noteLeftovers, OutputDirectory } from '../output';
import { print } from '../print';
import { type ProgressLine, withProgress } from '../progress';
import { counted, effort, valueTable, wrote } from '../table';
import { solvingError } from '../wording';

type Result<Values extends string, Vectors extends string> = Record<Values, Matrix['data']> &
  Partial<Record<Vectors, Matrix>> & {
    bounds?: Matrix['data'];
    residuals?: Matrix['data'];
    info: SolveInfo<string> | IterativeInfo<string>;
  };

export interface Task<Values extends string, Vectors extends string> {
  /** The files of the library's matrix arguments. */
  paths: { a: string; b?: string };
  /** What one of the values is called. */
  noun: string;
  /** The fields of the result, after which the files of `--out` are named. */
  values: Values;
  vectors: readonly Vectors[];
  /** The flags that would have kept a sparse matrix sparse. */
  sparseAdvice: string;
  read(reader: MatrixReader): Promise<Problem<Result<Values, Vectors>>>;
}

interface Problem<Solved> {
  /** How many values the matrix has. */
  total: number;
  solve(options: EigenOptions): Promise<Solved>;
}

export function iterationOptionsOf(flags: SolvingFlags): IterativeOptions {
  const { count, tol, seed, maxIterations, basisSize } = flags;
  return { count, tol, seed, maxIterations, basisSize };
}

async function readAndSolve<Values extends string, Vectors extends string>(
  task: Task<Values, Vectors>,
  flags: SolvingFlags,
  vectors: boolean,
  progress: ProgressLine,
): Promise<{ total: number; result: Result<Values, Vectors> }> {
  const reader = new MatrixReader(flags, progress);
  const options: EigenOptions = {
    vectors,
    kernel: flags.kernel,
    threads: flags.threads,
    onProgress: ({ phase, fraction }) => progress.show(phase, fraction),
  };
  try {
    const problem = await task.read(reader);
    const result = await problem.solve(options).catch((error: unknown) => {
      throw solvingError(error, task.paths);
    });
    return { total: problem.total, result };
  } catch (error) {
    throw reader.withAdvice(error, task.sparseAdvice);
  }
}

/** The values as a column, and whichever vectors there are. */
function matricesOf<Values extends string, Vectors extends string>(
  task: Task<Values, Vectors>,
  result: Result<Values, Vectors>,
): Record<string, MatrixInput> {
  const data = result[task.values];
  const matrices: Record<string, MatrixInput> = {
    [task.values]: { data, rows: data.length, cols: 1 },
  };
  for (const name of task.vectors) {
    const vectors = result[name];
    if (vectors) matrices[name] = vectors;
  }
  return matrices;
}

function summary(share: string, { info, residuals, bounds }: Result<never, never>): string {
  const line = `${share} ${effort(info)}\n`;
  if (residuals === undefined) return line;
  const largest = (what: string, sizes: Matrix['data']): string =>
    `largest ${what} ${Array.from(sizes)
      .reduce((a, b) => Math.max(a, b))
      .toExponential(1)}`;
  const ofBounds = bounds ? `, ${largest('error bound', bounds)}` : '';
  return `${line}${largest('residual', residuals)}${ofBounds}\n`;
}

export async function runTask<Values extends string, Vectors extends string>(
  flags: SolvingFlags,
  task: Task<Values, Vectors>,
): Promise<void> {
  const { json, out, outFormat = 'csv', valuesOnly } = flags;
  const { paths, noun } = task;
  // A table shows no vectors, so none are asked for.
  const vectors = !valuesOnly && (json ?? out !== undefined);
  const names = vectors ? [task.values, ...task.vectors] : [task.values];
  const output = out === undefined ? undefined : new OutputDirectory(out, outFormat);
  await output?.check(names, [paths.a, paths.b ?? paths.a]);

  const { total, result } = await interruptibly((signal) =>
    withProgress(signal, async (progress) => {
      const solved = await readAndSolve(task, flags, vectors, progress);
      if (output) {
        progress.show(`writing to ${out}`);
        await output.write(matricesOf(task, solved.result), signal);
      }
      return solved;
    }),
  );

  if (output && !vectors) noteLeftovers(task.vectors.map((name) => output.pathOf(name)));
  if (json) return print(jsonLine(result));
  const values = result[task.values];
  return print([
    ...valueTable(noun, values, result.bounds),
    '\n',
    summary(`${values.length} of ${counted(total, noun)}`, result),
    output ? wrote(names.map((name) => output.pathOf(name))) : '',
  ]);
}
