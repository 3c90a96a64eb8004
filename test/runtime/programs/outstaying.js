/** Fits that look short and never end take every place. Other solves still run. */
const assert = require('node:assert');
const { eigh, info, nmf } = require('eigenkit');
const { randomHermitian } = require('../../support/matrices');

async function main() {
  const [small, large] = [30, 500].map((order) => randomHermitian(order));
  const solveBoth = async () =>
    (await Promise.all([eigh(small), eigh(large)])).map(({ values }) => values);
  const alone = await solveBoth();

  const x = { ...small, data: small.data.map(Math.abs) };
  const controller = new AbortController();
  const endless = { components: 5, tol: 0, maxIterations: 2e9, signal: controller.signal };
  let fits;
  await new Promise((onProgress) => {
    const fit = () => nmf(x, { ...endless, onProgress }).catch(({ code }) => code);
    fits = Array.from({ length: info().threads + 4 }, fit);
  });
  assert.deepStrictEqual(await solveBoth(), alone);
  controller.abort();
  for (const outcome of await Promise.all(fits)) assert.strictEqual(outcome, 'ABORTED');
  console.log('ok');
}

void main();
