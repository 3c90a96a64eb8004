export { eighBatch, eighBatchSync } from './dense/batch';
export { eigh, eighSync } from './dense/eigh';
export { eighTridiagonal, eighTridiagonalSync } from './dense/tridiagonal';
export type * from './dense/types';
export { EigenkitError, type ErrorCode } from './errors';
export { info, type Info } from './info';
export { column, type EntryOf, toArrays } from './matrix';
export type * from './types';
