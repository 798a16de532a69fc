// A DH table as a spreadsheet saves it: a header, and a row for each joint. It becomes the same tree of values that
// YAML gives, so that one reader checks both.
import { offerChoices, show } from '../../model/input-error.js';
import { MOST_YAML_BYTES } from '../caps.js';
import { FileError, type Place } from '../file-error.js';
import { parseQuantity, plainSigns, unitNamed } from '../text/quantity.js';
import { plainKey, type Entry, type Value } from '../text/yaml.js';

/** A space stands for any run of white space. */
const DELIMITERS = [',', ';', '\t', '|', ' '];
/** Titles and notes above the header may take this many lines, and no line of a table is longer than this. */
const MOST_NOTES = 200;
const LONGEST_LINE = 4096;

/** The key that each title stands for, once its unit, punctuation and subscript are gone. */
const TITLES: [RegExp, string][] = [
  [/^(|i|j|no|nr|id|index|axis|link|joint|name|jointname)$/, 'name'],
  [/^(joint)?type$/, 'type'],
  [/^(a|r)$/, 'a'],
  [/^(alpha|α)$/, 'alpha'],
  [/^d$/, 'd'],
  [/^(theta|θ)$/, 'theta'],
  [/^(theta|θ|joint)?offset$/, 'offset'],
  [/^(lower(limit)?|q?min)$/, 'lower'],
  [/^(upper(limit)?|q?max)$/, 'upper'],
  [/^(max)?(velocity|speed)$/, 'velocity'],
  [/^(max)?acceleration$/, 'acceleration'],
  [/^(max)?jerk$/, 'jerk'],
  [/^flip$/, 'flip'],
  [/^convention$/, 'convention'],
];
/** Columns that may hold numbers and have no bearing on the kinematics. */
const UNUSED_TITLE = /note|comment|remark|descr|mass|inertia|effort|torque/i;
/** A line of its own, such as "convention,standard" or "# length_unit: mm". */
const SETTING = /^[#\s"|]*(name|convention|(?:angle|length)[ _]?unit)[\s"]*[:=,;|\s][\s",;|]*([^",;|]+)/i;
/** The joint's own variable, as textbooks write it in its cell: q2, θ2 + 90, d3*. */
const VARIABLES = { theta: /^(q|θ|theta)_?\d*\*?\s*(?=[+-]|$)/i, d: /^(q|d)_?\d*\*?\s*(?=[+-]|$)/i };
/** A line that ends inside a quoted cell. */
const OPEN_QUOTE = /^(?:(?:"(?:[^"]|"")*"|(?!")[^,;\t|]*)[,;\t|])*"(?:[^"]|"")*$/;
const NOT_A_JOINT = /^((grand |sub)?total|sum|base|tool\d?|tcp|flange|ee|end.?effector)$/i;
const TYPE_LETTERS: Record<string, string | undefined> = { r: 'revolute', p: 'prismatic' };

interface Line extends Place {
  readonly text: string;
}

interface Column {
  readonly title: string;
  readonly key?: string;
  readonly unit?: string;
  /** Whether its subscript is i − 1, as in the modified convention. */
  readonly ofPrevious: boolean;
}

/** The table, and whether its titles mark it as modified. Undefined for text that has no header with a, alpha and d. */
export function readSheet(text: string, file?: string): { table: Value; looksModified: boolean } | undefined {
  // YAML and JSON may list the same names in a comment.
  if (text.length > MOST_YAML_BYTES || /joints["']?\s*:\s*([[&#]|$)/im.test(text)) return undefined;
  const lines = linesOf(text, file);
  for (const [at, header] of lines.slice(0, MOST_NOTES).entries()) {
    if (header.text.length > LONGEST_LINE) return undefined;
    for (const delimiter of DELIMITERS) {
      const columns = cellsOf(header, delimiter).map(readTitle);
      if (!['a', 'alpha', 'd'].every((key) => columns.some((column) => column.key === key))) continue;
      // Files that are joined end to end repeat their header.
      const body = lines.slice(at + 1).filter((line) => line.text !== header.text);
      const entries = [
        ...lines.slice(0, at).flatMap(settingIn),
        ...readBody(body, columns, delimiter, header),
      ];
      const looksModified = columns.some(({ key, ofPrevious }) => key === 'alpha' && ofPrevious);
      return { table: { file, line: header.line, kind: 'map', entries }, looksModified };
    }
  }
  return undefined;
}

/** A quoted cell, such as a note, may run over several lines, which then count as one. */
function linesOf(text: string, file?: string): Line[] {
  const lines: Line[] = [];
  for (const [i, each] of text.split('\n').entries()) {
    const last = lines.at(-1);
    if (!last || last.text.length > LONGEST_LINE || !OPEN_QUOTE.test(last.text))
      lines.push({ file, line: i + 1, text: each });
    else lines[lines.length - 1] = { ...last, text: `${last.text} ${each}` };
  }
  return lines;
}

/** csv-parse would do this, but its build for browsers brings a whole Buffer with it into every load. */
function cellsOf(line: Line, delimiter: string): string[] {
  if (line.text.length > LONGEST_LINE) {
    throw new FileError(line, 'row', `The line has more than ${LONGEST_LINE} characters.`);
  }
  // Where spaces delimit, "a (mm)" is still one cell.
  const text =
    delimiter === ' '
      ? line.text
          .trim()
          .replace(/\s+(?=[[(])/g, '')
          .replace(/\s+/g, ' ')
      : line.text;
  const cell = new RegExp(`[${delimiter}](?: *"((?:[^"]|"")*)" *(?=[${delimiter}]|$)|[^${delimiter}]*)`, 'g');
  return Array.from((delimiter + text).matchAll(cell), (match) =>
    plainSigns(match.at(1)?.replaceAll('""', '"') ?? match[0].slice(1)).trim(),
  );
}

/** The unit in "[mm]" or "deg/s", as `unitNamed` takes it. */
const unitIn = (text: string): string => text.replace(/[[\]()]|^in (?=\w)|\/s.*/g, '').trim();

/** Splits a title such as "α_{i-1} (deg)" into its name, its subscript and its unit. */
function readTitle(title: string): Column {
  const lower = title.normalize('NFKC').toLowerCase().replace(/[−–]/g, '-');
  const subscript = /(?<=^(?:a|r|d|alpha|α|theta|θ))[\s_({[]*[in]\s*(-\s*1)?[)}\]]?(?![a-z])/.exec(lower);
  const rest = subscript ? lower.replace(subscript[0], ' ') : lower;
  const suffix = /[[(].*|(?<=[\s_/,])[a-z]+(\/s.*)?$|°$/.exec(rest)?.[0] ?? '';
  const hasUnit = /^[[(]/.test(suffix) || unitNamed(unitIn(suffix)) !== undefined;
  const name = (hasUnit ? rest.slice(0, -suffix.length) : rest).replace(/[^\p{L}\d]/gu, '');
  const unit = hasUnit && !/^-?$/.test(unitIn(suffix)) ? unitIn(suffix) : undefined;
  return {
    title,
    key: TITLES.find(([pattern]) => pattern.test(name))?.[1],
    unit,
    ofPrevious: Boolean(subscript?.[1]),
  };
}

const entryAt = ({ file, line }: Place, key: string, text: string, tag?: string): Entry => ({
  file,
  line,
  key,
  value: { file, line, kind: 'text', text, tag },
});

function settingIn(line: Line): Entry[] {
  const match = SETTING.exec(line.text);
  return match ? [entryAt(line, match[1], match[2].trim())] : [];
}

/**
 * Reads the lines under the header. Each is a setting, a note, a first row of units, or else a joint. Gives the
 * settings, and the joints as the entry `joints`.
 */
function readBody(
  lines: readonly Line[],
  titled: readonly Column[],
  delimiter: string,
  header: Place,
): Entry[] {
  let columns = titled;
  const settings: Entry[] = [];
  const items: Value[] = [];
  const hasDecimalCommas = delimiter === ';' && lines.some(({ text }) => /\d,\d/.test(text));
  for (const line of lines) {
    const cells = cellsOf(line, delimiter);
    if (OPEN_QUOTE.test(line.text)) throw new FileError(line, 'row', 'A quote is opened and never closed.');
    const filled = cells.filter((cell) => !/^:?-*:?$/.test(cell));
    const setting = filled.length <= 2 ? settingIn(line) : [];
    settings.push(...setting);
    const isNote = filled.length < 2 && !parseQuantity(filled[0] ?? '') && !/\d[,;\s]+-?\d/.test(line.text);
    if (setting.length > 0 || isNote || (/^#(\s|$)/.test(cells[0]) && columns[0].key !== undefined)) continue;
    if (
      items.length === 0 &&
      filled.some((cell) => unitNamed(unitIn(cell))) &&
      !/\d/.test(filled.map(unitIn).join())
    ) {
      columns = columns.map((column, i) => withUnit(column, unitIn(cells[i] ?? ''), line));
      continue;
    }
    if (
      cells.slice(columns.length).some((cell) => cell !== '') ||
      (delimiter === ' ' && cells.length < columns.length)
    ) {
      const reason = `The row has ${cells.length} cells, but the header has ${columns.length}.`;
      throw new FileError(line, 'row', reason);
    }
    const entries = readRow(
      hasDecimalCommas ? cells.map((cell) => withDecimalPoint(cell, line)) : cells,
      columns,
      line,
    );
    for (const entry of entries.filter(({ key }) => key === 'convention')) {
      if (!settings.some((other) => sameSetting(other, entry))) settings.push(entry);
    }
    items.push({ ...line, kind: 'map', entries: entries.filter(({ key }) => key !== 'convention') });
  }
  return [...settings, { ...header, key: 'joints', value: { ...header, kind: 'list', items } }];
}

const sameSetting = ({ key, value }: Entry, { value: other }: Entry): boolean =>
  plainKey(key) === 'convention' &&
  value.kind === 'text' &&
  other.kind === 'text' &&
  value.text === other.text;

function withUnit(column: Column, unit: string, place: Place): Column {
  if (!unitNamed(unit)) return column;
  if (column.unit === undefined || unitNamed(column.unit) === unitNamed(unit)) return { ...column, unit };
  throw new FileError(place, 'header', `The column ${show(column.title)} is given the unit ${show(unit)}.`);
}

/** For a sheet whose decimal mark is the comma, and in which a point may therefore separate thousands. */
function withDecimalPoint(cell: string, place: Place): string {
  if (!/^[+-]?[1-9]\d{0,2}\.\d{3}(?!\d)/.test(cell)) return cell.replace(/(?<=\d),(?=\d)/, '.');
  throw new FileError(
    place,
    'row',
    `The point in ${show(cell)} may separate thousands or decimals. Save the numbers without thousands separators.`,
  );
}

function readRow(cells: readonly string[], columns: readonly Column[], place: Place): Entry[] {
  const typeCell = cells[columns.findIndex(({ key }) => key === 'type')]?.toLowerCase() ?? '';
  const type = TYPE_LETTERS[typeCell] ?? typeCell;
  const variable = type === 'prismatic' ? 'd' : 'theta';
  return columns.flatMap(({ title, key, unit }, i) => {
    const cell = cells[i] ?? '';
    if (/^-?$/.test(cell)) return [];
    if (key === undefined) {
      if (UNUSED_TITLE.test(title) || !parseQuantity(cell.replace(',', '.'))) return [];
      const advice = offerChoices(
        title,
        TITLES.map(([, known]) => known),
      );
      throw new FileError(
        place,
        title,
        `The column ${show(title)} is not known, and its numbers may bear on the arm. Rename or remove it. ${advice}`,
      );
    }
    if (key === 'name' && NOT_A_JOINT.test(cell)) {
      throw new FileError(
        place,
        'row',
        `The row ${show(cell)} does not look like a joint, and every row is taken for one. Remove or rename it.`,
      );
    }
    // A row's number is not its name.
    if (key === 'name') return /^\d+([.,]0*)?$/.test(cell) ? [] : [entryAt(place, key, cell)];
    if (key === 'type') return [entryAt(place, key, type)];
    const text = key === variable ? cell.replace(VARIABLES[variable], '') || '0' : cell;
    const tag = unit === undefined || parseQuantity(text.replace(',', '.'))?.unit ? undefined : `!${unit}`;
    return [entryAt(place, key, text, tag)];
  });
}
