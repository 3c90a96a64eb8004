/** `npm run lint [-- CHECK...]`: runs the named checks, or all, even after one has failed. */
import { runClangTidy } from './setup/clang-tidy.mjs';
import { Failure, main, say } from './setup/commands.mjs';
import { runClangFormat, runFromNpm, runRuff } from './setup/linters.mjs';

/** @type {Record<string, () => void | Promise<void>>} */
const CHECKS = {
  prettier: () => runFromNpm('prettier', ['--check', '.']),
  eslint: () => runFromNpm('eslint', ['--max-warnings=0', '.']),
  tsc: () => runFromNpm('tsc', ['--noEmit']),
  ruff: () => [['check'], ['format', '--check']].forEach(runRuff),
  'clang-format': () => runClangFormat(['--dry-run', '--Werror']),
  'clang-tidy': runClangTidy,
};

await main(async (names) => {
  const known = Object.keys(CHECKS);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Failure(`The checks are ${known.join(', ')}; got "${unknown}".`);

  for (const name of names.length > 0 ? names : known) {
    say(`checking with ${name}`);
    await CHECKS[name]();
  }
});
