import type { Scan } from '../../mrs/scan';
import type { FileOptions } from '../rules';

/** NIfTI-MRS, LCModel .RAW, jMRUI text, NumPy, or two columns of text. Each may be gzipped. */
export type FidFormat = 'nifti' | 'lcmodel' | 'jmrui' | 'npy' | 'text';

/** What turns samples into frequencies and chemical shifts. */
export type Acquisition = Pick<
  Scan,
  'dwellTimeMs' | 'spectrometerFrequencyMHz' | 'nucleus' | 'carrierPpm'
>;

/** What `writeFid` needs to write a file like the one that was read. */
export interface FidSource {
  format: FidFormat;
  /** Whether the file's samples are the conjugates of the scan's. */
  conjugated: boolean;
  /** Opaque. It may name the patient, and is kept as bytes so that no log shows that as text. */
  header: ArrayBuffer;
}

/** A scan and the file that it came from. */
export interface FidFile extends Scan {
  source: FidSource;
}

/** The options of `readFid`. A value of the acquisition overrides the file's. */
export interface ReadFidOptions extends Acquisition, FileOptions {
  /** Default: what the file's content shows, or else its extension, or else `'text'`. */
  format?: FidFormat;
  /** Whether to conjugate the stored samples, which mirrors the spectrum. Default: by format. */
  conjugate?: boolean;
}

/** The options of `writeFid`. A value of the acquisition overrides the scan's. */
export interface WriteFidOptions extends Acquisition {
  /** Default: what the extension names. */
  format?: FidFormat;
  /** For .npy and text: whether to store the conjugates. Default: as the file was read, or no. */
  conjugate?: boolean;
  /** Stops the write, which then fails with the code `ABORTED` and leaves no file. */
  signal?: AbortSignal;
}
