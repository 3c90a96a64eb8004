/** The programs that the user provides, each with the sentence that says how to get it. */
import { Failure, outputOf } from './commands.mjs';

/**
 * @typedef {object} Tool
 * @property {string[]} programs Its names, in order of preference.
 * @property {string} advice
 * @property {string[]} [probe] Arguments with which a working copy succeeds.
 * @property {string} [oldest] The least version, compared with the first that the probe prints.
 */

/** @satisfies {Record<string, Tool>} */
export const TOOLS = {
  compiler: {
    programs: process.env.CXX ? process.env.CXX.split(' ', 1) : ['g++', 'clang++'],
    advice: 'Install a C++20 compiler (g++ on Debian, "xcode-select --install" on macOS).',
  },
  cmake: {
    programs: ['cmake'],
    oldest: '3.18',
    advice: 'Install CMake 3.18 or later (cmake on Debian, in Homebrew or from pip).',
  },
  builder: {
    programs: ['ninja', 'make'],
    advice: 'Install Ninja or Make (ninja-build or make on Debian, ninja from pip).',
  },
  python: {
    programs: ['python3', 'python'],
    probe: ['-m', 'pip', '--version'],
    advice: 'Install Python 3 with pip (python3-pip on Debian, python in Homebrew).',
  },
  armCompiler: {
    programs: ['aarch64-linux-gnu-g++'],
    advice: 'Install a C++ compiler for AArch64 (g++-aarch64-linux-gnu on Debian).',
  },
  armEmulator: {
    programs: ['qemu-aarch64'],
    advice: 'Install the user-mode QEMU for AArch64 (qemu-user on Debian).',
  },
};

/** @type {(a: string, b: string) => number} */
export const compareVersions = (a, b) => a.localeCompare(b, 'en', { numeric: true });

/**
 * @param {Tool} tool
 * @returns {string} The name under which it runs here.
 */
export function requireTool({ programs, advice, probe = ['--version'], oldest }) {
  const found = programs.find((program) => {
    const output = outputOf(program, probe);
    if (output === undefined) return false;
    return !oldest || compareVersions(output.match(/\d+\.\d+/)?.[0] ?? '0', oldest) >= 0;
  });
  if (!found) throw new Failure(advice);
  return found;
}

export function requireBuildTools() {
  for (const tool of [TOOLS.compiler, TOOLS.cmake, TOOLS.builder]) requireTool(tool);
}
