import { describe } from '../../errors';
import { runInSlices, type Steps } from '../../steps';
import type { Matrix, SparseMatrix } from '../../types';
import { invalidFile } from '../errors';
import { parseReal, whyNotANumber } from '../numbers';
import { LineScanner } from '../scanner';
import type { ByteSource } from '../source';
import { resultType } from '../storage';
import { LINE_FEED, lineBlocks } from '../text';
import type { ReadMatrixOptions } from '../types';
import type { Assembler } from './assemble';
import { DenseAssembler } from './dense';
import { BANNER, type Banner, entryParts, type Header, parseBanner, parseSizes } from './header';
import { SparseAssembler } from './sparse';

/** Decides from the header of a coordinate file whether it is read into compressed rows. */
export type SparseChoice = (header: Header) => boolean;

/** A digit, and the blank or line feed after it. */
const LEAST_BYTES_PER_NUMBER = 2;
/** Few, because each entry of a sparse file may be the first to touch a page of the matrix. */
const LINES_PER_STEP = 128;
const COMMENT = /[%#].*/s;
const NO_BANNER = 'there is no banner such as "%%MatrixMarket matrix coordinate real general"';

interface Body {
  scanner: LineScanner;
  assembler: Assembler;
}

class Parser {
  private readonly place: { path: string; line: number };
  private banner: Banner | undefined;
  private body: Body | undefined;

  constructor(
    private readonly source: ByteSource,
    private readonly options: ReadMatrixOptions,
    private readonly staysSparse: SparseChoice,
  ) {
    this.place = { path: source.path, line: 0 };
  }

  *readBlock(block: Buffer): Steps<void> {
    for (let start = 0; start < block.length; yield) start = this.readLines(block, start);
  }

  finish(): Matrix | Promise<SparseMatrix> {
    if (this.body === undefined) {
      throw invalidFile(this.source, this.banner ? 'the file ends before its sizes' : NO_BANNER);
    }
    const { assembler } = this.body;
    const { count, header } = assembler;
    if (count === header.entries) return assembler.finish();
    throw invalidFile(this.place, `the file ends after ${count} of its ${header.entries} entries`);
  }

  /** Reads one step's lines from `start`, and returns where the next step starts. */
  private readLines(block: Buffer, start: number): number {
    for (let lines = 0; lines < LINES_PER_STEP && start < block.length; lines++) {
      this.place.line++;
      const { body } = this;
      const next = body === undefined ? -1 : body.scanner.scan(block, start);
      if (body !== undefined && next >= 0) {
        body.assembler.add(body.scanner.numbers);
        start = next;
      } else {
        const end = block.indexOf(LINE_FEED, start);
        if (end > start) this.readLine(block.toString('utf8', start, end));
        start = end + 1;
      }
    }
    return start;
  }

  /** Reads any line that the scanner does not. */
  private readLine(line: string): void {
    if (this.banner === undefined && BANNER.test(line)) {
      this.banner = parseBanner(this.place, line);
      return;
    }
    const text = line.replace(COMMENT, '').trim();
    if (text === '') return;
    if (this.body !== undefined) this.readEntry(text, this.body);
    else if (this.banner !== undefined) this.body = this.startBody(text, this.banner);
    else if (!/\p{L}/u.test(text)) throw invalidFile(this.place, `${NO_BANNER} above the numbers`);
  }

  private startBody(sizes: string, banner: Banner): Body {
    const { place, options } = this;
    const header = parseSizes(place, sizes, banner);
    const { layout, entries, field } = header;
    const perLine = entryParts(header).length;
    this.source.checkClaim(place, `${entries} entries`, entries * perLine * LEAST_BYTES_PER_NUMBER);
    const dtype = resultType(place, field === 'complex' ? 'complex128' : 'float64', options.dtype);
    const isSparse = layout === 'coordinate' && this.staysSparse(header);
    return {
      scanner: new LineScanner(perLine, options.decimal ?? '.'),
      assembler: new (isSparse ? SparseAssembler : DenseAssembler)(place, header, dtype, options),
    };
  }

  private readEntry(text: string, { scanner: { numbers }, assembler }: Body): void {
    const words = text.split(/\s+/);
    if (words.length !== numbers.length) {
      const wanted = entryParts(assembler.header).join(' ');
      throw invalidFile(this.place, `an entry must be "${wanted}"; got ${describe(text)}`);
    }
    numbers.set(words.map((word) => this.readNumber(word)));
    assembler.add(numbers);
  }

  private readNumber(word: string): number {
    const { decimal = '.' } = this.options;
    const otherMark = decimal === '.' ? ',' : '.';
    const value = parseReal(word.replace(',', '.'));
    if (value !== undefined && !word.includes(otherMark)) return value;
    const cause =
      value === undefined
        ? whyNotANumber(word)
        : `has a "${otherMark}"; if that is the decimal mark, pass decimal: '${otherMark}'`;
    throw invalidFile(this.place, `${describe(word)} ${cause}`);
  }
}

export async function readMatrixMarket(
  source: ByteSource,
  options: ReadMatrixOptions,
  staysSparse: SparseChoice,
): Promise<Matrix | SparseMatrix> {
  const parser = new Parser(source, options, staysSparse);
  for await (const block of lineBlocks(source)) {
    await runInSlices(parser.readBlock(block), options.signal);
  }
  return parser.finish();
}
