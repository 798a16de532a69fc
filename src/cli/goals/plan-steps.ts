import type { Arm } from '../../arm/arm.js';
import { readStepList } from '../../files/goals/read-steps.js';
import type { Start } from '../../motion/trajectory.js';
import type { PlannedSequence, SequenceFailure, SequenceOptions } from '../../planning/sequence/types.js';
import { FileError } from '../../description/file-error.js';
import { InputError } from '../../model/input-error.js';
import { freeAxisFrom, type GoalFlags } from '../goal-options.js';
import { printWarnings } from '../output.js';
import { CountedInput } from './counted-input.js';

export interface StepFlags extends GoalFlags {
  line?: boolean;
  encoding?: string;
}

/** Plans the steps in a file, or in stdin for "-". Its messages name the file's lines. */
export async function planSteps(
  arm: Arm,
  from: Start,
  path: string,
  options: SequenceOptions,
  flags: StepFlags,
): Promise<PlannedSequence | SequenceFailure> {
  const file = path === '-' ? 'stdin' : path;
  const input = new CountedInput(path, file);
  const { steps, lines } = await readStepList(input, {
    file,
    degrees: flags.degrees,
    encoding: flags.encoding,
    motion: flags.line ? 'line' : 'joint',
    warn: (warning) => printWarnings([warning]),
  }).finally(() => input.close());
  const freeAxis = freeAxisFrom(flags);
  const withLines = (text: string): string =>
    text.replace(
      /steps\[(\d+)\]/g,
      (_, index: string) => `step ${Number(index) + 1} (line ${lines[Number(index)]})`,
    );
  try {
    const result = arm.planSequence(
      from,
      steps.map((step) => ({ ...step, to: { ...step.to, ...freeAxis } })),
      options,
    );
    if (!result.ok) return { ...result, message: `${file}, ${withLines(result.message)}` };
    return result.warning ? { ...result, warning: withLines(result.warning) } : result;
  } catch (error) {
    if (!(error instanceof InputError && error.field.startsWith('steps['))) throw error;
    throw new FileError({ file }, error.field, withLines(error.message));
  }
}
