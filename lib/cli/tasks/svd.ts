/** The work of `eigenkit svd`: `svds` for a count of values, and `svd` for all. */
import { svd } from '../../dense/svd';
import { svds } from '../../iterative/svds';
import type { SvdFlags } from '../commands/svd';
import { inputPath } from '../input';
import { iterationOptionsOf, runTask } from './solving';

export function runSvd(file: string, flags: SvdFlags): Promise<void> {
  const paths = { a: inputPath(file) };
  const { which, method, accuracy } = flags;
  const isFew = flags.count !== undefined;
  const advice = 'ask for a few singular values, as with --count 10';

  return runTask(flags, {
    paths,
    noun: 'singular value',
    values: 's',
    vectors: ['u', 'v'],
    sparseAdvice: accuracy === 'relative' ? `leave out --accuracy relative and ${advice}` : advice,
    async read(reader) {
      const a = await reader.read(paths.a, () => isFew);
      return {
        total: Math.min(a.rows, a.cols),
        solve: (common) =>
          isFew
            ? svds(a, { ...common, ...iterationOptionsOf(flags), which, method })
            : svd(a, { ...common, accuracy }),
      };
    },
  });
}
