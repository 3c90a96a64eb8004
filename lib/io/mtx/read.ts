import { describe } from '../../errors';
import { runInSlices, type Steps } from '../../steps';
import type { Matrix, SparseMatrix } from '../../types';
import { CellReader } from '../csv/cells';
import { invalidFile, type Place } from '../errors';
import { parseReal, whyNotANumber } from '../numbers';
import { LineScanner } from '../scanner';
import type { ByteSource } from '../source';
import { resultType } from '../storage';
import { EmptyLines, LINE_FEED, lineBlocks } from '../text';
import type { ReadMatrixOptions } from '../types';
import { ArrayAssembler } from './array';
import type { Assembler } from './assemble';
import { DenseAssembler } from './dense';
import {
  BANNER,
  type Banner,
  entryParts,
  type Header,
  parseBanner,
  parseSizes,
  wordsOf,
} from './header';
import { SparseAssembler } from './sparse';

/** Decides from the header of a coordinate file whether it is read into compressed rows. */
export type SparseChoice = (header: Header) => boolean;

/** A digit, and the blank or line feed after it. */
const LEAST_BYTES_PER_NUMBER = 2;
/** Few, because each entry of a sparse file may be the first to touch a page of the matrix. */
const LINES_PER_STEP = 256;
const COMMENT = /"?[%#].*/s;
const EMPTY = /^[\s,;]*$/;
const NO_BANNER = 'there is no banner such as "%%MatrixMarket matrix coordinate real general"';

interface Body {
  /** What parts the numbers, if the line of sizes has more than blanks for that. */
  delimiter: string;
  scanner: LineScanner;
  assembler: Assembler;
}

class Parser {
  private readonly place: Required<Place>;
  /** Finds the decimal mark, unless the caller gives it. */
  private readonly marks: CellReader;
  private readonly empty: EmptyLines;
  private banner: Banner | undefined;
  private body: Body | undefined;

  constructor(
    private readonly source: ByteSource,
    private readonly options: ReadMatrixOptions,
    private readonly staysSparse: SparseChoice,
  ) {
    this.place = { path: source.path, line: 0 };
    this.marks = new CellReader(this.place, options.decimal);
    this.empty = new EmptyLines(source.path);
  }

  *readBlock(block: Buffer): Steps<void> {
    for (let start = 0; start < block.length; yield) start = this.readLines(block, start);
  }

  finish(): Steps<Matrix | SparseMatrix> {
    if (this.body === undefined) {
      throw invalidFile(this.source, this.banner ? 'the file ends before its sizes' : NO_BANNER);
    }
    const { assembler, delimiter } = this.body;
    this.marks.finish(delimiter);
    const { count, header } = assembler;
    if (count === header.entries) return assembler.finish();
    throw invalidFile(this.place, `the file ends after ${count} of its ${header.entries} entries`);
  }

  /** Reads one step's lines from `start`, and returns where the next step starts. */
  private readLines(block: Buffer, start: number): number {
    const { place } = this;
    for (const last = place.line + LINES_PER_STEP; place.line < last && start < block.length;) {
      place.line++;
      const { body } = this;
      const next = body?.scanner.scan(block, start) ?? start;
      if (body !== undefined && next > start) {
        body.assembler.add(body.scanner.numbers, body.scanner.lines);
        this.empty.passRows(body.scanner.lines);
        start = next;
      } else {
        const end = block.indexOf(LINE_FEED, start);
        this.readLine(block.toString('utf8', start, end));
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
    if (EMPTY.test(text)) return this.empty.skip(this.place.line);
    if (this.body !== undefined) this.readEntry(text, this.body);
    else if (this.banner !== undefined) this.body = this.startBody(text, this.banner);
    else if (!/\p{L}/u.test(text)) throw invalidFile(this.place, `${NO_BANNER} above the numbers`);
    else this.empty.skip(this.place.line);
  }

  private startBody(sizes: string, banner: Banner): Body {
    const { place, options } = this;
    const header = parseSizes(place, sizes, banner);
    const { layout, entries, field } = header;
    const perLine = entryParts(header).length;
    this.source.checkClaim(place, `${entries} entries`, entries * perLine * LEAST_BYTES_PER_NUMBER);
    const dtype = resultType(place, field === 'complex' ? 'complex128' : 'float64', options.dtype);
    const delimiter = /[,;]/.exec(sizes)?.[0] ?? ' ';
    if (delimiter === options.decimal) {
      throw invalidFile(place, 'commas part the sizes, so they cannot be decimal marks');
    }
    const scanner = new LineScanner(perLine, LINES_PER_STEP, delimiter === ',' ? ',' : ';');
    const isSparse = layout === 'coordinate' && this.staysSparse(header);
    const Kind = layout === 'array' ? ArrayAssembler : isSparse ? SparseAssembler : DenseAssembler;
    return { delimiter, scanner, assembler: new Kind(place, header, dtype, options) };
  }

  private readEntry(text: string, { delimiter, scanner, assembler }: Body): void {
    const words = wordsOf(text, delimiter);
    if (words.length !== scanner.numbersPerLine) {
      const wanted = entryParts(assembler.header).join(' ');
      throw invalidFile(this.place, `an entry must be "${wanted}"; got ${describe(text)}`);
    }
    scanner.numbers.set(words.map((word, index) => this.readNumber(word, index + 1)));
    assembler.add(scanner.numbers, 1);
    this.empty.passRows();
    const mark = this.marks.knownMark(delimiter);
    if (mark !== undefined) scanner.acceptMark(mark);
  }

  /** `column` counts from 1. */
  private readNumber(word: string, column: number): number {
    const { decimal } = this.options;
    const value = parseReal(word.replace(',', '.'));
    if (value === undefined)
      throw invalidFile(this.place, `${describe(word)} ${whyNotANumber(word)}`);
    const mark = /[.,]/.exec(word)?.[0];
    if (mark === undefined || mark === decimal) return value;
    if (decimal === undefined) {
      this.marks.read(word, column);
      return value;
    }
    const cause = `has a "${mark}"; if that is the decimal mark, pass decimal: '${mark}'`;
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
  return runInSlices(parser.finish(), options.signal);
}
