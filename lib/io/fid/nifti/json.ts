/**
 * The members of a JSON object, each kept as the text that it was. Parsing and printing them would
 * turn 5.0 into 5 and round long integers, and Python's readers tell the difference.
 */
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"?/gs;
const STRING_OR_MARK = new RegExp(`${STRING.source}|[{}[\\],:]`, 'gs');
/** Python writes these, though JSON does not have them. */
const STRING_OR_NOT_FINITE = new RegExp(`(${STRING.source})|NaN|-?Infinity`, 'gs');

/** Each of these may become an object on the heap, or deepen a stack. */
const TOKEN = /[[{",\\]|NaN|Infinity/g;

export function hasMoreTokens(text: string, most: number): boolean {
  const tokens = new RegExp(TOKEN);
  let count = 0;
  while (count <= most && tokens.test(text)) count++;
  return count > most;
}

/** The value of a key as text, in Latin-1 so that any encoding keeps its bytes. */
export type Members = Map<string, string>;

export function parseJson(text: string | undefined): unknown {
  if (text === undefined) return undefined;
  return JSON.parse(text.replace(STRING_OR_NOT_FINITE, (_, string?: string) => string ?? 'null'));
}

/** As JSON in ASCII. */
export function toJson(value: unknown): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(/[^ -~]/g, escape);
}

/** Nothing if `text` is no JSON object. The parser's own error would quote the text. */
export function splitMembers(text: string): Members | undefined {
  try {
    if (!text.trimStart().startsWith('{')) return undefined;
    parseJson(text);
  } catch {
    return undefined;
  }
  const members: Members = new Map();
  let depth = 0;
  let key: string | undefined;
  let start = 0;
  for (const { 0: token, index } of text.matchAll(STRING_OR_MARK)) {
    if (depth === 1 && key === undefined && token.startsWith('"')) key = token.slice(1, -1);
    else if (depth === 1 && token === ':') start = index + 1;
    else if (depth === 1 && key !== undefined && (token === ',' || token === '}')) {
      members.set(key, text.slice(start, index).trim());
      key = undefined;
    } else if (token === '{' || token === '[') depth++;
    else if (token === '}' || token === ']') depth--;
  }
  return members;
}

export function joinMembers(members: Members): string {
  return `{${[...members].map(([key, value]) => `"${key}": ${value}`).join(', ')}}`;
}
