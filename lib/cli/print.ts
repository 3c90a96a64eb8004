/** Standard output, for text of any length. */
import { once } from 'node:events';
import { EXIT_FAILURE, report } from './failure';

/** A reader that has seen enough, such as `head`, is no failure; a full disk is. */
export function endOnOutputFailure(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') process.exit();
    report(`cannot write the output: ${error.message}`);
    process.exit(EXIT_FAILURE);
  });
  process.stderr.on('error', () => undefined);
}

export async function print(pieces: Iterable<string>): Promise<void> {
  for (const piece of pieces) {
    if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
  }
}
