/** Stacks as the bytes of files, and both ways of reading them back. */
const { openStack, readStack } = require('eigenkit/io');

/** The typed array that each NumPy type is written from, and the writer of one element. */
const TYPES = {
  i1: [Int8Array, 'setInt8'],
  u1: [Uint8Array, 'setUint8'],
  i2: [Int16Array, 'setInt16'],
  u2: [Uint16Array, 'setUint16'],
  i4: [Int32Array, 'setInt32'],
  u4: [Uint32Array, 'setUint32'],
  i8: [Float64Array, 'setBigInt64'],
  u8: [Float64Array, 'setBigUint64'],
  f4: [Float32Array, 'setFloat32'],
  f8: [Float64Array, 'setFloat64'],
};

/** @type {(length: number) => number[]} */
const countTo = (length) => Array.from({ length }, (_, index) => index);

/** @type {(descr: string, values: number[]) => Buffer} */
function elements(descr, values) {
  const size = Number(descr[2]);
  const writer = TYPES[descr.slice(1)][1];
  const view = new DataView(new ArrayBuffer(size * values.length));
  values.forEach((value, at) => {
    view[writer](size * at, writer.includes('Big') ? BigInt(value) : value, descr[0] === '<');
  });
  return Buffer.from(view.buffer);
}

/** @type {(descr: string, shape: number[], bytes: Uint8Array, isFortran?: boolean) => Buffer} */
function npy(descr, shape, bytes, isFortran = false) {
  const order = isFortran ? 'True' : 'False';
  const header = `{'descr': '${descr}', 'fortran_order': ${order}, 'shape': (${shape},), }`;
  const text = `${header.padEnd(117)}\n`;
  const length = String.fromCharCode(text.length % 256, text.length >> 8);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\0${length}${text}`, 'latin1'), bytes]);
}

/** A frame of 2 × 3 unsigned shorts, unless `fields` says otherwise or drops a field. */
function edfFrame(bytes, fields = {}) {
  const usual = { ByteOrder: 'LowByteFirst', DataType: 'UnsignedShort', Dim_1: 3, Dim_2: 2 };
  const lines = Object.entries({ ...usual, Size: bytes.length, ...fields })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key} = ${value} ;\n`);
  return Buffer.concat([Buffer.from(`${`{\n${lines.join('')}`.padEnd(510)}}\n`), bytes]);
}

/**
 * What `readStack` gives, once `openStack` has been seen to give the same.
 * @type {(path: string, options?: object) => Promise<import('eigenkit/io').StackFile & { values: number[] }>}
 */
async function readBothWays(path, options) {
  const stack = await readStack(path, options);
  const { data, order, ...described } = stack;
  const { blocks, ...reader } = await openStack(path, options);
  expect(order).toBe('row-major');
  expect(reader).toEqual(described);
  const streamed = [];
  for await (const block of blocks()) {
    expect([block.cols, block.data.constructor]).toEqual([stack.cols, data.constructor]);
    streamed.push(Buffer.from(block.data.buffer, block.data.byteOffset, block.data.byteLength));
  }
  expect(Buffer.concat(streamed).equals(Buffer.from(data.buffer))).toBe(true);
  return {
    ...stack,
    get values() {
      return [...data];
    },
  };
}

module.exports = { countTo, edfFrame, elements, npy, readBothWays, TYPES };
