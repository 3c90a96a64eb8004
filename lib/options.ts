import { describe, EigenkitError } from './errors';

/** Returns what the option should be if `value` is not acceptable, and nothing if it is. */
export type Rule = (value: unknown) => string | undefined;
export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule };

/**
 * Makes a misspelled option a compile error, which a type parameter alone would let through, and
 * gives the parameters of an inline callback their types.
 */
export type Exactly<Options, Known> = Options &
  Known &
  Record<Exclude<keyof Options, keyof Known>, never>;

/** The `Fields` of a result that the option `Flag` turns on, or `Default` if it is left out. */
export type Switched<Options, Flag extends string, Fields, Default = Fields> =
  Options extends Record<Flag, false>
    ? unknown
    : Options extends Record<Flag, true>
      ? Fields
      : Flag extends keyof Options
        ? Partial<Fields>
        : Default;

export function rule(wanted: string, accepts: (value: unknown) => boolean): Rule {
  return (value) => (accepts(value) ? undefined : wanted);
}

export function oneOf(...choices: readonly string[]): Rule {
  const wanted = `one of ${choices.map((choice) => `'${choice}'`).join(', ')}`;
  return rule(wanted, (value) => choices.includes(value as string));
}

export function integerFrom(low: number, high = Infinity): Rule {
  return rule(
    high === Infinity ? `an integer from ${low} up` : `an integer from ${low} to ${high}`,
    (value) => Number.isSafeInteger(value) && (value as number) >= low && (value as number) <= high,
  );
}

export function aNumber(wanted: string, accepts: (value: number) => boolean): Rule {
  return rule(wanted, (value) => Number.isFinite(value) && accepts(value as number));
}

export const aBoolean: Rule = rule('true or false', (value) => typeof value === 'boolean');
export const aFunction: Rule = rule('a function', (value) => typeof value === 'function');
export const aSignal: Rule = rule(
  'an AbortSignal',
  (value) =>
    typeof (value as AbortSignal | null)?.aborted === 'boolean' &&
    typeof (value as AbortSignal).addEventListener === 'function',
);
/** For an option that is checked where it is read. */
export const checkedLater: Rule = () => undefined;

/** Refuses unknown options and bad values by name. An `undefined` option counts as absent. */
export function checkOptions<Options extends object>(
  caller: string,
  options: Options | undefined,
  rules: Rules<Options>,
): Partial<Options> {
  if (options === undefined) return {};
  if (Object.prototype.toString.call(options) !== '[object Object]') {
    const message = `the options of ${caller} must be an object; got ${describe(options)}`;
    throw new EigenkitError('INVALID_OPTION', message);
  }
  const checked: Record<string, unknown> = {};
  for (const name in options) {
    if (!Object.hasOwn(rules, name)) {
      throw new EigenkitError(
        'INVALID_OPTION',
        `${caller} has no option ${describe(name)}; its options are ${Object.keys(rules).join(', ')}`,
      );
    }
    const value = options[name];
    if (value === undefined) continue;
    const wanted = rules[name](value);
    if (wanted !== undefined) {
      throw new EigenkitError(
        'INVALID_OPTION',
        `${name} must be ${wanted}; got ${describe(value)}`,
      );
    }
    checked[name] = value;
  }
  return checked as Partial<Options>;
}
