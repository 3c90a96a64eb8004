/** Runs other programs. Set-up speaks on stderr, which leaves stdout to the command asked for. */
import { spawnSync } from 'node:child_process';
import { basename } from 'node:path';
import { ROOT } from './project.mjs';

/** A failure that the user can act on, shown as its message alone. */
export class Failure extends Error {}

/** @type {(message: string) => void} */
export const say = (message) => console.error(`eigenkit: ${message}`);

/**
 * Runs a step of the set-up, which must succeed.
 * @param {string} program
 * @param {string[]} args
 */
export function run(program, args) {
  const { status, error } = spawnSync(program, args, { cwd: ROOT, stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Failure(`${basename(program)} failed${error ? `: ${error}` : '.'}`);
}

/**
 * Gives the terminal to a program, whose failure becomes this script's.
 * @param {string} program
 * @param {string[]} args
 */
export function handOver(program, args) {
  const { status, error } = spawnSync(program, args, { cwd: ROOT, stdio: 'inherit' });
  if (error) throw error;
  if (status !== 0) process.exitCode = status ?? 1;
}

/**
 * What a program prints, or undefined if it is missing or fails.
 * @param {string} program
 * @param {string[]} args
 * @returns {string | undefined}
 */
export function outputOf(program, args) {
  const { status, stdout } = spawnSync(program, args, { cwd: ROOT, encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

/**
 * Runs the body of a script. Mistakes and missing tools end it with a sentence, not a stack.
 * @param {(args: string[]) => void | Promise<void>} body
 */
export async function main(body) {
  try {
    if (process.platform === 'win32') {
      throw new Failure('Windows is not supported; build inside WSL, or on Linux or macOS.');
    }
    await body(process.argv.slice(2));
  } catch (error) {
    if (!(error instanceof Failure || /^ERR_PARSE_ARGS/.test(error.code))) throw error;
    say(error.message);
    process.exitCode = 1;
  }
}
