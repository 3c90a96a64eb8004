const assert = require('node:assert');
const { spawnSync } = require('node:child_process');
const { eigh, eighSync } = require('eigenkit');
const { randomHermitian } = require('../../support/matrices');

async function main() {
  const a = randomHermitian(1200);
  let spawned = 0;
  const during = await eigh(a, {
    onProgress() {
      for (; spawned < 50; spawned++) assert.equal(spawnSync('true').status, 0);
    },
  });
  assert.equal(spawned, 50);
  assert.deepEqual(during.values, eighSync(a).values);
  console.log('ok');
}

void main();
