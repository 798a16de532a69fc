import { FileError, located } from '../../description/file-error.js';
import type { Goal } from '../../ik/types.js';
import { show } from '../../model/input-error.js';
import {
  differingUnit,
  findHeader,
  isHeader,
  noteWithUnit,
  titlesIn,
  unitsIn,
  type Header,
} from './find-header.js';
import { readHeader, type GoalColumns } from './goal-columns.js';
import { GoalTable } from './goal-table.js';
import { RecordReader, splitCells } from './record-reader.js';
import { textLines } from './text-lines.js';
import { BareAngles } from './undeclared-degrees.js';

/** A goal, or why its row is not one. */
export type GoalRow = {
  /** Counts the goals from 1, bad ones too. */
  readonly row: number;
  readonly line: number;
  /** The cells of the extra columns. */
  readonly extras: readonly string[];
} & (
  | { readonly goal: Goal; readonly error?: undefined }
  | { readonly goal?: undefined; readonly error: FileError }
);

export interface GoalList {
  readonly columns: GoalColumns;
  readonly rows: AsyncIterable<GoalRow>;
  /** Reads further numbers as it reads those of the goals. */
  readonly table: GoalTable;
}

export interface GoalListOptions {
  /** What messages call the list. */
  readonly file: string;
  /** For angles whose column has no unit. */
  readonly degrees?: boolean;
  readonly encoding?: string;
  /** A row with this word, in any case, in an extra column is a position alone. */
  readonly pointLabel?: string;
  readonly warn: (warning: string) => void;
}

/** What a spreadsheet writes for a formula that failed, or a column that is too narrow. */
const SPREADSHEET_ERROR = /^#([A-Z][A-Z/0]+[!?]?|#+)$/;

/** Reads a CSV of goals as far as its header, and the rest on demand. Throws a FileError for a bad header. */
export async function readGoals(
  bytes: AsyncIterable<Uint8Array>,
  options: GoalListOptions,
): Promise<GoalList> {
  const { file, degrees = false, encoding, warn } = options;
  let guessed = false;
  const onGuess = (line: number): void => {
    const doubt = 'This is not UTF-8, and is read as Latin-1. If its text comes out wrong, give --encoding.';
    if (!guessed) warn(located({ file, line }, doubt));
    guessed = true;
  };
  const reader = new RecordReader(textLines(bytes, { encoding, onGuess }));
  const header = await findHeader(reader, file);
  const columns = await readColumns(reader, header, file);
  const note = noteWithUnit(header, columns, degrees);
  if (note) {
    warn(
      located(
        { file, line: note.number },
        'Units in a title are not read. Put them in the header, as in "x (mm)".',
      ),
    );
  }
  const angles = new BareAngles(degrees ? [] : (columns.rpy ?? []).filter(({ unit }) => !unit));
  const table = new GoalTable(columns, header.delimiter, degrees, angles);
  return { columns, table, rows: readRows(reader, header, table, angles, options) };
}

/** The header's columns, with the units of the row under it, if that has them. */
async function readColumns(reader: RecordReader, header: Header, file: string): Promise<GoalColumns> {
  const columns = readHeader(header.titles, { file, line: header.line });
  const next = await reader.nextLine();
  if (!next) return columns;
  const units = unitsIn(splitCells(next.text, header.delimiter) ?? [], columns);
  if (!units) {
    reader.putBack(next);
    return columns;
  }
  const place = { file, line: next.number };
  const clash = differingUnit(
    units,
    columns.goal.filter(({ unit }) => unit),
  );
  if (clash) {
    throw new FileError(
      place,
      'header',
      `The column ${show(clash.title)} is given the unit ${show(units[clash.index])}.`,
    );
  }
  const titles = [...header.titles];
  for (const { index, unit } of columns.goal)
    if (units[index] && !unit) titles[index] += ` (${units[index]})`;
  return readHeader(titles, place);
}

async function* readRows(
  reader: RecordReader,
  header: Header,
  table: GoalTable,
  angles: BareAngles,
  { file, pointLabel, warn }: GoalListOptions,
): AsyncGenerator<GoalRow> {
  const { delimiter } = header;
  const { columns } = table;
  let row = 0;
  for await (const record of angles.lookAhead(() => reader.next(delimiter))) {
    const { line, cells = [], fault } = record;
    const place = { file, line };
    if (!fault && isBlankOrComment(cells, table)) continue;
    const extras = columns.extras.map(({ index }) => cells[index] ?? '');
    const isPoint = extras.some((cell) => cell.trim().toLowerCase() === pointLabel);
    let outcome: { goal: Goal } | { error: FileError };
    try {
      if (fault) throw new FileError(place, 'row', fault);
      outcome = { goal: table.goalOf(cells, place, isPoint) };
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      // Files joined end to end repeat their header. Under another one, every later row would be misread.
      const titles = titlesIn(cells, delimiter);
      if (titles.join() === header.titles.join()) continue;
      const units = unitsIn(cells, columns);
      if (isHeader(titles) || (units && differingUnit(units, columns.goal))) {
        throw new FileError(
          place,
          'header',
          'Another header, or row of units, starts here. Give each table its own file.',
        );
      }
      outcome = { error };
    }
    yield { row: ++row, line, extras, ...outcome };
  }
  if (angles.areSmallAndWhole) {
    const doubt =
      'The angles are all whole numbers, as degrees often are, but were read as radians. Give their unit in the header, as in "yaw (deg)".';
    warn(located({ file }, doubt));
  }
}

function isBlankOrComment(cells: readonly string[], table: GoalTable): boolean {
  const filled = cells.filter((cell) => cell.trim() !== '');
  // A table pasted from a chat or a README ends with its code fence.
  if (filled.length === 0 || cells[0] === '```') return true;
  const first = cells[0].trim();
  if (!first.startsWith('#') || SPREADSHEET_ERROR.test(first) || isHeader(cells)) return false;
  // In a column of labels, "#7" is a label.
  return filled.length === 1 || table.isGoalColumn(0);
}
