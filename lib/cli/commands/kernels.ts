import type { Command } from 'commander';
import type { ElpaKernel } from '../../elpa/kernels';
import { jsonLine } from '../json';
import { print } from '../print';
import { columnTable } from '../table';

function section(key: string, kernels: readonly ElpaKernel[]): string[] {
  const rows = kernels.map(({ name, value, instructionSet, reflectors, isDefault }) => [
    name,
    value,
    instructionSet,
    reflectors,
    isDefault ? '(default)' : '',
  ]);
  return columnTable([[key, 'value', 'instructions', 'reflectors', ''], ...rows]);
}

async function run({ json }: { json?: true }): Promise<void> {
  const { elpaKernels } = await import('../../elpa/kernels.js');
  const kernels = elpaKernels();
  if (json) return print(jsonLine(kernels));
  return print([
    ...section('real_kernel', kernels.real),
    '\n',
    ...section('complex_kernel', kernels.complex),
    '\nIn eigenkit/elpa, set the key to one of these, or give its name in the variable\n',
    'ELPA_DEFAULT_real_kernel or ELPA_DEFAULT_complex_kernel.\n',
  ]);
}

export function addKernels(program: Command): void {
  program
    .command('kernels')
    .description('the two-stage kernels that this processor can run, and the default')
    .option('--json', "print the library's elpaKernels() as JSON")
    .action(run);
}
