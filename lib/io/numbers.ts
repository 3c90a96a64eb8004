/** Numbers as C, Fortran, Python, MATLAB and spreadsheets spell them. */
import type { Complex } from '../types';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** Fortran marks an exponent with D or Q, and drops the letter to make room for a third digit. */
const FORTRAN_EXPONENT = /(?<=[\d.])[dq](?=[+-]?\d+$)|(?=[+-]\d{3}$)(?<=\.\d+)/i;
const NOT_FINITE = /^([+-]?)(?:(inf|infinity)|nan)$/i;
const UNICODE_MINUS = /\u2212/g;
const IMAGINARY_UNIT = /(?:im|i|j)$/i;
/** The sign that starts an imaginary part: not the first character, nor that of an exponent. */
const IMAGINARY_SIGN = /(?<=[^\sedq])\s*([+-])\s*/i;

/** Any double is exact in a quarter of this. A longer text is a number only if it is plain. */
export const MAX_NUMBER_CHARACTERS = 4400;

/** The nearest double, or nothing if `text` is no number or one too large for a double. */
export function parseReal(text: string): number | undefined {
  if (!PLAIN.test(text)) {
    if (text.length > MAX_NUMBER_CHARACTERS) return undefined;
    text = text.replace(UNICODE_MINUS, '-').replace(FORTRAN_EXPONENT, 'e');
    const special = NOT_FINITE.exec(text);
    if (special) return special[2] ? Number(`${special[1]}Infinity`) : NaN;
    if (!PLAIN.test(text)) return undefined;
  }
  const value = Number(text);
  return Number.isFinite(value) ? value : undefined;
}

/** Also reads `1+2j`, `(1+2j)`, `1 - 2i` and `2im`. */
export function parseScalar(text: string): number | Complex | undefined {
  const real = parseReal(text);
  if (real !== undefined || text.length > MAX_NUMBER_CHARACTERS) return real;
  const bare = text.replace(/^\((.*)\)$/, '$1').replace(UNICODE_MINUS, '-');
  if (!IMAGINARY_UNIT.test(bare)) return undefined;
  const parts = bare.replace(IMAGINARY_UNIT, '').split(IMAGINARY_SIGN);
  if (parts.length > 3) return undefined;
  const re = parts.length === 1 ? 0 : parseReal(parts[0]);
  const im = parseReal(parts.length === 1 ? parts[0] : parts[1] + (parts[2] || '1'));
  return re === undefined || im === undefined ? undefined : { re, im };
}

/** Why `text` did not parse, to follow it in a message. */
export function whyNotANumber(text: string): string {
  return PLAIN.test(text.replace(FORTRAN_EXPONENT, 'e'))
    ? 'is too large for double precision'
    : 'is not a number';
}

/** The fewest digits that read back as the same double. */
export function formatReal(value: number): string {
  if (Number.isFinite(value)) return Object.is(value, -0) ? '-0' : String(value);
  return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
}

export function formatComplex(re: number, im: number): string {
  const imaginary = formatReal(im);
  return `${formatReal(re)}${imaginary.startsWith('-') ? '' : '+'}${imaginary}j`;
}
