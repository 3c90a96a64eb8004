import { isComplex, promote } from '../../../dtype';
import type { ComplexDType } from '../../../types';
import { invalidFile } from '../../errors';
import { elementType } from '../../npy/elements';
import { readNpyHeader } from '../../npy/header';
import type { ByteSource } from '../../source';
import type { Decoded } from '../codec';
import { readSamples } from '../layout';
import type { ReadFidOptions } from '../types';
import { npyAxes, type NpyForm } from './axes';

export async function readNpyFid(source: ByteSource, options: ReadFidOptions): Promise<Decoded> {
  const { descr, order, shape: sizes } = await readNpyHeader(source);
  const type = elementType(source, descr);
  const form: NpyForm = { order, isPairs: !isComplex(type.dtype) };
  const got = `got the shape (${sizes.join(', ')})`;
  if (sizes.length === 0 || sizes.includes(0)) {
    throw invalidFile(source, `a FID has at least one point; ${got}`);
  }
  // A complex column is one FID as well, and not many of a single point.
  const isColumn = sizes.length === 2 && sizes[1] === (form.isPairs ? 2 : 1);
  if (form.isPairs && !isColumn) {
    const cause = `a real array must be N × 2, the real and imaginary parts; ${got}`;
    throw invalidFile(source, `${cause}. Save it as complex, with time last`);
  }
  const shape = isColumn ? [] : sizes.slice(0, -1);
  const dtype = promote(type.dtype, 'complex64') as ComplexDType;
  const extent = { dtype, points: sizes[shape.length], shape };
  const data = await readSamples(source, type, extent, npyAxes(extent, form), options);
  return { ...extent, data, conjugated: false, header: Buffer.from(JSON.stringify(form)) };
}
