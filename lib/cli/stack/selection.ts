/** The pixels and channels that the flags choose, and the small files that flags name. */
import { invalidOption } from '../../dense/spectrum';
import { isComplex } from '../../dtype';
import { EigenkitError } from '../../errors';
import { readMatrix } from '../../io/read';
import type { Matrix } from '../../types';
import type { DecomposingFlags } from '../commands/decomposing';
import { inputPath } from '../input';
import { type Layout, mapOf } from './input';

export interface Selection {
  /** 1 for each row or channel in use. Left out, all are. */
  mask?: Uint8Array;
  channelMask?: Uint8Array;
  weights?: Matrix['data'];
  /** How many are in use. */
  samples: number;
  channels: number;
}

/** The flags for reading are the stack's, so the advice to pass one of them is dropped. */
export async function readFlagFile(flag: string, file: string): Promise<Matrix> {
  try {
    const matrix = await readMatrix(inputPath(file));
    if (!isComplex(matrix.dtype)) return matrix;
    throw new EigenkitError('INVALID_FILE', `${file} must hold real numbers`);
  } catch (error) {
    if (!(error instanceof EigenkitError)) throw error;
    const message = error.message.replace(/; pass [^";]*$/, '; save it as .npy, or with no header');
    throw new EigenkitError(error.code, `${flag}: ${message}`, { cause: error });
  }
}

async function readWeights(file: string, length: number): Promise<Matrix['data']> {
  const { data, rows, cols } = await readFlagFile('--weights', file);
  if (data.length === length && Math.min(rows, cols) === 1) return data;
  throw invalidOption(
    `--weights must be a list of ${length} numbers; ${file} is ${rows} × ${cols}`,
  );
}

async function readMask(file: string, layout: Layout): Promise<Uint8Array> {
  const { data, rows, cols, order } = await readFlagFile('--mask', file);
  const map = mapOf(layout);
  const fitsMap = !map || Math.min(rows, cols) === 1 || cols === map.width;
  if (data.length !== layout.rows || !fitsMap) {
    const wanted = `${map ? `${map.height} × ${map.width}, or ` : ''}a list of ${layout.rows} numbers`;
    throw invalidOption(`--mask must be ${wanted}; ${file} is ${rows} × ${cols}`);
  }
  const place = (index: number): number =>
    order === 'row-major' ? index : (index % cols) * rows + Math.floor(index / cols);
  return new Uint8Array(data.length).map((_, index) => (data[place(index)] ? 1 : 0));
}

function channelMaskOf(
  path: string,
  { cols, axis }: Layout,
  flags: DecomposingFlags,
): Uint8Array | undefined {
  const { channels, axisRange } = flags;
  const within = ([low, high]: number[], place: (index: number) => number): Uint8Array =>
    new Uint8Array(cols).map((_, index) => (place(index) >= low && place(index) <= high ? 1 : 0));
  if (channels) {
    const mask = within(channels, (index) => index + 1);
    if (mask.includes(1) && (channels[1] <= cols || channels[1] === Infinity)) return mask;
    throw invalidOption(`--channels must lie from 1 to ${cols}, the channels of ${path}`);
  }
  if (!axisRange) return undefined;
  if (!axis) throw invalidOption(`${path} gives no axis for --axis-range; use --channels`);
  const mask = within(axisRange, (index) => axis.values[index]);
  if (mask.includes(1)) return mask;
  const span = `${axis.values[0]} to ${axis.values[cols - 1]} ${axis.units ?? ''}`.trim();
  throw invalidOption(`--axis-range holds no channel of ${path}, whose axis runs from ${span}`);
}

const countOf = (mask?: Uint8Array): number | undefined => mask?.reduce((a, b) => a + b, 0);

export async function select(
  path: string,
  layout: Layout,
  flags: DecomposingFlags,
): Promise<Selection> {
  const inRange = channelMaskOf(path, layout, flags);
  const weights =
    flags.weights === undefined ? undefined : await readWeights(flags.weights, layout.cols);
  const channelMask = weights
    ? Uint8Array.from(weights, (weight, at) => (weight === 0 ? 0 : (inRange?.[at] ?? 1)))
    : inRange;
  const channels = countOf(channelMask) ?? layout.cols;
  if (channels === 0)
    throw invalidOption(`--weights leaves no channel: ${flags.weights} is zero for all in use`);
  const mask = flags.mask === undefined ? undefined : await readMask(flags.mask, layout);
  const samples = countOf(mask) ?? layout.rows;
  if (mask && samples === 0)
    throw invalidOption(`--mask leaves no pixel: ${flags.mask} is all zeros`);
  return { mask, channelMask, weights, samples, channels };
}
