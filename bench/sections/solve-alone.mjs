/** Solves the staged float64 problem in a process of its own, and prints its time and memory. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { eigh } from 'eigenkit';
import { eighOptions } from '../problem.mjs';
import { now } from '../timing.mjs';

/** On Linux, `maxRSS` starts from the size of the parent, which is large; `VmHWM` does not. */
function peakBytes() {
  const status = '/proc/self/status';
  if (!existsSync(status)) return 1024 * process.resourceUsage().maxRSS;
  return 1024 * Number(readFileSync(status, 'utf8').match(/^VmHWM:\s*(\d+)/m)[1]);
}

const { problem, threads } = JSON.parse(process.argv[2]);
const { buffer, byteOffset } = readFileSync('a');
const data = new Float64Array(buffer, byteOffset, problem.order ** 2);
const a = { data, rows: problem.order, cols: problem.order, order: 'column-major' };
await eigh([[1]]); // Loads the addon.

const before = process.memoryUsage.rss();
const start = now();
const { values, vectors } = await eigh(a, { ...eighOptions(problem, { a }), threads });
const seconds = now() - start;
const bytes = peakBytes() - before - values.byteLength - vectors.data.byteLength;

writeFileSync('values', values);
writeFileSync('vectors', vectors.data);
console.log(JSON.stringify({ seconds, bytes }));
