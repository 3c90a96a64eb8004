/** Runs a routine, at once or off the event loop. No array is written until the core has succeeded. */
import type { Request } from '../../binding';
import { EigenkitError } from '../errors';
import { type Exchange, solveAtOnce, solveInBackground } from '../native';
import { aFunction, aSignal, checkOptions, type Rules } from '../options';
import { runAtOnce, runInSlices, type Steps } from '../steps';
import { checkAreApart } from './arrays';
import { ELPA_ERROR, ELPA_ERROR_DURING_COMPUTATION } from './constants';
import { failingAs, withElpaCode } from './errors';
import type { Routine } from './routines';
import type { ElpaCallOptions } from './types';

const RULES: Rules<ElpaCallOptions> = { signal: aSignal, onProgress: aFunction };

function checkControls(options: ElpaCallOptions | undefined): ElpaCallOptions {
  return failingAs(ELPA_ERROR, () => checkOptions('an ELPA routine', options, RULES));
}

// eslint-disable-next-line require-yield -- the core reads the caller's arrays as they are
function* prepare({ request, read, written }: Routine): Steps<Request> {
  checkAreApart(written, read);
  return request;
}

function* deliver(routine: Routine, exchange: Exchange<Request>): Steps<Exchange<Request>> {
  for (const operand of routine.written) operand.checkIsIntact();
  yield* routine.deliver(exchange.response);
  return exchange;
}

/** ELPA's dense eigensolvers have a code of their own, which their Cholesky step does not use. */
function failure({ request }: Routine, error: unknown): unknown {
  const isIndefinite = error instanceof EigenkitError && error.code === 'NOT_POSITIVE_DEFINITE';
  const isEigensolver = request.task === 'eigh' && !isIndefinite;
  return withElpaCode(isEigensolver ? ELPA_ERROR_DURING_COMPUTATION : ELPA_ERROR, error);
}

export function callAtOnce(routine: Routine, options?: ElpaCallOptions): Exchange<Request> {
  const controls = checkControls(options);
  try {
    return runAtOnce(deliver(routine, solveAtOnce(prepare(routine), controls)));
  } catch (error) {
    throw failure(routine, error);
  }
}

export async function callInBackground(
  routine: Routine,
  options?: ElpaCallOptions,
): Promise<Exchange<Request>> {
  const controls = checkControls(options);
  try {
    const exchange = await solveInBackground(prepare(routine), controls);
    // The signal no longer counts: stopping now would leave the arrays half written.
    return await runInSlices(deliver(routine, exchange));
  } catch (error) {
    throw failure(routine, error);
  }
}
