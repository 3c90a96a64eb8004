/** Text in any common encoding and with any line ends, as blocks of whole lines of UTF-8. */
import { EigenkitError } from '../errors';
import { invalidFile, locate, type Place } from './errors';
import { heapRoom, noRoom } from './room';
import type { ByteSource } from './source';

export const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const SPACE = 0x20;
/** Ctrl-Z, which `copy` on Windows still appends to the files that it joins. */
const DOS_END_MARK = 0x1a;

/** Room for a row of two million numbers. */
const MAX_LINE_BYTES = 64 * 2 ** 20;
/** Enough to tell the encoding, and to get past blank lines to a banner. */
const OPENING_BYTES = 1024;
const UTF8_MARK = Buffer.of(0xef, 0xbb, 0xbf);

/** Files that are often mistaken for text, by their first bytes as Latin-1. */
const SIGNATURES: readonly (readonly [start: string, kind: string])[] = [
  ['PK\x03\x04', 'a zip archive (such as .xlsx or .npz)'],
  ['\xd0\xcf\x11\xe0', 'an Office document'],
  ['\x89HDF', 'an HDF5 file'],
  ['MATLAB 5.0 MAT', 'a MATLAB file'],
  ['MATLAB 7.3 MAT', 'a MATLAB file'],
  ['BZh9', 'a bzip2 archive'],
  ['\xfd7zXZ', 'an xz archive'],
  ['\xff\xfe\0\0', 'UTF-32'],
  ['\0\0\xfe\xff', 'UTF-32'],
];

/** Without a byte-order mark, UTF-16 shows in the zero half of an ASCII character. */
export function encodingOf([first, second]: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** The first few hundred characters, without consuming them. */
export async function peekText(source: ByteSource): Promise<string> {
  const opening = await source.peek(OPENING_BYTES);
  return new TextDecoder(encodingOf(opening)).decode(opening);
}

async function checkIsText(source: ByteSource): Promise<void> {
  const opening = (await source.peek(OPENING_BYTES)).toString('latin1');
  const known = SIGNATURES.find(([start]) => opening.startsWith(start));
  if (known === undefined && !(await peekText(source)).includes('\0')) return;
  const kind = known?.[1] ?? (opening.startsWith('ustar', 257) ? 'a tar archive' : 'binary data');
  throw invalidFile(source, `this is ${kind}, not text in UTF-8 or UTF-16`);
}

/** Single-byte code pages pass as UTF-8: they differ only in labels and comments. */
export async function* utf8Chunks(source: ByteSource): AsyncGenerator<Buffer> {
  await checkIsText(source);
  const encoding = encodingOf(await source.peek(2));
  if (encoding === 'utf-8') {
    if (await source.startsWith(UTF8_MARK)) await source.read(UTF8_MARK.length);
    yield* source;
    return;
  }
  const decoder = new TextDecoder(encoding);
  for await (const chunk of source) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}

/** Turns CR LF into a blank and LF, and a lone CR into LF, in place. */
function unifyLineEnds(block: Buffer): Buffer {
  const first = block.indexOf(CARRIAGE_RETURN);
  for (let at = first < 0 ? block.length : first; at < block.length; at++) {
    if (block[at] === CARRIAGE_RETURN) block[at] = block[at + 1] === LINE_FEED ? SPACE : LINE_FEED;
  }
  return block;
}

export function checkLineLength(place: Place, bytes: number): void {
  if (bytes <= MAX_LINE_BYTES) return;
  const message = `${locate(place)}: a line is longer than the limit of ${MAX_LINE_BYTES} bytes`;
  throw new EigenkitError('TOO_LARGE', message);
}

/** The text in blocks that each end with a line feed. */
export async function* lineBlocks(source: ByteSource): AsyncGenerator<Buffer> {
  let unfinished: Buffer[] = [];
  let unfinishedBytes = 0;
  for await (const chunk of utf8Chunks(source)) {
    // A CR at the very end may be half of a CR LF, so it waits for the next chunk.
    const lastReturn = chunk.subarray(0, -1).lastIndexOf(CARRIAGE_RETURN);
    const end = Math.max(chunk.lastIndexOf(LINE_FEED), lastReturn) + 1;
    if (end > 0) {
      // Only the line that began in an earlier chunk has to be copied.
      const start = chunk.indexOf(LINE_FEED) + 1 || end;
      yield unifyLineEnds(Buffer.concat([...unfinished, chunk.subarray(0, start)]));
      if (start < end) yield unifyLineEnds(chunk.subarray(start, end));
      unfinished = [];
      unfinishedBytes = 0;
    }
    unfinished.push(chunk.subarray(end));
    unfinishedBytes += chunk.length - end;
    checkLineLength(source, unfinishedBytes);
  }
  if (unfinishedBytes === 0) return;
  const last = Buffer.concat([...unfinished, Buffer.of(LINE_FEED)]);
  if (last.at(-2) === DOS_END_MARK) last[last.length - 2] = SPACE;
  yield unifyLineEnds(last);
}

/** A spreadsheet may write all of its 2²⁰ rows, however few are filled. */
const MAX_EMPTY_LINES = 1.25 * 2 ** 20;
const EMPTY_LINES_PER_ROW = 8;

/** Counts the lines that hold no data, which a small gzip file can bring by the hundred million. */
export class EmptyLines {
  private allowed = MAX_EMPTY_LINES;

  constructor(private readonly path: string) {}

  passRows(count = 1): void {
    this.allowed += EMPTY_LINES_PER_ROW * count;
  }

  skip(line: number): void {
    if (--this.allowed >= 0) return;
    const cause = `over ${MAX_EMPTY_LINES} lines up to here are empty or comments; delete them`;
    throw new EigenkitError('TOO_LARGE', `${locate({ path: this.path, line })}: ${cause}`);
  }
}

/** The cells of a shorter line fit in any heap. */
const LONG_LINE_CHARACTERS = 1 << 16;
/** A string, and its place in each of the lists that it passes through. */
export const HEAP_BYTES_PER_CELL = 96;
/** A line may be decoded, or joined to another. */
const HEAP_BYTES_PER_CHARACTER = 2;

/** Refuses to split a line whose cells might exhaust the heap, which would end the process. */
export function checkRoomForCells(place: Place, text: string, delimiter = ' '): void {
  if (text.length < LONG_LINE_CHARACTERS) return;
  const most = (heapRoom() - text.length * HEAP_BYTES_PER_CHARACTER) / HEAP_BYTES_PER_CELL;
  if (text.length <= most) return;
  // A run of blanks may part just two cells, and a quote may cost as much as a cell.
  const ends = /[,;|"]|\s+/g;
  let cells = 0;
  while (cells <= most && ends.test(text)) cells++;
  if (delimiter !== ' ' && !',;|'.includes(delimiter)) {
    for (let at = 0; cells <= most && (at = text.indexOf(delimiter, at) + 1) > 0;) cells++;
  }
  if (cells <= most) return;
  const advice = 'save the file as .npy, or give Node.js more memory';
  throw noRoom(place, `a row of over ${Math.max(Math.floor(most), 0)} cells`, advice);
}

/** Characters that a writer hands over between two turns of the event loop. */
const CHUNK_CHARACTERS = 1 << 16;
/** A writer that finds nothing to write still lets the event loop turn after this many pieces. */
const CHUNK_PIECES = 1 << 14;

/** Many short pieces of text as a few long ones. */
export function* inChunks(pieces: Iterable<string>): Iterable<Buffer> {
  let text = '';
  let count = 0;
  for (const piece of pieces) {
    text += piece;
    if (text.length < CHUNK_CHARACTERS && ++count < CHUNK_PIECES) continue;
    yield Buffer.from(text);
    text = '';
    count = 0;
  }
  yield Buffer.from(text);
}
