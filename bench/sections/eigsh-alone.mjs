/** Solves the staged sparse problem in a process of its own, and prints its time and memory. */
import { eigsh } from 'eigenkit';
import { footprint, readArray } from '../footprint.mjs';

const { problem, settings } = JSON.parse(process.argv[2]);
const { name, rows, cols, count, which, tol } = problem;
const a = {
  format: 'csr',
  rows,
  cols,
  dtype: 'float64',
  data: readArray(`${name}-data`),
  indices: readArray(`${name}-indices`, Int32Array),
  indptr: readArray(`${name}-indptr`, Int32Array),
};
console.log(JSON.stringify(await footprint(() => eigsh(a, { count, which, tol, ...settings }))));
