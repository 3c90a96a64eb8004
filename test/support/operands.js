/** Matrices in the three forms that the iterative solvers take. */
const { isComplex, isSingle } = require('./matrices');
const { times } = require('./ratios');

const partsOf = (dtype) => (isComplex(dtype) ? 2 : 1);

/** The sparse matrix whose row i has the entries `entriesOf(i)`, each [column, re, im]. */
function sparse(rows, cols, dtype, entriesOf) {
  const [data, indices, indptr] = [[], [], [0]];
  for (let row = 0; row < rows; row++) {
    for (const [col, re, im = 0] of entriesOf(row)) {
      indices.push(col);
      data.push(re);
      if (isComplex(dtype)) data.push(im);
    }
    indptr.push(indices.length);
  }
  return {
    format: 'csr',
    rows,
    cols,
    dtype,
    data: new (isSingle(dtype) ? Float32Array : Float64Array)(data),
    indices: new Int32Array(indices),
    indptr: new Int32Array(indptr),
  };
}

function toSparse({ data, rows, cols, dtype, order }) {
  const parts = partsOf(dtype);
  const [rowStride, colStride] = order === 'column-major' ? [1, rows] : [cols, 1];
  return sparse(rows, cols, dtype, (row) => {
    const entries = [];
    for (let col = 0; col < cols; col++) {
      const at = (row * rowStride + col * colStride) * parts;
      const im = parts === 2 ? data[at + 1] : 0;
      if (data[at] !== 0 || im !== 0) entries.push([col, data[at], im]);
    }
    return entries;
  });
}

/** Column j of a column-major matrix, as interleaved complex doubles. */
function complexColumn({ data, rows, dtype }, j) {
  if (isComplex(dtype)) return new Float64Array(data.subarray(2 * rows * j, 2 * rows * (j + 1)));
  const column = new Float64Array(2 * rows);
  for (let i = 0; i < rows; i++) column[2 * i] = data[rows * j + i];
  return column;
}

/** The operator of a dense or sparse matrix. */
function toOperator(matrix) {
  const { rows, cols, dtype } = matrix;
  const stride = 2 / partsOf(dtype);
  const product = (adjoint) => (x, y) => {
    for (let j = 0, at = 0; j < x.cols; j++) {
      const column = times(matrix, complexColumn(x, j), adjoint);
      for (let k = 0; k < column.length; k += stride) y.data[at++] = column[k];
    }
  };
  return { rows, cols, dtype, apply: product(false), applyAdjoint: product(true) };
}

const diagonal = (values, dtype = 'float64') =>
  sparse(values.length, values.length, dtype, (row) => [[row, values[row]]]);

/**
 * The five-point Laplacian of a grid and its spectrum. If it is complex, it is so by a unitary
 * diagonal similarity.
 */
function laplacian(width, height, dtype = 'float64') {
  const order = width * height;
  const link = (row, col) => {
    const angle = isComplex(dtype) ? row - col : 0;
    return [col, -Math.cos(angle), -Math.sin(angle)];
  };
  const matrix = sparse(order, order, dtype, (row) =>
    [
      row >= width && link(row, row - width),
      row % width > 0 && link(row, row - 1),
      [row, 4],
      (row + 1) % width > 0 && link(row, row + 1),
      row + width < order && link(row, row + width),
    ].filter(Boolean),
  );
  const wave = (index, length) => 4 * Math.sin((Math.PI * (index + 1)) / (2 * length + 2)) ** 2;
  const spectrum = Array.from(
    { length: order },
    (_, at) => wave(at % width, width) + wave(Math.floor(at / width), height),
  );
  return { matrix, spectrum };
}

/** Each turns a dense matrix into one form of input. */
const FORMS = { dense: (matrix) => matrix, sparse: toSparse, operator: toOperator };

module.exports = { complexColumn, diagonal, FORMS, laplacian, sparse, toOperator, toSparse };
