/** Loads the addon on first use and runs requests on it, at once or off the event loop. */
import { join } from 'node:path';
import type { Binding, EigenResponse, Job, NativeError, Request } from '../binding';
import type { CommonOptions, Phase } from './dense/types';
import { EigenkitError, type ErrorCode } from './errors';
import { abortError, runAtOnce, runInSlices, type Steps, throwIfAborted } from './steps';

type Controls = Pick<CommonOptions, 'signal' | 'onProgress'>;

const ADDON_PATH = join(__dirname, '..', 'build', 'Release', 'eigenkit.node');
let addon: Binding | undefined;

function binding(): Binding {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- an addon cannot be imported
    return (addon ??= require(ADDON_PATH) as Binding);
  } catch (cause) {
    const reason = (cause as Error).message.split('\n')[0];
    const message = `the native addon did not load (${reason}); build it with "npm run build"`;
    throw new EigenkitError('UNAVAILABLE', message, { cause });
  }
}

/** The addon's failures become `EigenkitError`s; what a caller's callback threw passes through. */
function translate(error: unknown): unknown {
  const { eigenkitCode, message } = (error ?? {}) as Partial<NativeError>;
  if (eigenkitCode === undefined) return error;
  return new EigenkitError(eigenkitCode as ErrorCode, message ?? '');
}

export function withBinding<Result>(use: (addon: Binding) => Result): Result {
  try {
    return use(binding());
  } catch (error) {
    throw translate(error);
  }
}

export function solveAtOnce(prepare: Steps<Request>, controls: Controls): EigenResponse {
  const { signal, onProgress } = controls;
  throwIfAborted(signal);
  const request = runAtOnce(prepare);
  const listener =
    onProgress &&
    ((phase: string, fraction: number): void => {
      onProgress({ phase: phase as Phase, fraction });
      throwIfAborted(signal);
    });
  return withBinding((addon) => addon.solve(request, listener));
}

function finish(job: Job, { signal, onProgress }: Controls): Promise<EigenResponse> {
  return new Promise((resolve, reject: (reason: unknown) => void) => {
    let stopped: { reason: unknown } | undefined;
    const stop = (reason: unknown): void => {
      stopped ??= { reason };
      job.cancel();
    };
    const onAbort = (): void => signal && stop(abortError(signal));
    const listener = (phase: string, fraction: number): void => {
      try {
        if (!stopped) onProgress?.({ phase: phase as Phase, fraction });
      } catch (error) {
        stop(error);
      }
    };
    throwIfAborted(signal);
    job.start(onProgress && listener, (error, response) => {
      signal?.removeEventListener('abort', onAbort);
      if (stopped) reject(stopped.reason);
      else if (response) resolve(response);
      else reject(error);
    });
    signal?.addEventListener('abort', onAbort);
  });
}

export async function solveInBackground(
  prepare: Steps<Request>,
  controls: Controls,
): Promise<EigenResponse> {
  let job: Job | undefined;
  function* load(): Steps<Job> {
    job = new (binding().Job)(yield* prepare);
    while (!job.load()) yield;
    return job;
  }
  try {
    return await finish(await runInSlices(load(), controls.signal), controls);
  } catch (error) {
    job?.cancel();
    throw translate(error);
  }
}
