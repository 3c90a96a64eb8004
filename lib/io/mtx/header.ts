/**
 * A Matrix Market file is a banner, `%` comments, a line of sizes, and one entry on each line:
 *
 *     %%MatrixMarket matrix LAYOUT FIELD SYMMETRY
 *     rows cols [entries]
 *     [row col] [re [im]]
 *
 * An array lists its entries column by column; coordinates count from 1. With any symmetry but
 * `general`, one triangle stands for both.
 */
import { describe } from '../../errors';
import { invalidFile, type Place } from '../errors';
import type { MatrixMarketField, MatrixMarketLayout, MatrixMarketSymmetry } from '../types';

export const LAYOUTS = ['array', 'coordinate'] as const;
export const FIELDS = ['real', 'double', 'integer', 'complex', 'pattern'] as const;
export const SYMMETRIES = ['general', 'symmetric', 'skew-symmetric', 'hermitian'] as const;

export const BANNER = /^[^\S\r\n\u2028\u2029]*%+\s*MatrixMarket[\s,;]+(?:matrix|vector)\b/im;

/** More than any line may have. */
const MOST_WORDS = 8;

export interface Banner {
  layout: MatrixMarketLayout;
  field: MatrixMarketField;
  symmetry: MatrixMarketSymmetry;
}

export interface Header extends Banner {
  rows: number;
  cols: number;
  /** How many lines of entries follow. */
  entries: number;
}

/** What the real and imaginary parts of an entry are multiplied by across the diagonal. */
export function mirrorSigns(symmetry: MatrixMarketSymmetry): [re: number, im: number] {
  return symmetry === 'skew-symmetric' ? [-1, -1] : [1, symmetry === 'hermitian' ? -1 : 1];
}

/** The first row of column `col` that belongs to the stored triangle. */
export function firstStoredRow(symmetry: MatrixMarketSymmetry, col: number): number {
  return symmetry === 'general' ? 0 : symmetry === 'skew-symmetric' ? col + 1 : col;
}

/** What each number on a line of an entry stands for. */
export function entryParts({ layout, field }: Banner): string[] {
  const value = field === 'pattern' ? [] : field === 'complex' ? ['re', 'im'] : ['value'];
  return layout === 'coordinate' ? ['row', 'column', ...value] : value;
}

/** Why the words of a banner do not go together, if they do not. */
export function conflictIn({ layout, field, symmetry }: Banner): string | undefined {
  if (field !== 'pattern') return undefined;
  if (layout === 'array') return 'a pattern needs the coordinate layout';
  return symmetry === 'skew-symmetric' ? 'a pattern cannot be skew-symmetric' : undefined;
}

/** A file that has been through a spreadsheet has semicolons or commas in place of its blanks. */
export function wordsOf(text: string, separator: string): string[] {
  const words = text.split(separator === ',' ? /[\s,;]+/ : /[\s;]+/, MOST_WORDS);
  return words.filter((word) => word !== '');
}

export function parseBanner(place: Place, text: string): Banner {
  const words = wordsOf(text.replace(BANNER, '').toLowerCase(), ',');
  if (/MatrixMarket[\s,;]+vector/i.test(text))
    throw invalidFile(place, 'this is a vector, not a matrix');
  function word<Word extends string>(index: number, name: string, known: readonly Word[]): Word {
    const found = known.find((choice) => choice === words[index]);
    if (found !== undefined) return found;
    const got = words[index] ? describe(words[index]) : 'nothing';
    throw invalidFile(place, `the banner's ${name} must be one of ${known.join(', ')}; got ${got}`);
  }
  const banner = {
    layout: word(0, 'layout', LAYOUTS),
    field: word(1, 'field', FIELDS),
    symmetry: word(2, 'symmetry', SYMMETRIES),
  };
  const conflict =
    words.length > 3 ? `${describe(words[3])} follows the banner` : conflictIn(banner);
  if (conflict !== undefined) throw invalidFile(place, conflict);
  return banner;
}

export function parseSizes(place: Place, text: string, banner: Banner): Header {
  const { layout, symmetry } = banner;
  const names = layout === 'array' ? ['rows', 'columns'] : ['rows', 'columns', 'entries'];
  const sizes = wordsOf(text, ',').map((word) => (/^\+?\d+$/.test(word) ? Number(word) : NaN));
  if (sizes.length !== names.length || !sizes.every(Number.isSafeInteger)) {
    const wanted = `the sizes must be ${names.length} integers (${names.join(', ')})`;
    throw invalidFile(place, `in the ${layout} layout ${wanted}; got ${describe(text)}`);
  }
  const [rows, cols] = sizes;
  if (symmetry !== 'general' && rows !== cols) {
    throw invalidFile(place, `a ${symmetry} matrix must be square; got ${rows} × ${cols}`);
  }
  const side = rows - firstStoredRow(symmetry, 0);
  const inArray = symmetry === 'general' ? rows * cols : (side * (side + 1)) / 2;
  return { ...banner, rows, cols, entries: layout === 'array' ? inArray : sizes[2] };
}
