/** Why a call failed. Codes are stable; messages may be reworded. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'INVALID_OPTION'
  | 'INVALID_STATE'
  | 'NOT_FINITE'
  | 'NOT_HERMITIAN'
  | 'NOT_POSITIVE_DEFINITE'
  | 'SINGULAR'
  | 'NOT_CONVERGED'
  | 'OVERFLOW'
  | 'TOO_LARGE'
  | 'OUT_OF_MEMORY'
  | 'ABORTED'
  | 'UNAVAILABLE'
  | 'INVALID_FILE'
  | 'FILE_ACCESS'
  | 'INTERNAL';

/** What went wrong with a CUDA device. `'device-memory'` has the code `OUT_OF_MEMORY`, and the rest `UNAVAILABLE`. */
export type DeviceReason =
  'no-module' | 'no-driver' | 'no-device' | 'device-memory' | 'device-failure';

/** Every failure that eigenkit reports. */
export class EigenkitError extends Error {
  override readonly name: string = 'EigenkitError';
  /** In a batch, the first item that failed. */
  declare readonly index?: number;
  /** With `NOT_CONVERGED`, the result as far as the iteration got. */
  declare readonly partial?: unknown;
  /** If a CUDA device is the cause. */
  declare readonly reason?: DeviceReason;

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: { cause?: unknown; index?: number; partial?: unknown; reason?: DeviceReason },
  ) {
    super(message, options);
    if (options?.index !== undefined) this.index = options.index;
    if (options?.partial !== undefined) this.partial = options.partial;
    if (options?.reason !== undefined) this.reason = options.reason;
  }
}

/** As much of `text` as a message shows. */
export function shortened(text: string): string {
  return text.length > 40 ? `${text.slice(0, 40)}…` : text;
}

/** A short account of any value, for the "got …" part of a message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(shortened(value));
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) {
    const isShort = value.length <= 4 && value.every((item) => typeof item === 'number');
    return isShort ? `[${value.join(', ')}]` : `an array of length ${value.length}`;
  }
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (kind === 'Object') return 'an object';
  const article = /^[AEIO]/.test(kind) ? 'an' : 'a';
  return 'length' in value
    ? `${article} ${kind} of length ${describe(value.length)}`
    : `${article} ${kind}`;
}
