/** Scans, and files of them that are built without the writers under test. */
const { uniform } = require('../support/matrices');

const ACQUISITION = { dwellTimeMs: 0.25, spectrometerFrequencyMHz: 123.22, nucleus: '1H' };
const STEP = { method: 'Nuisance peak removal', details: 'water' };
const PATIENT = 'Müller';
const REQUIRED_KEYS = '"SpectrometerFrequency": [123.22], "ResonantNucleus": ["1H"]';

const product = (sizes) => sizes.reduce((total, size) => total * size, 1);

function randomScan(points, shape, dtype = 'complex128', seed = 1) {
  const count = product(shape);
  const Samples = dtype === 'complex64' ? Float32Array : Float64Array;
  const data = Samples.from({ length: 2 * points * count }, uniform(seed));
  return { data, dtype, points, count, shape };
}

/** A NIfTI file of complex64 whose numbers are 1, 2, 3, … */
function nifti({
  version = 2,
  isLittleEndian = true,
  sizes = [1, 1, 1, 2],
  numbers = 2 * product(sizes),
  extensions = [[44, `{${REQUIRED_KEYS}}`]],
  intent = 'mrs_v0_9',
  datatype = 32,
  step = 0.00025,
  units = 8,
  slope = 0,
  intercept = 0,
  voxOffset,
} = {}) {
  const pick = (...choices) => choices[version - 1];
  const blockSize = (text) => 16 * Math.ceil((8 + Buffer.byteLength(text)) / 16);
  let at = pick(352, 544);
  const start = extensions.reduce((total, [, text]) => total + blockSize(text), at);
  const bytes = Buffer.alloc(start + 4 * numbers);
  const put = (kind, offset, value) =>
    bytes[`write${kind}${isLittleEndian ? 'LE' : 'BE'}`](
      kind === 'BigInt64' ? BigInt(value) : value,
      offset,
    );
  const [integer, real] = [pick('Int16', 'BigInt64'), pick('Float', 'Double')];
  put('Int32', 0, pick(348, 540));
  bytes.write(pick('n+1\0', 'n+2\0\r\n\x1a\n'), pick(344, 4));
  bytes.write(intent, pick(328, 508));
  put('Int16', pick(70, 12), datatype);
  put('Int16', pick(72, 14), 64);
  [sizes.length, ...sizes].forEach((size, i) => put(integer, pick(40 + 2 * i, 16 + 8 * i), size));
  [1, 20, 20, 20, step].forEach((size, i) => put(real, pick(76 + 4 * i, 104 + 8 * i), size));
  put(pick('Float', 'BigInt64'), pick(108, 168), voxOffset ?? start);
  put(real, pick(112, 176), slope);
  put(real, pick(116, 184), intercept);
  put(real, pick(268, 376), -31.5); // qoffset_x
  if (version === 1) bytes[123] = units;
  else put('Int32', 500, units);
  bytes[at - 4] = Math.sign(extensions.length);
  for (const [code, text] of extensions) {
    put('Int32', at, blockSize(text));
    put('Int32', at + 4, code);
    bytes.write(text, at + 8);
    at += blockSize(text);
  }
  for (let i = 0; i < numbers; i++) put('Float', start + 4 * i, i + 1);
  return bytes;
}

module.exports = { ACQUISITION, nifti, PATIENT, randomScan, REQUIRED_KEYS, STEP };
