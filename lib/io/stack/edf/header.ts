/**
 * A file in the ESRF data format is a run of frames. Each is a header of `key = value ;` lines
 * between braces, padded with blanks, and then its raw elements, with `Dim_1` the fastest axis.
 */
import { describe } from '../../../errors';
import { invalidFile, type Place } from '../../errors';
import { product } from '../../fid/layout';
import type { StackFileAccess } from '../file';

/** Headers are mostly 1 or 2 KiB long. */
const FIRST_LOOK_BYTES = 1 << 12;
const MAX_HEADER_BYTES = 1 << 20;
const OPENING = /^[\s\0]*\{/;
const CLOSING = /\}[ \t]*\r?\n/;
/** What a file may be instead, by its first bytes as Latin-1. */
const MISTAKES: readonly (readonly [start: RegExp, hint: string])[] = [
  [/^0 {7}/, 'the European Data Format is another format'],
  [/^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, 'it was saved as Unicode text, which spoils its data'],
  [/^BZh/, 'this is a bzip2 archive, so unpack it first'],
];

/** The names of each element type, in lower case, by NumPy's code for it. */
const TYPE_NAMES = Object.entries({
  i1: ['signedbyte', 'signed8'],
  u1: ['unsignedbyte', 'unsigned8'],
  i2: ['signedshort', 'signedshortinteger', 'signed16'],
  u2: ['unsignedshort', 'unsignedshortinteger', 'unsigned16'],
  i4: ['signedinteger', 'signedlong', 'signed32'],
  u4: ['unsignedinteger', 'unsignedlong', 'unsigned32'],
  i8: ['signed64'],
  u8: ['unsigned64'],
  f4: ['floatvalue', 'float', 'float32', 'floatieee32'],
  f8: ['doublevalue', 'double', 'floatieee64', 'doubleieee64'],
});
const BYTE_ORDERS = new Map([
  ['lowbytefirst', '<'],
  ['highbytefirst', '>'],
]);

/** Keys are in lower case. */
export type Fields = ReadonlyMap<string, string>;

export interface FrameLayout {
  /** The slowest axis first. */
  shape: number[];
  /** NumPy's name for the type of an element. */
  descr: string;
  /** How many bytes lie between this header and the next. */
  size: number;
  isCompressed: boolean;
}

export function isPadding(text: string): boolean {
  return !/[^\s\0]/.test(text);
}

export async function startsAsEdf(file: StackFileAccess): Promise<boolean> {
  const opening = (await file.peek(0, FIRST_LOOK_BYTES)).toString('latin1');
  return /^\s*\{\s*\w[\w ]*=.*;/.test(opening);
}

/** The header at `position` and where it ends, or nothing if only padding is left. */
export async function readHeader(
  file: StackFileAccess,
  place: Place,
  position: number,
): Promise<{ fields: Fields; end: number } | undefined> {
  for (let length = FIRST_LOOK_BYTES; length <= MAX_HEADER_BYTES; length *= 4) {
    const text = (await file.peek(position, length)).toString('latin1');
    const isLast = text.length < length;
    if (isPadding(text)) {
      if (isLast) return undefined;
      continue;
    }
    if (!OPENING.test(text)) {
      const hint = MISTAKES.find(([start]) => start.test(text))?.[1];
      const cause = `no header of the ESRF data format starts at byte ${position}`;
      throw invalidFile(place, hint ? `${cause}; ${hint}` : cause);
    }
    const closing = CLOSING.exec(text);
    if (closing === null && isLast) {
      throw invalidFile(place, 'the file ends within the header, before a } and a line feed');
    }
    if (closing === null) continue;
    const fields = new Map<string, string>();
    for (const entry of text.slice(text.indexOf('{') + 1, closing.index).split(/[;\r\n]/)) {
      const [key, ...value] = entry.split('=');
      if (value.length > 0) fields.set(key.trim().toLowerCase(), value.join('=').trim());
    }
    return { fields, end: position + closing.index + closing[0].length };
  }
  throw invalidFile(place, `the header does not end within ${MAX_HEADER_BYTES} bytes`);
}

function wholeNumber(place: Place, fields: Fields, key: string): number | undefined {
  const value = fields.get(key.toLowerCase());
  if (value === undefined) return undefined;
  if (/^\+?\d{1,15}$/.test(value)) return Number(value);
  throw invalidFile(place, `${key} must be a whole number; got ${describe(value)}`);
}

/** How many bytes follow the header, if it says so. */
export function statedSize(place: Place, fields: Fields): number | undefined {
  return wholeNumber(place, fields, 'EDF_BinarySize') ?? wholeNumber(place, fields, 'Size');
}

function isCompressed(place: Place, fields: Fields): boolean {
  const name = fields.get('compression') ?? 'None';
  if (/^(?:no|uncompressed|0$|$)/i.test(name)) return false;
  if (/^(?:gzip|gz|zlib|z)(?:compression)?$/i.test(name)) return true;
  throw invalidFile(place, `Compression must be None, Gzip or Z; got ${describe(name)}`);
}

function checkIsPlain(place: Place, fields: Fields): void {
  if (Number(fields.get('datavalueoffset') ?? 0) !== 0) {
    throw invalidFile(place, 'the values are shifted (DataValueOffset); save them as they are');
  }
  if (fields.has('edf_binaryfilename')) {
    throw invalidFile(place, 'the data lies in another file (EDF_BinaryFileName); save it as one');
  }
}

export function layoutOf(place: Place, fields: Fields): FrameLayout {
  checkIsPlain(place, fields);
  const shape: number[] = [];
  for (let size; (size = wholeNumber(place, fields, `Dim_${shape.length + 1}`)) !== undefined;) {
    shape.unshift(size);
  }
  if (shape.length === 0) throw invalidFile(place, 'the header lacks Dim_1');
  if (shape.includes(0)) throw invalidFile(place, `the frame is empty: ${shape.join(' × ')}`);
  while (shape.length > 2 && shape[0] === 1) shape.shift();

  const name = fields.get('datatype');
  const code = TYPE_NAMES.find(([, names]) => names.includes(name?.toLowerCase() ?? ''))?.[0];
  if (name === undefined || code === undefined) {
    const wanted = 'an integer or float of up to 64 bits, such as UnsignedShort or FloatValue';
    throw invalidFile(place, `DataType must be ${wanted}; got ${describe(name)}`);
  }
  const stated = statedSize(place, fields);
  const compressed = isCompressed(place, fields);
  if (compressed && stated === undefined) {
    throw invalidFile(place, 'the frame is compressed, and the header lacks Size');
  }
  // A long is as wide as it was on the machine that wrote it.
  const isWide = !compressed && /long$/i.test(name) && stated === 8 * product(shape);
  const bytes = isWide ? 8 : Number(code[1]);
  const needed = bytes * product(shape);
  if (!compressed && stated !== undefined && stated < needed) {
    const what = `${shape.join(' × ')} elements of ${name}`;
    throw invalidFile(place, `${what} take ${needed} bytes, but Size is ${stated}`);
  }
  const orderName = fields.get('byteorder');
  const order = bytes === 1 ? '|' : BYTE_ORDERS.get(orderName?.toLowerCase() ?? '');
  if (order === undefined) {
    const cause = `ByteOrder must be LowByteFirst or HighByteFirst; got ${describe(orderName)}`;
    throw invalidFile(place, cause);
  }
  return {
    shape,
    descr: `${order}${code[0]}${bytes}`,
    size: stated ?? needed,
    isCompressed: compressed,
  };
}
