/** ChASE's environment variables. One that is empty counts as unset. */
import { invalidOption } from '../dense/spectrum';
import { describe } from '../errors';
import { LogLevel } from './log-level';

function read<Value>(
  variable: string,
  wanted: string,
  parse: (text: string) => Value | undefined,
): Value | undefined {
  const text = process.env[variable]?.trim();
  if (!text) return undefined;
  const value = parse(text);
  if (value !== undefined) return value;
  throw invalidOption(
    `the environment variable ${variable} must be ${wanted}; got ${describe(text)}`,
  );
}

export function logLevelFromEnvironment(): LogLevel | undefined {
  return read('CHASE_LOG_LEVEL', `one of ${Object.keys(LogLevel).join(', ')}`, (text) => {
    const levels = Object.entries(LogLevel);
    return levels.find(([name]) => name.toLowerCase() === text.toLowerCase())?.[1];
  });
}

export function logRankFromEnvironment(): number | undefined {
  return read('CHASE_LOG_RANK', 'an integer from 0 up', (text) =>
    /^\d{1,15}$/.test(text) ? Number(text) : undefined,
  );
}

export function cholqrFromEnvironment(): boolean | undefined {
  return read('CHASE_DISABLE_CHOLQR', '1 for Householder QR or 0 for CholeskyQR', (text) =>
    /^[01]$/.test(text) ? text === '0' : undefined,
  );
}

export function cholqr1ThresholdFromEnvironment(): number | undefined {
  return read('CHASE_CHOLQR1_THLD', 'a finite number from 0 up', (text) =>
    Number(text) >= 0 && Number(text) < Infinity ? Number(text) : undefined,
  );
}
