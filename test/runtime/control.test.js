/** Progress, stopping, and input that changes during a call. */
const { getEventListeners } = require('node:events');
const { eigh, eighSync, info } = require('eigenkit');
const { expectFailure } = require('../support/errors');
const { randomHermitian, randomPositiveDefinite } = require('../support/matrices');
const { expectEigenpairs } = require('../support/ratios');
const { METHODS } = require('../support/variants');

const a = randomHermitian(200);
const b = randomPositiveDefinite(200);

describe.each([eigh, eighSync])('%p', (solve) => {
  test.each(METHODS)('%s: progress goes through each phase from 0 to 1', async (method) => {
    const reports = [];
    const result = await solve(a, { b, method, onProgress: (report) => reports.push(report) });
    const phases = Object.keys(result.info.seconds);
    expect([...new Set(reports.map(({ phase }) => phase))]).toEqual(phases);
    for (const name of phases) {
      const fractions = reports
        .filter(({ phase }) => phase === name)
        .map(({ fraction }) => fraction);
      expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
      expect(fractions).toEqual(fractions.toSorted((x, y) => x - y));
    }
  });

  test.each(METHODS)('%s: a signal stops any phase, and the next call works', async (method) => {
    for (const name of Object.keys(eighSync(a, { b, method }).info.seconds)) {
      const controller = new AbortController();
      const onProgress = ({ phase }) => phase === name && controller.abort();
      await expectFailure(
        () => solve(a, { b, method, onProgress, signal: controller.signal }),
        'ABORTED',
        /signal/,
      );
    }
    expectEigenpairs(a, await solve(a));
  });

  test('a signal that has fired stops the call with its reason', async () => {
    const call = async () => solve(a, { signal: AbortSignal.abort('why') });
    await expect(call()).rejects.toMatchObject({ code: 'ABORTED', cause: 'why' });
  });

  test.each([new Error('mine'), 'a string', undefined])(
    'what onProgress throws comes out: %p',
    async (thrown) => {
      const onProgress = ({ phase }) => {
        if (phase === 'tridiagonal-values') throw thrown;
      };
      await expect((async () => solve(a, { onProgress }))()).rejects.toBe(thrown);
    },
  );

  test('onProgress may itself solve', async () => {
    const inner = [];
    expectEigenpairs(
      a,
      await solve(a, { onProgress: () => inner.push(eighSync(a, { count: 1 })) }),
    );
    inner.forEach((result) => expectEigenpairs(a, result, { count: 1 }));
  });
});

test('a finished solve leaves no listener on its signal', async () => {
  const { signal } = new AbortController();
  await eigh(a, { signal });
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('solves that are still queued can be stopped too', async () => {
  const controller = new AbortController();
  const calls = Array.from({ length: 4 * info().threads }, () =>
    eigh(a, { signal: controller.signal }),
  );
  controller.abort();
  const outcomes = await Promise.allSettled(calls);
  expect(new Set(outcomes.map(({ reason }) => reason?.code))).toEqual(new Set(['ABORTED']));
});

test('an input that is transferred while it is being copied gives an error', async () => {
  const data = new Float64Array(4000 * 4000);
  const call = eigh(data);
  structuredClone(data, { transfer: [data.buffer] });
  await expectFailure(() => call, 'INVALID_ARGUMENT', /transferred or resized/);
});

test('an input that is transferred after it has been copied is not missed', async () => {
  const doomed = randomHermitian(200);
  const onProgress = () =>
    doomed.data.length && structuredClone(doomed, { transfer: [doomed.data.buffer] });
  expectEigenpairs(a, await eigh(doomed, { onProgress, overwrite: true }));
});
