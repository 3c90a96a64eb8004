/** Checks made before the handle's own, so that a message names the legacy argument. */
import { types } from 'node:util';
import { describe } from '../../errors';
import { integerFrom, rule, type Rule } from '../../options';
import type { RealDType } from '../../types';
import { invalidArgument } from '../errors';

export const aCommunicator: Rule = integerFrom(-(2 ** 31), 2 ** 31 - 1);

/** Each of `values`, whose keys are the names of the arguments, must obey the rule. */
export function check(accepts: Rule, values: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(values)) {
    const wanted = accepts(value);
    if (wanted) throw invalidArgument(`${name} must be ${wanted}; got ${describe(value)}`);
  }
}

/** For a local size, which is smaller than the global one only on a grid of several processes. */
export function wholeOf(name: string, size: number): Rule {
  return rule(
    `an integer of at least ${name} (${size}), as one process holds the whole matrix`,
    (value) => integerFrom(size)(value) === undefined,
  );
}

/** One argument too many usually means that others are out of place. */
export function checkCount(call: readonly unknown[], most: number): void {
  if (call.length <= most) return;
  throw invalidArgument(`this function takes at most ${most} arguments; got ${call.length}`);
}

/** The type of its first array takes the place of a function's suffix, `_single` or `_double`. */
export function precisionOf(name: string, data: unknown): RealDType {
  if (types.isFloat32Array(data)) return 'float32';
  if (types.isFloat64Array(data)) return 'float64';
  throw invalidArgument(`${name} must be a Float32Array or a Float64Array; got ${describe(data)}`);
}
