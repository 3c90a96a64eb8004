/** The temporary directory through which matrices and answers pass between processes. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { matricesOf, stackOf } from './problem.mjs';

export const SCRATCH = mkdtempSync(join(tmpdir(), 'eigenkit-bench-'));
process.on('exit', () => rmSync(SCRATCH, { recursive: true, force: true }));

/** @param {...string} names */
export function discard(...names) {
  for (const name of names) rmSync(join(SCRATCH, name), { force: true });
}

/** @param {Record<string, ArrayBufferView | undefined>} arrays By file name. */
export function writeArrays(arrays) {
  for (const [name, data] of Object.entries(arrays)) {
    if (data) writeFileSync(join(SCRATCH, name), data);
  }
}

/** @param {Record<string, ArrayBufferView | undefined>} inputs */
function replaceInputs(inputs) {
  discard('a', 'b', 'values', 'vectors', 'first-values');
  writeArrays(inputs);
}

/**
 * Makes this the problem that the peers solve and the judge checks.
 * @param {import('./problem.mjs').Problem} problem
 * @returns {import('./problem.mjs').Matrices}
 */
export function stage(problem) {
  const matrices = matricesOf(problem);
  replaceInputs({ a: matrices.a.data, b: matrices.b?.data });
  return matrices;
}

/**
 * The same for `count` such problems, whose matrices lie back to back.
 * @param {import('./problem.mjs').Problem} problem
 * @param {number} count
 * @returns {Float32Array | Float64Array}
 */
export function stageStack(problem, count) {
  const stack = stackOf(problem, count);
  replaceInputs({ a: stack });
  return stack;
}
