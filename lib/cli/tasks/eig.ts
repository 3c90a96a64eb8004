/** The work of `eigenkit eig`: check the destination, read, solve, write, print. */
import { existsSync } from 'node:fs';
import { eigh } from '../../dense/eigh';
import type { EigenvalueResult, EighOptions } from '../../dense/types';
import type { Matrix } from '../../types';
import type { EigFlags } from '../commands/eig';
import { report } from '../failure';
import { readingFlagsOf } from '../flags';
import { inputPath, readInput } from '../input';
import { interruptibly } from '../interrupt';
import { jsonLine } from '../json';
import { OutputDirectory } from '../output';
import { print } from '../print';
import { type ProgressLine, withProgress } from '../progress';
import { counted, duration, valueTable } from '../table';
import { solvingError } from '../wording';

type Result = EigenvalueResult & { vectors?: Matrix };
type Paths = { a: string; b?: string };

/** A table shows no eigenvectors, so none are computed for it. */
function wantsVectors({ json, out, valuesOnly }: EigFlags): boolean {
  return !valuesOnly && (json ?? out !== undefined);
}

async function solve(
  paths: Paths,
  flags: EigFlags,
  progress: ProgressLine,
): Promise<{ order: number; result: Result }> {
  const read = (path: string): Promise<Matrix> => {
    progress.show(`reading ${path}`);
    return readInput(path, readingFlagsOf(flags));
  };
  const a = await read(paths.a);
  const b = paths.b === undefined ? undefined : await read(paths.b);
  const { count, which, range, triangle, method, kernel, threads } = flags;
  const options: EighOptions = {
    b,
    count,
    which,
    range,
    triangle,
    method,
    kernel,
    threads,
    vectors: wantsVectors(flags),
    overwrite: true,
    onProgress: ({ phase, fraction }) => progress.show(phase, fraction),
  };
  try {
    return { order: a.rows, result: await eigh(a, options) };
  } catch (error) {
    throw solvingError(error, paths);
  }
}

async function save(output: OutputDirectory, result: Result, signal: AbortSignal): Promise<void> {
  const values = { data: result.values, rows: result.values.length, cols: 1 };
  const { vectors } = result;
  await output.write(vectors ? { values, vectors } : { values }, signal);
}

function summary(order: number, { values, info }: Result, written: readonly string[]): string {
  const seconds = Object.values(info.seconds).reduce((sum, phase) => sum + phase, 0);
  const how = `${info.method}, ${info.kernel} kernel, ${counted(info.threads, 'thread')}`;
  const line = `${values.length} of ${counted(order, 'eigenvalue')} in ${duration(seconds)} (${how})\n`;
  return written.length === 0 ? line : `${line}wrote ${written.join(' and ')}\n`;
}

export async function runEig(file: string, flags: EigFlags): Promise<void> {
  const paths = { a: inputPath(file), b: flags.b && inputPath(flags.b) };
  const names = wantsVectors(flags) ? ['values', 'vectors'] : ['values'];
  const output =
    flags.out === undefined ? undefined : new OutputDirectory(flags.out, flags.outFormat ?? 'csv');
  await output?.check(names, [paths.a, paths.b ?? paths.a]);

  const { order, result } = await interruptibly((signal) =>
    withProgress(signal, async (progress) => {
      const solved = await solve(paths, flags, progress);
      if (output) {
        progress.show(`writing to ${flags.out}`);
        await save(output, solved.result, signal);
      }
      return solved;
    }),
  );

  if (output && !result.vectors && existsSync(output.pathOf('vectors'))) {
    report(`note: ${output.pathOf('vectors')} is left from before, and is not part of this result`);
  }
  if (flags.json) return print(jsonLine(result));
  const written = output ? names.map((name) => output.pathOf(name)) : [];
  return print([...valueTable('eigenvalue', result.values), '\n', summary(order, result, written)]);
}
