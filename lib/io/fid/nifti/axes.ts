import type { Scan } from '../../../mrs/scan';
import { type Axis, axesOf } from '../layout';

/** Time comes after x, y and z, so the points of a voxel's FID lie a whole volume apart. */
export const SPATIAL_AXES = 3;
export const MAX_AXES = 7;

export function niftiAxes(extent: Pick<Scan, 'dtype' | 'points' | 'shape'>): Axis[] {
  const { parts, time, others } = axesOf(extent);
  return [parts, ...others.toSpliced(SPATIAL_AXES, 0, time)];
}
