import type { Scan } from '../../../mrs/scan';
import { inChunks } from '../../text';
import { shifted } from '../acquisition';
import { type Job, required } from '../codec';
import { processingNotes, sampleRows } from '../lines';
import { JmruiHeader, NUCLEI } from './header';

const BLANK_HEADER = [
  'jMRUI Data Textfile',
  '',
  'Filename: ',
  '',
  'PointsInDataset: ',
  'DatasetsInFile: ',
  'SamplingInterval: ',
  'ZeroOrderPhase: 0E0',
  'BeginTime: 0E0',
  'TransmitterFrequency: ',
  'MagneticField: 0E0',
  'TypeOfNucleus: 0E0',
  'NameOfPatient: ',
  'DateOfExperiment: ',
  'Spectrometer: ',
  'AdditionalInfo: ',
  'SignalNames: ',
  '',
  '',
  'Signal and FFT',
  'sig(real)\tsig(imag)\tfft(real)\tfft(imag)',
];

function* rowsOf(scan: Scan, conjugate: boolean): Generator<string> {
  for (let index = 0; index < scan.count; index++) {
    yield `Signal ${index + 1} out of ${scan.count} in file\n`;
    yield* sampleRows(scan, index, conjugate, '\t');
  }
}

/** The columns of the FFT are left out, as by other writers: readers compute their own. */
export function* encodeJmrui(job: Job): Generator<Uint8Array> {
  const { path, scan, conjugate = true } = job;
  const { points, count, nucleus } = scan;
  const { dwellTimeMs, spectrometerFrequencyMHz: megahertz } = required(
    job,
    "jMRUI text, unlike format: 'text',",
    ['dwellTimeMs', 'spectrometerFrequencyMHz'],
  );
  const lines = job.header?.toString('latin1').split('\n') ?? [...BLANK_HEADER];
  const header = new JmruiHeader(path, lines);
  const before = header.acquisition();
  if (header.count('PointsInDataset') !== points) header.set('PointsInDataset', points);
  if (header.count('DatasetsInFile') !== count) {
    header.set('DatasetsInFile', count);
    header.set('SignalNames', '');
  }
  if (before.dwellTimeMs !== dwellTimeMs) header.set('SamplingInterval', dwellTimeMs);
  if (before.spectrometerFrequencyMHz !== megahertz) {
    header.set('TransmitterFrequency', shifted(megahertz, 6));
  }
  if (nucleus !== undefined && before.nucleus !== nucleus) {
    const index = NUCLEI.findIndex(([name]) => name === nucleus.toUpperCase());
    header.set('TypeOfNucleus', index < 0 ? nucleus : index + 1);
    if (index >= 0 && !job.header) {
      header.set('MagneticField', (megahertz / NUCLEI[index][1]).toFixed(4));
    }
  }
  const notes = processingNotes(scan);
  if (notes.length > 0) {
    const info = [header.text('AdditionalInfo'), ...notes].filter(Boolean);
    header.set('AdditionalInfo', info.join('; '));
  }
  yield Buffer.from(`${lines.join('\n')}\n`, 'latin1');
  yield* inChunks(rowsOf(scan, conjugate));
}
