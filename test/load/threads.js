/** What Linux says of the library's threads in another process. */
const { existsSync, readdirSync, readFileSync } = require('node:fs');

/** Empty if the thread has ended meanwhile. */
function statusOf(pid, id) {
  try {
    return readFileSync(`/proc/${pid}/task/${id}/stat`, 'latin1');
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes(error.code)) return '';
    throw error;
  }
}

/** A letter for each, which is R if the thread is running or waiting for a core. */
function statesOf(pid) {
  if (!existsSync(`/proc/${pid}`)) return [];
  return readdirSync(`/proc/${pid}/task`).flatMap(
    (id) => /\(eigenkit-\w+\) (\w)/.exec(statusOf(pid, id))?.[1] ?? [],
  );
}

/** Counts the busy ones every few milliseconds while `work` lasts, and all of them afterwards. */
async function watchThreads(pid, work) {
  const busy = [];
  const sample = () => busy.push(statesOf(pid).filter((state) => state === 'R').length);
  const timer = setInterval(sample, 4);
  try {
    const result = await work();
    sample();
    return { ...result, busy, started: statesOf(pid).length };
  } finally {
    clearInterval(timer);
  }
}

module.exports = { statesOf, watchThreads };
