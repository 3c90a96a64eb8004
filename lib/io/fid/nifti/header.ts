/**
 * A NIfTI file is a header of fixed fields, four bytes that say whether extensions follow, the
 * extensions, and from `voxOffset` the array. Versions 1 and 2 place and size the fields otherwise.
 */
import { invalidFile, type Place } from '../../errors';

type Kind = 'Uint8' | 'Int16' | 'Int32' | 'BigInt64' | 'Float32' | 'Float64';
type Field = readonly [offset: number, kind: Kind];

const WIDTHS = { Uint8: 1, Int16: 2, Int32: 4, BigInt64: 8, Float32: 4, Float64: 8 };

/** Each in version 1, then in version 2. */
const FIELDS = {
  datatype: [
    [70, 'Int16'],
    [12, 'Int16'],
  ],
  bitpix: [
    [72, 'Int16'],
    [14, 'Int16'],
  ],
  dim: [
    [40, 'Int16'],
    [16, 'BigInt64'],
  ],
  pixdim: [
    [76, 'Float32'],
    [104, 'Float64'],
  ],
  voxOffset: [
    [108, 'Float32'],
    [168, 'BigInt64'],
  ],
  slope: [
    [112, 'Float32'],
    [176, 'Float64'],
  ],
  intercept: [
    [116, 'Float32'],
    [184, 'Float64'],
  ],
  units: [
    [123, 'Uint8'],
    [500, 'Int32'],
  ],
} as const satisfies Record<string, readonly [Field, Field]>;

const VERSIONS = [
  { size: 348, magicAt: 344, magic: 'n+1\0', intentAt: 328 },
  { size: 540, magicAt: 4, magic: 'n+2\0\r\n\x1a\n', intentAt: 508 },
] as const;
/** Where each version has numbers of several bytes, as triples of start, end and bits. */
// prettier-ignore
const NUMBERS = [
  [[0, 4, 32], [32, 36, 32], [36, 38, 16], [40, 56, 16], [56, 68, 32], [68, 76, 16], [76, 120, 32],
    [120, 122, 16], [124, 148, 32], [252, 256, 16], [256, 328, 32]],
  [[0, 4, 32], [12, 16, 16], [16, 240, 64], [344, 352, 32], [352, 496, 64], [496, 508, 32]],
] as const;
const INTENT_BYTES = 16;
const EXTENDER_BYTES = 4;
/** An extension starts with its size and its code, and its size is a multiple of 16. */
const EXTENSION_PREFIX = 8;
const EXTENSION_ALIGNMENT = 16;

export const LONGEST_HEADER = VERSIONS[1].size;
export const DATATYPES = { complex64: 32, complex128: 1792 };
/** The bits of `units` that belong to time, and their value for seconds. */
export const TIME_UNIT = { mask: 0x38, seconds: 8 };

export interface Extension {
  code: number;
  content: Buffer;
}

interface Identity {
  version: 1 | 2;
  isLittleEndian: boolean;
}

/** What the first four bytes, which hold the size of the header, show. */
export function identify(bytes: Buffer): Identity | undefined {
  if (bytes.length < 4) return undefined;
  const sizes = [bytes.readInt32LE(), bytes.readInt32BE()];
  const index = VERSIONS.findIndex(({ size }) => sizes.includes(size));
  if (index < 0) return undefined;
  return { version: index === 0 ? 1 : 2, isLittleEndian: sizes[0] === VERSIONS[index].size };
}

export class NiftiHeader {
  readonly version: 1 | 2;
  readonly isLittleEndian: boolean;
  private readonly layout: (typeof VERSIONS)[number];
  private readonly bytes: Buffer;
  private readonly view: DataView;

  /** A copy of the fixed fields with which `opening` starts. */
  constructor(
    private readonly place: Place,
    opening: Buffer,
  ) {
    const identity = identify(opening);
    if (!identity) throw invalidFile(place, 'the file does not start as a NIfTI file does');
    ({ version: this.version, isLittleEndian: this.isLittleEndian } = identity);
    this.layout = VERSIONS[this.version - 1];
    const { size, magicAt, magic } = this.layout;
    if (opening.length < size) throw invalidFile(place, 'the file ends within its header');
    this.bytes = Buffer.from(opening.subarray(0, size));
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, size);
    const found = this.bytes.toString('latin1', magicAt, magicAt + magic.length);
    if (found === magic) return;
    throw invalidFile(
      place,
      found.startsWith('ni')
        ? 'this is the header of a .hdr and .img pair; save the two as one .nii file'
        : `the magic string of NIfTI-${this.version} is missing or damaged`,
    );
  }

  /** Little-endian NIfTI-2, with every field zero. */
  static blank(place: Place): NiftiHeader {
    const { size, magicAt, magic } = VERSIONS[1];
    const bytes = Buffer.alloc(size);
    bytes.writeInt32LE(size);
    bytes.write(magic, magicAt, 'latin1');
    return new NiftiHeader(place, bytes);
  }

  /** Where the extensions start, or else the array. */
  get end(): number {
    return this.layout.size + EXTENDER_BYTES;
  }

  get isMrs(): boolean {
    return /^mrs_v\d+_\d+/.test(this.intent().toString('latin1'));
  }

  /** The sizes of the axes: x, y, z, time and up to three more. */
  get sizes(): number[] {
    return Array.from({ length: this.get('dim') }, (_, axis) => this.get('dim', axis + 1));
  }

  get(name: keyof typeof FIELDS, index = 0): number {
    const [offset, kind]: Field = FIELDS[name][this.version - 1];
    return Number(this.view[`get${kind}`](offset + index * WIDTHS[kind], this.isLittleEndian));
  }

  set(name: keyof typeof FIELDS, value: number, index = 0): void {
    const [offset, kind]: Field = FIELDS[name][this.version - 1];
    const at = offset + index * WIDTHS[kind];
    if (kind === 'BigInt64') this.view.setBigInt64(at, BigInt(value), this.isLittleEndian);
    else this.view[`set${kind}`](at, value, this.isLittleEndian);
  }

  setIntent(name: string): void {
    this.intent().fill(0).write(name, 'latin1');
  }

  /** `preamble` is all that comes before the array. */
  extensionsIn(preamble: Buffer): Extension[] {
    const extensions: Extension[] = [];
    if (!preamble[this.layout.size]) return extensions;
    const read = this.isLittleEndian ? 'readInt32LE' : 'readInt32BE';
    for (let at = this.end; at + EXTENSION_PREFIX <= preamble.length;) {
      const size = preamble[read](at);
      if (size === 0) break;
      if (size < EXTENSION_PREFIX || at + size > preamble.length) {
        const room = `${preamble.length - at} lie before the samples`;
        throw invalidFile(this.place, `an extension claims ${size} bytes, and ${room}`);
      }
      const content = preamble.subarray(at + EXTENSION_PREFIX, at + size);
      extensions.push({ code: preamble[read](at + 4), content });
      at += size;
    }
    return extensions;
  }

  /** All that comes before the array, little-endian: the validator takes no other byte order. */
  encode(extensions: readonly Extension[]): Buffer {
    const blocks = extensions.map(({ code, content }) => {
      const units = Math.ceil((EXTENSION_PREFIX + content.length) / EXTENSION_ALIGNMENT);
      const block = Buffer.alloc(units * EXTENSION_ALIGNMENT);
      block.writeInt32LE(block.length, 0);
      block.writeInt32LE(code, 4);
      content.copy(block, EXTENSION_PREFIX);
      return block;
    });
    const rest = Buffer.concat([Buffer.of(1, 0, 0, 0), ...blocks]);
    this.set('voxOffset', this.bytes.length + rest.length);
    const preamble = Buffer.concat([this.bytes, rest]);
    if (this.isLittleEndian) return preamble;
    for (const [start, end, bits] of NUMBERS[this.version - 1]) {
      preamble.subarray(start, end)[`swap${bits}`]();
    }
    return preamble;
  }

  private intent(): Buffer {
    return this.bytes.subarray(this.layout.intentAt, this.layout.intentAt + INTENT_BYTES);
  }
}
