import { allocate } from '../dtype';
import { EigenkitError } from '../errors';
import { type Fields, holds } from '../input';
import { invalidFile } from '../io/errors';
import { checkPath } from '../io/formats';
import { checkRoom } from '../io/room';
import { type ByteSource, withSource } from '../io/source';
import { peekText, utf8Chunks } from '../io/text';
import { checkOptions, integerFrom, oneOf, type Rule } from '../options';
import { runInSlices, type Steps } from '../steps';
import { FILE_RULES, toModel } from './model';
import { FORMAT, MAX_NUMBERS, VERSION } from './model-file';
import { Outline } from './outline';
import { type Dimensions, fieldsOf, lengthOf, type ModelData, SCHEMAS, shapeOf } from './schema';
import type { Model, ModelFileOptions } from './types';
import { checkValue, type Complain, validate } from './validate';

/** For the commas between fields, and within those that a model does not have. */
const FURTHER_COMMAS = 100_000;
/** Room for each number on an indented line of its own, in UTF-16, and for all else. */
const BYTES_PER_NUMBER = 256;
const FURTHER_BYTES = 2 ** 23;
const NOT_A_MODEL = "this is no eigenkit model, which is the JSON file that a model's save writes";

const HEADING: Record<string, Rule> = {
  kind: oneOf(...Object.keys(SCHEMAS)),
  dtype: oneOf('float32', 'float64'),
  count: integerFrom(1),
  channels: integerFrom(1),
};

async function readOutline(source: ByteSource): Promise<Outline> {
  if (!/^\s*(?:\{|$)/.test(await peekText(source))) throw invalidFile(source, NOT_A_MODEL);
  const outline = new Outline();
  for await (const chunk of utf8Chunks(source)) {
    outline.add(chunk);
    const { commas, isOutsized } = outline;
    if (isOutsized || source.position > FURTHER_BYTES + commas * BYTES_PER_NUMBER)
      throw invalidFile(source, NOT_A_MODEL);
    if (commas > MAX_NUMBERS + FURTHER_COMMAS) {
      const message = `${source.path}: a model file holds at most ${MAX_NUMBERS} numbers`;
      throw new EigenkitError('TOO_LARGE', message);
    }
    checkRoom(source, 'the model', commas * Float64Array.BYTES_PER_ELEMENT);
  }
  outline.finish();
  if (outline.isOutsized) throw invalidFile(source, NOT_A_MODEL);
  return outline;
}

function parse(path: string, outline: Outline): Fields | null {
  try {
    return outline.parse() as Fields | null;
  } catch (error) {
    if (outline.text.trim() === '') throw invalidFile({ path }, 'the file is empty');
    if (!outline.text.includes(FORMAT)) throw invalidFile({ path }, NOT_A_MODEL);
    const message = (error as Error).message.replace(/\s+/g, ' ');
    const reason = outline.isAbridged ? message.split(' at position')[0] : message;
    throw invalidFile({ path }, `the model is damaged or cut short (${reason})`);
  }
}

/** Puts into `file` the numbers of the long lists, once all of them have the right length. */
function* fillIn(
  file: Fields,
  outline: Outline,
  kind: Model['kind'],
  dimensions: Dimensions,
  damaged: Complain,
): Steps<void> {
  const places = fieldsOf(kind).flatMap(([name, field]) => {
    if (typeof field === 'function') return [];
    const [owner, key] = 'order' in field ? [file[name] as Fields | null, 'data'] : [file, name];
    const list = outline.listFor(owner?.[key]);
    if (!owner || !list) return [];
    const label = owner === file ? name : `${name}.data`;
    const length = lengthOf(field, dimensions);
    if (list.length === length) return [{ owner, key, list, label }];
    throw damaged(`${label} must hold ${length} numbers; got an array of length ${list.length}`);
  });
  for (const { owner, key, list, label } of places) {
    owner[key] = yield* list.numbers(label);
    if (owner[key] === undefined) throw damaged(`${label} must hold nothing but numbers`);
  }
}

function toTyped(
  name: string,
  entries: ArrayLike<number>,
  type: 'float32' | 'float64' | 'uint8',
): ArrayLike<number> {
  if (type === 'uint8') return new Uint8Array(entries);
  if (holds(entries, type)) return entries;
  const array = allocate(name, type, entries.length, 1);
  array.set(entries);
  return array;
}

function* toData(path: string, outline: Outline): Steps<ModelData> {
  const file = parse(path, outline);
  const damaged = (fault: string): Error => invalidFile({ path }, `the model is damaged: ${fault}`);
  if (file?.format !== FORMAT) throw invalidFile({ path }, NOT_A_MODEL);
  checkValue('version', file.version, integerFrom(1), damaged);
  if (file.version !== VERSION) {
    const cause = `the model has version ${file.version as number}, and this release reads up to ${VERSION}; update eigenkit`;
    throw invalidFile({ path }, cause);
  }
  for (const name in HEADING) checkValue(name, file[name], HEADING[name], damaged);
  const { kind, ...dimensions } = file as unknown as Dimensions & Pick<Model, 'kind'>;
  const { dtype } = dimensions;
  yield* fillIn(file, outline, kind, dimensions, damaged);
  const arrays = yield* validate(kind, file, dimensions, damaged);
  const data: Fields = { kind };
  for (const [name, field] of fieldsOf(kind)) {
    // An unused field is null, so that one that was lost or misspelled is not taken for it.
    if (file[name] === undefined) throw damaged(`${name} is missing`);
    const entries = arrays.get(name);
    if (typeof field === 'function') data[name] = file[name];
    if (typeof field === 'function' || entries === undefined) continue;
    const array = toTyped(name, entries, ('type' in field && field.type) || dtype);
    data[name] =
      'order' in field
        ? { data: array, ...shapeOf(field, dimensions), dtype, order: field.order }
        : array;
  }
  return data as ModelData;
}

/**
 * Reads the file that a model's `save` wrote. The model has the same bits as the saved one, without
 * `info` and the arrays about single samples; `kind` tells which of the three it is.
 *
 * @example
 * const model = await loadModel('model.json');
 * const scores = await model.transform(spectra);
 */
export async function loadModel(path: string | URL, options?: ModelFileOptions): Promise<Model> {
  const name = checkPath(path);
  const { signal } = checkOptions<ModelFileOptions>('loadModel', options, FILE_RULES);
  const outline = await withSource(name, { signal }, readOutline);
  return toModel(await runInSlices(toData(name, outline), signal));
}
