/** Solves the staged float64 problem in a process of its own, and prints its time and memory. */
import { eigh } from 'eigenkit';
import { footprint, readArray } from '../footprint.mjs';
import { eighOptions } from '../problem.mjs';

const { problem, threads } = JSON.parse(process.argv[2]);
const a = { data: readArray('a'), rows: problem.order, cols: problem.order, order: 'column-major' };
const options = { ...eighOptions(problem, { a }), threads };
const { seconds, bytes, outputBytes } = await footprint(() => eigh(a, options));
console.log(JSON.stringify({ seconds, bytes: bytes - outputBytes }));
