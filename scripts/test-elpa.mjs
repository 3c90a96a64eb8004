/** `npm run test:elpa`: builds, then has jest compare `eigenkit/elpa` with Debian's ELPA. */
import { build } from './setup/build.mjs';
import { Failure, handOver, main } from './setup/commands.mjs';
import { compileWithElpa, ELPA_ENVIRONMENT, ELPA_PACKAGES, elpaVersion } from './setup/elpa.mjs';
import { filesUnder, npmProgram } from './setup/project.mjs';

await main((args) => {
  if (!elpaVersion()) throw new Failure(`Install ELPA (${ELPA_PACKAGES} on Debian).`);
  build();
  const sources = filesUnder('test/elpa/peer').filter((file) => file.endsWith('.c'));
  const interpreter = compileWithElpa('interpreter', sources);
  Object.assign(process.env, ELPA_ENVIRONMENT, { EIGENKIT_ELPA_INTERPRETER: interpreter });
  handOver(npmProgram('jest'), [...args, '--testMatch=**/elpa/peer/*.check.js']);
});
