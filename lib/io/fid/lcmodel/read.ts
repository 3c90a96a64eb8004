import { isNumber } from '../../csv/cells';
import { invalidFile } from '../../errors';
import { checkRoom, heapRoom } from '../../room';
import type { ByteSource } from '../../source';
import { checkBytes } from '../../storage';
import { HEAP_BYTES_PER_CELL } from '../../text';
import type { Decoded } from '../codec';
import { allocateSamples } from '../layout';
import { LineReader } from '../lines';
import type { ReadFidOptions } from '../types';
import { Namelists, POINTS_KEYS } from './header';

const GROUP = /^\s*[$&]/;
const FIRST_CAPACITY = 1024;

/** The fields of `text`, counted from the right so that lost indentation does no harm. */
function fixedFields(text: string, width: number): string[] {
  const fields: string[] = [];
  for (let end = text.length; end > 0; end -= width) {
    fields.push(text.slice(Math.max(end - width, 0), end).trim());
  }
  return fields.reverse().filter((field, index) => index > 0 || field !== '');
}

/** Collects the numbers, of which the file does not say how many there are. */
class Numbers {
  private data: Decoded['data'] = new Float64Array(0);
  private count = 0;
  private perLine: number | undefined;
  private last = { line: 0, fields: 0, isAligned: true };
  private rows = 0;
  private alignedRows = 0;

  constructor(
    private readonly reader: LineReader,
    private readonly width: number | undefined,
    private readonly maxBytes: number | undefined,
  ) {}

  take(line: string): void {
    const { reader, width } = this;
    if (GROUP.test(line)) {
      throw reader.fail('a second header follows the samples; give each FID a file of its own');
    }
    const text = line.trimEnd();
    let cells = reader.split(text);
    if (cells.length === 0) return;
    if (width && cells.some((cell) => cell.length > width || !isNumber(cell))) {
      checkRoom(
        reader.place,
        'the fields of this line',
        (text.length / width) * HEAP_BYTES_PER_CELL,
        heapRoom,
      );
      const fields = fixedFields(text, width);
      if (fields.every(isNumber)) cells = fields;
    }
    for (const [index, cell] of cells.entries()) this.add(reader.number(cell, index + 1));
    // Only the last line may be short: a number lost earlier would swap the parts from there on.
    if (this.perLine !== undefined && this.last.fields < this.perLine) throw this.uneven(this.last);
    const isAligned = text.length === cells.length * (width ?? 0);
    this.last = { line: reader.place.line, fields: cells.length, isAligned };
    this.perLine ??= cells.length;
    if (cells.length > this.perLine) throw this.uneven(this.last);
    this.rows++;
    if (isAligned) this.alignedRows++;
  }

  finish(): Decoded['data'] {
    const place = { path: this.reader.place.path, line: this.last.line };
    if (this.count === 0) throw this.reader.fail('no samples follow the header');
    if (this.count % 2 === 1) {
      throw invalidFile(place, 'the last point has no imaginary part; is the file cut short?');
    }
    if (!this.last.isAligned && this.rows > 2 && this.alignedRows === this.rows - 1) {
      throw invalidFile(place, 'the last line does not fill its fields; is the file cut short?');
    }
    checkSize(this.reader, this.count, this.maxBytes);
    return this.data.slice(0, this.count);
  }

  private add(value: number): void {
    if (this.count === this.data.length) {
      checkSize(this.reader, this.count, this.maxBytes);
      this.reader.source.checkGrowth('the samples', this.data.byteLength);
      const points = Math.max(this.count, FIRST_CAPACITY);
      const grown = allocateSamples(this.reader.place, { dtype: 'complex128', points, shape: [] });
      grown.set(this.data);
      this.data = grown;
    }
    this.data[this.count++] = value;
  }

  private uneven({ line, fields }: { line: number; fields: number }): Error {
    const cause = `the first line of samples has ${this.perLine} numbers, and this one ${fields}`;
    return invalidFile({ path: this.reader.place.path, line }, cause);
  }
}

function checkSize({ place }: LineReader, numbers: number, maxBytes?: number): void {
  checkBytes(place, 'the scan so far', numbers * Float64Array.BYTES_PER_ELEMENT, maxBytes);
}

export async function readLcmodel(source: ByteSource, options: ReadFidOptions): Promise<Decoded> {
  const reader = new LineReader(source, options);
  const namelists = new Namelists(source.path);
  let numbers: Numbers | undefined;
  await reader.forEach((text) => {
    if (!numbers && namelists.isComplete && text.trim() !== '' && !GROUP.test(text)) {
      numbers = new Numbers(reader, namelists.fieldFormat()?.width, options.maxBytes);
    }
    if (numbers) return numbers.take(text);
    reader.keepInHeader(text);
    namelists.add(reader.header[reader.header.length - 1]);
  });
  namelists.checkComplete();
  if (namelists.isTrue('SEQACQ')) {
    throw invalidFile(
      source,
      'SEQACQ says that the two parts of a point were not sampled together',
    );
  }
  if (!numbers) throw reader.fail('no samples follow the header');
  const data = numbers.finish();
  const points = data.length / 2;
  const promised = namelists.number(POINTS_KEYS) || points;
  if (promised !== points) {
    throw reader.fail(`the header promises ${promised} points, and the file holds ${points}`);
  }
  return {
    ...{ data, dtype: 'complex128', points, shape: [] },
    acquisition: namelists.acquisition(),
    conjugated: namelists.isTrue('BRUKER'),
    header: reader.headerAsBytes(),
  };
}
