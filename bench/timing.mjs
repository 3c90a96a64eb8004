/** One sample is the median of as many calls as fill this long, so that short calls run warm. */
export const SAMPLE_SECONDS = 0.2;

/** @type {() => number} */
export const now = () => performance.now() / 1000;

/** @param {number[]} numbers */
export function median(numbers) {
  const sorted = numbers.toSorted((x, y) => x - y);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * @template Result
 * @param {() => Result | Promise<Result>} call
 * @param {number} [budget] The seconds to fill.
 * @returns {Promise<{ seconds: number, result: Result }>} The median time and the last result.
 */
export async function timeBatch(call, budget = SAMPLE_SECONDS) {
  const times = [];
  const end = now() + budget;
  for (;;) {
    const start = now();
    const result = await call();
    times.push(now() - start);
    if (now() >= end) return { seconds: median(times), result };
  }
}
