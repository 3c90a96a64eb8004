import type { Command } from 'commander';
import type { SvdsOptions } from '../../iterative/types';
import { addReadingFlags, choice, integerFrom, path } from '../flags';
import {
  addOutputFlags,
  addSolverFlags,
  firstGiven,
  ITERATION_OPTIONS,
  MATRIX_FILE,
  sharedConflictIn,
  type SolvingFlags,
} from './solving';

export interface SvdFlags extends SolvingFlags, Pick<SvdsOptions, 'which' | 'method'> {}

const DESCRIPTION =
  'Decompose a real or complex matrix of any shape as A = U diag(s) Vᴴ. ' +
  'Prints the singular values in descending order; --json and --out give the vectors too.';

const EXAMPLES = `
Examples:
  eigenkit svd a.csv                              every singular value
  eigenkit svd a.mtx.gz --count 20 --out run      the twenty largest, into run/*.csv
  eigenkit svd a.npy --count 1 --which smallest   the smallest`;

async function run(file: string, flags: SvdFlags, command: Command): Promise<void> {
  const selective =
    firstGiven(flags, ['which', ...ITERATION_OPTIONS]) ??
    (flags.method === 'lanczos' ? '--method lanczos' : undefined);
  if (flags.accuracy === 'relative' && (flags.count !== undefined || selective)) {
    command.error(`--accuracy relative finds all the values; leave out ${selective ?? '--count'}`);
  }
  const conflict = sharedConflictIn(flags, selective, 'singular values');
  if (conflict !== undefined) command.error(conflict);
  const { runSvd } = await import('../tasks/svd.js');
  await runSvd(file, flags);
}

export function addSvd(program: Command): void {
  const command = program
    .command('svd')
    .summary('singular values and vectors of any matrix')
    .description(DESCRIPTION)
    .argument('<file>', MATRIX_FILE, path)
    .optionsGroup('Problem:')
    .option('--count <k>', 'how many singular values (default: all)', integerFrom(1))
    .addOption(
      choice('--which <end>', 'the end to count from, by default the largest', [
        'largest',
        'smallest',
      ]),
    );
  addOutputFlags(command, 's, u and v', 'singular vectors');
  addSolverFlags(command, choice('--method <name>', 'how to solve', ['auto', 'lanczos', 'direct']));
  addReadingFlags(command).addHelpText('after', EXAMPLES).action(run);
}
