/** `eigenkit/chase`: the lowest eigenpairs of a sequence of matrices, with ChASE's interface. */
export { readFromBinaryFile, saveToBinaryFile } from './binary';
export { Chase } from './chase';
export { ChaseConfig } from './config';
export { LogLevel } from './log-level';
export { mirrorTriangle } from './mirror';
export { ChasePerfData, type ChaseTimings } from './performance';
export type * from './types';
