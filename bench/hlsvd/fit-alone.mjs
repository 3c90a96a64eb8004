/** Fits the staged FID in a process of its own, and prints its time and memory. */
import { hlsvd } from 'eigenkit/hlsvd';
import { measure, readArray } from '../footprint.mjs';

const { sought, dwellTimeMs, threads } = JSON.parse(process.argv[2]);
const fid = readArray('fid');
const { seconds, bytes } = await measure(() => hlsvd(fid, sought, dwellTimeMs, { threads }));
console.log(JSON.stringify({ seconds, bytes }));
