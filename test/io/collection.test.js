const { readdirSync } = require('node:fs');
const { readMatrix } = require('eigenkit/io');
const { dataPath, describeWithData, readNumbers } = require('../support/data');

const ORDERS = {
  '1138_bus.mtx': 1138,
  'Erdos971.mtx': 472,
  'bcsstk01.mtx': 48,
  'bcsstm01.mtx': 48,
  'elsi_H.mtx.gz': 288,
  'elsi_S.mtx.gz': 288,
  'illc1850.mtx.gz': 1850,
  'lund_a.mtx': 147,
  'lund_b.mtx': 147,
  'mhd1280b.mtx.gz': 1280,
  'plskz362.mtx': 362,
  'si2_k_H.mtx': 26,
  'si2_k_S.mtx': 26,
  'zenios.mtx': 2873,
};

const sumOfSquares = (numbers) => numbers.reduce((sum, value) => sum + value * value, 0);

describeWithData('the reference matrices', () => {
  // The squares of the entries, of the singular values and of a normal matrix's eigenvalues have one sum.
  test.each(Object.entries(ORDERS))('%s has the norm of its spectrum', async (file, order) => {
    const { data, rows } = await readMatrix(dataPath('matrices', file));
    const spectra = ['eigenvalues', 'singularvalues'].map((kind) =>
      file.replace(/mtx.*/, `${kind}.txt`),
    );
    const reference = readdirSync(dataPath('matrices')).find((name) => spectra.includes(name));
    expect(rows).toBe(order);
    expect(
      sumOfSquares(data) / sumOfSquares(readNumbers(dataPath('matrices', reference))),
    ).toBeCloseTo(1, 11);
  });
});
