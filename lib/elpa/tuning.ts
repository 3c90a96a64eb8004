/** Turns a handle's keys into the core's choices. A key that nobody chose is left to the core. */
import type { EighRequest } from '../../binding';
import type { DType } from '../types';
import { ELPA_SOLVER_1STAGE, ELPA_SOLVER_2STAGE } from './constants';
import { arithmeticOf, findKernel } from './kernels';
import type { Settings } from './settings';

/** Rows of the eigenvectors for each unit of `blocking_in_band_to_full`. */
const ROWS_PER_BLOCKING = 16;

/** The declared band, widened to whole blocks as ELPA does. */
function declaredBandwidth(settings: Settings): number | undefined {
  const bandwidth = settings.chosen('bandwidth');
  if (bandwidth === undefined) return undefined;
  const nblk = settings.chosen('nblk') ?? 1;
  return Math.min(Math.ceil(bandwidth / nblk) * nblk, settings.get('na') - 1);
}

/** How to solve in `dtype`. The reduction of a generalized problem fills in any band. */
export function denseChoices(
  settings: Settings,
  dtype: DType,
  isGeneralized: boolean,
): Pick<EighRequest, 'method' | 'tuning' | 'form'> {
  const arithmetic = arithmeticOf(dtype);
  const solver = settings.chosen('solver');
  const isOneStage = solver === ELPA_SOLVER_1STAGE;
  const inputBandwidth = isOneStage || isGeneralized ? undefined : declaredBandwidth(settings);
  const isBanded = inputBandwidth !== undefined;
  const isTwoStage = solver === ELPA_SOLVER_2STAGE || isBanded;

  const width = isOneStage || isBanded ? undefined : settings.chosen('intermediate_bandwidth');
  const kernel = findKernel(arithmetic, settings.chosen(`${arithmetic}_kernel`));
  const qr = settings.chosen('qr');
  const blocking = settings.chosen('blocking_in_band_to_full');
  return {
    method: isOneStage ? 'one-stage' : isTwoStage ? 'two-stage' : undefined,
    form: { inputBandwidth },
    tuning: {
      bandwidth: width ? Math.min(width, settings.get('na')) : undefined,
      blockedPanels: qr === undefined ? undefined : qr === 1,
      reflectorKernel: kernel && { kernel: kernel.instructionSet, group: kernel.reflectors },
      heldUpdates: settings.chosen('blocking_in_tridi'),
      reflectorBlock: settings.chosen('max_stored_rows'),
      rowsPerProduct: blocking && blocking * ROWS_PER_BLOCKING,
      stripeWidth: settings.chosen(`stripewidth_${arithmetic}`),
    },
  };
}
