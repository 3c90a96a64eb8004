/** The picture of a fitted FID: data and fit, a closer look past the water, and the residual. */
import { COLORS, type Curve, curvePanel, type CurvePanel, type Range, rangeOf } from './curves';
import type { Panel } from './figure';
import { type Acquisition, type Bin, heightsOf, type Phase, phaseOf, spectrumOf } from './spectrum';

/** Interleaved samples. */
type Samples = Float32Array | Float64Array;

export interface FitPicture {
  /** The points that were fitted, and the sum of the lines at those points. */
  data: Samples;
  fit: Samples;
  /** The whole FID, if lines were removed from it. */
  cleaned?: Samples;
  acquisition: Acquisition;
  ppm: Range;
  /** Where a peak may be that dwarfs the others. */
  water?: Range;
  /** Found for each panel, unless given. */
  phase?: Phase;
}

const HEIGHTS = { alone: 300, overview: 130, detail: 230, residual: 70 };
/** Water that is this many times taller than all else earns the rest a panel of its own. */
const DWARFING = 3;

/** Wide enough to show on both sides of a perfect fit. */
const DATA_WIDTH = 2.2;
/** A residual that would fill less of its panel would look like a straight line. */
const LEAST_FILL = 0.1;

const span = ([low, high]: Range): number => high - low;

function curve(name: string, color: string, bins: readonly Bin[], phase: Phase): Curve {
  return { name, color, x: bins.map(({ ppm }) => ppm), y: heightsOf(bins, phase) };
}

function phaseNote(phase: Phase): string {
  return phase === 'magnitude' ? phase : `real part at a phase of ${phase}°`;
}

/** On the scale of the panel `above`, if the residual can be read on that. */
function residualPanel(residual: Curve, above: CurvePanel): CurvePanel {
  const height = HEIGHTS.residual;
  const room = (span(above.y) * height) / above.height;
  const own = rangeOf(residual.y);
  const isAlike = span(own) <= room && span(own) >= LEAST_FILL * room;
  const spare = isAlike ? (room - span(own)) / 2 : 0;
  return {
    curves: [residual],
    note: `data − fit, ${isAlike ? 'on the scale above' : 'on a scale of its own'}`,
    x: { ...above.x, label: 'chemical shift (ppm)' },
    y: [own[0] - spare, own[1] + spare],
    height,
  };
}

export function fitPanels(picture: FitPicture): Panel[] {
  const { acquisition, ppm, water } = picture;
  const spectrum = (fid: Samples): Bin[] => spectrumOf(fid, acquisition, ppm);
  const data = spectrum(picture.data);
  const fit = spectrum(picture.fit);
  const residual = spectrum(picture.fit.map((value, index) => picture.data[index] - value));
  const cleaned = picture.cleaned && spectrum(picture.cleaned);

  const isDry = (shift: number): boolean => !water || shift < water[0] || shift > water[1];
  const dry = data.filter((bin) => isDry(bin.ppm));
  const extent = (bins: readonly Bin[]): number => span(rangeOf(heightsOf(bins, 'magnitude')));
  const isDwarfed = dry.length > 0 && extent(data) > DWARFING * extent(dry);
  const x = { from: ppm[1], to: ppm[0] };

  const comparison = (phase: Phase, inView: readonly Bin[], height: number): CurvePanel => ({
    curves: [
      { ...curve('data', COLORS.grey, data, phase), width: DATA_WIDTH },
      curve('fit', COLORS.red, fit, phase),
    ],
    note: phaseNote(phase),
    x,
    y: rangeOf(heightsOf(inView, phase)),
    height,
  });
  // Suppression leaves water with a phase of its own.
  const overall = picture.phase ?? phaseOf(data, () => true);
  const phase = picture.phase ?? (dry.length > 0 ? phaseOf(cleaned ?? data, isDry) : overall);

  const panels: CurvePanel[] = [];
  if (cleaned) {
    const line = curve('cleaned', COLORS.blue, cleaned, phase);
    panels.push(comparison(isDwarfed ? overall : phase, data, HEIGHTS.overview));
    panels.push({
      curves: [line],
      note: phaseNote(phase),
      x,
      y: rangeOf(line.y),
      height: HEIGHTS.detail,
    });
  } else if (isDwarfed) {
    panels.push(comparison(overall, data, HEIGHTS.overview));
    panels.push({
      ...comparison(phase, dry, HEIGHTS.detail),
      note: `magnified; ${phaseNote(phase)}`,
    });
  } else {
    panels.push(comparison(phase, data, HEIGHTS.alone));
  }

  const rest = curve('residual', COLORS.green, residual, phase);
  return [...panels, residualPanel(rest, panels[panels.length - 1])].map(curvePanel);
}
