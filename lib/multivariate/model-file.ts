/**
 * The text of a model file: one JSON object, as docs/multivariate.md specifies it. Every later
 * release must read version 1, so a change of meaning needs a new version beside it.
 */
import { EigenkitError } from '../errors';
import type { Fields } from '../input';
import type { PendingFile } from '../io/atomic';
import { checkPath } from '../io/formats';
import { formatReal } from '../io/numbers';
import { inChunks } from '../io/text';
import { runAtOnce } from '../steps';
import { type Dimensions, dimensionsOf, fieldsOf, type ModelData, shapeOf } from './schema';
import { validate } from './validate';

export const FORMAT = 'eigenkit-model';
export const VERSION = 1;
/** At 26 characters each at worst, they fit the longest string that `JSON.parse` takes. */
export const MAX_NUMBERS = 20_000_000;

/** Nine digits tell all float32 apart. */
function formatSingle(value: number): string {
  return value === 0 ? formatReal(value) : String(Number(value.toPrecision(9)));
}

/** A JSON array with `width` numbers on each line. */
function* arrayText(
  entries: ArrayLike<number>,
  width: number,
  isSingle: boolean,
): Iterable<string> {
  const format = isSingle ? formatSingle : formatReal;
  for (let at = 0; at < entries.length; at++) {
    yield `${at === 0 ? '[' : ','}${at % width === 0 ? '\n    ' : ''}${format(entries[at])}`;
  }
  yield '\n  ]';
}

function* modelText(
  model: ModelData,
  dimensions: Dimensions,
  arrays: Map<string, ArrayLike<number>>,
): Iterable<string> {
  const heading = { format: FORMAT, version: VERSION, kind: model.kind, ...dimensions };
  yield JSON.stringify(heading, undefined, 2).slice(0, -'\n}'.length);
  for (const [name, field] of fieldsOf(model.kind)) {
    yield `,\n  "${name}": `;
    const entries = arrays.get(name);
    const value = (model as Fields)[name] ?? null;
    const isSingle = dimensions.dtype === 'float32' && !('type' in field);
    if (typeof field === 'function' || entries === undefined) {
      yield typeof value === 'number' ? formatReal(value) : JSON.stringify(value);
    } else if ('order' in field) {
      const { rows, cols } = shapeOf(field, dimensions);
      yield `{ "rows": ${rows}, "cols": ${cols}, "order": "${field.order}", "data": `;
      yield* arrayText(entries, dimensions.channels, isSingle);
      yield ' }';
    } else {
      yield* arrayText(entries, Infinity, isSingle);
    }
  }
  yield '\n}\n';
}

export function changedModel(fault: string): EigenkitError {
  return new EigenkitError('INVALID_STATE', `the model has been changed: ${fault}`);
}

/** The file of `model`, for `writeAtomically`. */
export function prepareModelFile(file: string | URL, model: ModelData): PendingFile {
  const path = checkPath(file);
  const dimensions = dimensionsOf(model);
  const arrays = runAtOnce(validate(model.kind, model, dimensions, changedModel));
  const numbers = Array.from(arrays.values()).reduce((sum, { length }) => sum + length, 0);
  if (numbers > MAX_NUMBERS) {
    throw new EigenkitError(
      'TOO_LARGE',
      `the model has ${numbers} numbers, and a model file holds at most ${MAX_NUMBERS}; fit fewer components`,
    );
  }
  return { path, chunks: inChunks(modelText(model, dimensions, arrays)) };
}
