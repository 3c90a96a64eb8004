/** A handle's settings as text, under the headings by which ELPA knows its own. */
import { describe } from '../errors';
import { locate } from '../io/errors';
import { warn } from './errors';
import { ALL_KEYS, isKey, KEYS } from './keys';
import { formatListing, keyLine, parseListing, type Section } from './listing';
import type { Settings } from './settings';
import { malformed, type TextFile } from './text-file';
import type { ElpaKey } from './types';

const FORMAT = { title: 'ELPA STATE', version: 1 };

const HEADINGS = {
  structure: 'Parameters describing structure of the computation:',
  set: 'Parameters explicitly set by the user:',
  unset: 'Parameters with default or environment value:',
  // ELPA lists these among the defaults. Apart, they can be restored without restoring defaults,
  // which suit only the library and the machine that wrote them.
  tuned: 'Parameters chosen by autotuning or the environment:',
};
type Kind = keyof typeof HEADINGS;
const KINDS = Object.keys(HEADINGS) as Kind[];

const STRUCTURE: readonly ElpaKey[] = [
  'na',
  'nev',
  'nblk',
  'bandwidth',
  'num_process_rows',
  'num_process_cols',
  'num_processes',
];

/** These name things that last only as long as the process. */
const TRANSIENT: readonly ElpaKey[] = ['blacs_context'];

function kindOf(settings: Settings, key: ElpaKey): Kind | undefined {
  const { isStructural, isFractional } = KEYS[key];
  if (isStructural) return STRUCTURE.includes(key) && settings.isSet(key) ? 'structure' : undefined;
  if (isFractional || TRANSIENT.includes(key)) return undefined;
  if (settings.isSet(key)) return 'set';
  return settings.chosen(key) === undefined ? 'unset' : 'tuned';
}

export function formatSettings(settings: Settings): string {
  const linesOf = (kind: Kind): string[] =>
    ALL_KEYS.filter((key) => kindOf(settings, key) === kind).map((key) =>
      keyLine(key, settings.get(key)),
    );
  const kinds = KINDS.filter((kind) => kind !== 'tuned' || linesOf(kind).length > 0);
  const sections = kinds.map((kind) => [HEADINGS[kind], linesOf(kind)] as const);
  return formatListing(FORMAT, [], sections);
}

/** The options of a section, without a value where it is a default or cannot be used here. */
function readOptions(section: Section, kind: Kind): [ElpaKey, number | undefined][] {
  return [...section.entries.values()].flatMap((entry): [ElpaKey, number | undefined][] => {
    const { key, place, text } = entry;
    if (!isKey(key) || KEYS[key].isStructural) {
      const reason = isKey(key) ? 'the structure is not loaded' : 'there is no such key';
      if (kind !== 'unset') warn(`${locate(place)}: ${key} is ignored: ${reason}`);
      return [];
    }
    const { accepts, names } = KEYS[key];
    const value = entry.number(names);
    if (kind === 'unset') return [[key, undefined]];
    const wanted = accepts(value);
    if (wanted === undefined) return [[key, value]];
    warn(`${locate(place)}: ${key} is left unset: it must be ${wanted}; got ${describe(text)}`);
    return [[key, undefined]];
  });
}

/** Debian's ELPA 2022.11 loses all of each section but the end of its last line. */
function hasLostItsKeys({ lines }: TextFile): boolean {
  const text = lines.filter((line) => line !== '').join('\n');
  return /^\*\*\* ELPA STATE \*\*\*\n((-?\d+|-> \w+)\n){1,3}\*\*\* END OF ELPA STATE \*\*\*$/.test(
    text,
  );
}

/** Changes nothing unless the whole file can be read. */
export function restoreSettings(settings: Settings, file: TextFile): void {
  if (hasLostItsKeys(file)) {
    warn(`${file.path}: no setting is restored, as the ELPA that wrote the file left out its keys`);
    return;
  }
  const { opening, sections } = parseListing(FORMAT, file);
  const stray = [...opening.entries.values()].find(({ key }) => isKey(key));
  if (stray) throw malformed(stray.place, `${stray.key} belongs under "* ${HEADINGS.set}"`);
  const unknown = sections.find((section) => !KINDS.some((kind) => section.is(HEADINGS[kind])));
  if (unknown) {
    const cause =
      'this is no heading of a settings file; restore its words, or begin a comment with #';
    throw malformed(unknown.place, cause);
  }

  // A key that was added by hand to the set ones may still be listed among the others.
  const changes = (['unset', 'tuned', 'set'] as const).flatMap((kind) =>
    sections
      .filter((section) => section.is(HEADINGS[kind]))
      .flatMap((section) => readOptions(section, kind))
      .map(([key, value]) => ({ kind, key, value })),
  );
  for (const { kind, key, value } of changes) {
    settings.assign(key, kind === 'set' ? value : undefined);
    settings.tune(key, kind === 'tuned' ? value : undefined);
  }
}
