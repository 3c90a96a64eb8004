/** `npm test`: builds, then runs jest on the given arguments. */
import { build } from './setup/build.mjs';
import { handOver, main } from './setup/commands.mjs';
import { npmProgram } from './setup/project.mjs';

await main((args) => {
  build();
  handOver(npmProgram('jest'), args);
});
