/** `npm run build`: installs and builds whatever is out of date. */
import { parseArgs } from 'node:util';
import { build } from './setup/build.mjs';
import { main } from './setup/commands.mjs';

await main((args) => {
  parseArgs({ args }); // There are no options, so this refuses any.
  build();
});
