/** What the attributes of NeXus say about a dataset, in their current form and the older one. */
import { posix } from 'node:path';
import { invalidFile } from '../../errors';
import { decodeBatch, elementType } from '../../npy/elements';
import { wholeOf } from '../boxes';
import type { ReadStackOptions, StackAxis } from '../types';
import { descrOf, type Hdf5File } from './file';

/** A chain of defaults is three long, unless it runs in a circle. */
const MAX_DEFAULTS = 16;

/** Whether its group marks `name` as the data to plot, or it does so itself. */
export function isSignal(file: Hdf5File, name: string): boolean {
  const [named] = file.attribute(posix.dirname(name), 'signal');
  if (named !== undefined) return named === posix.basename(name);
  return file.kindOf(name) === 'dataset' && file.attribute(name, 'signal')[0] === '1';
}

/** The signal that the `default` attributes lead to from `group`. */
export function defaultSignal(file: Hdf5File, group: string): string | undefined {
  for (let step = 0; step < MAX_DEFAULTS && file.kindOf(group) === 'group'; step++) {
    const signal = file.children(group).find((name) => isSignal(file, name));
    const [next] = file.attribute(group, 'default');
    if (signal !== undefined || next === undefined) return signal;
    group = posix.resolve(group, next);
  }
  return file.kindOf(group) === 'broken link' ? group : undefined;
}

export function holdsImages(file: Hdf5File, dataset: string): boolean {
  return file.attribute(dataset, 'interpretation')[0]?.toLowerCase() === 'image';
}

/** A run of images has one for each channel. */
export function channelAxisOf(
  file: Hdf5File,
  dataset: string,
  rank: number,
): ReadStackOptions['channelAxis'] {
  if (rank < 3 || !holdsImages(file, dataset)) return 'last';
  if (rank === 3) return 'first';
  const cause = `${dataset} holds images along ${rank - 2} axes, so its channels are in doubt`;
  throw invalidFile(file, `${cause}; pass channelAxis: 'first' or channelAxis: 'last'`);
}

/** The datasets that may hold the positions along `axis`, the likeliest first. */
function axisCandidates(
  file: Hdf5File,
  dataset: string,
  axis: number,
  rank: number,
): [Hdf5File, string][] {
  const group = posix.dirname(dataset);
  const listed = [dataset, group].map((owner) => file.attribute(owner, 'axes'));
  const names = (listed.find(({ length }) => length > 0) ?? []).flatMap((list) =>
    list
      .replace(/^\[|\]$/g, '')
      .split(/[:,]/)
      .map((name) => name.trim()),
  );
  const runsAlong = (name: string, index: number): boolean => {
    const indices = file.attribute(group, `${name}_indices`);
    if (indices.length > 0) return indices.join() === String(axis);
    return index === axis && names.length === rank;
  };
  const named = names
    .filter(runsAlong)
    .map((name): [Hdf5File, string] => [file, posix.resolve(group, name)]);
  return [...named, ...file.scalesOf(dataset, axis)];
}

/** The positions along an axis of a dataset with this `shape`. Edges of bins give their centres. */
export function findAxis(
  owner: Hdf5File,
  dataset: string,
  shape: readonly number[],
  axis: number,
): StackAxis | undefined {
  for (const [file, name] of axisCandidates(owner, dataset, axis, shape.length)) {
    if (file.kindOf(name) !== 'dataset') continue;
    const metadata = file.metadataOf(name);
    const descr = descrOf(metadata);
    const extra = metadata.total_size - shape[axis];
    if (!descr || metadata.shape?.length !== 1 || (extra !== 0 && extra !== 1)) continue;
    const bytes = Buffer.from(file.read(name, wholeOf(metadata.shape), metadata.size).buffer);
    const stored = decodeBatch(bytes, elementType(file, descr));
    const values = Float64Array.from({ length: shape[axis] }, (_, at) =>
      extra === 0 ? stored[at] : (stored[at] + stored[at + 1]) / 2,
    );
    const [label = posix.basename(name)] = file.attribute(name, 'long_name');
    const [units] = file.attribute(name, 'units');
    return { values, label, ...(units && { units }) };
  }
  return undefined;
}
