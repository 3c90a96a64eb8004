/** The peak memory of `eigsh` on a large sparse matrix. */
import { say } from '../../scripts/setup/commands.mjs';
import { runAlone } from '../alone.mjs';
import { residualCell, timeCell } from '../few/cells.mjs';
import { gridMatrix } from '../few/matrices.mjs';
import { holdToTol, startReferee } from '../few/referee.mjs';
import { megabytes, printBlock, printTable } from '../markdown.mjs';

const EIGSH_ALONE = new URL('eigsh-alone.mjs', import.meta.url);
const COUNT = 6;
const ROWS = [
  { order: 1_000_000, method: 'lanczos', basisSize: 30 },
  { order: 1_000_000, method: 'chebyshev', basisSize: 16 },
];
/** Two wells on each axis bind eight distinct states, far below the rest, so solves are short. */
const WELL_DEPTHS = [
  [8, 7.5],
  [8, 7.1],
  [8, 6.8],
];

/** @type {(order: number) => number} */
const sideOf = (order) => Math.round(Math.cbrt(order));

/** @type {(row: (typeof ROWS)[0]) => string} */
const titleOf = ({ order, method, basisSize }) =>
  `eigsh, n = ${sideOf(order) ** 3}, ${method}, basis ${basisSize}`;

/** @type {(side: number) => number[][]} */
const axesOf = (side) =>
  WELL_DEPTHS.map((depths) => {
    const axis = Array(side).fill(2);
    depths.forEach((depth, i) => (axis[Math.floor(((2 * i + 1) * side) / 4)] -= depth));
    return axis;
  });

/** @param {import('../options.mjs').Options} options */
export async function report({ select, threads, repeat: rounds = 1 }) {
  const rows = select(ROWS, titleOf);
  const referee = await startReferee(threads);
  const axes = axesOf(sideOf(rows[0].order));
  const a = gridMatrix(axes);
  const operatorBytes = a.data.byteLength + a.indices.byteLength + a.indptr.byteLength;
  const problem = await referee.stage(a, { count: COUNT, which: 'smallest', axes });

  const table = [];
  for (const row of rows) {
    say(`measuring ${titleOf(row)}`);
    const { method, basisSize } = row;
    const request = { problem, settings: { method, basisSize, threads } };
    const result = await runAlone(EIGSH_ALONE, request, rounds, () => referee.judge(problem));
    holdToTol([result]);
    const basisBytes = a.rows * basisSize * Float64Array.BYTES_PER_ELEMENT;
    const bases = ((result.bytes - operatorBytes) / basisBytes).toFixed(2);
    table.push({
      Work: titleOf(row),
      Time: timeCell(result),
      Memory: megabytes(result.bytes),
      'Operator + multiple of the basis': `${megabytes(operatorBytes)} + ${bases} × ${megabytes(basisBytes)}`,
      ...residualCell(result),
    });
  }
  printBlock('## Memory on a sparse matrix');
  printTable(table);
  printBlock(
    `The lowest ${COUNT} pairs of a 7-point Laplacian with potential wells, each solve in a fresh ` +
      "process. Memory is its peak resident size above the loaded program and the caller's own " +
      "arrays, so it includes eigenkit's copies of the matrix and the result. A basis is " +
      'n × `basisSize` × 8 bytes.',
  );
}
