import { closest, distance } from 'fastest-levenshtein';

/** Bad input. The message names the field, the value and the valid choices. */
export class InputError extends Error {
  override readonly name: string = 'InputError';

  constructor(
    /** The argument, option, key or element at fault. */
    readonly field: string,
    message: string,
  ) {
    super(message);
  }
}

const LONGEST_SHOWN = 120;
const MOST_CHOICES_SHOWN = 40;

/** A value as it should appear in a message: quoted if text, cut if long. */
export function show(value: unknown): string {
  const text = isList(value) ? `[${Array.from(value, showItem).join(', ')}]` : showItem(value);
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}

function showItem(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** An array, or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** The end of a message about an unknown name: the likeliest meant one, and the valid ones. */
export function offerChoices(given: string, choices: readonly string[]): string {
  if (choices.length === 0) return 'There are none.';
  const nearest = closest(given, choices);
  const isNear = distance(given.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, given.length / 2);
  const rest = choices.length - MOST_CHOICES_SHOWN;
  const list = choices.slice(0, MOST_CHOICES_SHOWN).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
  return `${isNear ? `Did you mean ${show(nearest)}? ` : ''}Valid choices: ${list}.`;
}
