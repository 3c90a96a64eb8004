/** Exits while solves are on the device, or as soon as they have begun to open it. */
const { eigh } = require('eigenkit');
const { quietChase } = require('../../chase/support');
const { randomHermitian } = require('../../support/matrices');
const { standIn } = require('../stand-in');

const awaitedCall = process.argv[2];
const h = randomHermitian(400);

// The scheduler's own exit handler is then older than CUDA's, and runs after it.
void eigh(h).then(() => {
  void quietChase(h, { nev: 40, device: 'cuda' }).solve();
  for (let i = 0; i < 3; i++) void eigh(h, { device: 'cuda' });
  setInterval(() => standIn.record().calls.includes(awaitedCall) && process.exit(0), 0);
});
