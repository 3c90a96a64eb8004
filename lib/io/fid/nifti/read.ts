import { EigenkitError } from '../../../errors';
import { runInSlices } from '../../../steps';
import type { ComplexDType } from '../../../types';
import { invalidFile } from '../../errors';
import { elementType } from '../../npy/elements';
import type { ByteSource } from '../../source';
import type { Decoded } from '../codec';
import { changeEach, readSamples } from '../layout';
import type { ReadFidOptions } from '../types';
import { MAX_AXES, niftiAxes, SPATIAL_AXES } from './axes';
import { DATATYPES, LONGEST_HEADER, NiftiHeader } from './header';
import { acquisitionIn, metadataIn } from './metadata';

/** Extensions that list a value for every transient stay far below this. */
const MAX_PREAMBLE_BYTES = 16 * 2 ** 20;

function dtypeIn(source: ByteSource, header: NiftiHeader): ComplexDType {
  const code = header.get('datatype');
  if (code === DATATYPES.complex64) return 'complex64';
  if (code === DATATYPES.complex128) return 'complex128';
  const cause = `a FID has the datatype 32 or 1792, which are complex; got ${code}. Is it an image?`;
  throw invalidFile(source, cause);
}

function sizesIn(source: ByteSource, header: NiftiHeader): number[] {
  const axes = header.get('dim');
  if (axes <= SPATIAL_AXES || axes > MAX_AXES) {
    throw invalidFile(source, `NIfTI-MRS has 4 to 7 dimensions, the fourth time; got ${axes}`);
  }
  const { sizes } = header;
  if (sizes.every((size) => size >= 1)) return sizes;
  throw invalidFile(source, `every dimension must be at least 1; got ${sizes.join(' × ')}`);
}

async function readPreamble(source: ByteSource, header: NiftiHeader): Promise<Buffer> {
  const length = header.get('voxOffset');
  if (!Number.isInteger(length) || length < header.end) {
    throw invalidFile(source, `vox_offset must be an integer from ${header.end} up; got ${length}`);
  }
  source.checkClaim(source, `samples from byte ${length}`, length);
  if (length > MAX_PREAMBLE_BYTES) {
    const cause = `the header claims ${length} bytes; the limit is ${MAX_PREAMBLE_BYTES}`;
    throw invalidFile(source, cause);
  }
  const preamble = await source.read(length);
  if (preamble.length < length) throw invalidFile(source, 'the file ends within its header');
  return preamble;
}

export async function readNifti(source: ByteSource, options: ReadFidOptions): Promise<Decoded> {
  const header = new NiftiHeader(source, await source.peek(LONGEST_HEADER));
  const dtype = dtypeIn(source, header);
  const sizes = sizesIn(source, header);
  const preamble = await readPreamble(source, header);
  const metadata = metadataIn(source, header.extensionsIn(preamble));
  const acquisition = acquisitionIn(source, header, metadata);
  if (metadata === undefined && !header.isMrs && options.conjugate === undefined) {
    throw new EigenkitError(
      'INVALID_OPTION',
      `${source.path}: this NIfTI file is not NIfTI-MRS, so it does not say which way its ` +
        'frequencies run; pass conjugate: true if it is older than that standard, as from an ' +
        'early spec2nii, or conjugate: false to take the samples as they are',
    );
  }

  const extent = { dtype, points: sizes[SPATIAL_AXES], shape: sizes.toSpliced(SPATIAL_AXES, 1) };
  const descr = `${header.isLittleEndian ? '<' : '>'}c${dtype === 'complex64' ? 8 : 16}`;
  const type = elementType(source, descr);
  const data = await readSamples(source, type, extent, niftiAxes(extent), options);
  const [slope, intercept] = [header.get('slope'), header.get('intercept') || 0];
  if (Number.isFinite(slope) && slope !== 0 && (slope !== 1 || intercept !== 0)) {
    const steps = changeEach(data, (value) => slope * value + intercept);
    await runInSlices(steps, options.signal);
  }
  return { ...extent, data, acquisition, conjugated: false, header: preamble };
}
