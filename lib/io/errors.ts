import { getSystemErrorMap } from 'node:util';
import { EigenkitError } from '../errors';

/** Where in a file something was found. Lines count from 1. */
export interface Place {
  path: string;
  line?: number;
}

export function locate({ path, line }: Place): string {
  return line === undefined ? path : `${path}, line ${line}`;
}

export function invalidFile(place: Place, cause: string): EigenkitError {
  return new EigenkitError('INVALID_FILE', `${locate(place)}: ${cause}`);
}

/** A failure of the operating system as `FILE_ACCESS`; any other error as it is. */
export function accessError(action: string, path: string, error: unknown): unknown {
  const { errno, syscall, message } = error as NodeJS.ErrnoException;
  if (syscall === undefined || errno === undefined) return error;
  const reason = getSystemErrorMap().get(errno)?.[1] ?? message;
  return new EigenkitError('FILE_ACCESS', `cannot ${action} ${path}: ${reason}`, { cause: error });
}
