/** What `hlsvd --plot` draws: the range, the curves and the heading. */
import { basename } from 'node:path';
import { invalidOption } from '../../dense/spectrum';
import { createHlsvdFids } from '../../hlsvd/lines';
import { carrierOf } from '../../hlsvd/shift';
import type { Fit } from '../../hlsvd/types';
import type { Scan } from '../../mrs/scan';
import type { Range } from '../../plot/curves';
import { renderFigure } from '../../plot/figure';
import { fitPanels } from '../../plot/fit';
import { type Acquisition, sweepOf } from '../../plot/spectrum';
import type { HlsvdFlags } from '../commands/hlsvd';
import { counted } from '../table';
import { fidOf } from './input';

/** The metabolites of a proton spectrum, and water with both its flanks. */
const PROTON_PPM: Range = [0, 6];
const WATER_PPM: Range = [4.1, 5.3];

/** The FID of a scan that is shown, and what became of it. */
export interface Shown {
  index: number;
  fit: Fit;
  /** Indexes the lines of `fit`. */
  removed?: readonly number[];
  cleaned?: Scan;
}

function overlap(a: Range, b: Range): Range | undefined {
  const [low, high] = [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
  return low < high ? [low, high] : undefined;
}

function rangeToDraw(sweep: Range, isProton: boolean, asked?: Range): Range {
  if (asked === undefined) return (isProton && overlap(sweep, PROTON_PPM)) || sweep;
  const range = overlap(sweep, asked);
  if (range) return range;
  const [low, high] = sweep.map((ppm) => ppm.toFixed(2));
  throw invalidOption(`--plot-ppm must span some of the spectrum, from ${low} to ${high} ppm`);
}

/** Checks the flags against the scan at once, and draws when the fit is there. */
export function preparePicture(
  path: string,
  scan: Scan,
  flags: HlsvdFlags,
): (shown: Shown) => Promise<string> {
  const acquisition = { ...scan, carrierPpm: carrierOf(scan) } as Acquisition;
  const isProton = (scan.nucleus ?? '1H').toUpperCase() === '1H';
  const ppm = rangeToDraw(sweepOf(acquisition), isProton, flags.plotPpm);
  const { points = scan.points } = flags;

  return ({ index, fit, removed, cleaned }) => {
    const facts = [
      scan.count > 1 && `FID ${index + 1} of ${scan.count}`,
      `${counted(fit.nsvFound, 'line')} fitted to ${points} points`,
      removed && `${removed.length} removed`,
      `${acquisition.spectrometerFrequencyMHz.toFixed(2)} MHz`,
    ];
    const panels = fitPanels({
      data: fidOf(scan, index, points),
      fit: createHlsvdFids(fit, points, undefined, { sumResults: true }),
      cleaned: cleaned && fidOf(cleaned, index),
      acquisition,
      ppm,
      water: isProton ? WATER_PPM : undefined,
      phase: flags.plotPhase,
    });
    return renderFigure({
      title: basename(path),
      subtitle: facts.filter(Boolean).join(', '),
      panels,
    });
  };
}
