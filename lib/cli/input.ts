import { readMatrix } from '../io/read';
import type { Matrix } from '../types';
import type { ReadingFlags } from './flags';
import { readingError } from './wording';

/** The path to open for a file argument, of which `-` is standard input. */
export function inputPath(argument: string): string {
  return argument === '-' ? '/dev/stdin' : argument;
}

export async function readInput(path: string, flags: ReadingFlags): Promise<Matrix> {
  try {
    return await readMatrix(path, flags);
  } catch (error) {
    throw readingError(error, path);
  }
}
