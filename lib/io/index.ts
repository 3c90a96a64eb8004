export { readFid } from './fid/read';
export type * from './fid/types';
export { writeFid } from './fid/write';
export { readMatrix } from './read';
export type * from './types';
export { writeMatrix } from './write';
