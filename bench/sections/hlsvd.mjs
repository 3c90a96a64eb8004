/** `eigenkit/hlsvd` against hlsvdpropy and the Fortran hlsvdpro, on a scan, and on long FIDs. */
import { GROWTH_ROWS, reportGrowth } from '../hlsvd/growth.mjs';
import { reportScan, SCAN_ROWS } from '../hlsvd/scan.mjs';
import { reportSingle, SINGLE_ROWS } from '../hlsvd/single.mjs';
import { printBlock } from '../markdown.mjs';

const PARTS = [
  [reportSingle, SINGLE_ROWS],
  [reportScan, SCAN_ROWS],
  [reportGrowth, GROWTH_ROWS],
];

/** @param {import('../options.mjs').Options} options */
export async function report(options) {
  const all = PARTS.flatMap(([part, rows]) => rows.map((row) => ({ ...row, part })));
  const chosen = options.select(all, (row) => row.title(row));
  printBlock('## HLSVD');
  for (const [part] of PARTS) {
    const rows = chosen.filter((row) => row.part === part);
    if (rows.length > 0) await part(rows, options);
  }
}
