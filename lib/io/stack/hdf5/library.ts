/**
 * The HDF5 library as WebAssembly, for use in a worker. It reports a failure by a status and by
 * writing to stderr, and h5wasm's classes ignore the status, so reads go through the plain calls.
 */
import { dirname, join } from 'node:path';
import type * as H5 from 'h5wasm-core/node' with { 'resolution-mode': 'import' };
import { type Pulse, withPulse } from './watchdog';

export type Filter = H5.Filter;
export type Metadata = H5.Metadata;
type Module = Awaited<typeof H5.ready>;
type Transfer = (stream: { fd: number }, heap: Int8Array, at: number, length: number) => number;

/** The part of Emscripten's file system that is watched here. */
interface Files {
  open: (...parameters: unknown[]) => unknown;
  read: Transfer;
  write: Transfer;
  streams: ({ fd: number } | null)[];
}

const STDOUT = 1;
const STDERR = 2;
/** A line of an error stack, such as `#003: H5Z.c line 9 in H5Z_pipeline(): filter failed`. */
const STACK_LINE = /^ *#\d+: .*? in \w+\(\): (.*)/gm;
/** A stack takes about 2 KiB. */
const MAX_DIAGNOSTICS = 1 << 14;

export class Library {
  /** After a failure its memory may be corrupt, and would spoil the reading of sound files. */
  hasFailed = false;
  /** Counts the reads that met the end of a file, which HDF5 pads with zeros. */
  shortReads = 0;
  private diagnostics = '';
  private readonly files: Files;

  private constructor(
    readonly classes: typeof H5,
    readonly calls: Module,
    pulse: Pulse,
  ) {
    const files = (this.files = calls.FS as unknown as Files);
    const { open, read, write } = files;
    files.open = (...parameters) => withPulse(pulse, () => open.apply(files, parameters));
    files.read = (...parameters) => {
      const length = withPulse(pulse, () => read.apply(files, parameters));
      if (length === 0 && parameters[3] > 0) this.shortReads++;
      return length;
    };
    files.write = (...parameters) => {
      const [{ fd }, heap, at, length] = parameters;
      if (fd !== STDOUT && fd !== STDERR) return write.apply(files, parameters);
      const text = Buffer.from(heap.buffer, heap.byteOffset + at, length).toString();
      this.diagnostics = (this.diagnostics + text).slice(-MAX_DIAGNOSTICS);
      return length;
    };
    const plugins = join(dirname(require.resolve('h5wasm-plugins')), 'plugins');
    calls.remove_plugin_search_path(0);
    calls.insert_plugin_search_path(plugins, 0);
  }

  static async load(pulse: Pulse): Promise<Library> {
    const classes = await import('h5wasm-core/node');
    return new Library(classes, await classes.ready, pulse);
  }

  /** Whether it must serve no further request. A file left open would be read from a stale cache. */
  get isSpent(): boolean {
    return this.hasFailed || this.files.streams.some((stream) => stream && stream.fd > STDERR);
  }

  get hasComplaint(): boolean {
    return this.diagnostics !== '';
  }

  /** The deepest cause of the last failure, if there was one since the last call. */
  takeComplaint(): string | undefined {
    const complaint = [...this.diagnostics.matchAll(STACK_LINE)].at(-1)?.[1];
    this.diagnostics = '';
    return complaint;
  }
}
