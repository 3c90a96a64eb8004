/** Reads a scan, asks for what the work needs and nobody has said, and picks the FID to show. */
import { invalidOption } from '../../dense/spectrum';
import { EigenkitError } from '../../errors';
import { readFid } from '../../io/fid/read';
import type { FidFile } from '../../io/fid/types';
import type { Scan } from '../../mrs/scan';
import type { HlsvdFlags } from '../commands/hlsvd';
import { fileFlagsOf } from '../flags';
import { FLAG_OF } from './wording';

/** What the work needs the spectrometer frequency for, if it cannot do without. */
function useOfFrequency({ plot, bandPpm, bandHz, removeWater }: HlsvdFlags): string | undefined {
  if (plot) return 'the ppm axis of --plot';
  if (bandPpm) return '--band-ppm';
  return removeWater && !bandHz ? 'the default band, in place of --band-hz' : undefined;
}

function askForMissing(path: string, scan: Scan, flags: HlsvdFlags): void {
  const lacksDwell = scan.dwellTimeMs === undefined;
  const use = useOfFrequency(flags) ?? (lacksDwell && !flags.json ? 'ppm' : undefined);
  const requests = [];
  if (lacksDwell) requests.push(`no dwell time; pass ${FLAG_OF.dwellTimeMs}`);
  if (use && scan.spectrometerFrequencyMHz === undefined) {
    requests.push(`no spectrometer frequency; pass ${FLAG_OF.spectrometerFrequencyMHz} for ${use}`);
  }
  if (requests.length > 0) throw invalidOption(`${path} gives ${requests.join('. It gives ')}`);
}

export async function readScan(path: string, flags: HlsvdFlags): Promise<FidFile> {
  const { format, nucleus, carrierPpm, conjugate } = flags;
  const scan = await readFid(path, {
    ...fileFlagsOf(flags),
    ...{ format, nucleus, carrierPpm, conjugate },
    dwellTimeMs: flags.dwellMs,
    spectrometerFrequencyMHz: flags.spectrometerMhz,
  });
  askForMissing(path, scan, flags);
  return scan;
}

/** The first `points` interleaved samples of a FID, in place. */
export function fidOf(scan: Scan, index: number, points = scan.points): Scan['data'] {
  const start = 2 * scan.points * index;
  return scan.data.subarray(start, start + 2 * Math.min(points, scan.points));
}

/** Counts from 0. The voxels at the edge of an image, and so the first, are often empty. */
export function indexToShow(path: string, scan: Scan, { fid, points }: HlsvdFlags): number {
  if (fid !== undefined) {
    if (fid <= scan.count) return fid - 1;
    throw invalidOption(`--fid must be from 1 to ${scan.count}, the FIDs in ${path}; got ${fid}`);
  }
  for (let index = 0; index < scan.count; index++) {
    const isFinite = (): boolean => fidOf(scan, index).every(Number.isFinite);
    if (fidOf(scan, index, points).some(Boolean) && isFinite()) return index;
  }
  return 0;
}

export function unfitted(path: string, index: number, cause: string): EigenkitError {
  return new EigenkitError('INVALID_FILE', `${path}: FID ${index + 1} has no lines: ${cause}`);
}
