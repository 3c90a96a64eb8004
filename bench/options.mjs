/** The benchmark's command line. */
import { parseArgs } from 'node:util';
import { Failure } from '../scripts/setup/commands.mjs';
import { titleOf } from './problem.mjs';

const SECTIONS = ['table', 'methods', 'scaling', 'responsiveness', 'batch', 'autotune'];
const PEERS = ['openblas', 'scipy', 'mkl', 'elpa', 'ml-matrix'];
const SMALLEST_SIZE = 32;

export const USAGE = `Usage: npm run bench -- [options]

Sections, printed as Markdown:
  --table            eigenkit against its peers, and its phases against GEMM (the default)
  --methods          method 'auto' against one-stage and two-stage
  --scaling          time and peak memory at n = 4000 and 12000
  --responsiveness   time to stop on a signal, and the longest stall of the event loop
  --batch            eighBatch against NumPy at sizes 3, 8 and 32, and one eighSync of a 3 × 3
  --autotune         the solves that autotuning takes, and its choice against a sweep

Options:
  --rows PATTERN     only the rows whose title matches, as in 'float64, n = 4000'
  --repeat N         rounds (default: table and methods 3, batch 5, autotune 100 s, the others 1)
  --peers LIST       for the table: none, or some of ${PEERS.join(',')} (default: all)
  --threads N        threads for every contender (default: 2); autotuning chooses its own
  --shrink N         divide every order, or the length of a batch, by N, to try the harness itself`;

/**
 * @typedef {object} Options
 * @property {boolean} help
 * @property {string[]} sections
 * @property {string[]} peers
 * @property {number} threads
 * @property {number} [repeat]
 * @property {<W extends import('./problem.mjs').Work>(works: W[]) => W[]} select
 *   Applies `--rows` and `--shrink`.
 */

/** @type {(name: string, text?: string) => number | undefined} */
function wholeNumber(name, text) {
  if (text === undefined) return undefined;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Failure(`--${name} must be a whole number from 1 up; got "${text}".`);
}

/** @type {(list?: string) => string[]} */
function peerNames(list) {
  if (list === 'none') return [];
  const names = list?.split(',') ?? PEERS;
  if (names.every((name) => PEERS.includes(name))) return [...new Set(names)];
  throw new Failure(`--peers must be "none" or some of ${PEERS.join(',')}; got "${list}".`);
}

/** @type {(rows: string | undefined, shrink: number) => Options['select']} */
function selector(rows = '', shrink = 1) {
  let pattern;
  try {
    pattern = new RegExp(rows);
  } catch (error) {
    throw new Failure(`--rows must be a regular expression (${error.message}).`);
  }
  function shrunk(work) {
    const key = work.stack ? 'stack' : 'order';
    return { ...work, [key]: Math.max(SMALLEST_SIZE, Math.round(work[key] / shrink)) };
  }
  return (works) => {
    const matches = works.filter((work) => pattern.test(titleOf(work)));
    if (matches.length > 0) return matches.map(shrunk);
    throw new Failure(`--rows "${rows}" matches no title, such as "${titleOf(works[0])}".`);
  };
}

/** @type {(args: string[]) => Options} */
export function parseOptions(args) {
  const options = Object.fromEntries([
    ...[...SECTIONS, 'help'].map((name) => [name, { type: 'boolean' }]),
    ...['rows', 'repeat', 'peers', 'threads', 'shrink'].map((name) => [name, { type: 'string' }]),
  ]);
  const { values } = parseArgs({ args, options });
  const chosen = SECTIONS.filter((name) => values[name]);
  const sections = chosen.length > 0 ? chosen : ['table'];
  if (values.peers !== undefined && !sections.includes('table')) {
    throw new Failure('Only the table has a choice of peers; add --table or drop --peers.');
  }
  return {
    help: values.help ?? false,
    sections,
    peers: peerNames(values.peers),
    threads: wholeNumber('threads', values.threads) ?? 2,
    repeat: wholeNumber('repeat', values.repeat),
    select: selector(values.rows, wholeNumber('shrink', values.shrink)),
  };
}
