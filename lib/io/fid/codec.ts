/** What the reader and the writer of each format give and take. */
import { EigenkitError } from '../../errors';
import type { Scan } from '../../mrs/scan';
import type { ByteSource } from '../source';
import type { Acquisition, ReadFidOptions } from './types';

export interface Decoded extends Pick<Scan, 'data' | 'dtype' | 'points' | 'shape'> {
  acquisition?: Acquisition;
  /** Whether the file says that `data`, which is as stored, is the conjugate of a scan's. */
  conjugated: boolean;
  header: Uint8Array;
}

export type Decoder = (source: ByteSource, options: ReadFidOptions) => Promise<Decoded>;

export interface Job {
  path: string;
  scan: Scan;
  /** That of the file that the scan came from, if it had this format. */
  header?: Buffer;
  /** Whether to store the conjugates, if the caller or that file has settled it. */
  conjugate?: boolean;
}

/** The file in chunks, or an error if the format cannot hold the scan. */
export type Encoder = (job: Job) => Iterable<Uint8Array>;

export function cannotHold(path: string, cause: string): EigenkitError {
  return new EigenkitError('INVALID_ARGUMENT', `cannot write ${path}: ${cause}`);
}

export function checkOneFid({ path, scan }: Job, format: string): void {
  if (scan.count === 1) return;
  const advice = 'write NIfTI-MRS, jMRUI text or .npy';
  throw cannotHold(path, `${format} holds one FID, and the scan has ${scan.count}; ${advice}`);
}

/** The values `names` of the scan, without which `format` cannot be written. */
export function required<Name extends keyof Acquisition>(
  { path, scan }: Job,
  format: string,
  names: readonly Name[],
): Required<Pick<Acquisition, Name>> {
  const values: Pick<Acquisition, Name> = scan;
  const missing = names.filter((name) => values[name] === undefined);
  if (missing.length === 0) return values as Required<Pick<Acquisition, Name>>;
  const cause = `${format} needs what the scan does not say; pass ${missing.join(' and ')}`;
  throw new EigenkitError('INVALID_OPTION', `cannot write ${path}: ${cause}`);
}
