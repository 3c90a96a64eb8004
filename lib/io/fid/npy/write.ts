import { NATIVE_BYTE_ORDER } from '../../npy/elements';
import { encodeNpyHeader } from '../../npy/header';
import type { Job } from '../codec';
import { encodeSamples } from '../layout';
import { npyAxes, type NpyForm } from './axes';

export function* encodeNpyFid({ scan, header, conjugate }: Job): Generator<Uint8Array> {
  const kept = header && (JSON.parse(header.toString()) as NpyForm);
  const order = kept?.order ?? 'row-major';
  const isPairs = kept?.isPairs === true && scan.count === 1;
  const width = scan.data.BYTES_PER_ELEMENT;
  const descr = NATIVE_BYTE_ORDER + (isPairs ? `f${width}` : `c${2 * width}`);
  const shape = isPairs ? [scan.points, 2] : [...scan.shape, scan.points];
  yield encodeNpyHeader({ descr, order, shape });
  yield* encodeSamples(scan, npyAxes(scan, { order, isPairs }), conjugate);
}
