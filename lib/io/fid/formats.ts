/** Which format a file has or is to have, and which options belong to which format. */
import { basename, extname } from 'node:path';
import { EigenkitError } from '../../errors';
import { NPY_MAGIC } from '../npy/header';
import type { ByteSource } from '../source';
import { peekOpening } from './lines';
import { identify } from './nifti/header';
import type { FidFormat } from './types';

export const FID_FORMATS: readonly FidFormat[] = ['nifti', 'lcmodel', 'jmrui', 'npy', 'text'];

const FORMAT_OF_EXTENSION = new Map<string, FidFormat>([
  ['.nii', 'nifti'],
  ['.raw', 'lcmodel'],
  ['.h2o', 'lcmodel'],
  ['.npy', 'npy'],
  ['.csv', 'text'],
  ['.tsv', 'text'],
  ['.dat', 'text'],
]);

const JMRUI_MARK = /^[ \t"]*(?:jMRUI\s+Data\s+Textfile|PointsInDataset\s*:)/im;
const LCMODEL_MARK = /^[ \t]*[$&](?:NMID|SEQPAR)\b/im;

/** In lower case, and without a further `.gz`. */
export function extensionOf(path: string): string {
  return extname(basename(path).toLowerCase().replace(/\.gz$/, ''));
}

export async function detectFormat(source: ByteSource): Promise<FidFormat> {
  if (await source.startsWith(NPY_MAGIC)) return 'npy';
  if (identify(await source.peek(4))) return 'nifti';
  const opening = await peekOpening(source);
  if (JMRUI_MARK.test(opening)) return 'jmrui';
  if (LCMODEL_MARK.test(opening)) return 'lcmodel';
  return FORMAT_OF_EXTENSION.get(extensionOf(source.path)) ?? 'text';
}

/** The format that `path` names, for a scan that was read from a file of the format `read`. */
export function formatToWrite(path: string, read?: FidFormat): FidFormat {
  const extension = extensionOf(path);
  if (extension === '.txt') return read === 'text' ? 'text' : 'jmrui';
  const format = extension === '' ? read : FORMAT_OF_EXTENSION.get(extension);
  if (format !== undefined) return format;
  const extensions = [...FORMAT_OF_EXTENSION.keys(), '.txt'].join(', ');
  const message = `${path} names no format; end it in one of ${extensions}, or pass format`;
  throw new EigenkitError('INVALID_ARGUMENT', message);
}
