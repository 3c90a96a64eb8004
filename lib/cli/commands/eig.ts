import { type Command, Option } from 'commander';
import type { EighOptions } from '../../dense/types';
import type { EigshOptions } from '../../iterative/types';
import { addReadingFlags, choice, integerFrom, interval, numberThat, path } from '../flags';
import {
  addOutputFlags,
  addSolverFlags,
  deviceFlag,
  firstGiven,
  ITERATION_OPTIONS,
  MATRIX_FILE,
  sharedConflictIn,
  type SolvingFlags,
} from './solving';

export interface EigFlags
  extends
    SolvingFlags,
    Pick<EighOptions, 'range' | 'triangle' | 'device'>,
    Pick<EigshOptions, 'which' | 'near'> {
  b?: string;
  method?: EighOptions['method'] | EigshOptions['method'];
}

const EIGH_METHODS: readonly string[] = ['one-stage', 'two-stage'];
const EIGSH_METHODS: readonly string[] = ['lanczos', 'chebyshev', 'direct'];

const DESCRIPTION =
  'Solve A x = λ x, or A x = λ B x, for a real symmetric or complex Hermitian matrix. ' +
  'Prints the eigenvalues in ascending order; --json and --out give the eigenvectors too.';

const EXAMPLES = `
Examples:
  eigenkit eig a.mtx --count 10                  the ten smallest eigenvalues
  eigenkit eig a.csv --count 3 --which largest   the three largest
  eigenkit eig a.mtx --count 4 --near 2.5        the four nearest to 2.5
  eigenkit eig a.npy --range -1:1 --json         the pairs from -1 to 1, as JSON
  eigenkit eig h.mtx.gz --b s.mtx.gz --out run   H x = λ S x, into run/*.csv`;

/** A flag that was given and that only `eigh` can honour. */
export function eighFlagIn({
  range,
  accuracy,
  method = 'auto',
  device = 'cpu',
}: EigFlags): string | undefined {
  if (device !== 'cpu') return `--device ${device}`;
  if (accuracy === 'relative') return '--accuracy relative';
  if (range) return '--range';
  return EIGH_METHODS.includes(method) ? `--method ${method}` : undefined;
}

/** A flag that was given and that only `eigsh` can honour. */
export function eigshFlagIn(flags: EigFlags): string | undefined {
  const { which, method = 'auto' } = flags;
  if (which === 'largest-magnitude') return `--which ${which}`;
  if (EIGSH_METHODS.includes(method)) return `--method ${method}`;
  return firstGiven(flags, ['near', ...ITERATION_OPTIONS]);
}

function conflictIn(file: string, flags: EigFlags): string | undefined {
  const [dense, few] = [eighFlagIn(flags), eigshFlagIn(flags)];
  if (dense && few) return `${dense} is for the dense solver, which does not take ${few}`;
  const rival = eighFlagIn({ method: flags.method, device: flags.device });
  if (flags.accuracy === 'relative' && rival) {
    return `--accuracy relative has a method of its own, on the CPU; leave out ${rival}`;
  }
  if (flags.near !== undefined && flags.method === 'chebyshev') {
    return '--method chebyshev finds the ends of the spectrum; with --near, use lanczos or direct';
  }
  if (file === '-' && flags.b === '-') return 'standard input can give only one of the matrices';
  return sharedConflictIn(flags, firstGiven(flags, ['which']) ?? few, 'eigenvalues');
}

async function run(file: string, flags: EigFlags, command: Command): Promise<void> {
  const conflict = conflictIn(file, flags);
  if (conflict !== undefined) command.error(conflict);
  const { runEig } = await import('../tasks/eig.js');
  await runEig(file, flags);
}

export function addEig(program: Command): void {
  const command = program
    .command('eig')
    .summary('eigenvalues and eigenvectors of a symmetric or Hermitian matrix')
    .description(DESCRIPTION)
    .argument('<file>', MATRIX_FILE, path)
    .optionsGroup('Problem:')
    .option('--b <file>', 'the positive definite matrix B', path)
    .option('--count <k>', 'how many eigenvalues (default: all)', integerFrom(1))
    .addOption(
      choice('--which <end>', 'the end to count from, by default the smallest', [
        'smallest',
        'largest',
        'largest-magnitude',
      ]),
    )
    .addOption(
      new Option('--near <x>', 'in place of an end, the number to count from')
        .argParser(numberThat('a finite number', Number.isFinite))
        .conflicts('which'),
    )
    .addOption(
      new Option('--range <low:high>', 'the eigenvalues from low to high; either may be left out')
        .argParser(interval)
        .conflicts(['count', 'which']),
    )
    .addOption(choice('--triangle <side>', 'read only this triangle', ['upper', 'lower']));
  addOutputFlags(command, 'values and vectors', 'eigenvectors');
  const methods = ['auto', ...EIGH_METHODS, ...EIGSH_METHODS];
  addSolverFlags(
    command,
    choice('--method <name>', 'how to solve; the last three need --count', methods),
  )
    .optionsGroup('Solver:')
    .addOption(deviceFlag());
  addReadingFlags(command).addHelpText('after', EXAMPLES).action(run);
}
