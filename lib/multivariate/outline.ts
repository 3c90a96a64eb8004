/**
 * Parses a JSON text but for its long lists, which stay as bytes until they are asked for. In V8's
 * heap their numbers would take many times that room, before anything is known of the file.
 */
import { allocate } from '../dtype';
import type { Steps } from '../steps';

/** A list that takes more bytes than this is long, and so is a stretch of white space. */
const LONG_BYTES = 1 << 14;
/** Room for all the rest: several times what a model has at most, and little memory. */
const MAX_OUTLINE_CHARACTERS = 1 << 20;
const MAX_MARKS = 100_000;
const COMMA = 0x2c;
const MARK = /[[\]{}"]/g;
const MARK_IN_STRING = /["\\]/g;
const BLANKS = /[ \t\r\n]+/g;
/** With its number, this string stands in for a long list. */
const STAND_IN = '\0list ';

function countCommas(bytes: Buffer): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) count += +(bytes[at] === COMMA);
  return count;
}

/** The text between two brackets, which holds no string, object or further list. */
export class LongList {
  constructor(
    private readonly pieces: Buffer[],
    readonly length: number,
  ) {}

  /** Nothing unless all its items are numbers. This uses the text up. */
  *numbers(name: string): Steps<Float64Array | undefined> {
    const numbers = allocate(name, 'float64', this.length, 1);
    let [count, rest] = [0, ''];
    for (let piece; (piece = this.pieces.shift()); yield) {
      const text = rest + piece.toString('latin1');
      const end = this.pieces.length > 0 ? text.lastIndexOf(',') : text.length;
      rest = text.slice(end + 1).replace(BLANKS, ' ');
      const items = parseItems(text.slice(0, Math.max(end, 0)));
      if (items === undefined || rest.length > LONG_BYTES) return undefined;
      numbers.set(items, count);
      count += items.length;
    }
    return count === this.length ? numbers : undefined;
  }
}

function parseItems(text: string): number[] | undefined {
  try {
    const items = JSON.parse(`[${text}]`) as unknown[];
    return items.every((item) => typeof item === 'number') ? items : undefined;
  } catch {
    return undefined;
  }
}

export class Outline {
  /** How many lie outside strings. */
  commas = 0;
  /** Latin-1, so that it keeps the bytes of its strings. */
  text = '';
  /** Whether some of the text has been left out. */
  isAbridged = false;
  private readonly lists: LongList[] = [];
  private marks = 0;
  private state: 'outside' | 'string' | 'escape' = 'outside';
  /** All that follows the last mark. */
  private run = { opening: '', pieces: [] as Buffer[], bytes: 0, commas: 0 };

  /** Whether there is more to it, beside its long lists, than any model has. */
  get isOutsized(): boolean {
    return this.marks > MAX_MARKS || this.text.length > MAX_OUTLINE_CHARACTERS;
  }

  /** Takes the next bytes of UTF-8. */
  add(chunk: Buffer): void {
    const text = chunk.toString('latin1');
    for (let at = 0; at < text.length && !this.isOutsized;) {
      if (this.state === 'escape') {
        this.text += text[at++];
        this.state = 'string';
        continue;
      }
      const pattern = this.state === 'string' ? MARK_IN_STRING : MARK;
      pattern.lastIndex = at;
      const { 0: mark = '', index = text.length } = pattern.exec(text) ?? {};
      if (this.state === 'string') {
        this.text += text.slice(at, index + 1);
        if (mark) this.state = mark === '"' ? 'outside' : 'escape';
      } else {
        this.extendRun(chunk.subarray(at, index));
        if (mark) this.endRun(mark);
        if (mark === '"') this.state = 'string';
      }
      at = index + 1;
    }
  }

  /** To be called after the last bytes. */
  finish(): void {
    this.endRun('');
  }

  /** Throws as `JSON.parse` does. */
  parse(): unknown {
    const text = Buffer.from(this.text, 'latin1').toString();
    return JSON.parse(text) as unknown;
  }

  /** The long list that `value` stands in for, if any. */
  listFor(value: unknown): LongList | undefined {
    if (typeof value !== 'string' || !value.startsWith(STAND_IN)) return undefined;
    return this.lists[Number(value.slice(STAND_IN.length))];
  }

  private extendRun(piece: Buffer): void {
    const commas = countCommas(piece);
    this.commas += commas;
    this.run.commas += commas;
    this.run.bytes += piece.length;
    this.run.pieces.push(piece);
  }

  private endRun(mark: string): void {
    const { opening, pieces, bytes, commas } = this.run;
    this.marks++;
    this.isAbridged ||= bytes > LONG_BYTES;
    this.run = { opening: mark === '[' ? mark : '', pieces: [], bytes: 0, commas: 0 };
    if (opening && mark === ']' && bytes > LONG_BYTES) {
      this.text += JSON.stringify(`${STAND_IN}${this.lists.length}`);
      this.lists.push(new LongList(pieces, commas + 1));
      return;
    }
    this.text += opening;
    // Text that ends within a list is cut short, whatever the list holds.
    for (const piece of opening && !mark ? [] : pieces) {
      if (this.isOutsized) return;
      const text = piece.toString('latin1');
      this.text += bytes > LONG_BYTES ? text.replace(BLANKS, ' ') : text;
    }
    if (mark !== '[') this.text += mark;
  }
}
