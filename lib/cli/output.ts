/** Where results go: single files, or a directory with one file for each matrix of a result. */
import { constants, existsSync } from 'node:fs';
import { access, mkdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { EigenkitError } from '../errors';
import { findTarget, writeAtomically } from '../io/atomic';
import { accessError } from '../io/errors';
import type { MatrixFormat } from '../io/types';
import { prepareFile } from '../io/write';
import type { MatrixInput } from '../types';

/** Equal for two names of one file, through links of either kind. */
async function identity(path: string): Promise<string | undefined> {
  const stats = await stat(path, { bigint: true }).catch(() => undefined);
  return stats && `${stats.dev}:${stats.ino}`;
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

/** A recursive `mkdir` retries for ever where a file system refuses with ENOENT. */
async function createDirectory(path: string): Promise<void> {
  if (nearestExisting(path) === path) return;
  await createDirectory(dirname(path));
  await mkdir(path).catch((error: unknown) => {
    if (!existsSync(path)) throw accessError('create', path, error);
  });
}

async function checkIsNoInput(
  flag: string,
  path: string,
  inputs: readonly string[],
  noun: string,
): Promise<void> {
  const existing = await identity(path);
  for (const input of inputs) {
    if (existing === undefined || existing !== (await identity(input))) continue;
    const message = `${flag} would overwrite the input ${input}; choose another ${noun}`;
    throw new EigenkitError('INVALID_OPTION', message);
  }
}

async function checkIsWritable(path: string, directory: string): Promise<void> {
  try {
    await findTarget(path);
    await access(directory, constants.W_OK);
  } catch (error) {
    throw accessError('write', path, error);
  }
}

/** Refuses, before any work is spent, a flag's file that is unwritable, `input` or another flag's. */
export async function checkFiles(
  pathOfFlag: Readonly<Record<string, string | undefined>>,
  input: string,
): Promise<void> {
  const flagOfFile = new Map<string, string>();
  for (const [flag, path] of Object.entries(pathOfFlag)) {
    if (path === undefined) continue;
    await checkIsNoInput(flag, path, [input], 'file');
    await checkIsWritable(path, dirname(path));
    const file = (await identity(path)) ?? `${await identity(dirname(path))}/${basename(path)}`;
    const other = flagOfFile.get(file);
    if (other) throw new EigenkitError('INVALID_OPTION', `${other} and ${flag} name the same file`);
    flagOfFile.set(file, flag);
  }
}

export class OutputDirectory {
  constructor(
    private readonly directory: string,
    private readonly format: MatrixFormat,
  ) {}

  pathOf(name: string): string {
    return join(this.directory, `${name}.${this.format}`);
  }

  /** Refuses, before any work is spent, files that cannot be written or are among `inputs`. */
  async check(names: readonly string[], inputs: readonly string[]): Promise<void> {
    for (const path of names.map((name) => this.pathOf(name))) {
      await checkIsNoInput('--out', path, inputs, 'directory');
      await checkIsWritable(path, nearestExisting(this.directory));
    }
  }

  /** Writes all of `matrices`, or none. */
  async write(matrices: Record<string, MatrixInput>, signal: AbortSignal): Promise<void> {
    await createDirectory(this.directory);
    const files = Object.entries(matrices).map(([name, matrix]) =>
      prepareFile(this.pathOf(name), matrix, { signal }),
    );
    await writeAtomically(await Promise.all(files), signal);
  }
}
