/** The scan that a caller hands to `writeFid`. */
import { types } from 'node:util';
import { describe, EigenkitError } from '../../errors';
import type { ProcessingStep, Scan } from '../../mrs/scan';
import { integerFrom, oneOf, rule, type Rule } from '../../options';
import { ACQUISITION_RULES } from './acquisition';
import { FID_FORMATS } from './formats';
import { product } from './layout';
import type { FidSource } from './types';

const aSize = integerFrom(1);

function isStep(step: Partial<ProcessingStep> | null): boolean {
  return typeof step?.method === 'string' && step.method !== '' && typeof step.details === 'string';
}

function isSource(source: FidSource | null): boolean {
  return (
    types.isArrayBuffer(source?.header) &&
    FID_FORMATS.includes(source.format) &&
    typeof source.conjugated === 'boolean'
  );
}

const OPTIONAL: Record<string, Rule> = {
  ...ACQUISITION_RULES,
  processing: rule(
    'an array of { method, details }, both strings',
    (steps) => Array.isArray(steps) && steps.every(isStep),
  ),
  source: rule('as readFid gave it, or absent', (source) => isSource(source as FidSource)),
};

export function checkScan(scan: Scan): void {
  if (typeof scan !== 'object' || scan === null || !('data' in scan)) {
    const message = `scan must be { data, dtype, points, count, shape }; got ${describe(scan)}`;
    throw new EigenkitError('INVALID_ARGUMENT', message);
  }
  const fields: Record<string, unknown> = { ...scan };
  const check = (name: string, accepts: Rule): void => {
    const wanted = accepts(fields[name]);
    if (wanted === undefined) return;
    const message = `scan.${name} must be ${wanted}; got ${describe(fields[name])}`;
    throw new EigenkitError('INVALID_ARGUMENT', message);
  };
  const { data, dtype, points, count, shape } = scan;
  check('dtype', oneOf('complex64', 'complex128'));
  check('points', aSize);
  check('count', aSize);
  const hasSizes = Array.isArray(shape) && shape.every((size) => aSize(size) === undefined);
  check(
    'shape',
    rule(`an array of sizes whose product is ${count}`, () => hasSizes && product(shape) === count),
  );
  const kind = dtype === 'complex64' ? 'Float32Array' : 'Float64Array';
  const length = 2 * points * count;
  check(
    'data',
    rule(`a ${kind} of length ${length}`, () => types[`is${kind}`](data) && data.length === length),
  );
  for (const [name, accepts] of Object.entries(OPTIONAL)) {
    if (fields[name] !== undefined) check(name, accepts);
  }
}
