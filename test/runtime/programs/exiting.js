const { eigh } = require('eigenkit');
const { randomHermitian } = require('../../support/matrices');

function onProgress({ phase }) {
  if (phase !== 'tridiagonal-vectors') return;
  console.log('ok');
  process.exit(0);
}

const a = randomHermitian(1000);
for (const range of [undefined, [0, Infinity], undefined, undefined])
  void eigh(a, { range, onProgress });
