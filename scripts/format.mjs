/** `npm run format`: rewrites every source file in the project's style. */
import { parseArgs } from 'node:util';
import { main } from './setup/commands.mjs';
import { runClangFormat, runFromNpm, runRuff } from './setup/linters.mjs';

await main((args) => {
  parseArgs({ args }); // There are no options, so this refuses any.
  runFromNpm('prettier', ['--write', '--list-different', '.']);
  runClangFormat(['-i']);
  runRuff(['format']);
});
