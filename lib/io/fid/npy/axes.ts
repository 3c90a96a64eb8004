import type { Scan } from '../../../mrs/scan';
import type { Order } from '../../../types';
import { type Axis, axesOf } from '../layout';

/** How a .npy file holds its samples, which is all of its header that rewriting has to keep. */
export interface NpyForm {
  order: Order;
  /** Whether it is a real array of N × 2, and not a complex one with time last. */
  isPairs: boolean;
}

/** A scan's shape is NumPy's less the last axis, so an index means the same FID in both. */
export function npyAxes(extent: Pick<Scan, 'dtype' | 'points' | 'shape'>, form: NpyForm): Axis[] {
  const { parts, time, others } = axesOf(extent);
  if (form.order === 'row-major') return [parts, time, ...others.toReversed()];
  return form.isPairs ? [time, parts] : [parts, ...others, time];
}
