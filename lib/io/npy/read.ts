import type { Matrix } from '../../types';
import { invalidFile } from '../errors';
import type { ByteSource } from '../source';
import { resultType, zeros } from '../storage';
import type { ReadMatrixOptions } from '../types';
import { elementType, readElements } from './elements';
import { readNpyHeader } from './header';

/** An array of one dimension is read as a column. */
export async function readNpy(source: ByteSource, options: ReadMatrixOptions): Promise<Matrix> {
  const { descr, order, shape } = await readNpyHeader(source);
  const type = elementType(source, descr);
  if (shape.length < 1 || shape.length > 2) {
    throw invalidFile(source, `a matrix has 2 dimensions; got the shape (${shape.join(', ')})`);
  }
  const [rows, cols = 1] = shape;
  source.checkClaim(source, `${rows} × ${cols} elements`, rows * cols * type.bytes);
  const dtype = resultType(source, type.dtype, options.dtype);
  const matrix = zeros(source, { rows, cols, dtype, order }, options);
  await readElements(source, type, matrix);
  return matrix;
}
