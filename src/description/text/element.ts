import type { Place } from '../file-error.js';

/** An element and where it starts. Comments and processing instructions are left out. */
export interface Element extends Place {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly Element[];
  /** Its own text, without that of its children or the white space around. */
  readonly text: string;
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
