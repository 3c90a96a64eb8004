/** Reads every accepted form of a FID or a batch, and puts new samples back into that form. */
import { types } from 'node:util';
import { isComplex } from '../dtype';
import { describe } from '../errors';
import {
  extent,
  type Fields,
  formOf,
  gotLength,
  inspectMatrix,
  invalid,
  isList,
  type List,
  type MatrixSource,
  readEntries,
} from '../input';
import type { ProcessingStep, Scan } from '../mrs/scan';
import { runAtOnce, type Steps } from '../steps';
import type { ComplexDType } from '../types';

type Data = Scan['data'];

/** FIDs whose shape is checked and whose samples have not been read yet. */
export interface Samples {
  /** A FID in each row. */
  source: MatrixSource;
  /** The input, if it is a scan. */
  scan?: Scan;
  /** The input with `data` for its samples, which `step` has made. */
  restore(data: Data, step: ProcessingStep): unknown;
}

const FID_FORMS =
  'a Float32Array or Float64Array of interleaved re, im; { re, im } arrays; ' +
  'an array of { re, im }; a complex matrix; or a scan';

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

function rowsOf(name: string, data: unknown, rows: number, cols: number, dtype: unknown) {
  return inspectMatrix(name, { data, rows, cols, dtype });
}

function requireComplex({ name, dtype }: MatrixSource): void {
  if (isComplex(dtype)) return;
  throw invalid(`${name}.dtype must be 'complex64' or 'complex128'; got '${dtype}'`);
}

function fromInterleaved(data: Data): Samples {
  if (data.length % 2 !== 0) {
    throw invalid(`fid is interleaved re, im, so its length must be even; got ${data.length}`);
  }
  const dtype = types.isFloat32Array(data) ? 'complex64' : 'complex128';
  return { source: rowsOf('fid', data, 1, data.length / 2, dtype), restore: (cleaned) => cleaned };
}

function fromEntries(
  cols: number,
  dtype: ComplexDType,
  at: (index: number) => unknown,
): MatrixSource {
  const label = (_: number, col: number): string => `sample ${col} of fid`;
  return { name: 'fid', rows: 1, cols, dtype, entry: (_, col) => at(col), label };
}

function fromObjects(list: List): Samples {
  return {
    source: fromEntries(list.length, 'complex128', (index) => list[index]),
    restore: (data) =>
      Array.from({ length: data.length / 2 }, (_, n) => ({ re: data[2 * n], im: data[2 * n + 1] })),
  };
}

function fromParts(re: List, im: List): Samples {
  if (re.length !== im.length) {
    throw invalid(`fid.im must hold ${re.length} numbers like fid.re; ${gotLength(im)}`);
  }
  const numberAt = (name: string, list: List, index: number): number => {
    const value = list[index];
    if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
    throw invalid(`fid.${name}[${index}] must be a number; got ${describe(value)}`);
  };
  const dtype = types.isFloat32Array(re) && types.isFloat32Array(im) ? 'complex64' : 'complex128';
  const partOf = (data: Data, parity: number): unknown => {
    const part = data.filter((_, index) => index % 2 === parity);
    return Array.isArray(re) ? Array.from(part) : part;
  };
  return {
    source: fromEntries(re.length, dtype, (n) => ({
      re: numberAt('re', re, n),
      im: numberAt('im', im, n),
    })),
    restore: (data) => ({ re: partOf(data, 0), im: partOf(data, 1) }),
  };
}

function fromScan(name: string, fields: Fields): Samples {
  const count = extent(`${name}.count`, fields.count);
  const points = extent(`${name}.points`, fields.points);
  const source = rowsOf(name, fields.data, count, points, fields.dtype);
  requireComplex(source);
  const scan = { ...fields } as unknown as Scan;
  const { processing = [] } = scan;
  if (!Array.isArray(processing)) {
    throw invalid(`${name}.processing must be an array of steps; got ${describe(processing)}`);
  }
  return {
    source,
    scan,
    restore: (data, step) => ({ ...scan, data, processing: [...processing, step] }),
  };
}

/** Hides the storage of `source`, so that reading it makes a row-major copy. */
const copied = (source: MatrixSource): MatrixSource => ({ ...source, strided: undefined });

function fromMatrix(name: string, fields: Fields, isOneFid: boolean): Samples {
  const matrix = { ...fields };
  const source = inspectMatrix(name, matrix);
  requireComplex(source);
  const { rows, cols, dtype } = source;
  const isLine = rows === 1 || cols === 1;
  if (isLine || matrix.order !== 'column-major') {
    const shape: [number, number] = isOneFid && isLine ? [1, rows * cols] : [rows, cols];
    return {
      source: rowsOf(name, matrix.data, ...shape, dtype),
      restore: (data) => ({ ...matrix, data }),
    };
  }
  const restore = (data: Data): unknown => {
    const transposed = { data, rows: cols, cols: rows, dtype, order: 'column-major' };
    const entries = runAtOnce(readEntries(copied(inspectMatrix(name, transposed))));
    return { ...matrix, data: entries.data };
  };
  return { source: copied(source), restore };
}

function fromStack(name: string, input: unknown, isOneFid: boolean): Samples | undefined {
  if (formOf(input) !== 'flat') return undefined;
  const fields = input as Fields;
  return 'points' in fields ? fromScan(name, fields) : fromMatrix(name, fields, isOneFid);
}

/** `batchForm` is the function to suggest for more than one FID. */
export function inspectFid(input: unknown, batchForm: string): Samples {
  if (types.isFloat64Array(input) || types.isFloat32Array(input)) return fromInterleaved(input);
  if (Array.isArray(input) && isObject(input[0]) && !isList(input[0])) return fromObjects(input);
  if (isObject(input) && isList(input.re) && isList(input.im)) return fromParts(input.re, input.im);
  const samples = fromStack('fid', input, true);
  if (samples === undefined) throw invalid(`fid must be ${FID_FORMS}; got ${describe(input)}`);
  const { rows, cols } = samples.source;
  if (rows === 1) return samples;
  throw invalid(`fid must hold one FID; got ${rows} of ${cols} points, which ${batchForm} takes`);
}

export function inspectBatch(input: unknown): Samples {
  const samples = fromStack('scan', input, false);
  if (samples !== undefined) return samples;
  throw invalid(
    `scan must be a scan, as readFid gives, or a complex matrix with a FID in each row; got ${describe(input)}`,
  );
}

/** The FIDs back to back, in place if they are stored so. */
export function* readSamples({ source }: Samples): Steps<Data> {
  return (yield* readEntries(source)).data;
}
