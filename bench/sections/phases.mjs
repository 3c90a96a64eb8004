/** Where eigenkit's time goes, and how near each phase comes to the rate of a matrix product. */
import { isComplex } from '../../test/support/matrices.js';
import { duration } from '../markdown.mjs';
import { problemOf, titleOf } from '../problem.mjs';
import { median } from '../timing.mjs';

/**
 * The textbook flops of a real problem of order n with k vectors, whatever a phase really spends.
 * @type {Partial<Record<import('eigenkit').Phase, (n: number, k: number) => number>>}
 */
const FLOPS = {
  cholesky: (n) => n ** 3 / 3,
  'generalized-to-standard': (n) => n ** 3,
  'full-to-tridiagonal': (n) => (4 / 3) * n ** 3,
  'full-to-band': (n) => (4 / 3) * n ** 3,
  'tridiagonal-to-band': (n, k) => 2 * n ** 2 * k,
  'band-to-full': (n, k) => 2 * n ** 2 * k,
  'tridiagonal-to-full': (n, k) => 2 * n ** 2 * k,
  'standard-to-generalized': (n, k) => n ** 2 * k,
};

/** @type {(rate: number) => string} */
const gigaflops = (rate) => (rate / 1e9).toFixed(1);

/**
 * @param {import('../problem.mjs').Work} work
 * @param {import('eigenkit').SolveInfo[]} infos One for each timed call.
 * @param {number} gemmRate In flops a second.
 * @returns {Record<string, string | undefined>[]}
 */
export function phaseRows(work, infos, gemmRate) {
  const { dtype, order, count } = problemOf(work);
  const phases = Object.keys(infos[0].seconds).map((phase) => {
    const seconds = median(infos.map((info) => info.seconds[phase]));
    const row = { Work: '', Phase: phase, Time: duration(seconds) };
    if (!(phase in FLOPS)) return row;
    const rate = (FLOPS[phase](order, count) * (isComplex(dtype) ? 4 : 1)) / seconds;
    return {
      ...row,
      'Gflop/s': gigaflops(rate),
      'Of GEMM': `${Math.round((100 * rate) / gemmRate)}%`,
    };
  });
  const gemm = {
    Work: titleOf(work),
    Phase: '(GEMM)',
    Time: undefined,
    'Gflop/s': gigaflops(gemmRate),
  };
  return [gemm, ...phases];
}
