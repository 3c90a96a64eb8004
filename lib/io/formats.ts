/** What a path says about a file, and which options belong to which format. */
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, EigenkitError } from '../errors';
import type { MatrixFormat } from './types';

export const FORMATS: readonly MatrixFormat[] = ['mtx', 'npy', 'csv', 'tsv'];

const GZIP_EXTENSION = /\.gz$/i;
const TABLES: readonly MatrixFormat[] = ['csv', 'tsv'];

/** The options that only some formats use. */
const FORMATS_OF_OPTION: Record<string, readonly MatrixFormat[] | undefined> = {
  decimal: ['mtx', ...TABLES],
  delimiter: TABLES,
  skipLines: TABLES,
  rowLabels: TABLES,
  layout: ['mtx'],
  field: ['mtx'],
  symmetry: ['mtx'],
};

export function checkPath(path: unknown): string {
  if (typeof path === 'string' && path !== '' && !path.includes('\0')) return path;
  if (path instanceof URL && path.protocol === 'file:' && !path.host) return fileURLToPath(path);
  const message = `path must be a file name or a file: URL; got ${describe(path)}`;
  throw new EigenkitError('INVALID_ARGUMENT', message);
}

export function namesGzip(path: string): boolean {
  return GZIP_EXTENSION.test(path);
}

export function formatNamedBy(path: string): MatrixFormat | undefined {
  const extension = extname(path.replace(GZIP_EXTENSION, '')).slice(1).toLowerCase();
  return extension === 'mm' ? 'mtx' : FORMATS.find((format) => format === extension);
}

export function checkOptionsApply(
  path: string,
  format: string,
  options: object,
  formatsOfOption: Record<string, readonly string[] | undefined> = FORMATS_OF_OPTION,
): void {
  for (const name of Object.keys(options)) {
    const formats = formatsOfOption[name];
    if (formats !== undefined && !formats.includes(format)) {
      throw new EigenkitError(
        'INVALID_OPTION',
        `${path}: the option ${name} is for ${formats.join(', ')} files, and this one is ${format}`,
      );
    }
  }
}
