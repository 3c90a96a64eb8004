/** One line on a terminal that shows what a command is doing. Elsewhere it shows nothing. */
import type { WriteStream } from 'node:tty';

/** Also the wait before the first drawing, so that quick commands do not flicker. */
const REDRAW_MS = 100;
const BAR_CELLS = 24;
const DEFAULT_COLUMNS = 80;
const CLEAR_LINE = '\r\x1b[K';

function bar(fraction: number): string {
  const cells = '█'.repeat(Math.round(fraction * BAR_CELLS)).padEnd(BAR_CELLS, '░');
  return `${cells} ${Math.floor(100 * fraction)
    .toString()
    .padStart(3)}%  `;
}

export class ProgressLine {
  private readonly start = performance.now();
  private readonly timer: NodeJS.Timeout | undefined;
  private text = '';
  private isDrawn = false;

  constructor(private readonly stream: WriteStream) {
    if (stream.isTTY && process.env.TERM !== 'dumb') {
      this.timer = setInterval(() => this.draw(), REDRAW_MS).unref();
    }
  }

  /** `fraction` says how much of `activity` is done, if that is known. */
  show(activity: string, fraction?: number): void {
    this.text = fraction === undefined ? activity : bar(fraction) + activity;
  }

  /** Erases the line for good. */
  close(): void {
    clearInterval(this.timer);
    if (this.isDrawn) this.stream.write(CLEAR_LINE);
    this.isDrawn = false;
  }

  private draw(): void {
    const seconds = ((performance.now() - this.start) / 1000).toFixed(1).padStart(6);
    // A line that wrapped could not be erased.
    const width = (this.stream.columns || DEFAULT_COLUMNS) - 1;
    this.stream.write(CLEAR_LINE + `${seconds} s  ${this.text}`.slice(0, width));
    this.isDrawn = true;
  }
}

/** Lends `work` a progress line on standard error, which is erased however the work ends. */
export async function withProgress<Result>(
  signal: AbortSignal,
  work: (progress: ProgressLine) => Promise<Result>,
): Promise<Result> {
  const progress = new ProgressLine(process.stderr);
  signal.addEventListener('abort', () => progress.close());
  try {
    return await work(progress);
  } finally {
    progress.close();
  }
}
