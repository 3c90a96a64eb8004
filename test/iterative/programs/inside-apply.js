/** Ends the process or a Worker from inside an operator, and prints "ok" if all went well. */
const assert = require('node:assert');
const { once } = require('node:events');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');
const eigenkit = require('eigenkit');
const { laplacian, toOperator } = require('../../support/operands');

const { matrix, spectrum } = laplacian(30, 20);
const operator = toOperator(matrix);

/** Runs three solves, and `act` at the tenth product among them. */
function solveUntil(name, act) {
  let calls = 0;
  const apply = (x, y) => {
    operator.apply(x, y);
    if (++calls === 10) act();
  };
  return [1, 2, 3].map((count) =>
    eigenkit[name]({ ...operator, apply }, { method: 'lanczos', count }),
  );
}

const ready = () => parentPort.postMessage('ready');
const ACTS = {
  hang() {
    for (ready(); ;);
  },
  exit() {
    ready();
    process.exit(0);
  },
  // The Worker is terminated while products are on their way.
  carryOn: ready,
};

const PROGRAMS = {
  exit(name) {
    solveUntil(name, () => {
      console.log('ok');
      process.exit(0);
    });
  },
  async terminate() {
    for (const name of ['eigsh', 'eigshSync', 'svds', 'svdsSync']) {
      for (const act of Object.keys(ACTS)) {
        const worker = new Worker(__filename, { workerData: { name, act } });
        await once(worker, 'message');
        await worker.terminate();
      }
    }
    const { values } = await eigenkit.eigsh(operator, { count: 1 });
    assert(Math.abs(values[0] - spectrum[0]) < 1e-12);
    console.log('ok');
  },
  async reject() {
    const apply = () => Promise.reject(new Error('late'));
    await assert.rejects(eigenkit.eigsh({ ...operator, apply }), { code: 'INVALID_ARGUMENT' });
    setImmediate(() => console.log('ok'));
  },
};

if (isMainThread) void PROGRAMS[process.argv[2]](process.argv[3]);
else solveUntil(workerData.name, ACTS[workerData.act]);
