import { isNumber } from '../../csv/cells';
import { invalidFile } from '../../errors';
import type { ByteSource } from '../../source';
import type { Decoded } from '../codec';
import { allocateSamples } from '../layout';
import { LineReader } from '../lines';
import type { ReadFidOptions } from '../types';
import { JmruiHeader } from './header';

const SIGNAL = /^\s*Signal\s+(?:number\s*(?::\s*)?)?\d+\s+out\s+of/i;
const HEADING = /^\s*sig\s*\(real\)/i;
/** Two digits, a blank and a line end, which the last row may lack. */
const SHORTEST_ROW = 3;
/** The signal's two parts, and those of its spectrum. */
const MOST_COLUMNS = 4;

/** Collects the rows of the signals that a header promises. */
class Signals {
  readonly decoded: Decoded;
  private readonly count: number;
  private signals = 0;
  private rows = 0;
  private columns: number | undefined;

  constructor(
    source: ByteSource,
    private readonly reader: LineReader,
    { maxBytes }: ReadFidOptions,
  ) {
    const header = new JmruiHeader(source.path, reader.header);
    const points = header.count('PointsInDataset');
    if (points === undefined) throw reader.fail('the header above gives no PointsInDataset');
    const count = (this.count = header.count('DatasetsInFile') ?? 1);
    source.checkClaim(source, `${count} × ${points} points`, count * points * SHORTEST_ROW);
    const extent = {
      dtype: 'complex128',
      points,
      shape: count > 1 ? [count] : [],
    } satisfies Partial<Decoded>;
    this.decoded = {
      ...extent,
      acquisition: header.acquisition(),
      data: allocateSamples(source, extent, maxBytes),
      conjugated: true,
      header: reader.headerAsBytes(),
    };
  }

  take(text: string): void {
    if (SIGNAL.test(text)) return this.open();
    const { reader } = this;
    const { data, points } = this.decoded;
    const cells = reader.split(text);
    if (cells.length === 0 || HEADING.test(text)) return;
    if (this.signals === 0) this.open();
    const values = cells
      .slice(0, MOST_COLUMNS)
      .map((cell, index) => reader.number(cell, index + 1));
    this.columns ??= cells.length === MOST_COLUMNS ? MOST_COLUMNS : 2;
    if (cells.length !== this.columns) {
      throw reader.fail(`this row should have ${this.columns} numbers; got ${cells.length}`);
    }
    if (this.rows === points) {
      throw reader.fail(`signal ${this.signals} goes on past the ${points} points of the header`);
    }
    const at = 2 * ((this.signals - 1) * points + this.rows++);
    [data[at], data[at + 1]] = values;
  }

  finish(): Decoded {
    this.close();
    if (this.signals === this.count) return this.decoded;
    throw this.reader.fail(`the file ends after ${this.signals} of its ${this.count} signals`);
  }

  private open(): void {
    if (this.signals > 0) this.close();
    if (this.signals++ === this.count) {
      throw this.reader.fail(`a signal follows the ${this.count} of DatasetsInFile`);
    }
    this.rows = 0;
  }

  private close(): void {
    const { points } = this.decoded;
    if (this.rows === points) return;
    throw this.reader.fail(
      `signal ${this.signals} ends after ${this.rows} of its ${points} points`,
    );
  }
}

export async function readJmrui(source: ByteSource, options: ReadFidOptions): Promise<Decoded> {
  const reader = new LineReader(source, options);
  let signals: Signals | undefined;
  let isBelowHeading = false;
  await reader.forEach((text) => {
    if (
      !signals &&
      (SIGNAL.test(text) || (isBelowHeading && isNumber(reader.split(text)[0] ?? '')))
    ) {
      signals = new Signals(source, reader, options);
    }
    if (signals) return signals.take(text);
    reader.keepInHeader(text);
    isBelowHeading ||= HEADING.test(text);
  });
  if (signals) return signals.finish();
  throw invalidFile(source, 'the file has no line such as "Signal 1 out of 1 in file"');
}
