import { isComplex } from '../../../dtype';
import { EigenkitError } from '../../../errors';
import type { Matrix } from '../../../types';
import { isNumber } from '../../csv/cells';
import { readTable } from '../../csv/read';
import { invalidFile } from '../../errors';
import type { ByteSource } from '../../source';
import type { Decoded } from '../codec';
import { peekOpening } from '../lines';
import type { ReadFidOptions } from '../types';

/** No signal rises by equal steps for this many points, as a column of times does. */
const AXIS_POINTS = 16;
/** Allows for times that are printed to few digits. */
const AXIS_TOLERANCE = 0.02;
/** The names of two columns, of which the imaginary part comes first. */
const SWAPPED_NAMES =
  /^([\s#%"]*)(im(?:ag\w*)?(?: part)?)([\s,;|"]+)(re(?:al)?(?: part)?)([\s"]*)$/i;
const POLAR_NAMES = /^[\s#%"]*(?:mag|abs|amp)\w*[\s,;|"]+(?:phase|angle|arg)\b/i;
const QUOTED = /(?<!\\)"(?:[^"\\]|\\.){2,}"/g;

/** The titles, comments and names above the numbers. */
function headingIn(opening: string, { skipLines }: ReadFidOptions): string[] {
  const lines = opening.split(/\r\n?|\n/);
  const isRow = (line: string): boolean => {
    const cells = line.split(/[\s,;|"]+/).filter(Boolean);
    return !/^\s*[#%]/.test(line) && cells.length > 0 && cells.slice(-2).every(isNumber);
  };
  const start = lines.findIndex((line, index) => index >= (skipLines ?? 0) && isRow(line));
  return lines.slice(0, Math.max(start, 0)).filter((line) => line.trim() !== '');
}

/** The table, or its fault without the words of the file, since a title may name the patient. */
async function readDiscreetly(source: ByteSource, options: ReadFidOptions): Promise<Matrix> {
  try {
    return await readTable(source, { ...options, format: undefined });
  } catch (error) {
    if (!(error instanceof EigenkitError) || error.code !== 'INVALID_FILE') throw error;
    const hide = (quoted: string): string => (isNumber(quoted.slice(1, -1)) ? quoted : 'text');
    throw new EigenkitError(error.code, error.message.replace(QUOTED, hide));
  }
}

function startsWithAxis({ data, rows }: Matrix): boolean {
  const step = data[2] - data[0];
  // A slow decay has nearly equal steps too, but it does not start at zero.
  if (rows < AXIS_POINTS || !(step > 0) || Math.abs(data[0]) > 2 * step) return false;
  for (let row = 2; row < rows; row++) {
    if (!(Math.abs((data[2 * row] - data[2 * row - 2]) / step - 1) < AXIS_TOLERANCE)) return false;
  }
  return true;
}

export async function readColumns(source: ByteSource, options: ReadFidOptions): Promise<Decoded> {
  const heading = headingIn(await peekOpening(source), options);
  const table = await readDiscreetly(source, options);
  const { data, rows, cols, dtype } = table;
  const wanted = 'a FID is two columns, the real and imaginary parts, or one of complex numbers';
  if (data.length !== 2 * rows) {
    const advice = '; if the first holds times or numbers the rows, pass rowLabels: true';
    const hasOneMore = cols === (isComplex(dtype) ? 2 : 3) && !options.rowLabels;
    throw invalidFile(source, `${wanted}; got ${cols}${hasOneMore ? advice : ''}`);
  }
  if (cols === 2 && options.rowLabels === undefined && startsWithAxis(table)) {
    const advice = 'pass rowLabels: false if it is the real part';
    throw invalidFile(source, `the first column seems to hold times, and ${wanted}; ${advice}`);
  }
  const names = heading.at(-1) ?? '';
  if (POLAR_NAMES.test(names)) {
    throw invalidFile(source, `the columns are named as magnitude and phase, and ${wanted}`);
  }
  if (SWAPPED_NAMES.test(names)) {
    for (let at = 0; at < data.length; at += 2) [data[at], data[at + 1]] = [data[at + 1], data[at]];
    heading[heading.length - 1] = names.replace(SWAPPED_NAMES, '$1$4$3$2$5');
  }
  const header = Buffer.from(heading.join('\n'));
  return { data, dtype: 'complex128', points: rows, shape: [], conjugated: false, header };
}
