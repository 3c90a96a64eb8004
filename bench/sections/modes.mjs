/** The lowest modes of models that penalties hold, against SciPy's `eigsh(sigma=0)`. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { eigsh } from 'eigenkit';
import { writeMatrix } from 'eigenkit/io';
import { Failure, say } from '../../scripts/setup/commands.mjs';
import { inProject } from '../../scripts/setup/project.mjs';
import { body } from '../../test/support/structures.js';
import { duration, factor, printBlock, printTable, verdict } from '../markdown.mjs';
import { benchPython, startPython } from '../python.mjs';
import { race } from '../race.mjs';
import { SAMPLE_SECONDS as budget, now, timeBatch } from '../timing.mjs';
import { SCRATCH } from '../scratch.mjs';

const COUNT = 20;
const PENALTY = 1e30;
/** Of each value, against the closed form. */
const TOLERANCE = 1e-9;
const ROWS = [
  { name: 'string', dimensions: 1, order: 10_000 },
  { name: 'membrane', dimensions: 2, order: 10_000 },
  { name: 'solid', dimensions: 3, order: 10_000 },
];

/** @type {(row: (typeof ROWS)[0]) => number} */
const nodesOf = ({ dimensions, order }) => Math.max(Math.round(order ** (1 / dimensions)), 6);

/** @type {(row: (typeof ROWS)[0]) => string} */
const titleOf = (row) => `${row.name}, n = ${nodesOf(row) ** row.dimensions}`;

/**
 * A whole process, from its start to the numbers that it prints.
 * @type {(command: string[], threads: number) => { seconds: number, values: number[] }}
 */
function runProcess([program, ...args], threads) {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: String(threads) };
  const start = now();
  const { status, stdout, stderr } = spawnSync(program, args, { env, encoding: 'utf8' });
  const seconds = now() - start;
  if (status !== 0) throw new Failure(`${args[0]} failed: ${stderr}`);
  return { seconds, values: stdout.match(/(?<=^ *\d+ +)\S+$/gm).map(Number) };
}

/** @param {import('../options.mjs').Options} options */
export async function report({ select, threads, repeat: rounds = 7 }) {
  const rows = select(ROWS, titleOf);
  const scipy = await startPython(['modes_peer.py'], threads);
  const files = { k: join(SCRATCH, 'k.mtx'), m: join(SCRATCH, 'm.mtx'), count: COUNT };
  const command = [process.execPath, inProject('dist', 'cli', 'main.js'), 'eig', files.k];
  command.push('--b', files.m, '--count', String(COUNT), '--threads', String(threads));
  const script = [benchPython(), inProject('bench', 'python', 'modes_peer.py')];
  script.push(files.k, files.m, String(COUNT));

  const table = [];
  for (const row of rows) {
    say(`timing the modes of a ${titleOf(row)}`);
    const sides = Array(row.dimensions).fill(nodesOf(row) - 1);
    const { k, m, spectrum } = body(sides, { penalty: PENALTY });
    await writeMatrix(files.k, k, { symmetry: 'symmetric' });
    await writeMatrix(files.m, m, { symmetry: 'symmetric' });
    const ways = {
      async call() {
        const solve = () => eigsh(k, { b: m, count: COUNT, threads });
        const { seconds, result } = await timeBatch(solve);
        return { seconds, values: [...result.values] };
      },
      'SciPy call': () => scipy.call('solve', files, { budget }),
      command: () => runProcess(command, threads),
      'SciPy script': () => runProcess(script, threads),
    };
    let last;
    const contenders = Object.entries(ways).map(([name, way]) => ({
      team: name,
      name,
      sample: async () => (last = await way()).seconds,
    }));
    const errors = () => spectrum.slice(0, COUNT).map((x, j) => Math.abs(last.values[j] / x - 1));
    const results = await race(contenders, { rounds, check: async () => Math.max(...errors()) });
    for (const [ours, peer] of [results.slice(0, 2), results.slice(2)]) {
      const ratio = peer.seconds / ours.seconds;
      table.push({
        Work: `${titleOf(row)}, ${ours.name}`,
        eigenkit: duration(ours.seconds),
        SciPy: duration(peer.seconds),
        'Speed-up': factor(ratio),
        Errors: [ours, peer].map(({ error }) => error.toExponential(0)).join(' and '),
        Target: verdict('1×', ratio >= 1 && ours.error <= TOLERANCE),
      });
    }
  }

  printBlock('## The lowest modes of a stiff model');
  printTable(table);
  printBlock(
    `Medians of interleaved rounds (${rounds}), for ${COUNT} modes with a penalty of ${PENALTY} on ` +
      'the boundary. A call starts from matrices in memory; a command and a script start a process ' +
      `and read two files. Errors are the largest relative ones. The peer is ${scipy.description}.`,
  );
}
