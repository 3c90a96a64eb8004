/** A tree of named timers. A routine hangs its phases under the timer that was running at its call. */
import { describe } from '../errors';
import { ELPA_ERROR_ENTRY_NOT_FOUND } from './constants';
import { ElpaError, invalidArgument, invalidState } from './errors';
import { type Report, total } from './report';

/** The core's phases under ELPA's names. The others keep their own. */
const PHASE_NAMES: Readonly<Record<string, string | undefined>> = {
  'generalized-to-standard': 'transform_generalized',
  'full-to-tridiagonal': 'forward',
  'full-to-band': 'full_to_band',
  'band-to-tridiagonal': 'band_to_tridi',
  'tridiagonal-values': 'solve',
  'tridiagonal-vectors': 'solve',
  'tridiagonal-to-band': 'tridi_to_band',
  'band-to-full': 'band_to_full',
  'tridiagonal-to-full': 'back',
  'standard-to-generalized': 'transform_back_generalized',
};

export class Timer {
  readonly children = new Map<string, Timer>();
  private finished = 0;
  private startedAt?: number;

  constructor(
    readonly name: string,
    readonly parent?: Timer,
  ) {}

  get seconds(): number {
    const running = this.startedAt === undefined ? 0 : performance.now() - this.startedAt;
    return this.finished + running / 1000;
  }

  child(name: string): Timer {
    const child = this.children.get(name) ?? new Timer(name, this);
    this.children.set(name, child);
    return child;
  }

  start(): void {
    this.startedAt = performance.now();
  }

  stop(): void {
    this.finished = this.seconds;
    this.startedAt = undefined;
  }

  record({ name, seconds }: Report): void {
    const routine = this.child(name);
    routine.finished += total(seconds);
    for (const [phase, time] of Object.entries(seconds)) {
      routine.child(PHASE_NAMES[phase] ?? phase).finished += time;
    }
  }
}

function rowsOf(timer: Timer, depth: number, whole: number): string[][] {
  const { name, seconds, children } = timer;
  const fraction = whole > 0 ? seconds / whole : 1;
  return [
    ['  '.repeat(depth) + name, seconds.toFixed(6), fraction.toFixed(3)],
    ...[...children.values()].flatMap((child) => rowsOf(child, depth + 1, seconds)),
  ];
}

export class Timers {
  private readonly root = new Timer('');
  /** The innermost timer that is running. */
  current = this.root;

  start(name: string): void {
    if (typeof name !== 'string' || name === '') {
      throw invalidArgument(`a timer needs a name; got ${describe(name)}`);
    }
    this.current = this.current.child(name);
    this.current.start();
  }

  stop(name: string): void {
    const { current } = this;
    if (current.parent === undefined || current.name !== name) {
      const running = current.parent ? `stop ${describe(current.name)} first` : 'none is running';
      throw invalidState(`cannot stop the timer ${describe(name)}; ${running}`);
    }
    current.stop();
    this.current = current.parent;
  }

  find(path: readonly string[]): Timer {
    if (path.length === 0) throw invalidArgument('name a timer, by its path from the top');
    return path.reduce((timer, name) => {
      const child = timer.children.get(name);
      if (child) return child;
      const place = timer.parent ? `under ${describe(timer.name)}` : 'at the top';
      const known = [...timer.children.keys()].join(', ') || 'none';
      throw new ElpaError(
        ELPA_ERROR_ENTRY_NOT_FOUND,
        'INVALID_ARGUMENT',
        `there is no timer ${describe(name)} ${place} (found: ${known}); ` +
          'routines add theirs only while timings is 1',
      );
    }, this.root);
  }

  /** A table of the timer at `path` with all beneath it, or of every timer. */
  format(path: readonly string[]): string {
    const tops = path.length > 0 ? [this.find(path)] : [...this.root.children.values()];
    const rows = [['timer', 'seconds', 'fraction'], ...tops.flatMap((top) => rowsOf(top, 0, 0))];
    const width = Math.max(...rows.map(([name]) => name.length));
    const line = ([name, ...numbers]: string[]): string =>
      `${name.padEnd(width)}${numbers.map((cell) => cell.padStart(14)).join('')}\n`;
    return rows.map(line).join('');
  }
}
