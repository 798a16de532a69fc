import { show } from '../../model/input-error.js';
import { LARGEST_NUMBER } from '../caps.js';
import { FileError, located } from '../file-error.js';
import {
  FASTEST_TURN,
  isRadianLike,
  LARGEST_FIXED_ANGLE,
  LARGEST_JOINT_ANGLE,
  LONGEST_LINK,
  SHORTEST_ARM,
} from '../plausible.js';
import { DEGREE, METRE, MILLIMETRE, RADIAN, unitNamed, type Unit } from '../text/quantity.js';
import { quantityOf } from '../text/yaml-number.js';
import { textOf, type Value } from '../text/yaml.js';

/** What a number is for, and the most that is believable in SI units when no unit is declared. */
const ROLES = {
  length: { measures: 'length', most: LONGEST_LINK },
  slideRate: { measures: 'length', most: Infinity },
  fixedAngle: { measures: 'angle', most: LARGEST_FIXED_ANGLE },
  jointAngle: { measures: 'angle', most: LARGEST_JOINT_ANGLE },
  turnVelocity: { measures: 'angle', most: FASTEST_TURN },
  turnRate: { measures: 'angle', most: Infinity },
} as const;
export type Role = keyof typeof ROLES;

/** Reads a DH table's numbers into metres and radians, and checks them against its units. A declared unit is believed,
 * unless the whole table belies it. */
export class DhNumbers {
  private readonly declared: Record<Unit['measures'], Unit | undefined>;
  /** In m. */
  private longest = 0;
  /** For each angle that is declared as degrees and is a multiple of π/2. */
  private readonly radianLike: FileError[] = [];
  /** Whether some angle is too large to be anything but degrees. */
  private hasPlainDegrees = false;

  constructor(
    angleUnit: Value | undefined,
    private readonly lengthUnit: Value | undefined,
    private readonly warnings: string[],
  ) {
    this.declared = {
      angle: angleUnit && readUnit(angleUnit, 'angle', 'rad or deg'),
      length: lengthUnit && readUnit(lengthUnit, 'length', 'm or mm'),
    };
  }

  read(value: Value, what: string, role: Role): number {
    const { measures, most } = ROLES[role];
    const quantity = quantityOf(value, what);
    const stated = quantity.unit ?? this.declared[measures];
    const unit = stated ?? (measures === 'angle' ? RADIAN : METRE);
    const result = unit.toSi(quantity.value);
    const opening = `${what} is ${textOf(value, what)}`;
    const refuse = (reason: string): FileError => new FileError(value, what, `${opening}, ${reason}`);

    if (unit.measures !== measures || (quantity.usesPi && measures === 'length')) {
      throw refuse(`but must be ${measures === 'angle' ? 'an angle' : 'a length'}.`);
    }
    if (unit === DEGREE && !(quantity.unit && value.kind === 'text' && !value.tag)) {
      const doubt = refuse(
        'which looks like radians, but is declared as degrees. Write "rad" or "deg" after it.',
      );
      if (quantity.usesPi) throw doubt;
      if ((role === 'fixedAngle' || role === 'jointAngle') && isRadianLike(quantity.value))
        this.radianLike.push(doubt);
      else this.hasPlainDegrees ||= Math.abs(quantity.value) > LARGEST_FIXED_ANGLE;
    }
    if (Math.abs(result) > most && (unit === METRE || (unit === RADIAN && !quantity.usesPi))) {
      const [likely, declare, meant] =
        unit === METRE ? ['millimetres', 'mm', 'metres'] : ['degrees', 'deg', 'radians'];
      if (!stated) {
        throw refuse(
          `which looks like ${likely}. Declare "${measures}_unit: ${declare}" (or "${measures}_unit: ${unit.name}", if ${meant} are meant).`,
        );
      }
      // Wide ranges and high speeds are real; only a length or a fixed angle is doubted once its unit is declared.
      if (unit === METRE || role === 'fixedAngle') {
        this.warnings.push(
          located(value, `${opening}, which looks like ${likely} but is declared as ${meant}.`),
        );
      }
    }
    if (Math.abs(result) > LARGEST_NUMBER && most < Infinity) throw refuse('which is too large.');
    if (role === 'length') this.longest = Math.max(this.longest, Math.abs(result));
    return result;
  }

  /** Call this once every number is read. */
  checkUnits(): void {
    if (this.radianLike.length > 0 && !this.hasPlainDegrees) throw this.radianLike[0];
    this.warnings.push(...this.radianLike.map(({ message }) => message));
    const { lengthUnit, longest } = this;
    if (!lengthUnit || this.declared.length !== MILLIMETRE || longest === 0 || longest >= SHORTEST_ARM)
      return;
    const reason = `The lengths look like metres: all are under ${1000 * SHORTEST_ARM}. Declare "length_unit: m", and give even a tiny arm in metres.`;
    throw new FileError(lengthUnit, 'length_unit', reason);
  }
}

function readUnit(value: Value, measures: Unit['measures'], choices: string): Unit {
  const key = `${measures}_unit`;
  const unit = unitNamed(textOf(value, key));
  if (unit?.measures === measures) return unit;
  throw new FileError(value, key, `${key} must be ${choices}, but is ${show(textOf(value, key))}.`);
}
