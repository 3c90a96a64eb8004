/** The flags that `eig` and `svd` share, some of them with the commands for stacks. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Accuracy } from '../../dense/types';
import { aDevice } from '../../device';
import { FORMATS } from '../../io/formats';
import type { MatrixFormat } from '../../io/types';
import type { IterativeOptions } from '../../iterative/types';
import { choice, integerFrom, numberThat, path, type ReadingFlags } from '../flags';
import { flag } from '../wording';

/** The options of `eigsh` and `svds` that no dense solver has a use for. */
export const ITERATION_OPTIONS = ['tol', 'seed', 'maxIterations', 'basisSize'] as const;

type SolverOptions = Pick<
  IterativeOptions,
  'count' | 'kernel' | 'threads' | (typeof ITERATION_OPTIONS)[number]
>;

export interface ResultFlags {
  json?: true;
  out?: string;
  outFormat?: MatrixFormat;
}

export interface SolvingFlags extends ReadingFlags, SolverOptions, ResultFlags {
  valuesOnly?: true;
  accuracy?: Accuracy;
}

export const MATRIX_FILE = 'the matrix A: .mtx, .npy, .csv or .tsv, gzipped or not; - for stdin';

/** The flag of the first of `options` that is given. */
export function firstGiven<Flags>(
  flags: Flags,
  options: readonly (keyof Flags & string)[],
): string | undefined {
  const name = options.find((option) => flags[option] !== undefined);
  return name && flag(name);
}

export function outConflictIn({ out, outFormat }: ResultFlags): string | undefined {
  return outFormat && !out ? '--out-format needs --out, the directory to write to' : undefined;
}

/** `selective` is a flag that was given, and that has no meaning for all the `values`. */
export function sharedConflictIn(
  flags: SolvingFlags,
  selective: string | undefined,
  values: string,
): string | undefined {
  if (selective && !flags.count) return `${selective} needs --count, the number of ${values}`;
  return outConflictIn(flags);
}

/** `files` is what the help calls those of the result. */
export function addResultFlags(command: Command, files: string): Command {
  return command
    .optionsGroup('Output:')
    .option('--json', "print the library's result as JSON")
    .option('--out <dir>', `write the files ${files} to this directory`, path)
    .addOption(choice('--out-format <name>', 'the format of those files, by default csv', FORMATS));
}

/** The same for a result of values and `vectors`. */
export function addOutputFlags(command: Command, files: string, vectors: string): Command {
  const description = `leave the ${vectors} out of --json and --out`;
  return addResultFlags(command, files).option('--values-only', description);
}

export function addMachineFlags(command: Command): Command {
  return command
    .addOption(
      choice('--kernel <name>', 'the SIMD kernels', ['auto', 'portable', 'avx2', 'avx512', 'neon']),
    )
    .option('--threads <n>', 'the most threads to use', integerFrom(1));
}

export function deviceFlag(): Option {
  return new Option('--device <name>', 'where to compute: cpu (default), cuda or cuda:N').argParser(
    (text) => {
      const wanted = aDevice(text);
      if (wanted) throw new InvalidArgumentError(`It must be ${wanted}.`);
      return text;
    },
  );
}

export function addSolverFlags(command: Command, method: Option): Command {
  const accuracy = choice(
    '--accuracy <kind>',
    'of a dense solve; relative keeps the small values of a badly scaled matrix, and is slower',
    ['absolute', 'relative'],
  );
  return addMachineFlags(command.optionsGroup('Solver:').addOption(method).addOption(accuracy))
    .optionsGroup('Iteration (with --count):')
    .option(
      '--tol <t>',
      'the residual to reach, relative to ‖A‖ (default: 1e-13; in single precision 1e-5)',
      numberThat('a number above 0 and below 1', (tol) => tol > 0 && tol < 1),
    )
    .option('--seed <n>', 'seeds the random start (default: 0)', integerFrom(0))
    .option('--max-iterations <n>', 'the most restarts or passes', integerFrom(1))
    .option('--basis-size <n>', 'how many vectors to work on; above --count', integerFrom(1));
}
