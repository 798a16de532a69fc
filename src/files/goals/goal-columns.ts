// What a goal list's header means. A column that is not recognised is passed through, so a header that is nearly
// understood must be refused: a lost orientation or unit would give confident answers to other goals.
import { FileError, type Place } from '../../description/file-error.js';
import { plainSigns, unitNamed, type Unit } from '../../description/text/quantity.js';
import { show } from '../../model/input-error.js';

const GROUPS = {
  position: { names: ['x', 'y', 'z'], measures: 'length' },
  quaternion: { names: ['qx', 'qy', 'qz', 'qw'], measures: undefined },
  rpy: { names: ['roll', 'pitch', 'yaw'], measures: 'angle' },
} as const;
type Group = keyof typeof GROUPS;
type Meaning = (typeof GROUPS)[Group]['names'][number];

export interface Column {
  readonly index: number;
  /** As the file has it. */
  readonly title: string;
  readonly unit?: Unit;
}

export interface GoalColumns extends Partial<Record<Group, readonly Column[]>> {
  /** All of the above. */
  readonly goal: readonly Column[];
  /** The columns that are no part of a goal. */
  readonly extras: readonly Column[];
}

/** Ways to name a column, once its unit and punctuation are gone. `pose.position.x` is how ROS exports it. */
const PREFIX = '(?:field|target|goal|tcp|tool)?(?:pose)*';
const SPELLINGS: [RegExp, string][] = [
  [new RegExp(`^${PREFIX}(?:position|pos|p)?([xyz])$`), '$1'],
  [/^([xyz])(?:position|pos)$/, '$1'],
  [new RegExp(`^${PREFIX}(?:orientation|quaternion|quat|ori|q)([xyzw])$`), 'q$1'],
  [new RegExp(`^${PREFIX}(roll|pitch|yaw)$`), '$1'],
];

/** Other makers' names for an orientation. Each stands for more than one convention, so none is guessed at. */
const FOREIGN_ORIENTATIONS = [
  ['rx', 'ry', 'rz'],
  ['rotx', 'roty', 'rotz'],
  ['rotationx', 'rotationy', 'rotationz'],
  ['a', 'b', 'c'],
  ['w', 'p', 'r'],
  ['r', 'p'],
  ['u', 'v', 'w'],
  ['o', 'a', 't'],
  ['i', 'j', 'k'],
  ['ox', 'oy', 'oz'],
  ['nx', 'ny', 'nz'],
  ['q1', 'q2', 'q3'],
  ['r11', 'r12', 'r13'],
  ['phi', 'theta', 'psi'],
  ['alpha', 'beta', 'gamma'],
];

/** Splits "x (mm)", "X [mm]", "x_mm", "x/mm" or "yaw°" into a plain name and the text of its unit. */
export function splitTitle(title: string): { name: string; unitText?: string } {
  const text = plainSigns(title).trim().toLowerCase().replace(/\s+/g, ' ');
  const plain = (name: string): string => name.replace(/[^\p{L}\d]/gu, '');
  const bracketed = /^([^[({]+)[[({](?:in )?([^\])}]*)[\])}]$/.exec(text);
  if (bracketed) return { name: plain(bracketed[1]), unitText: bracketed[2].trim() };
  const suffixed = /^(.+?)(?: in |[ _/.,-]+|(?=[°º]|mm$|deg$|rad$))([a-z°º]+)$/.exec(text);
  if (suffixed && unitNamed(suffixed[2])) return { name: plain(suffixed[1]), unitText: suffixed[2] };
  return { name: plain(text) };
}

/** No column that has a meaning has a longer title. */
const LONGEST_TITLE = 60;

function meaningOf(title: string): Meaning | undefined {
  if (title.length > LONGEST_TITLE) return undefined;
  const { name } = splitTitle(title);
  const spelling = SPELLINGS.find(([pattern]) => pattern.test(name));
  return spelling && (name.replace(...spelling) as Meaning);
}

/** How many of the cells name a part of a goal. */
export const countGoalTitles = (cells: readonly string[]): number =>
  cells.filter((cell) => meaningOf(cell) !== undefined).length;

/** Throws a FileError for a header that leaves any doubt. */
export function readHeader(cells: readonly string[], place: Place): GoalColumns {
  const refuse = (reason: string): FileError => new FileError(place, 'header', reason);
  const columns = cells.map((title, index) => ({ index, title: title.trim(), meaning: meaningOf(title) }));
  const readGroup = (group: Group): Column[] | undefined => {
    const { names, measures } = GROUPS[group];
    const found = names.map((name) => columns.filter(({ meaning }) => meaning === name));
    if (found.every((list) => list.length === 0)) return undefined;
    const twice = found.find((list) => list.length > 1);
    if (twice) {
      throw refuse(
        `The columns ${twice.map(({ index, title }) => `${index + 1} (${title})`).join(' and ')} mean the same.`,
      );
    }
    const missing = names.filter((_, i) => found[i].length === 0);
    if (missing.length > 0) {
      throw refuse(
        `The header has no column ${missing.join(' or ')}; it needs all of ${names.join(', ')}, or none.`,
      );
    }
    const own = found.map(([{ index, title }]) => {
      const { unitText = '' } = splitTitle(title);
      const unit = unitNamed(unitText);
      if (/^[-1]?$/.test(unitText) || (unit && unit.measures === measures)) return { index, title, unit };
      const choices = {
        length: 'Use m, cm, mm or in.',
        angle: 'Use rad or deg.',
        none: 'A quaternion has none.',
      };
      throw refuse(
        `The column ${show(title)} has the unit ${show(unitText)}. ${choices[measures ?? 'none']}`,
      );
    });
    const bare = own.find(({ unit }) => !unit);
    const marked = own.find(({ unit }) => unit && unit.name !== 'm');
    if (bare && marked)
      throw refuse(`The column ${show(marked.title)} has a unit, but ${show(bare.title)} has none.`);
    return own;
  };
  const [position, quaternion, rpy] = (['position', 'quaternion', 'rpy'] as const).map(readGroup);
  if (quaternion && rpy)
    throw refuse('The header has both qx, qy, qz, qw and roll, pitch, yaw. Keep one of them.');
  const extras = columns.filter(({ meaning }) => meaning === undefined);
  const names = extras
    .filter(({ title }) => title.length <= LONGEST_TITLE)
    .map(({ title }) => splitTitle(title).name);
  const foreign = FOREIGN_ORIENTATIONS.find((set) => set.every((name) => names.includes(name)));
  if (foreign && !quaternion && !rpy) {
    throw refuse(
      `The columns ${foreign.join(', ')} look like an orientation, in a convention that cannot be told from their names. Give qx, qy, qz, qw or roll, pitch, yaw; or, if they are something else, rename them.`,
    );
  }
  if (
    !position &&
    ['x', 'y', 'z'].every((axis) => names.some((name) => name.startsWith(axis) || name.endsWith(axis)))
  ) {
    throw refuse('The header seems to have a position, but not under the names x, y, z. Rename its columns.');
  }
  return { position, quaternion, rpy, goal: [...(position ?? []), ...(quaternion ?? rpy ?? [])], extras };
}
