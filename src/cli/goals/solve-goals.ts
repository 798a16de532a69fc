import type { Arm } from '../../arm/arm.js';
import { FileError } from '../../description/file-error.js';
import { LONGEST_LINK } from '../../description/plausible.js';
import { UNDECLARED_DEGREES } from '../../files/goals/goal-table.js';
import { readGoals, type GoalRow } from '../../files/goals/read-goals.js';
import type { Goal, SolveOptions } from '../../ik/types.js';
import { midRange } from '../../model/chain.js';
import { InputError } from '../../model/input-error.js';
import { freeAxisFrom, type GoalFlags } from '../goal-options.js';
import {
  EXIT,
  printError,
  printNote,
  printPaced,
  printWarnings,
  withFlags,
  type OutputFlags,
} from '../output.js';
import { csvFormat, jsonFormat, type Answer } from './answer-formats.js';
import { CountedInput } from './counted-input.js';
import { Progress } from './progress.js';

export interface GoalListFlags extends OutputFlags, GoalFlags {
  all?: boolean;
  seedPrevious?: boolean;
  encoding?: string;
}

/** Every bad row is in the output; stderr has only the first few. */
const MOST_ERRORS_SHOWN = 20;

/** Answers each row of the file, or of stdin for "-", as it arrives. Nothing is kept from row to row. */
export async function solveGoals(
  arm: Arm,
  path: string,
  options: SolveOptions,
  flags: GoalListFlags,
): Promise<void> {
  const file = path === '-' ? 'stdin' : path;
  const input = new CountedInput(path, file);
  try {
    const progress = new Progress(process.stderr);
    const warn = (warning: string): void => {
      progress.clear();
      printWarnings([warning]);
    };
    const { columns, rows } = await readGoals(input, {
      file,
      degrees: flags.degrees,
      encoding: flags.encoding,
      warn,
    });
    const freeAxis = freeAxisFrom(flags);
    const solve = (goal: Goal, seed: SolveOptions['seed']): Answer => {
      const answer = arm[flags.all ? 'solveAll' : 'solve']({ ...goal, ...freeAxis }, { ...options, seed });
      return answer.ok ? answer : withFlags(answer);
    };
    // A trial goal of the list's kind shows up bad flags now, which would otherwise be blamed on every row.
    const { position, orientation } = arm.forward(options.seed ?? arm.joints.map(midRange));
    solve(
      {
        position: columns.position && position,
        orientation: (columns.quaternion ?? columns.rpy) && orientation,
      },
      options.seed,
    );

    const titles = columns.extras.map(({ title }) => title);
    const output = flags.json ? jsonFormat(titles) : csvFormat(titles, arm.joints, flags);
    if (output.header !== undefined) await printPaced(output.header);
    const tally = new Tally();
    let { seed } = options;
    try {
      for await (const row of rows) {
        const outcome = answerRow(row, file, (goal) => solve(goal, seed));
        const answer: Answer =
          outcome instanceof FileError
            ? { ok: false, reason: 'bad-input', message: outcome.message }
            : outcome;
        if (flags.seedPrevious && answer.ok)
          seed = ('solutions' in answer ? answer.solutions[0] : answer).joints;
        if (process.stdout.isTTY || outcome instanceof FileError) progress.clear();
        tally.count(row, outcome);
        await printPaced(output.format(row, answer));
        progress.update(row.row, input.fractionAt(row.line));
      }
    } finally {
      progress.clear();
      tally.report();
    }
    if (tally.total === 0) throw new FileError({ file }, 'goals', 'There are no goals under the header.');
  } finally {
    input.close();
  }
}

function answerRow(
  { goal, error, line }: GoalRow,
  file: string,
  solve: (goal: Goal) => Answer,
): Answer | FileError {
  if (error) return error;
  try {
    return solve(goal);
  } catch (fault) {
    if (fault instanceof InputError) return new FileError({ file, line }, fault.field, fault.message);
    throw fault;
  }
}

/** Counts the outcomes, reports bad rows, and keeps the exit code. */
class Tally {
  total = 0;
  private readonly started = performance.now();
  private readonly counts = new Map<string, number>([['solved', 0]]);
  private readonly hints = new Set<string>();
  private badRows = 0;

  count({ row, goal }: GoalRow, outcome: Answer | FileError): void {
    this.total++;
    if (outcome instanceof FileError) {
      process.exitCode = EXIT.badInput;
      if (++this.badRows <= MOST_ERRORS_SHOWN) printError(`row ${row}: ${outcome.message}`);
      if (outcome.field === UNDECLARED_DEGREES) {
        this.hints.add(
          'Some angles look like degrees, and any other rows were read as radians. If the file is in degrees, run it again with --degrees.',
        );
      }
      return;
    }
    const isFit = outcome.ok && ('solutions' in outcome ? outcome.solutions[0] : outcome).error !== undefined;
    const status = outcome.ok ? (isFit ? 'approximate' : 'solved') : outcome.reason;
    this.counts.set(status, (this.counts.get(status) ?? 0) + 1);
    if (!outcome.ok && this.badRows === 0) process.exitCode = EXIT.noSolution;
    if (status !== 'solved' && goal?.position && Math.hypot(...Array.from(goal.position)) > LONGEST_LINK) {
      this.hints.add(
        'Some positions look like millimetres but were read as metres. Give the unit in the header, as in "x (mm)".',
      );
    }
  }

  report(): void {
    if (this.total === 0) return;
    printWarnings([...this.hints]);
    const parts = Array.from(this.counts, ([status, count]) => `${count} ${status}`);
    if (this.badRows > 0) parts.push(`${this.badRows} bad ${this.badRows === 1 ? 'row' : 'rows'}`);
    const seconds = ((performance.now() - this.started) / 1000).toFixed(1);
    printNote(`${this.total} ${this.total === 1 ? 'goal' : 'goals'} in ${seconds} s: ${parts.join(', ')}.`);
  }
}
