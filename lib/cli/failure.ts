/** Tells of a failure in one line, and sets the exit status. */
import { EigenkitError } from '../errors';

export const EXIT_FAILURE = 1;
export const EXIT_USAGE = 2;

/** Control characters, which a file's name or content could bring in, become blanks. */
export function report(message: string): void {
  process.stderr.write(`eigenkit: ${message.replace(/\p{Cc}+/gu, ' ').trim()}\n`);
}

export function reportFailure(error: unknown): void {
  const isExpected = error instanceof EigenkitError;
  report(isExpected ? error.message : `unexpected ${String(error)}`);
  process.exitCode = isExpected && error.code === 'INVALID_OPTION' ? EXIT_USAGE : EXIT_FAILURE;
}
