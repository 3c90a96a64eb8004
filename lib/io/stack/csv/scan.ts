/** One pass through a table, which parts the numbers of its spectra from those of its axis. */
import { allocate } from '../../../dtype';
import { runInSlices } from '../../../steps';
import type { Complex } from '../../../types';
import { openRows, RowReader } from '../../csv/rows';
import { invalidFile } from '../../errors';
import { checkRoom, heapRoom } from '../../room';
import type { ByteSource } from '../../source';
import type { ReadStackOptions, StackAxis } from '../types';
import { findLayout } from './edges';

/** An array grows by a copy of one and a half times its size. */
const HEAP_BYTES_PER_POSITION = 12;

export interface TableSummary {
  /** As the table lies in the file, less its axis. */
  shape: number[];
  axis?: StackAxis;
}

/** The numbers row by row, in batches of any length. */
export async function* scanTable(
  source: ByteSource,
  options: ReadStackOptions,
): AsyncGenerator<Float64Array, TableSummary> {
  const format = options.format === 'tsv' ? 'tsv' : 'csv';
  const tableOptions = { ...options, format } as const;
  const { delimiter, sample, batches } = await openRows(source, tableOptions);
  const { frame, axis } = findLayout(source.path, sample, options);
  const reader = new RowReader(source.path, frame, tableOptions);
  const start = frame.margin + Number(frame.hasLabels);
  const width = frame.first.cells.length - start;
  const isColumnwise = options.channelAxis === 'first';
  const positions: number[] = [];

  function real(value: number | Complex): number {
    if (typeof value === 'number') return value;
    throw invalidFile(reader.place, 'this row has a complex number, and a stack is real');
  }
  function addPosition(cell: string, line: number, index: number): void {
    reader.place.line = line;
    positions.push(real(reader.cells.read(cell, index + 1)));
  }

  if (axis?.at === 'header') {
    axis.cells.forEach((cell, index) => addPosition(cell, axis.row.line, start + index));
  }
  let count = 0;
  for await (const rows of batches) {
    const room = rows.reduce((sum, { cells }) => sum + cells.length, 0);
    const numbers = allocate(`a part of ${source.path}`, 'float64', room, 1);
    let length = 0;
    const add = (value: number | Complex): void => {
      const isEdge = isColumnwise ? count % width === 0 : count < width;
      if (isEdge && axis?.at === 'edge') positions.push(real(value));
      else numbers[length++] = real(value);
      count++;
    };
    await runInSlices(reader.read(rows, add), options.signal);
    for (const { line, cells } of axis?.at === 'labels' ? rows : []) {
      if (line >= frame.first.line) addPosition(cells[frame.margin], line, frame.margin);
    }
    checkRoom(source, 'the positions', positions.length * HEAP_BYTES_PER_POSITION, heapRoom);
    yield numbers.subarray(0, length);
  }
  reader.finish(delimiter);

  const shape = [reader.rows, width];
  if (axis?.at === 'edge') shape[Number(isColumnwise)]--;
  if (shape.includes(0)) throw invalidFile(source, 'the file holds an axis and no spectrum');
  if (axis === undefined) return { shape };
  const { label, units } = axis;
  const values = Float64Array.from(positions);
  return { shape, axis: { values, ...(label && { label }), ...(units && { units }) } };
}
