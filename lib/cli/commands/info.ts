import type { Command } from 'commander';
import { jsonLine } from '../json';
import { print } from '../print';
import { nameTable } from '../table';

async function run({ json }: { json?: true }): Promise<void> {
  const { info } = await import('../../info.js');
  const result = info();
  if (json) return print(jsonLine(result));
  const { version, threads, kernel, kernels, blas } = result;
  return print(
    nameTable({
      version,
      threads,
      kernel,
      kernels: kernels.join(', '),
      blas: `${blas.config} (${blas.source}, on its ${blas.core} kernels)`,
    }),
  );
}

export function addInfo(program: Command): void {
  program
    .command('info')
    .description('the version, threads, SIMD kernels and BLAS of this installation')
    .option('--json', "print the library's info() as JSON")
    .action(run);
}
