/** The version of ELPA's interface that the program has asked for. Each thread has its own. */
import { describe } from '../errors';
import {
  ELPA_API_VERSION,
  ELPA_ERROR_API_VERSION,
  ELPA_ERROR_AUTOTUNE_API_VERSION,
} from './constants';
import type { ElpaErrorCode } from './enumerations';
import { ElpaError, invalidState } from './errors';

const EARLIEST_VERSION = 20170403;
const EARLIEST_AUTOTUNE_VERSION = 20171201;

let requested: number | undefined;

function checkVersion(version: number, earliest: number, elpaCode: ElpaErrorCode): void {
  if (Number.isInteger(version) && version >= earliest && version <= ELPA_API_VERSION) return;
  const wanted = `an integer from ${earliest} to ${ELPA_API_VERSION}`;
  const message = `the API version must be ${wanted}; got ${describe(version)}`;
  throw new ElpaError(elpaCode, 'INVALID_ARGUMENT', message);
}

/** Must come before `elpaAllocate`, and may be repeated. `version` is a date such as 20171201. */
export function elpaInit(version: number): void {
  checkVersion(version, EARLIEST_VERSION, ELPA_ERROR_API_VERSION);
  requested = version;
}

/** Ends a program's use of the interface. As in ELPA it resets nothing, and handles stay usable. */
export function elpaUninit(): void {}

export function requireInit(): void {
  if (requested !== undefined) return;
  const message = `call elpaInit(${ELPA_API_VERSION}) before elpaAllocate`;
  throw invalidState(message, ELPA_ERROR_API_VERSION);
}

export function requireAutotuning(): void {
  if (requested !== undefined && requested >= EARLIEST_AUTOTUNE_VERSION) return;
  throw invalidState(
    `autotuning needs API version ${EARLIEST_AUTOTUNE_VERSION} or later; elpaInit got ${requested}`,
    ELPA_ERROR_AUTOTUNE_API_VERSION,
  );
}

export function checkAutotuneVersion(version: number): void {
  checkVersion(version, EARLIEST_AUTOTUNE_VERSION, ELPA_ERROR_AUTOTUNE_API_VERSION);
}
