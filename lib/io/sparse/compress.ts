/**
 * Turns a list of entries in any order into compressed rows, in time and memory of the order of
 * rows + entries. The sort is stable, so entries at one place add up in the order of the list.
 */
import { partsOf } from '../../dtype';
import type { Steps } from '../../steps';
import type { SparseMatrix } from '../../types';
import type { Place } from '../errors';
import { indexList, inRuns, isZero, type Shape, sparseZeros, sumUp } from './storage';

/**
 * Entry k lies in row `coordinates[2k]` and column `coordinates[2k + 1]`. An item is k for that
 * entry, or ~k for its image across the diagonal.
 */
export interface EntryList extends Shape {
  coordinates: Int32Array;
  items: Int32Array;
  /** Adds the value of `item` to the scalar at `data[at]`. Items at one place come in a row. */
  addTo(data: SparseMatrix['data'], at: number, item: number): void;
}

/** Columns are sorted by digits of this many bits, since there may be far more than entries. */
const DIGIT_BITS = 16;
/** Keeps sorting by insertion linear in the number of entries. */
const LONGEST_MOVE = 32;

function rowOf(coordinates: Int32Array, item: number): number {
  return item < 0 ? coordinates[2 * ~item + 1] : coordinates[2 * item];
}

function colOf(coordinates: Int32Array, item: number): number {
  return rowOf(coordinates, ~item);
}

/** Negative, zero or positive, as the first item lies before, with or after the second. */
function compare(coordinates: Int32Array, first: number, second: number): number {
  return (
    rowOf(coordinates, first) - rowOf(coordinates, second) ||
    colOf(coordinates, first) - colOf(coordinates, second)
  );
}

/** A counting sort by a key from 0 to below `keys`. */
function* sortBy(
  items: Int32Array,
  keys: number,
  keyOf: (item: number) => number,
): Steps<Int32Array> {
  const next = indexList(keys + 1);
  yield* inRuns(items.length, (start, end) => {
    for (let at = start; at < end; at++) next[keyOf(items[at]) + 1]++;
  });
  yield* sumUp(next);
  const sorted = indexList(items.length);
  yield* inRuns(items.length, (start, end) => {
    for (let at = start; at < end; at++) sorted[next[keyOf(items[at])]++] = items[at];
  });
  return sorted;
}

function* sortByColumn({ coordinates, items, cols }: EntryList): Steps<Int32Array> {
  const digits = Math.min(cols, 1 << DIGIT_BITS);
  const low = yield* sortBy(items, digits, (item) => colOf(coordinates, item) % digits);
  if (cols === digits) return low;
  return yield* sortBy(low, digits, (item) => colOf(coordinates, item) >> DIGIT_BITS);
}

/**
 * Moves `items[at]` back into the sorted items before it. Returns how its new predecessor compares
 * with it, which is positive if the way was too long.
 */
function insert(coordinates: Int32Array, items: Int32Array, at: number): number {
  const item = items[at];
  for (let to = at; to > 0; to--) {
    const order = compare(coordinates, items[to - 1], item);
    if (order <= 0 || at - to === LONGEST_MOVE) return order;
    items[to] = items[to - 1];
    items[to - 1] = item;
  }
  return -1;
}

/** The items row by row and left to right, and how many places they lie at. */
function* sort(list: EntryList): Steps<{ sorted: Int32Array; places: number }> {
  const { coordinates, items, rows } = list;
  const sorted = yield* sortBy(items, rows, (item) => rowOf(coordinates, item));
  let places = sorted.length;
  let isSorted = true;
  yield* inRuns(sorted.length - 1, (start, end) => {
    for (let at = start + 1; at <= end && isSorted; at++) {
      const order = insert(coordinates, sorted, at);
      if (order === 0) places--;
      isSorted = order <= 0;
    }
  });
  // Insertion is enough for short rows, and for a list that goes by rows or by columns.
  if (isSorted) return { sorted, places };
  return yield* sort({ ...list, items: yield* sortByColumn(list) });
}

/** The sum of the items, with sorted rows and no zeros. */
export function* compress(place: Place, list: EntryList, maxBytes?: number): Steps<SparseMatrix> {
  const { coordinates } = list;
  const { sorted, places } = yield* sort(list);
  const matrix = sparseZeros(place, list, places, maxBytes);
  const { data, indices, indptr } = matrix;
  const parts = partsOf(list.dtype);
  let count = 0;
  yield* inRuns(sorted.length, (start, end) => {
    for (let at = start; at < end; at++) {
      const item = sorted[at];
      list.addTo(data, count * parts, item);
      const isRepeated = at + 1 < sorted.length && compare(coordinates, item, sorted[at + 1]) === 0;
      if (isRepeated || isZero(data, count * parts, parts)) continue;
      indices[count++] = colOf(coordinates, item);
      indptr[rowOf(coordinates, item) + 1]++;
    }
  });
  yield* sumUp(indptr);
  if (count === places) return matrix;
  return { ...matrix, data: data.slice(0, count * parts), indices: indices.slice(0, count) };
}
