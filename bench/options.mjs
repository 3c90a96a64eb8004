/** The benchmark's command line. */
import { parseArgs } from 'node:util';
import { Failure } from '../scripts/setup/commands.mjs';
import { titleOf } from './problem.mjs';

const DEFAULT_SECTIONS = [
  'table',
  'chase',
  'eigsh',
  'modes',
  'svds',
  'sparse-memory',
  'hlsvd',
  'pca',
  'nmf',
  'ica',
];
/** These need the MPI addon. */
export const MPI_SECTIONS = ['mpi', 'mpi-memory'];
const SECTIONS = [
  ...DEFAULT_SECTIONS,
  'nmf-algorithms',
  'stream-memory',
  'methods',
  'scaling',
  'responsiveness',
  'batch',
  'autotune',
  'files',
  ...MPI_SECTIONS,
];
/** The sections whose solvers run on a CUDA device. */
const DEVICE_SECTIONS = ['table', 'chase', 'pca'];
/** The sections that have a choice of peers. */
const PEERS_OF = {
  table: ['openblas', 'scipy', 'mkl', 'elpa', 'ml-matrix'],
  chase: ['openblas', 'numpy'],
  eigsh: ['scipy', 'primme'],
  svds: ['scipy'],
  mpi: ['elpa', 'scalapack'],
};
const PEERS = [...new Set(Object.values(PEERS_OF).flat())];
const SMALLEST_SIZE = 32;

export const USAGE = `Usage: npm run bench -- [options]

Sections, printed as Markdown (default: the first ${DEFAULT_SECTIONS.length}):
  --table            eigenkit against its peers, and its phases against GEMM
  --chase            a cold and two warm solves against the matrix products that ChASE needs
  --eigsh            eigsh against SciPy and PRIMME, and method 'auto' against the others
  --modes            the lowest modes of models held by penalties, against SciPy's shift-and-invert
  --svds             svds against SciPy's PROPACK and ARPACK, and svd against SciPy
  --sparse-memory    peak memory of eigsh on a sparse matrix of order 1,000,000
  --hlsvd            hlsvd against hlsvdpropy and Fortran hlsvdpro, a scan's water, and long FIDs
  --pca              pca against PyMca, scikit-learn and a covariance matrix by SciPy
  --nmf              the time that nmf takes to the objective of 200 iterations of scikit-learn
  --ica              ica against scikit-learn's FastICA
  --nmf-algorithms   every algorithm of nmf on the way to that objective
  --stream-memory    peak memory of \`eigenkit pca\` on a 4 GB file, which it writes under TMPDIR
  --methods          method 'auto' against one-stage and two-stage
  --scaling          time and peak memory at n = 4000 and 12000
  --responsiveness   time to stop on a signal, and the longest stall of the event loop
  --batch            eighBatch against NumPy at sizes 3, 8 and 32, and one eighSync of a 3 × 3
  --autotune         the solves that autotuning takes, and its choice against a sweep
  --files            readMatrix against SciPy's mmread on Matrix Market files, in MB/s
  --mpi              on MPI, the ELPA handle against ELPA and ScaLAPACK, and Chase against one rank
  --mpi-memory       peak memory of the largest of 1, 2 and 4 MPI ranks

Options:
  --rows PATTERN     only the rows whose title matches, as in 'float64, n = 4000'
  --repeat N         rounds (default: 3; batch, pca and ica 5; svds 15 on its short rows;
                     hlsvd 5, or 15 on its short row; autotune 100 s; scaling, responsiveness,
                     sparse-memory, stream-memory and mpi-memory 1)
  --peers LIST       none, or some of ${PEERS.join(',')}
                     (default: all)
  --threads N        threads for every contender (default: 2); autotuning chooses its own,
                     mpi takes N ranks of one thread, and mpi-memory has one thread a rank
  --device NAME      cuda or cuda:N puts eigenkit on that device, in table, chase and pca;
                     the peers stay on the CPU
  --shrink N         divide every order, or the length of a batch or stack, by N, to try the harness`;

/**
 * @typedef {object} Options Those of one section.
 * @property {string} section
 * @property {string[]} peers
 * @property {number} threads
 * @property {number} [repeat]
 * @property {import('eigenkit').Device} [device]
 * @property {<W extends { order: number }>(works: W[], title?: (work: W) => string) => W[]} select
 *   Applies `--rows` and `--shrink`.
 */

/** `--rows` leaves nothing of a section. */
export class NoRows extends Failure {}

/** @type {(name: string, text?: string) => number | undefined} */
function wholeNumber(name, text) {
  if (text === undefined) return undefined;
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Failure(`--${name} must be a whole number from 1 up; got "${text}".`);
}

/** @type {(list: string | undefined, sections: string[]) => string[]} */
function peerNames(list, sections) {
  const known = [...new Set(sections.flatMap((section) => PEERS_OF[section] ?? []))];
  if (list === undefined) return known;
  if (known.length === 0) {
    const flags = Object.keys(PEERS_OF).map((section) => `--${section}`);
    throw new Failure(`Only ${flags.join(', ')} have a choice of peers; add one or drop --peers.`);
  }
  if (list === 'none') return [];
  const names = list.split(',');
  if (names.every((name) => known.includes(name))) return [...new Set(names)];
  throw new Failure(`--peers must be "none" or some of ${known.join(',')}; got "${list}".`);
}

/** @type {(name: string | undefined, sections: string[]) => Options['device']} */
function deviceName(name, sections) {
  if (name === undefined || name === 'cpu') return undefined;
  if (!/^cuda(:\d+)?$/.test(name))
    throw new Failure(`--device must be cpu, cuda or cuda:N; got "${name}".`);
  const other = sections.find((section) => !DEVICE_SECTIONS.includes(section));
  if (other) throw new Failure(`--${other} does not run on a device; drop it or --device.`);
  return name;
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
  return (works, title = titleOf) => {
    const matches = works.filter((work) => pattern.test(title(work)));
    if (matches.length > 0) return matches.map(shrunk);
    throw new NoRows(`--rows "${rows}" matches no title, such as "${title(works[0])}".`);
  };
}

/** @type {(args: string[]) => { help: boolean, sections: Options[] }} */
export function parseOptions(args) {
  const options = Object.fromEntries([
    ...[...SECTIONS, 'help'].map((name) => [name, { type: 'boolean' }]),
    ...['rows', 'repeat', 'peers', 'threads', 'shrink', 'device'].map((name) => [
      name,
      { type: 'string' },
    ]),
  ]);
  const { values } = parseArgs({ args, options });
  const chosen = SECTIONS.filter((name) => values[name]);
  const device = deviceName(values.device, chosen);
  const names = chosen.length > 0 ? chosen : device ? DEVICE_SECTIONS : DEFAULT_SECTIONS;
  const peers = peerNames(values.peers, names);
  const shared = {
    threads: wholeNumber('threads', values.threads) ?? 2,
    device,
    repeat: wholeNumber('repeat', values.repeat),
    select: selector(values.rows, wholeNumber('shrink', values.shrink)),
  };
  const sections = names.map((section) => ({
    ...shared,
    section,
    peers: peers.filter((peer) => PEERS_OF[section]?.includes(peer)),
  }));
  return { help: values.help ?? false, sections };
}
