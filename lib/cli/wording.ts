/** The library's messages name options and arguments; a command's name flags and files. */
import { EigenkitError } from '../errors';

/** The file behind each matrix argument of the library, such as `{ a: 'stiffness.mtx' }`. */
export type Files = Readonly<Record<string, string | undefined>>;

/** `skipLines` as `--skip-lines`. */
function flag(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

const REWORDINGS: readonly (readonly [RegExp, (...groups: string[]) => string])[] = [
  [
    /\browLabels: (true|false)/g,
    (value) => (value === 'true' ? '--row-labels' : '--no-row-labels'),
  ],
  [/\b(decimal|dtype|skipLines): ('[^']*'|\d+)/g, (name, value) => `${flag(name)} ${value}`],
  [/\b(?:the option (\w+)|(maxUnzippedBytes))/g, (name, bare) => flag(name ?? bare)],
  [/^(count|delimiter)(?= must)/g, flag],
  [/set triangle to 'upper' or 'lower'/g, () => 'pass --triangle upper or --triangle lower'],
  [/use single precision/g, () => 'pass --dtype float32 or complex64'],
  [/\b[ab]\[(\d+)\]\[(\d+)\]/g, (row, col) => `entry (${Number(row) + 1}, ${Number(col) + 1})`],
  [/pivot (\d+) \(counting from 0\)/g, (index) => `pivot ${Number(index) + 1}`],
];

/** Where a message of a solver names a matrix argument. */
const ARGUMENT = /^[ab](?= )|(?<=\b(?:like|if|swap|and|of|scale) )[ab](?=$|;| (?:is|and|up)\b)/g;

function rewordOptions(text: string): string {
  return REWORDINGS.reduce(
    (result, [pattern, reword]) =>
      result.replace(pattern, (_, ...groups: string[]) => reword(...groups)),
    text,
  );
}

function reworded(error: unknown, reword: (message: string) => string): unknown {
  if (!(error instanceof EigenkitError)) return error;
  return new EigenkitError(error.code, reword(error.message), { cause: error });
}

/** A failure to read `path`. The path and the quoted content of the file stay as they are. */
export function readingError(error: unknown, path: string): unknown {
  return reworded(error, (message) => {
    const start = message.startsWith(path) ? path.length : 0;
    const rest = message
      .slice(start)
      .replace(/("(?:[^"\\]|\\.)*")|[^"]+/g, (text, quoted) =>
        quoted ? text : rewordOptions(text),
      );
    return message.slice(0, start) + rest;
  });
}

/** A failure of a solver whose matrices came from `files`. */
export function solvingError(error: unknown, files: Files): unknown {
  return reworded(error, (message) => {
    const owner = /^([ab])\[/.exec(message)?.[1];
    const text = rewordOptions(message).replace(ARGUMENT, (name) => files[name] ?? name);
    return owner === undefined ? text : `${files[owner]}: ${text}`;
  });
}
