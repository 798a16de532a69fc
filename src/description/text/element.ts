import type { Place } from '../file-error.js';

/** An element and where it starts. Its text, comments and processing instructions are left out. */
export interface Element extends Place {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly Element[];
  /** Whether it has text of its own, beyond white space. */
  readonly hasText: boolean;
}

/** Gives the line of each of a rising series of offsets. */
export function lineCounter(text: string): (offset: number) => number {
  let line = 1;
  let nextBreak = text.indexOf('\n');
  return (offset) => {
    for (; nextBreak >= 0 && nextBreak < offset; line++) nextBreak = text.indexOf('\n', nextBreak + 1);
    return line;
  };
}
