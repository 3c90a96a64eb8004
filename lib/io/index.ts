export { readMatrix } from './read';
export type * from './types';
export { writeMatrix } from './write';
