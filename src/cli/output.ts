// Results go to stdout; progress, warnings and errors to stderr.
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { fileProblem } from '../files/read-text-file.js';
import { renameOption } from '../ik/explain/remedy.js';

/** A command sets `process.exitCode` to `noSolution`, and throws an InputError for `badInput`. */
export const EXIT = { ok: 0, noSolution: 1, badInput: 2, fault: 3 } as const;

export interface OutputFlags {
  json?: boolean;
  degrees?: boolean;
}

export function addOutputOptions(command: Command): Command {
  return command
    .option('--json', "print the library's result as one line of JSON, always in radians")
    .option('--degrees', 'angles are in degrees, in and out (but not in JSON)');
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

/** `print` for long output: it waits while the reader lags, so that nothing piles up in memory. */
export async function printPaced(text: string): Promise<void> {
  if (!process.stdout.write(`${text}\n`)) await once(process.stdout, 'drain');
}

export const printJson = (value: unknown): void => print(JSON.stringify(value));

/** Names from a file may hold control characters, which a terminal would obey. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');

/** A line on stderr. */
export function printNote(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export const printError = (message: string): void => printNote(`error: ${message}`);

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) printNote(`warning: ${warning}`);
}

/** The failure, with any option that its message names written as a flag. */
export const withFlags = <Failure extends { message: string }>(failure: Failure): Failure => ({
  ...failure,
  message: renameOption(failure.message, (name, value) => `The flag --${name} ${value}`),
});

/** Reports that there is no solution, and sets the exit code. */
export function printFailure(failure: { reason: string; message: string }, flags: OutputFlags): void {
  if (flags.json) printJson(withFlags(failure));
  else print(printable(`No solution (${failure.reason}): ${withFlags(failure).message}`));
  process.exitCode = EXIT.noSolution;
}

/** Writes a file that the user named; a path that cannot be written is bad input. */
export async function writeOutputFile(path: string, text: string): Promise<void> {
  try {
    await writeFile(path, text);
  } catch (error) {
    throw fileProblem(path, error);
  }
}

/** A reader that has had enough, such as `head`, ends the command quietly. */
export function exitWhenOutputCloses(): void {
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') process.exit();
    printError(`The output cannot be written. ${error.message}`);
    process.exit(EXIT.fault);
  });
  // With nobody reading the warnings, the results are still wanted.
  process.stderr.on('error', () => undefined);
}
