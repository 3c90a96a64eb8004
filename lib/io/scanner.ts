/**
 * Reads lines of decimal numbers straight from bytes, since making a string of each number costs
 * several times more than converting it.
 *
 * A number is w × 10^q for an integer w. Both factors are held as unevaluated sums of two doubles
 * and multiplied with Dekker's exact product, so the result is known to some 95 bits. That decides
 * the nearest double unless the number lies almost halfway between two. The scanner declines such a
 * line, and any other that is out of the ordinary, and its caller reads it as a string.
 */
import { LINE_FEED } from './text';

const TAB = 0x09;
const SPACE = 0x20;
const PLUS = 0x2b;
const MINUS = 0x2d;
const ZERO = 0x30;
const LOWER_CASE_BIT = 0x20;
const LETTER_D = 0x64;
const LETTER_E = 0x65;

/** An integer below this takes one more digit and stays exact. */
const ROOM_FOR_A_DIGIT = 1e14;
/** Up to this |q| no partial product overflows or underflows. */
const MAX_EXPONENT = 270;
/** Up to this q, 10^q is a double. */
const MAX_EXACT_EXPONENT = 22;
/** Bounds the relative error: digits beyond the thirtieth are dropped, and the tails round. */
const UNCERTAINTY = 2 ** -90;
const SPLITTER = 2 ** 27 + 1;

/** 10^q = POWER_HEADS[q + MAX_EXPONENT] + POWER_TAILS[q + MAX_EXPONENT]. */
const POWER_HEADS = Float64Array.from({ length: 2 * MAX_EXPONENT + 1 }, (_, index) =>
  Number(`1e${index - MAX_EXPONENT}`),
);
const POWER_TAILS = POWER_HEADS.map((head, index) => {
  const q = BigInt(index - MAX_EXPONENT);
  if (q >= 0) return Number(10n ** q - BigInt(head));
  const scale = 2 ** 1020;
  return Number(BigInt(scale) / 10n ** -q - BigInt(head * scale)) / scale;
});

/** a b - product, exactly, where product is a b rounded. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** The double nearest (high × shift + low) × 10^q, or NaN if that is in doubt. */
function nearestDouble(high: number, shift: number, low: number, q: number): number {
  if (shift === 1 && q <= 0 && q >= -MAX_EXACT_EXPONENT) {
    return high / POWER_HEADS[MAX_EXPONENT - q];
  }
  if (Math.abs(q) > MAX_EXPONENT) return NaN;
  const shifted = high * shift;
  const wHead = shifted + low;
  const wTail = low - (wHead - shifted) + productError(high, shift, shifted);
  const power = POWER_HEADS[q + MAX_EXPONENT];
  const head = wHead * power;
  const tail =
    productError(wHead, power, head) + (wHead * POWER_TAILS[q + MAX_EXPONENT] + wTail * power);
  const margin = head * UNCERTAINTY;
  const above = head + (tail + margin);
  return above === head + (tail - margin) ? above : NaN;
}

export class LineScanner {
  /** The numbers of the line last scanned. */
  readonly numbers: Float64Array;
  private readonly decimalMark: number;

  constructor(numbersPerLine: number, decimalMark: string) {
    this.numbers = new Float64Array(numbersPerLine);
    this.decimalMark = decimalMark.charCodeAt(0);
  }

  /** Fills `numbers` from the line at `start`. Returns the next line's start, or -1 to decline. */
  scan(bytes: Uint8Array, start: number): number {
    const { numbers, decimalMark } = this;
    let at = start;
    let byte = bytes[at];
    for (let index = 0; index < numbers.length; index++) {
      while (byte === SPACE || byte === TAB) byte = bytes[++at];
      const sign = byte === MINUS ? -1 : 1;
      if (byte === MINUS || byte === PLUS) byte = bytes[++at];

      const first = at;
      let mark = -1;
      let high = 0;
      let low = 0;
      let shift = 1;
      let q = 0;
      for (; ; byte = bytes[++at]) {
        const digit = byte - ZERO;
        if (digit >>> 0 > 9) {
          if (byte !== decimalMark || mark >= 0) break;
          mark = at;
        } else if (high < ROOM_FOR_A_DIGIT) {
          high = 10 * high + digit;
        } else if (shift <= ROOM_FOR_A_DIGIT) {
          low = 10 * low + digit;
          shift *= 10;
        } else {
          q++;
        }
      }
      if (at - first === (mark < 0 ? 0 : 1)) return -1;
      if (mark >= 0) q -= at - mark - 1;

      if ((byte | LOWER_CASE_BIT) === LETTER_E || (byte | LOWER_CASE_BIT) === LETTER_D) {
        byte = bytes[++at];
        const isNegative = byte === MINUS;
        if (byte === MINUS || byte === PLUS) byte = bytes[++at];
        const firstOfExponent = at;
        let exponent = 0;
        for (; (byte - ZERO) >>> 0 <= 9; byte = bytes[++at]) exponent = 10 * exponent + byte - ZERO;
        if (at === firstOfExponent) return -1;
        q += isNegative ? -exponent : exponent;
      }

      if (byte !== SPACE && byte !== TAB && byte !== LINE_FEED) return -1;
      const magnitude = nearestDouble(high, shift, low, q);
      if (Number.isNaN(magnitude)) return -1;
      numbers[index] = sign * magnitude;
    }
    while (byte === SPACE || byte === TAB) byte = bytes[++at];
    return byte === LINE_FEED ? at + 1 : -1;
  }
}
