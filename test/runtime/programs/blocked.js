/** Workers block in the midst of operator solves, which hold every place. Other solves still run. */
const assert = require('node:assert');
const { once } = require('node:events');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');
const { eigh, eigsh, info } = require('eigenkit');
const { randomHermitian } = require('../../support/matrices');

/** diag(1 … order), which calls `onApply` at every product. */
function diagonal(order, onApply) {
  function apply(x, y) {
    onApply();
    for (let at = 0; at < x.data.length; at++) y.data[at] = x.data[at] * (1 + (at % order));
  }
  return { rows: order, cols: order, dtype: 'float64', apply };
}

async function solveBlocked({ gate, solves }) {
  let blocks = true;
  const operator = diagonal(3000, () => {
    if (!blocks) return;
    blocks = false;
    parentPort.postMessage('blocked');
    Atomics.wait(gate, 0, 0);
  });
  const solve = () => eigsh(operator, { count: 1, which: 'largest' });
  const results = await Promise.all(Array.from({ length: solves }, solve));
  assert(Math.abs(results[0].values[0] / 3000 - 1) < 1e-9);
  const { values, vectors } = await solve();
  for (const result of results)
    assert.deepStrictEqual([result.values, result.vectors], [values, vectors]);
}

async function main() {
  const [small, large] = [30, 500].map((order) => randomHermitian(order));
  const solveBoth = async () =>
    (await Promise.all([eigh(small), eigh(large)])).map(({ values }) => values);
  const alone = await solveBoth();

  const gate = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(__filename, { workerData: { gate, solves: info().threads + 3 } });
  await once(worker, 'message');
  assert.deepStrictEqual(await solveBoth(), alone);
  Atomics.store(gate, 0, 1);
  Atomics.notify(gate, 0);
  await once(worker, 'exit');
  console.log('ok');
}

void (isMainThread ? main() : solveBlocked(workerData));
