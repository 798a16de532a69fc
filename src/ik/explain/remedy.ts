// A refusal may end by naming the option that would accept the goal. The commands and the node call their options by
// other names, so the wording is kept here, where it can be changed for them.

const NAMED_OPTION = new RegExp(" The option `(priority|tolerance): '?([^`']+)'?`([^.]*\\.)", 'g');

/** The start of a sentence that names an option and its value. */
export const nameOption = (name: 'priority' | 'tolerance', value: string | number): string =>
  `The option \`${name}: ${typeof value === 'string' ? `'${value}'` : value}\``;

/** The message with that start replaced by what `rename` makes of it. Where that is nothing, the sentence is left out. */
export function renameOption(
  message: string,
  rename: (name: string, value: string) => string | undefined,
): string {
  return message.replace(NAMED_OPTION, (_, name: string, value: string, rest: string) => {
    const renamed = rename(name, value);
    return renamed === undefined ? '' : ` ${renamed}${rest}`;
  });
}
