/** Python environments under .cache, for the linters and the benchmark's peers. */
import { join } from 'node:path';
import { Failure, outputOf, run, say } from './commands.mjs';
import { inCache } from './project.mjs';
import { whenChanged } from './stamp.mjs';
import { requireTool, TOOLS } from './tools.mjs';

/**
 * @param {string} name
 * @param {string} requirements The path of a requirements file.
 * @param {() => string} [findPython]
 * @returns {string} The directory of the environment's programs.
 */
export function pythonEnvironment(
  name,
  requirements,
  findPython = () => requireTool(TOOLS.python),
) {
  const directory = inCache(`venv-${name}`);
  const python = join(directory, 'bin', 'python');
  whenChanged({ name: `venv-${name}`, product: python, files: [requirements] }, () => {
    say(`installing the Python packages for ${name}`);
    if (outputOf(findPython(), ['-m', 'venv', '--clear', directory]) === undefined) {
      throw new Failure("Install Python's venv module (python3-venv on Debian).");
    }
    const pip = ['-m', 'pip', '--quiet', '--disable-pip-version-check'];
    run(python, [...pip, 'install', '--only-binary=:all:', '--requirement', requirements]);
  });
  return join(directory, 'bin');
}
