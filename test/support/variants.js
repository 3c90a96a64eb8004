/** Every way in which this processor can solve a dense problem. */
const { info } = require('eigenkit');
const { DTYPES } = require('./matrices');

const METHODS = ['one-stage', 'two-stage'];
const KERNELS = info().kernels;
const TYPES_AND_METHODS = DTYPES.flatMap((dtype) => METHODS.map((method) => [dtype, method]));
const VARIANTS = TYPES_AND_METHODS.flatMap((pair) => KERNELS.map((kernel) => [...pair, kernel]));

module.exports = { KERNELS, METHODS, TYPES_AND_METHODS, VARIANTS };
