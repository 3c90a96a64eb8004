/** hlsvdpropy and the Fortran hlsvdpro, each in an environment of its own. */
import { Failure } from '../../scripts/setup/commands.mjs';
import { pythonOf, startPython } from '../python.mjs';

/**
 * @typedef {object} Peer
 * @property {string} description
 * @property {(import('../python.mjs').PythonServer & { threads: number })[]} servers One for each
 *   number of threads; none if the package does not load.
 */

/** @type {(name: string, threads: number, newest?: string) => Promise<Peer>} */
async function startPeer(name, threads, newest) {
  const python = pythonOf(name, `requirements-${name}.txt`, newest);
  const servers = [];
  for (const count of new Set([threads, 1])) {
    const server = await startPython(['hlsvd_peer.py', name], count, {}, python);
    servers.push({ ...server, threads: count });
  }
  return { description: servers[0].description, servers };
}

/** @type {(threads: number) => Promise<Peer>} */
export const startHlsvdpropy = (threads) => startPeer('hlsvdpropy', threads);

/** @type {(threads: number) => Promise<Peer>} */
export async function startFortran(threads) {
  try {
    return await startPeer('hlsvdpro', threads, '3.12');
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const description =
      `The Fortran hlsvdpro is **absent** (${error.message}) ` +
      'Its wheel needs x86-64, libquadmath, and Python 3.10 to 3.12 for NumPy 1';
    return { description, servers: [] };
  }
}
