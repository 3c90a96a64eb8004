/** `npm run test:nifti`: builds, then has nibabel and nifti-mrs judge what `writeFid` writes. */
import { join } from 'node:path';
import { build } from './setup/build.mjs';
import { handOver, main } from './setup/commands.mjs';
import { inProject, npmProgram } from './setup/project.mjs';
import { pythonEnvironment } from './setup/venv.mjs';

await main((args) => {
  build();
  const programs = pythonEnvironment('nifti', inProject('test', 'io', 'peer', 'requirements.txt'));
  process.env.EIGENKIT_NIFTI_PYTHON = join(programs, 'python');
  handOver(npmProgram('jest'), [...args, '--testMatch=**/io/peer/*.check.js']);
});
