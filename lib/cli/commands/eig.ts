import { type Command, Option } from 'commander';
import type { EighOptions } from '../../dense/types';
import { FORMATS } from '../../io/formats';
import type { MatrixFormat } from '../../io/types';
import { addReadingFlags, choice, integerFrom, interval, path, type ReadingFlags } from '../flags';

export interface EigFlags
  extends
    ReadingFlags,
    Pick<EighOptions, 'count' | 'which' | 'range' | 'triangle' | 'method' | 'kernel' | 'threads'> {
  b?: string;
  valuesOnly?: true;
  json?: true;
  out?: string;
  outFormat?: MatrixFormat;
}

const DESCRIPTION =
  'Solve A x = λ x, or A x = λ B x, for a real symmetric or complex Hermitian matrix. ' +
  'Prints the eigenvalues in ascending order; --json and --out give the eigenvectors too.';

const EXAMPLES = `
Examples:
  eigenkit eig a.mtx --count 10                  the ten smallest eigenvalues
  eigenkit eig a.csv --count 3 --which largest   the three largest
  eigenkit eig a.npy --range -1:1 --json         the pairs from -1 to 1, as JSON
  eigenkit eig h.mtx.gz --b s.mtx.gz --out run   H x = λ S x, into run/*.csv`;

function conflictIn(file: string, flags: EigFlags): string | undefined {
  if (flags.which && !flags.count) return '--which needs --count, the number of eigenvalues';
  if (flags.outFormat && !flags.out) return '--out-format needs --out, the directory to write to';
  if (file === '-' && flags.b === '-') return 'standard input can give only one of the matrices';
  return undefined;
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
    .argument('<file>', 'the matrix A: .mtx, .npy, .csv or .tsv, gzipped or not; - for stdin', path)
    .optionsGroup('Problem:')
    .option('--b <file>', 'the positive definite matrix B', path)
    .option('--count <k>', 'how many eigenvalues (default: all)', integerFrom(1))
    .addOption(
      choice('--which <end>', 'the end to count from, by default the smallest', [
        'smallest',
        'largest',
      ]),
    )
    .addOption(
      new Option('--range <low:high>', 'the eigenvalues from low to high; either may be left out')
        .argParser(interval)
        .conflicts(['count', 'which']),
    )
    .addOption(choice('--triangle <side>', 'read only this triangle', ['upper', 'lower']))
    .optionsGroup('Output:')
    .option('--json', "print the library's result as JSON")
    .option('--out <dir>', 'write the files values and vectors to this directory', path)
    .addOption(choice('--out-format <name>', 'the format of those files, by default csv', FORMATS))
    .option('--values-only', 'leave the eigenvectors out of --json and --out')
    .optionsGroup('Solver:')
    .addOption(choice('--method <name>', 'the reduction', ['auto', 'one-stage', 'two-stage']))
    .addOption(
      choice('--kernel <name>', 'the SIMD kernels', ['auto', 'portable', 'avx2', 'avx512', 'neon']),
    )
    .option('--threads <n>', 'the most threads to use', integerFrom(1));
  addReadingFlags(command).addHelpText('after', EXAMPLES).action(run);
}
