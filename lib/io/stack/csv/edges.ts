/**
 * Judges the top row and the left column of a table, either of which may hold positions and no
 * data. Along the channels they are the axis; across them they only name the spectra.
 */
import { describe } from '../../../errors';
import { isNumber, isText } from '../../csv/cells';
import { findFrame, type Frame } from '../../csv/frame';
import type { Row } from '../../csv/records';
import { invalidFile } from '../../errors';
import { MAX_NUMBER_CHARACTERS, parseReal } from '../../numbers';
import type { ReadStackOptions, StackAxis } from '../types';

/** No spectrum changes by equal steps for this many channels. */
const SURE_LENGTH = 8;
/** From here on, equal steps are unlikely enough to ask about; mere order takes two more. */
const DOUBTFUL_LENGTH = 4;
/** Allows for positions that are printed to few digits, or calibrated with a slight curve. */
const STEP_TOLERANCE = 0.02;
const ORDERED_SHARE = 0.75;
const UNIT = String.raw`[kmM]?eV|[nuµμ]m|Å|cm\^?-1|cm⁻¹|1/cm|[kMGT]?Hz|ppm|m/z`;
const AXIS_NAME = new RegExp(
  String.raw`energ|wave|lambda|raman|shift|freq|channel|theta|^(?:e|${UNIT})(?![\p{L}\d])`,
  'iu',
);
const COORDINATE_NAME = /^(?:[xy]|row|col|column|pixel)(?:[_ ]?(?:pos\w*|[([].*))?$/i;
const NUMBER_AND_UNIT = new RegExp(String.raw`(?<=\d)\s*(${UNIT})$`);

export type AxisNames = Omit<StackAxis, 'values'>;

export interface TableLayout {
  frame: Frame;
  /** Where the axis is: in the cells of a header, the first numbers, or the labels of the rows. */
  axis?: AxisNames & ({ at: 'header'; row: Row; cells: string[] } | { at: 'edge' | 'labels' });
}

/** Good enough to judge by, whichever the decimal mark is. */
function roughly(cell = ''): number {
  if (cell.length > MAX_NUMBER_CHARACTERS) return NaN;
  // Only the last mark can be the decimal one.
  const plain = cell.replace(/[\s'’]+|[.,](?=[^.,]*[.,])/g, '').replace(',', '.');
  return parseReal(plain) ?? NaN;
}

function stepsOf(cells: readonly string[]): number[] {
  const values = cells.map(roughly);
  return values.slice(1).map((value, index) => value - values[index]);
}

function isOrdered(cells: readonly string[]): boolean {
  const steps = stepsOf(cells);
  return steps.length > 0 && steps.every((step) => step * Math.sign(steps[0]) > 0);
}

/** An axis may have a gap, or a position twice where two regions of a scan meet. */
function isNearlyOrdered(cells: readonly string[]): boolean {
  const steps = stepsOf(cells);
  const most = Math.max(...[1, -1].map((sign) => steps.filter((step) => sign * step > 0).length));
  return cells.length >= DOUBTFUL_LENGTH && most >= ORDERED_SHARE * steps.length;
}

function isEven(cells: readonly string[]): boolean {
  const steps = stepsOf(cells);
  const mean = steps.reduce((sum, step) => sum + step, 0) / steps.length;
  return isOrdered(cells) && steps.every((step) => Math.abs(step / mean - 1) <= STEP_TOLERANCE);
}

/** Whether `edge` holds positions, judging by how it differs from the `others` beside it. */
function judge(edge: readonly string[], others: readonly string[][]): 'yes' | 'maybe' | 'no' {
  if (edge.length < DOUBTFUL_LENGTH || others.length === 0 || !isOrdered(edge)) return 'no';
  const mostAre = (test: (cells: string[]) => boolean): boolean =>
    2 * others.filter(test).length > others.length;
  if (isEven(edge) && !mostAre(isEven)) return edge.length >= SURE_LENGTH ? 'yes' : 'maybe';
  return edge.length >= DOUBTFUL_LENGTH + 2 && !mostAre(isOrdered) ? 'maybe' : 'no';
}

/** Parts a name such as `Energy (eV)` at its first bracket. */
function namesIn(corner = ''): AxisNames {
  const bracket = /[)\]]$/.test(corner) ? corner.search(/[([]/) : -1;
  const units = bracket < 0 ? '' : corner.slice(bracket + 1, -1);
  const label = units ? corner.slice(0, bracket).trimEnd() : corner;
  return { ...(label && { label }), ...(units && { units }) };
}

/** The row whose corner is empty or a name, and whose other cells are positions. */
function findNumericHeader(sample: readonly Row[], options: ReadStackOptions): number {
  const width = sample.at(-1)?.cells.length;
  const index = sample.findIndex(
    ({ cells }) => cells.length === width && isNumber(cells.at(-1) ?? ''),
  );
  if (index < 0 || index === sample.length - 1) return -1;
  const below = sample[index + 1].cells;
  const margin = below.findIndex((cell) => cell !== '');
  const [corner, ...names] = sample[index].cells.slice(margin);
  if (!names.every(isNumber) || (corner !== '' && !isText(corner))) return -1;
  const standsOut = corner === '' || AXIS_NAME.test(corner) || !isText(below[margin]);
  const isAsked = options.hasAxis === true && options.channelAxis !== 'first';
  const hasNamesAbove = sample[index - 1]?.cells.length === width;
  return (standsOut && isOrdered(names) && !hasNamesAbove) || isAsked ? index : -1;
}

/** The numbers of a header such as `700 eV, 708 eV`, and their unit. */
function withoutUnit(cells: readonly string[]): { cells: string[]; units?: string } {
  const unitOf = (cell = ''): string | undefined => NUMBER_AND_UNIT.exec(cell)?.[1];
  const units = unitOf(cells[0]);
  if (units === undefined || cells.some((cell) => unitOf(cell) !== units))
    return { cells: [...cells] };
  return { cells: cells.map((cell) => cell.slice(0, -units.length).trimEnd()), units };
}

function frameOf(path: string, sample: readonly Row[], options: ReadStackOptions): Frame {
  const { skipLines, rowLabels } = options;
  const index = findNumericHeader(sample, options);
  if (index < 0) return findFrame(path, sample, { skipLines, rowLabels });
  const below = { skipLines: sample[index].line, rowLabels: rowLabels ?? true };
  return { ...findFrame(path, sample.slice(index + 1), below), hasHeader: true };
}

/** The name of a line of numbers other than the first, if it seems to be an axis too. */
function strayAxis(
  names: readonly string[],
  lineAt: (index: number) => string[],
): string | undefined {
  return names.find((name, index) => {
    const line = index > 0 && AXIS_NAME.test(name) ? lineAt(index) : [];
    return line.length >= DOUBTFUL_LENGTH && isOrdered(line);
  });
}

/** Judges by `sample`, the first rows of the file. */
export function findLayout(
  path: string,
  sample: readonly Row[],
  options: ReadStackOptions,
): TableLayout {
  const frame = frameOf(path, sample, options);
  const { first, margin, hasLabels, hasHeader } = frame;
  const start = margin + Number(hasLabels);
  const body = sample.slice(sample.indexOf(first));
  const header = hasHeader ? sample[sample.indexOf(first) - 1] : undefined;
  const corner = header?.cells[margin];
  const rows = body.map(({ cells }) => cells.slice(start));
  const columnAt = (index: number): string[] => rows.map((row) => row[index]);
  const columns = rows[0].slice(0, SURE_LENGTH).map((_, index) => columnAt(index));
  const columnNames = header?.cells.slice(start) ?? [];
  const labels = hasLabels ? body.map(({ cells }) => cells[margin]) : [];
  const top = judge(rows[0], rows.slice(1, SURE_LENGTH));
  const isNamed = !hasLabels && AXIS_NAME.test(corner ?? '');
  const isNamedAxis = isNamed && isOrdered(columns[0] ?? []);
  const left = hasLabels ? 'no' : isNamedAxis ? 'yes' : judge(columns[0], columns.slice(1));
  const doubt = (cause: string): Error => invalidFile({ path, line: first.line }, cause);

  function edgeAxis(verdict: string, edge: string, name?: string): TableLayout {
    if (options.hasAxis === undefined && verdict === 'maybe') {
      const advice = 'pass hasAxis: true if it does, or hasAxis: false if it is a spectrum';
      throw doubt(`${edge} may hold the positions of the channels; ${advice}`);
    }
    const hasAxis = options.hasAxis ?? verdict === 'yes';
    return hasAxis ? { frame, axis: { at: 'edge', ...namesIn(name) } } : { frame };
  }

  const isColumnwise = options.channelAxis === 'first';
  const stray = isColumnwise
    ? strayAxis(columnNames, columnAt)
    : strayAxis(labels, (at) => rows[at]);
  if (stray !== undefined && options.hasAxis === undefined) {
    const advice = 'put it first or delete it, or pass hasAxis if it is a spectrum';
    throw doubt(`${describe(stray)} seems to hold the positions of the channels; ${advice}`);
  }

  if (isColumnwise) {
    if (top === 'yes' && !hasHeader && options.skipLines === undefined) {
      const advice = `pass skipLines: ${first.line} if it does, or skipLines: ${first.line - 1} if it is a channel`;
      throw doubt(`this row seems to number the spectra; ${advice}`);
    }
    const arePositions = hasLabels && options.hasAxis !== false && isOrdered(labels);
    if (arePositions) return { frame, axis: { at: 'labels', ...namesIn(corner) } };
    const isSuspect =
      left === 'no' &&
      isNamed &&
      !AXIS_NAME.test(columnNames[1] ?? '') &&
      isNearlyOrdered(columns[0]);
    return edgeAxis(isSuspect ? 'maybe' : left, 'the first column', hasLabels ? undefined : corner);
  }

  if (left === 'yes' && options.rowLabels === undefined) {
    throw doubt(
      "the first column seems to hold positions; pass channelAxis: 'first' if each column is a " +
        'spectrum, rowLabels: true if it numbers the spectra, or rowLabels: false if it is a channel',
    );
  }
  const coordinate = columnNames.slice(0, 2).find((name) => COORDINATE_NAME.test(name));
  if (coordinate && columnNames.length > DOUBTFUL_LENGTH && options.rowLabels !== false) {
    const advice = 'delete it, or pass rowLabels: false if it is a channel';
    throw doubt(`the column ${describe(coordinate)} seems to hold coordinates; ${advice}`);
  }
  const areMeasured = labels.length > 1 && labels.every(isNumber) && !isOrdered(labels);
  if (areMeasured && options.rowLabels === undefined) {
    const advice = 'pass rowLabels: true if it names the spectra, or else mend the header';
    throw doubt(
      `the first column holds numbers in no order, and has no position above it; ${advice}`,
    );
  }
  const { cells, units } = withoutUnit(columnNames);
  if (header && cells.every(isNumber)) {
    if (options.hasAxis === false) return { frame };
    const names = hasLabels && AXIS_NAME.test(corner ?? '') ? namesIn(corner) : {};
    return { frame, axis: { at: 'header', row: header, cells, ...names, ...(units && { units }) } };
  }
  const label = hasLabels ? first.cells[margin] : '';
  if (!AXIS_NAME.test(label)) return edgeAxis(top, 'this row');
  const isSuspect = top === 'no' && !AXIS_NAME.test(labels[1] ?? '') && isNearlyOrdered(rows[0]);
  return edgeAxis(isSuspect ? 'maybe' : top, 'this row', label);
}
