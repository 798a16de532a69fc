import { FileError, type Place } from '../../description/file-error.js';
import { LARGEST_FIXED_ANGLE } from '../../description/plausible.js';
import { DEGREE, METRE, plainSigns, RADIAN, type Unit } from '../../description/text/quantity.js';
import type { Goal } from '../../ik/types.js';
import { fromRpy } from '../../math/quat.js';
import type { Vec3 } from '../../math/vec3.js';
import { show } from '../../model/input-error.js';
import { CellNumbers } from './cell-numbers.js';
import type { Column, GoalColumns } from './goal-columns.js';
import type { Delimiter } from './record-reader.js';
import type { BareAngles } from './undeclared-degrees.js';

/** The `field` of a row's error when its angles look like undeclared degrees. */
export const UNDECLARED_DEGREES = 'degrees';

/** What a spreadsheet calls the row that adds up the others. */
const TOTAL = /^((grand |sub)?totale?|summ?e?|gesamt|ergebnis):?$/i;

/** Turns the rows under one header into goals. */
export class GoalTable {
  private readonly numbers: CellNumbers;
  /** The last row that had a cell under every title. */
  private lastFull: readonly string[] = [];

  /** `degrees` is for angles whose title gives no unit. */
  constructor(
    readonly columns: GoalColumns,
    delimiter: Delimiter,
    private readonly degrees: boolean,
    private readonly angles: BareAngles,
  ) {
    this.numbers = new CellNumbers(delimiter);
  }

  isGoalColumn(index: number): boolean {
    return this.columns.goal.some((column) => column.index === index);
  }

  /** Throws a FileError for a bad row. Of a row that `isPoint`, only the position is read. */
  goalOf(cells: readonly string[], place: Place, isPoint = false): Goal {
    this.checkWidth(cells, place);
    const { position, quaternion, rpy } = this.columns;
    const total = this.columns.extras.find(({ index }) => TOTAL.test(cells[index] ?? ''));
    if (total) {
      const reason = `The row is labelled ${show(cells[total.index])}, and taken for a sum. Remove it, or give it another label.`;
      throw new FileError(place, 'row', reason);
    }
    const angleUnit = this.degrees ? DEGREE : RADIAN;
    for (const column of this.columns.goal) {
      this.numbers.observe(
        plainSigns(cells[column.index].trim()),
        position?.includes(column) ? (column.unit ?? METRE) : undefined,
      );
    }
    const read = (columns: readonly Column[], unit?: Unit): number[] =>
      columns.map((column) => this.numberOf(cells[column.index].trim(), column, unit, place));
    const goal: Goal = {};
    if (position) goal.position = read(position, METRE);
    if (isPoint) return goal;
    if (quaternion) goal.orientation = read(quaternion);
    if (rpy) goal.orientation = fromRpy(read(rpy, angleUnit) as Vec3);
    return goal;
  }

  /** A cell too many or too few shifts the others into the wrong columns. */
  private checkWidth(cells: readonly string[], place: Place): void {
    const width = this.columns.goal.length + this.columns.extras.length;
    const isNumber = (cell = ''): boolean => this.numbers.read(cell.trim()) !== undefined;
    if (cells.length === width) {
      this.lastFull = cells;
      return;
    }
    // Blank cells past the end are harmless, as is leaving out trailing text, unless a number may have moved.
    const harmless =
      cells.length > width
        ? cells.slice(width).every((cell) => cell.trim() === '') &&
          (this.isGoalColumn(width - 1) || !isNumber(cells[width - 1]))
        : this.columns.goal.every(({ index }) => index < cells.length) &&
          !isNumber(this.lastFull[cells.length]);
    if (harmless) return;
    const hint =
      cells.length > width ? ' A cell with the delimiter in it, such as a decimal comma, needs quotes.' : '';
    const found = cells.length === 1 ? `1 cell (${show(cells[0])})` : `${cells.length} cells`;
    throw new FileError(place, 'row', `The row has ${found}, but the header has ${width}.${hint}`);
  }

  /** A cell's value in SI units. Throws a FileError unless it is a number of the `assumed` unit's kind. */
  numberOf(text: string, column: Column, assumed: Unit | undefined, place: Place): number {
    const refuse = (reason: string, field = column.title): FileError =>
      new FileError(place, field, `${column.title} is ${text === '' ? 'empty' : show(text)}, ${reason}`);
    const quantity = this.numbers.read(plainSigns(text), column.unit ?? assumed);
    if (!quantity) throw refuse('but must be a number.');
    if (quantity === 'ambiguous') {
      throw refuse(
        'whose mark may separate thousands or decimals. Save the numbers without thousands separators.',
      );
    }
    const stated = quantity.unit ?? column.unit;
    const unit = stated ?? assumed;
    if (unit?.measures !== assumed?.measures) throw refuse(`which cannot be in ${unit?.name}.`);
    if (quantity.usesPi && unit !== RADIAN) throw refuse('but a multiple of pi must be an angle in radians.');
    if (!stated && unit === RADIAN && Math.abs(quantity.value) > LARGEST_FIXED_ANGLE) {
      throw refuse(
        `which looks like degrees. Add --degrees, or a unit: "${column.title} (deg)".`,
        UNDECLARED_DEGREES,
      );
    }
    const { lineInDegrees } = this.angles;
    if (!stated && unit === RADIAN && quantity.value !== 0 && lineInDegrees !== undefined) {
      throw refuse(
        `which may be in degrees, as line ${lineInDegrees} seems to be. Add --degrees, or a unit: "${column.title} (deg)" or "${column.title} (rad)".`,
        UNDECLARED_DEGREES,
      );
    }
    return unit ? unit.toSi(quantity.value) : quantity.value;
  }
}
