/** The work of `eigenkit eig`, and its choice between `eigh` and `eigsh`. */
import { eigh } from '../../dense/eigh';
import type { EighOptions } from '../../dense/types';
import { eigsh } from '../../iterative/eigsh';
import type { EigshOptions } from '../../iterative/types';
import { type EigFlags, eighFlagIn, eigshFlagIn } from '../commands/eig';
import { report } from '../failure';
import { inputPath } from '../input';
import { isBadlyScaled } from '../scaling';
import { iterationOptionsOf, runTask } from './solving';

/** Up to this order a dense solve is over about as soon as the process has started. */
const GREATEST_SMALL_ORDER = 1000;
/** With fewer rows than this for each wanted eigenvalue, an iteration seldom beats a dense solve. */
const LEAST_ROWS_PER_VALUE = 20;
const SCALING_NOTE =
  'note: the rows differ greatly in size, so values far below the largest may have few right ' +
  'digits or none; for those, use only --count, or --accuracy relative';

function sparseAdvice(flags: EigFlags): string {
  const obstacle = eighFlagIn(flags);
  const advice = 'ask for a few eigenvalues, as with --count 10';
  return obstacle ? `leave out ${obstacle} and ${advice}` : advice;
}

export function runEig(file: string, flags: EigFlags): Promise<void> {
  const paths = { a: inputPath(file), b: flags.b && inputPath(flags.b) };
  const { count = Infinity, which, near, range, triangle, method, device, accuracy } = flags;
  const needsEigsh = eigshFlagIn(flags) !== undefined;
  const suitsEigsh = (order: number): boolean =>
    !eighFlagIn(flags) && order > GREATEST_SMALL_ORDER && order >= LEAST_ROWS_PER_VALUE * count;

  return runTask(flags, {
    paths,
    noun: 'eigenvalue',
    values: 'values',
    vectors: ['vectors'],
    sparseAdvice: sparseAdvice(flags),
    async read(reader) {
      const a = await reader.read(paths.a, (order) => needsEigsh || suitsEigsh(order));
      const prefersFew = needsEigsh || 'indptr' in a;
      const b = paths.b === undefined ? undefined : await reader.read(paths.b, () => prefersFew);
      const isAtRisk = !prefersFew && accuracy === undefined && isBadlyScaled(a, b);
      const isFew = prefersFew || (isAtRisk && count <= a.rows && !eighFlagIn(flags));
      // The flags were checked against each other, so each solver gets only values that it knows.
      const options = { count: flags.count, b, which, triangle, method, device };
      return {
        total: a.rows,
        async solve(common) {
          const shared = { ...common, ...options };
          if (isFew)
            return eigsh(a, { ...shared, ...iterationOptionsOf(flags), near } as EigshOptions);
          const dense = await eigh(a, {
            ...shared,
            range,
            accuracy,
            overwrite: true,
          } as EighOptions);
          if (isAtRisk) report(SCALING_NOTE);
          return dense;
        },
      };
    },
  });
}
