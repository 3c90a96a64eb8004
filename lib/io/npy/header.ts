/**
 * A .npy file is a magic string, a version, the length of a header, the header, and the raw array
 * of any number of dimensions. The header is a Python literal:
 *
 *     {'descr': '<f8', 'fortran_order': False, 'shape': (3, 4), }
 */
import { describe } from '../../errors';
import type { Order } from '../../types';
import { invalidFile } from '../errors';
import type { ByteSource } from '../source';

export const NPY_MAGIC = Buffer.from('\x93NUMPY', 'latin1');

/** Only the header of a structured array comes near this. */
export const MAX_HEADER_BYTES = 1 << 16;
/** NumPy's own limit. */
const MAX_AXES = 64;
/** The array starts at a multiple of this. */
const ALIGNMENT = 64;

/** What a file may be instead, by its first two bytes. */
const MISTAKES = new Map([
  ['PK', 'a .npz archive, so unzip it first'],
  ['\x1f\x8b', 'gzip data; unzip it first'],
]);

export interface NpyHeader {
  /** NumPy's name for the type of an element, such as `<f8`. */
  descr: string;
  order: Order;
  shape: number[];
}

async function readHeaderText(source: ByteSource): Promise<string> {
  async function take(length: number): Promise<Buffer> {
    const bytes = await source.read(length);
    if (bytes.length < length) throw invalidFile(source, 'the file ends within its header');
    return bytes;
  }
  if (!(await source.startsWith(NPY_MAGIC))) {
    const opening = (await source.peek(2)).toString('latin1');
    const hint = MISTAKES.has(opening) ? `; it looks like ${MISTAKES.get(opening)}` : '';
    throw invalidFile(source, `the file does not start as a .npy file does${hint}`);
  }
  const [major, minor] = (await take(NPY_MAGIC.length + 2)).subarray(NPY_MAGIC.length);
  if (major < 1 || major > 3 || minor !== 0) {
    throw invalidFile(source, `the .npy version must be 1.0, 2.0 or 3.0; got ${major}.${minor}`);
  }
  const width = major === 1 ? 2 : 4;
  const length = (await take(width)).readUIntLE(0, width);
  if (length > MAX_HEADER_BYTES) {
    throw invalidFile(
      source,
      `the header claims ${length} bytes; the limit is ${MAX_HEADER_BYTES}`,
    );
  }
  return (await take(length)).toString('latin1');
}

export async function readNpyHeader(source: ByteSource): Promise<NpyHeader> {
  const text = (await readHeaderText(source)).replaceAll('"', "'").replace(/\s+/g, '');
  if (text.includes("'descr':[")) {
    throw invalidFile(source, 'the array has named fields; save a plain array of numbers');
  }
  const descr = /'descr':'([^']*)'/.exec(text);
  const fortranOrder = /'fortran_order':(True|False)/.exec(text);
  // Python 2 wrote long integers with a trailing L.
  const shape = /'shape':\(((?:\d{1,15}L?,)*(?:\d{1,15}L?)?)\)/.exec(text);
  if (!descr || !fortranOrder || !shape) {
    throw invalidFile(
      source,
      `the header needs descr, fortran_order and shape; got ${describe(text)}`,
    );
  }
  const sizes = (shape[1].match(/\d+/g) ?? []).map(Number);
  if (sizes.length > MAX_AXES) {
    throw invalidFile(source, `an array has at most ${MAX_AXES} dimensions; got ${sizes.length}`);
  }
  return {
    descr: descr[1],
    order: fortranOrder[1] === 'True' ? 'column-major' : 'row-major',
    shape: sizes,
  };
}

/** All that comes before the array, in version 1.0. */
export function encodeNpyHeader({ descr, order, shape }: NpyHeader): Buffer {
  const fortranOrder = order === 'column-major' ? 'True' : 'False';
  const tuple = `(${shape.join(', ')}${shape.length === 1 ? ',' : ''})`;
  const text = `{'descr': '${descr}', 'fortran_order': ${fortranOrder}, 'shape': ${tuple}, }`;
  const preamble = Buffer.concat([NPY_MAGIC, Buffer.of(1, 0, 0, 0)]);
  const total = ALIGNMENT * Math.ceil((preamble.length + text.length + 1) / ALIGNMENT);
  const length = total - preamble.length;
  preamble.writeUInt16LE(length, preamble.length - 2);
  return Buffer.concat([preamble, Buffer.from(`${text.padEnd(length - 1)}\n`)]);
}
