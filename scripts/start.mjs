/** `npm start`: builds, then solves an example, or runs the command line on the given arguments. */
import { build } from './setup/build.mjs';
import { handOver, main } from './setup/commands.mjs';

const EXAMPLE = ['eig', 'examples/laplacian.mtx', '--count', '5'];

await main((args) => {
  build();
  handOver(process.execPath, ['dist/cli/main.js', ...(args.length > 0 ? args : EXAMPLE)]);
});
