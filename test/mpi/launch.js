const { spawnSync } = require('node:child_process');
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

/**
 * The environment of a job that keeps Open MPI's files in that directory. By default a user's jobs
 * share one, which a job that ends can remove from under one that starts. A rank that has no
 * launcher gets no daemon either, as that would outlive it.
 */
const loneJobIn = (directory) => ({
  OMPI_MCA_orte_tmpdir_base: directory,
  OMPI_MCA_ess_singleton_isolated: '1',
});

/** Runs a program that starts MPI. A job that hangs ends with the status 'hung'. */
function runJob(program, args, { seconds = 60, cwd = join(__dirname, '..', '..'), env } = {}) {
  const directory = mkdtempSync(join(tmpdir(), 'eigenkit-job-'));
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    encoding: 'utf8',
    timeout: 1000 * seconds,
    env: {
      ...process.env,
      ...loneJobIn(directory),
      // By default a failed job gives its ranks a second or two to end.
      OMPI_MCA_odls_base_sigkill_timeout: '0',
      FORCE_COLOR: '0',
      ...env,
    },
  });
  rmSync(directory, { recursive: true });
  return { status: error ? 'hung' : status, stdout, stderr };
}

/** Runs a program on that many ranks. */
function launchProgram(ranks, program, args, { flags = [], ...options } = {}) {
  const launcher = ['-n', `${ranks}`, '--oversubscribe', '--allow-run-as-root', ...flags];
  return runJob('mpirun', [...launcher, program, ...args], options);
}

/** The same for Node.js. */
const launch = (ranks, args, options) => launchProgram(ranks, process.execPath, args, options);

module.exports = { launch, launchProgram, loneJobIn, runJob };
