/** The state of a search as text: what it runs under, and the times of every trial. */
import { DTYPES } from '../../dtype';
import { describe } from '../../errors';
import type { DType } from '../../types';
import { DOMAINS, LEVELS, SOLVERS } from '../enumerations';
import { ALL_KEYS, isKey, KEYS } from '../keys';
import {
  type Entry,
  entryLine,
  formatListing,
  keyLine,
  parseListing,
  type Section,
} from '../listing';
import { malformed, type TextFile } from '../text-file';
import type { Choice, Trial } from './evidence';
import type { Scope, Workload } from './space';

const FORMAT = { title: 'AUTOTUNING STATE', version: 1 };
const SECONDS = 'seconds.';

/** What must stay as it is for the times of a search to be comparable. */
export interface Conditions {
  dtype: DType;
  fixed: Choice;
}

export interface Snapshot extends Scope {
  /** How many steps are over. */
  steps: number;
  /** Known from the first step on. */
  conditions?: Conditions;
  /** Known once a routine has run. */
  workload?: Workload;
  trials: readonly Trial[];
}

export function choiceLines(choice: Choice): string[] {
  return ALL_KEYS.flatMap((key) => (choice[key] === undefined ? [] : [keyLine(key, choice[key])]));
}

export function formatBest(choice: Choice): string {
  const lines = choiceLines(choice);
  const heading = '* The fastest settings so far; keys that are not listed keep their values';
  return `${[heading, ...lines].join('\n')}\n`;
}

function trialLines({ choice, seconds }: Trial): string[] {
  const times = Object.entries(seconds).map(([phase, time]) => entryLine(SECONDS + phase, time));
  return [...choiceLines(choice), ...times];
}

export function formatState(snapshot: Snapshot): string {
  const { level, domain, steps, conditions, workload, trials } = snapshot;
  const opening = [
    entryLine('autotune_level', level, LEVELS),
    entryLine('autotune_domain', domain, DOMAINS),
    entryLine('steps', steps),
  ];
  const sections: [string, string[]][] = [];
  if (conditions) {
    const { dtype, fixed } = conditions;
    sections.push(['Conditions', [entryLine('dtype', dtype), ...choiceLines(fixed)]]);
  }
  if (workload) {
    const { arithmetic, solver } = workload;
    sections.push(['Workload', [entryLine('arithmetic', arithmetic), ...choiceLines({ solver })]]);
  }
  for (const trial of trials) sections.push(['Trial', trialLines(trial)]);
  return formatListing(FORMAT, opening, sections);
}

function readWord<Word extends string>(entry: Entry, words: readonly Word[]): Word {
  const word = words.find((each) => each === entry.text.toLowerCase());
  if (word === undefined) throw entry.refusal(`one of ${words.join(', ')}`);
  return word;
}

function readCount(entry: Entry): number {
  const count = entry.number();
  if (!Number.isInteger(count) || count < 0) throw entry.refusal('an integer from 0 up');
  return count;
}

function readSeconds(entry: Entry): [phase: string, seconds: number] {
  const seconds = entry.number();
  if (seconds < 0) throw entry.refusal('a time in seconds');
  return [entry.key.slice(SECONDS.length), seconds];
}

function readChoice(entries: readonly Entry[]): Choice {
  return Object.fromEntries(
    entries.map((entry) => {
      const { key, place } = entry;
      if (!isKey(key)) throw malformed(place, `there is no key ${describe(key)}`);
      return [key, entry.number(KEYS[key].names)];
    }),
  );
}

function readConditions(section: Section): Conditions {
  const fixed = readChoice([...section.entries.values()].filter(({ key }) => key !== 'dtype'));
  return { dtype: readWord(section.require('dtype'), DTYPES), fixed };
}

function readWorkload(section: Section): Workload {
  return {
    arithmetic: readWord(section.require('arithmetic'), ['real', 'complex'] as const),
    solver: section.entries.get('solver')?.member(SOLVERS),
  };
}

function readTrial(section: Section): Trial {
  const entries = [...section.entries.values()];
  const times = entries.filter(({ key }) => key.startsWith(SECONDS));
  if (times.length === 0) throw malformed(section.place, 'this trial has no times');
  return {
    choice: readChoice(entries.filter((entry) => !times.includes(entry))),
    seconds: Object.fromEntries(times.map(readSeconds)),
  };
}

export function parseState(file: TextFile): Snapshot {
  const { opening, sections, hasVersion } = parseListing(FORMAT, file);
  if (!hasVersion) {
    const cause =
      "there is no format_version; a search that ELPA saved times ELPA's code, not this";
    throw malformed(opening.place, `${cause}, so begin a new one`);
  }
  const trials: Trial[] = [];
  const snapshot: Snapshot = {
    level: opening.require('autotune_level').member(LEVELS),
    domain: opening.require('autotune_domain').member(DOMAINS),
    steps: readCount(opening.require('steps')),
    trials,
  };
  for (const section of sections) {
    const { conditions, workload } = snapshot;
    const due = workload ? 'Trial' : conditions ? 'Workload' : 'Conditions';
    if (!section.is(due)) {
      throw malformed(section.place, `expected "* ${due}"; got ${describe(section.heading)}`);
    }
    if (workload) trials.push(readTrial(section));
    else if (conditions) snapshot.workload = readWorkload(section);
    else snapshot.conditions = readConditions(section);
  }
  return snapshot;
}
