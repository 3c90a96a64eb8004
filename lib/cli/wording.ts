/** The library's messages name options and arguments; a command's name flags and files. */
import { EigenkitError } from '../errors';

/** The file behind each matrix argument of the library, such as `{ a: 'stiffness.mtx' }`. */
export type Files = Readonly<Record<string, string | undefined>>;

/** `skipLines` as `--skip-lines`. */
export function flag(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export type Rewordings = readonly (readonly [RegExp, (...groups: string[]) => string])[];

const REWORDINGS: Rewordings = [
  [
    /\browLabels: (true|false)/g,
    (value) => (value === 'true' ? '--row-labels' : '--no-row-labels'),
  ],
  [/\b(decimal|dtype|skipLines): ('[^']*'|\d+)/g, (name, value) => `${flag(name)} ${value}`],
  [/accuracy: 'relative'/g, () => '--accuracy relative'],
  [/\b(?:the option (\w+)|(maxUnzippedBytes))/g, (name, bare) => flag(name ?? bare)],
  [/^(count|delimiter)(?= must)/g, flag],
  [/set triangle to '(upper|lower)'/g, (side) => `pass --triangle ${side}`],
  [/use single precision/g, () => 'pass --dtype float32 or complex64'],
  [/\b[ab]\[(\d+)\]\[(\d+)\]/g, (row, col) => `entry (${Number(row) + 1}, ${Number(col) + 1})`],
  [/pivot (\d+) \(counting from 0\)/g, (index) => `pivot ${Number(index) + 1}`],
];

/** Of words that could also be the name of a file, which no message of a solver holds yet. */
const SOLVER_REWORDINGS: Rewordings = [
  ...REWORDINGS,
  [/\b(tol|maxIterations|basisSize|(?<=above )count|(?<=set |move )near)\b/g, flag],
  [/\b(?:the )?method '(\w+)'/g, (name) => `--method ${name}`],
  [/leave the method to the solver/g, () => 'leave out --method'],
  [/solve in double precision/g, () => 'pass --dtype float64 or complex128'],
  [/use an iterative method/g, () => 'use --method lanczos'],
  [/pass a solve of your own/g, () => 'leave out --near, and count from an end with --which'],
];

/** Where a message of a solver names a matrix argument; "a" may also be the article. */
const ARGUMENT =
  /^[ab](?= (?:is|must|held|needs)\b)|(?<=\b(?:like|if|swap|and|of|scale) )[ab](?=$|[;,]| (?:is|and|up)\b)/g;

export function rewordOptions(text: string, rewordings = REWORDINGS): string {
  return rewordings.reduce(
    (result, [pattern, reword]) =>
      result.replace(pattern, (_, ...groups: string[]) => reword(...groups)),
    text,
  );
}

export function reworded(error: unknown, reword: (message: string) => string): unknown {
  if (!(error instanceof EigenkitError)) return error;
  return new EigenkitError(error.code, reword(error.message), { cause: error });
}

/**
 * A failure to read or write `path`, with a command's `own` rewordings before the usual ones. The
 * path and the quoted content of the file stay as they are.
 */
export function readingError(error: unknown, path: string, own: Rewordings = []): unknown {
  return reworded(error, (message) => {
    const openings = [path, `cannot read ${path}`, `cannot write ${path}`];
    const start = openings.findLast((opening) => message.startsWith(opening))?.length ?? 0;
    const rest = message
      .slice(start)
      .replace(/("(?:[^"\\]|\\.)*"?)|[^"]+/g, (text, quoted) =>
        quoted ? text : rewordOptions(text, [...own, ...REWORDINGS]),
      );
    return message.slice(0, start) + rest;
  });
}

/** A failure of a solver whose matrices came from `files`. */
export function solvingError(error: unknown, files: Files): unknown {
  return reworded(error, (message) => {
    const owner = /^([ab])\[/.exec(message)?.[1];
    const text = rewordOptions(message, SOLVER_REWORDINGS).replace(
      ARGUMENT,
      (name) => files[name] ?? name,
    );
    return owner === undefined ? text : `${files[owner]}: ${text}`;
  });
}
