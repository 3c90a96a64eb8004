import { bytesOf } from '../../../dtype';
import type { Scan } from '../../../mrs/scan';
import { packageVersion } from '../../../version';
import { NATIVE_BYTE_ORDER } from '../../npy/elements';
import { shifted } from '../acquisition';
import { cannotHold, type Job, required } from '../codec';
import { encodeSamples } from '../layout';
import { MAX_AXES, niftiAxes, SPATIAL_AXES } from './axes';
import { describeDimensions } from './dimensions';
import { DATATYPES, NiftiHeader, TIME_UNIT } from './header';
import { joinMembers, type Members, parseJson, toJson } from './json';
import { acquisitionIn, dwellTimeIn, metadataIn, MRS_CODE, numberOf } from './metadata';

const INTENT = 'mrs_v0_11';
const MILLIMETRES = 2;
/** The standard's size, in millimetres, for a voxel whose extent is unknown. */
const UNLOCALISED = 10_000;
const MAX_NIFTI1_SIZE = 2 ** 15 - 1;
/** How far, in Hz, a stated spectral width may be from that of the dwell time. */
const WIDTH_TOLERANCE = 0.01;

function newHeader(path: string): NiftiHeader {
  const header = NiftiHeader.blank({ path });
  for (let axis = 0; axis <= MAX_AXES; axis++) {
    header.set('pixdim', axis >= 1 && axis <= SPATIAL_AXES ? UNLOCALISED : 1, axis);
  }
  header.set('units', MILLIMETRES);
  return header;
}

/** x, y, z and the further axes. A mere list of FIDs is no row of voxels, so it comes after z. */
function shapeToWrite(
  { path, scan: { shape, count }, header: kept }: Job,
  header: NiftiHeader,
): number[] {
  const isList = shape.length === 1 && count > 1;
  const full = isList
    ? [1, 1, 1, count]
    : [...shape, 1, 1, 1].slice(0, Math.max(shape.length, SPATIAL_AXES));
  if (full.length >= MAX_AXES) {
    throw cannotHold(path, `NIfTI holds 6 axes besides time, and the scan has ${shape.length}`);
  }
  const before = header.sizes.toSpliced(SPATIAL_AXES, 1);
  if (kept === undefined || before.join() === full.join()) return full;
  throw cannotHold(
    path,
    `the header in scan.source describes the shape [${before.join(', ')}], and the scan has ` +
      `[${shape.join(', ')}]; leave source out to write a new header`,
  );
}

function describeArray(path: string, header: NiftiHeader, { dtype, points, shape }: Scan): void {
  if (header.version === 1 && points > MAX_NIFTI1_SIZE) {
    const cause = `NIfTI-1 holds ${MAX_NIFTI1_SIZE} points, and the scan has ${points}`;
    throw cannotHold(path, `${cause}; leave source out to write NIfTI-2`);
  }
  const sizes = shape.toSpliced(SPATIAL_AXES, 0, points);
  header.set('dim', sizes.length);
  for (let axis = 0; axis < MAX_AXES; axis++) header.set('dim', sizes[axis] ?? 1, axis + 1);
  header.set('datatype', DATATYPES[dtype]);
  header.set('bitpix', 8 * bytesOf(dtype));
  header.set('slope', 1);
  header.set('intercept', 0);
}

/** In seconds, which some readers assume whatever the header says. */
function setDwellTime(
  path: string,
  header: NiftiHeader,
  members: Members,
  dwellTimeMs: number,
): void {
  const units = header.get('units');
  const isInSeconds = (units & TIME_UNIT.mask) <= TIME_UNIT.seconds;
  if (!isInSeconds || dwellTimeIn({ path }, header) !== dwellTimeMs) {
    header.set('pixdim', shifted(dwellTimeMs, -3), 4);
    header.set('units', (units & ~TIME_UNIT.mask) | TIME_UNIT.seconds);
  }
  const width = 1000 / dwellTimeMs;
  if (Math.abs((numberOf(members, 'SpectralWidth') ?? width) - width) > WIDTH_TOLERANCE) {
    members.set('SpectralWidth', toJson(width));
  }
}

/** Sets the first entry of an array, and keeps those of any further nuclei. */
function setFirst(members: Members, key: string, first: unknown, print = toJson): void {
  const before = parseJson(members.get(key));
  const others: unknown[] = Array.isArray(before) ? before.slice(1) : [];
  members.set(key, `[${[first, ...others].map((value) => print(value)).join(', ')}]`);
}

/** The validator refuses a frequency that Python reads as an integer. */
function asFloat(value: unknown): string {
  return toJson(value).replace(/^\d+$/, '$&.0');
}

function addProcessing(members: Members, { processing = [] }: Scan): void {
  if (processing.length === 0) return;
  const stamp = { Time: new Date().toISOString(), Program: 'eigenkit', Version: packageVersion() };
  const added = processing.map(({ method, details }) =>
    toJson({ ...stamp, Method: method, Details: details }),
  );
  // MATLAB writes a list of one step as that step alone.
  const before = (members.get('ProcessingApplied') ?? '')
    .replace(/^\[(.*)\]$|^null$/s, '$1')
    .trim();
  members.set('ProcessingApplied', `[${[before, ...added].filter(Boolean).join(', ')}]`);
}

/** The samples always get the standard's frequency sign, since the file declares that it has it. */
export function* encodeNifti(job: Job): Generator<Uint8Array> {
  const { path, header: kept } = job;
  const header = kept ? new NiftiHeader({ path }, kept) : newHeader(path);
  const scan = { ...job.scan, shape: shapeToWrite(job, header) };
  const needed = required(job, 'NIfTI-MRS', ['dwellTimeMs', 'spectrometerFrequencyMHz', 'nucleus']);
  const extensions = kept ? header.extensionsIn(kept) : [];
  const metadata = metadataIn({ path }, extensions);
  const members: Members = metadata ?? new Map<string, string>();
  const { carrierPpm } = acquisitionIn({ path }, header, metadata);

  describeArray(path, header, scan);
  if (!header.isMrs) header.setIntent(INTENT);
  setDwellTime(path, header, members, needed.dwellTimeMs);
  setFirst(members, 'SpectrometerFrequency', needed.spectrometerFrequencyMHz, asFloat);
  setFirst(members, 'ResonantNucleus', needed.nucleus.toUpperCase());
  if (scan.carrierPpm !== undefined && scan.carrierPpm !== carrierPpm) {
    members.set(
      'SpecFreqChemShift',
      toJson(scan.carrierPpm - (numberOf(members, 'RxOffset') ?? 0)),
    );
  }
  describeDimensions(members, scan.shape.length - SPATIAL_AXES, metadata !== undefined);
  addProcessing(members, scan);

  // The validator looks for the JSON in the first extension only.
  yield header.encode([
    { code: MRS_CODE, content: Buffer.from(joinMembers(members), 'latin1') },
    ...extensions.filter(({ code }) => code !== MRS_CODE),
  ]);
  const swap = scan.dtype === 'complex64' ? 'swap32' : 'swap64';
  for (const chunk of encodeSamples(scan, niftiAxes(scan))) {
    yield NATIVE_BYTE_ORDER === '<' ? chunk : chunk[swap]();
  }
}
