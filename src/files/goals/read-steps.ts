// A list of steps is a goal list with the further columns motion, blend and speed. It describes one motion, so any bad
// row refuses the whole file.
import { FileError, located, type Place } from '../../description/file-error.js';
import { METRE, unitNamed } from '../../description/text/quantity.js';
import type { Goal } from '../../ik/types.js';
import { offerChoices, show } from '../../model/input-error.js';
import { MOST_STEPS, STEP_MOTIONS } from '../../planning/sequence/read-steps.js';
import type { Step, StepMotion } from '../../planning/sequence/types.js';
import { splitTitle, type Column, type GoalColumns } from './goal-columns.js';
import { readGoals, type GoalListOptions } from './read-goals.js';

const VIA = 'via';
const MOTIONS = [...STEP_MOTIONS, VIA];
/** The end of a speed's unit. */
const PER_TIME = /\s*\/\s*(s|sec|min)$/i;
const SECONDS_IN_MINUTE = 60;

export interface StepListOptions extends GoalListOptions {
  /** For a row that names none. */
  readonly motion: StepMotion;
}

export interface FileStep extends Step {
  to: Goal;
}

export interface StepList {
  readonly steps: FileStep[];
  /** The line of the file that gives each step. */
  readonly lines: number[];
}

/** Throws a FileError that names the first bad line. */
export async function readStepList(
  bytes: AsyncIterable<Uint8Array>,
  options: StepListOptions,
): Promise<StepList> {
  const { file, warn } = options;
  const { columns, rows, table } = await readGoals(bytes, { ...options, pointLabel: VIA });
  const [motionColumn, blendColumn, speedColumn] = ['motion', 'blend', 'speed'].map((name) =>
    findColumn(columns, name, file),
  );
  const unread = columns.extras.filter(
    (column) => column.title !== '' && ![motionColumn, blendColumn, speedColumn].includes(column),
  );
  if (unread.length > 0) {
    const titles = unread.map(({ title }) => show(title)).join(', ');
    warn(
      located(
        { file },
        `Besides the goal, only the columns motion, blend and speed are read, and not ${titles}.`,
      ),
    );
  }

  const list: StepList = { steps: [], lines: [] };
  let via: { position: Goal['position']; place: Place } | undefined;
  for await (const { goal, error, line, extras } of rows) {
    if (error) throw error;
    const place = { file, line };
    const cell = (column?: Column): string => (column ? extras[columns.extras.indexOf(column)].trim() : '');
    /** A blend in m, or a speed in m/s. Undefined for an empty cell. */
    const measure = (column: Column | undefined, isSpeed: boolean): number | undefined => {
      if (!column || cell(column) === '') return undefined;
      const { length, seconds } = splitPerTime(cell(column), isSpeed);
      const titled = unitOf(column, isSpeed, place);
      const hasUnit = titled.unit !== undefined || /\p{L}$/u.test(length);
      const other = columns.position?.find(({ unit }) => unit && unit !== METRE);
      if (other && !hasUnit && /[1-9]/.test(length)) {
        throw new FileError(
          place,
          column.title,
          `The column ${show(other.title)} has a unit, but ${show(column.title)} has none.`,
        );
      }
      const value =
        table.numberOf(length, { ...column, unit: titled.unit }, METRE, place) /
        (seconds ?? titled.seconds ?? 1);
      if (isSpeed ? value > 0 : value >= 0) return value;
      const wanted = isSpeed ? 'above 0, or empty' : '0 or more';
      throw new FileError(
        place,
        column.title,
        `${column.title} is ${show(cell(column))}, but must be ${wanted}.`,
      );
    };

    const motion = cell(motionColumn).toLowerCase() || (via ? 'arc' : options.motion);
    const refuse = (reason: string): FileError => new FileError(place, 'motion', reason);
    if (!MOTIONS.includes(motion))
      throw refuse(`motion is ${show(cell(motionColumn))}. ${offerChoices(motion, MOTIONS)}`);
    if (via && motion !== 'arc') throw refuse(`The row after a via must be an arc, but is a ${motion}.`);
    if (!via && motion === 'arc')
      throw refuse('An arc needs a row before it whose motion is via, to give its middle point.');
    if (motion === VIA) {
      if (!goal.position) throw refuse('A via needs a position: the columns x, y and z.');
      via = { position: goal.position, place };
      continue;
    }
    if ((columns.quaternion ?? columns.rpy) && !goal.orientation) {
      throw refuse('Only the motion column may say via.');
    }
    if (list.steps.length === MOST_STEPS)
      throw new FileError(place, 'steps', `A sequence may have ${MOST_STEPS} steps at most.`);
    const [blend, linearSpeed] = [measure(blendColumn, false), measure(speedColumn, true)];
    list.steps.push({ to: goal, motion: motion as StepMotion, via: via?.position, blend, linearSpeed });
    list.lines.push(line);
    via = undefined;
  }
  if (via) throw new FileError(via.place, 'motion', 'No arc follows this via.');
  if (list.steps.length === 0) throw new FileError({ file }, 'steps', 'There are no steps under the header.');
  return list;
}

/** A title that only resembles `name` is refused, since a speed that went unread would make the arm too fast. */
function findColumn({ extras }: GoalColumns, name: string, file: string): Column | undefined {
  const found = extras.filter(({ title }) => title.toLowerCase().includes(name));
  const exact = found.filter(({ title }) => splitTitle(title.replace(PER_TIME, '')).name === name);
  if (exact.length === 1 || found.length === 0) return exact[0];
  const titles = found.map(({ title }) => show(title)).join(' and ');
  const example =
    name === 'motion' ? '' : `, with any unit as in "${name} (mm${name === 'speed' ? '/s' : ''})"`;
  throw new FileError({ file }, 'header', `The header has ${titles}. Name one column ${name}${example}.`);
}

function splitPerTime(text: string, isSpeed: boolean): { length: string; seconds?: number } {
  const per = isSpeed ? PER_TIME.exec(text) : null;
  if (!per) return { length: text };
  return {
    length: text.slice(0, per.index),
    seconds: per[1].toLowerCase() === 'min' ? SECONDS_IN_MINUTE : 1,
  };
}

/** The unit of length in a column's title, and for a speed the seconds in its unit of time. */
function unitOf(
  { title }: Column,
  isSpeed: boolean,
  place: Place,
): Pick<Column, 'unit'> & { seconds?: number } {
  const outside = splitPerTime(title, isSpeed);
  const { unitText = '' } = splitTitle(outside.length);
  const inside = splitPerTime(unitText, isSpeed);
  const unit = unitNamed(inside.length);
  if (unitText === '' || unit?.measures === 'length')
    return { unit, seconds: inside.seconds ?? outside.seconds };
  const choices = isSpeed ? 'm/s, mm/s or mm/min' : 'm, cm, mm or in';
  throw new FileError(
    { file: place.file },
    'header',
    `The column ${show(title)} has the unit ${show(unitText)}. Use ${choices}.`,
  );
}
