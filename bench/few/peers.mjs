/** The peers for a few eigenpairs: SciPy's ARPACK and PRIMME, neither with a factorisation. */
import { outputOf, say } from '../../scripts/setup/commands.mjs';
import { onThreads } from '../markdown.mjs';
import { benchPython, startPython } from '../python.mjs';
import { SAMPLE_SECONDS as budget } from '../timing.mjs';

/**
 * @typedef {import('../race.mjs').Contender} Contender
 * @typedef {import('./referee.mjs').FewProblem} FewProblem
 * @typedef {{ description: string, contenders: (problem: FewProblem) => Contender[] }} Peer
 */

const PRIMME_VERSION = '3.2.3';

// The settings that led trials at full size, where bases of 15 to 160 vectors, five of PRIMME's
// methods and its block form were tried. ARPACK's default basis is there to be compared with them.
const ARPACK_SETTINGS = {
  sparse: [{ basis: 30 }, { basis: 40 }, {}],
  dense: [{ basis: 40, symv: true }, { basis: 40 }],
};
const PRIMME_SETTINGS = {
  sparse: [{ method: 'JDQMR_ETol' }, { method: 'JDQMR_ETol', threads: 1 }],
  dense: [
    { method: 'Arnoldi', basis: 100, symv: true },
    { method: 'GD_Olsen_plusK', basis: 40, symv: true },
    // NumPy multiplies on all the threads of its own OpenBLAS, which PRIMME's would get in the way of.
    { method: 'GD_Olsen_plusK', basis: 100, threads: 1 },
  ],
};

/** @type {(basis?: number) => string} */
export const basisText = (basis) => (basis ? `basis ${basis}` : 'default basis');

/**
 * A handler of a Python peer, which replies with its time, or with nothing if it did not converge.
 * @param {import('../python.mjs').PythonServer} server
 * @param {string} handler
 * @param {FewProblem} problem
 * @param {object} [settings]
 * @returns {Contender['sample']}
 */
export const sampleOf = (server, handler, problem, settings) => async () =>
  (await server.call(handler, problem, { ...settings, budget })) ?? Infinity;

/**
 * @param {string} team
 * @param {import('../python.mjs').PythonServer} server
 * @param {Record<'sparse' | 'dense', object[]>} table
 * @returns {Peer}
 */
function peerOf(team, server, table) {
  const contenders = (problem) =>
    table[problem.sparse ? 'sparse' : 'dense'].map((settings) => {
      const { method, basis, symv, threads } = settings;
      const product = !problem.sparse && (symv ? 'dsymv' : 'plain array');
      const parts = [team, method, basisText(basis), product, threads && onThreads(threads)];
      const name = parts.filter(Boolean).join(', ');
      return { team, name, sample: sampleOf(server, 'eigsh', problem, settings) };
    });
  return { description: server.description, contenders };
}

/** @returns {boolean} Whether PRIMME is there, on an OpenBLAS. It has no wheel, so pip compiles it. */
function installPrimme() {
  const python = benchPython();
  const probe =
    'import ctypes, importlib.metadata, primme; ctypes.CDLL(primme.__file__).openblas_get_config; ' +
    'print(importlib.metadata.version("primme"))';
  const isUsable = () => outputOf(python, ['-c', probe]) === PRIMME_VERSION;
  if (isUsable()) return true;
  say(`compiling PRIMME ${PRIMME_VERSION}, which takes a few minutes`);
  const flags = ['--quiet', '--no-deps', '--force-reinstall', '--no-cache-dir'];
  outputOf(python, ['-m', 'pip', 'install', ...flags, `primme==${PRIMME_VERSION}`]);
  return isUsable();
}

/** @type {Record<string, (threads: number) => Promise<Peer>>} */
export const EIGSH_PEERS = {
  async scipy(threads) {
    return peerOf('SciPy', await startPython(['scipy_few_peer.py'], threads), ARPACK_SETTINGS);
  },
  async primme(threads) {
    if (installPrimme()) {
      return peerOf('PRIMME', await startPython(['primme_peer.py'], threads), PRIMME_SETTINGS);
    }
    const description =
      `PRIMME is **absent**: pip could not build primme==${PRIMME_VERSION} on OpenBLAS; ` +
      'install gcc, python3-dev and libopenblas-dev on Debian';
    return { description, contenders: () => [] };
  },
};
