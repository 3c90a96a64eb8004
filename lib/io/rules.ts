import { aBoolean, aSignal, integerFrom, oneOf, rule, type Rules } from '../options';
import type { ReadMatrixOptions } from './types';

/** The options that say how to get at the numbers of a file, whatever they are read into. */
export type FileOptions = Omit<ReadMatrixOptions, 'format' | 'dtype' | 'sparse'>;

export const FILE_RULES: Rules<FileOptions> = {
  signal: aSignal,
  maxBytes: integerFrom(0),
  maxUnzippedBytes: integerFrom(0),
  decimal: oneOf('.', ','),
  delimiter: rule(
    'one character that is no letter, digit, sign, point, quote or line end',
    (value) => typeof value === 'string' && /^[^\p{L}\d+\-."\r\n]$/u.test(value),
  ),
  skipLines: integerFrom(0),
  rowLabels: aBoolean,
};
