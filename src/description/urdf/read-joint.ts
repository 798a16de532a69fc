import { identityPose, poseFromXyzRpy, type Pose } from '../../math/pose.js';
import { norm, normalize, type Vec3 } from '../../math/vec3.js';
import { offerChoices, show } from '../../model/input-error.js';
import type { RobotJoint } from '../../model/robot.js';
import { LARGEST_NUMBER } from '../caps.js';
import type { DraftJoint } from '../draft.js';
import { FileError, located } from '../file-error.js';
import { LARGEST_FIXED_ANGLE, LARGEST_JOINT_ANGLE, LONGEST_LINK } from '../plausible.js';
import { parseDecimal, plainSigns } from '../text/quantity.js';
import { childrenNamed, type Element } from '../text/xml.js';
import { checkSpelling } from './spelling.js';

const TYPES = ['revolute', 'continuous', 'prismatic', 'fixed', 'floating', 'planar'] as const;
/** An axis shorter than this is rounding noise, not a direction. */
const SHORTEST_AXIS = 1e-9;
/** Limits beyond these are a way to write "no limit", and not degrees or millimetres. */
const LARGEST_DEGREES = 720;
const ENDLESS_TRAVEL = 9999;

/** Never throws for a fault in the joint: it is recorded, since the joint may prove to be off the chain. */
export const readJoint = (element: Element): DraftJoint => new JointReader(element).read();

class JointReader {
  private readonly name: string;
  private readonly faults: FileError[] = [];
  private readonly limitFaults: FileError[] = [];
  private readonly warnings: string[] = [];

  constructor(private readonly element: Element) {
    this.name = element.attributes.name ?? '';
  }

  read(): DraftJoint {
    const { element, name, faults, limitFaults, warnings } = this;
    if (name === '') faults.push(new FileError(element, 'name', 'A <joint> has no name.'));
    for (const slip of checkSpelling(element)) faults.push(this.fault(slip.element, slip.reason));
    // A joint of unknown type counts as moving, so that the default chain runs into its fault.
    const type = this.attempt(faults, () => this.type()) ?? 'continuous';
    const moves = type === 'revolute' || type === 'continuous' || type === 'prismatic';
    const ifMoves = <T>(list: FileError[], read: () => T): T | undefined =>
      moves ? this.attempt(list, read) : undefined;
    const limits = ifMoves(limitFaults, () => ({ ...this.rates(), ...this.bounds(type) })) ?? {};
    return {
      file: element.file,
      line: element.line,
      name,
      type,
      parent: this.attempt(faults, () => this.link('parent')) ?? '',
      child: this.attempt(faults, () => this.link('child')) ?? '',
      origin: this.attempt(faults, () => this.origin()) ?? identityPose(),
      axis: ifMoves(faults, () => this.axis()) ?? [1, 0, 0],
      mimic: ifMoves(faults, () => this.mimic()),
      limits,
      softLimits: ifMoves(limitFaults, () => this.softLimits(type)),
      positionBasedVelocity: ifMoves(limitFaults, () => this.positionBasedVelocity(limits)),
      faults,
      limitFaults,
      warnings,
    };
  }

  private type(): RobotJoint['type'] {
    const given = this.element.attributes.type ?? '';
    const type = TYPES.find((known) => known === given.trim().toLowerCase());
    if (type) return type;
    const found = given === '' ? 'no type' : `the unknown type ${show(given)}`;
    throw this.fault(this.element, `has ${found}. ${offerChoices(given, TYPES)}`);
  }

  private link(role: 'parent' | 'child'): string {
    const link = this.only(role)?.attributes.link;
    if (!link) throw this.fault(this.element, `has no <${role} link="…"/>.`);
    return link;
  }

  private origin(): Pose | undefined {
    const origin = this.only('origin');
    if (!origin) return undefined;
    const position = this.vector(origin, 'xyz') ?? [0, 0, 0];
    if (norm(position) > LONGEST_LINK) {
      this.warn(
        origin,
        `has xyz="${position.join(' ')}", which looks like millimetres but is read as metres.`,
      );
    }
    const rpy = this.vector(origin, 'rpy') ?? [0, 0, 0];
    const isDegrees = (angle: number): boolean =>
      Math.abs(angle) > (Number.isInteger(angle) ? LARGEST_FIXED_ANGLE : LARGEST_JOINT_ANGLE);
    if (rpy.some(isDegrees)) {
      throw this.fault(origin, `has rpy="${rpy.join(' ')}", which looks like degrees. A URDF is in radians.`);
    }
    return poseFromXyzRpy(position, rpy);
  }

  private axis(): Vec3 | undefined {
    const element = this.only('axis');
    const axis = element && this.vector(element, 'xyz');
    if (!axis) {
      this.warn(this.element, "has no <axis>, so it moves on x, URDF's default.");
      return undefined;
    }
    if (norm(axis) < SHORTEST_AXIS) throw this.fault(element, 'has a zero axis, which gives no direction.');
    return normalize(axis);
  }

  private mimic(): RobotJoint['mimic'] {
    const mimic = this.only('mimic');
    if (!mimic) return undefined;
    const { joint } = mimic.attributes;
    if (!joint) throw this.fault(mimic, 'has a <mimic> that names no joint.');
    return {
      joint,
      multiplier: this.number(mimic, 'multiplier', LARGEST_NUMBER) ?? 1,
      offset: this.number(mimic, 'offset', LARGEST_NUMBER) ?? 0,
    };
  }

  /** A rate of 0 is how exporters write "not known". */
  private rates(): RobotJoint['limits'] {
    const limit = this.only('limit');
    const rates: { velocity?: number; acceleration?: number; jerk?: number } = {};
    for (const key of ['velocity', 'acceleration', 'jerk'] as const) {
      const rate = this.number(limit, key) ?? 0;
      if (rate > 0 && rate < Infinity) rates[key] = rate;
    }
    return rates;
  }

  private bounds(type: RobotJoint['type']): RobotJoint['limits'] {
    const limit = this.only('limit');
    if (!limit || type === 'continuous') return {};
    const given = [this.number(limit, 'lower'), this.number(limit, 'upper')];
    if (given[0] === undefined && given[1] === undefined) return {};
    const [lower = 0, upper = 0] = given;
    if (given.includes(undefined)) {
      this.warn(
        limit,
        `has no ${given[0] === undefined ? 'lower' : 'upper'} limit, so it is 0, URDF's default.`,
      );
    }
    const widest = Math.max(Math.abs(lower), Math.abs(upper));
    if (type === 'revolute' && widest > LARGEST_JOINT_ANGLE && widest <= LARGEST_DEGREES) {
      this.warn(
        limit,
        `has limits of ${lower} to ${upper}, which look like degrees but are read as radians.`,
      );
    }
    if (type === 'prismatic' && widest > LONGEST_LINK && widest < ENDLESS_TRAVEL) {
      this.warn(
        limit,
        `has limits of ${lower} to ${upper}, which look like millimetres but are read as metres.`,
      );
    }
    return { lower, upper };
  }

  private softLimits(type: RobotJoint['type']): DraftJoint['softLimits'] {
    const safety = type === 'continuous' ? undefined : this.only('safety_controller');
    const lower = this.number(safety, 'soft_lower_limit');
    const upper = this.number(safety, 'soft_upper_limit');
    // Exporters write 0 to 0 where there are none.
    return lower || upper ? { lower, upper } : undefined;
  }

  private positionBasedVelocity({
    lower = -Infinity,
    upper = Infinity,
  }: RobotJoint['limits']): DraftJoint['positionBasedVelocity'] {
    const element = this.only('position_based_velocity_limits');
    if (!element) return undefined;
    const deceleration = this.number(element, 'deceleration_limit', LARGEST_NUMBER);
    const offset = this.number(element, 'velocity_offset', LARGEST_NUMBER);
    if (deceleration !== undefined && deceleration > 0 && offset !== undefined && offset >= 0)
      return { lower, upper, deceleration, offset };
    throw this.fault(
      element,
      `has <${element.name}>, which needs a deceleration_limit above 0 and a velocity_offset of 0 or more.`,
    );
  }

  /** Real files do repeat an element word for word; two that differ leave the meaning open. */
  private only(name: string): Element | undefined {
    const named = childrenNamed(this.element, name);
    const first = named.at(0);
    if (named.length < 2) return first;
    const rival = named.find(
      (other) => JSON.stringify(other.attributes) !== JSON.stringify(first?.attributes),
    );
    if (rival) throw this.fault(rival, `has a second <${name}>; the first is on line ${first?.line}.`);
    return first;
  }

  private vector(element: Element, attribute: string): Vec3 | undefined {
    const text = element.attributes[attribute];
    if (text === undefined) return undefined;
    const values = plainSigns(text).trim().split(/\s+/).map(parseDecimal);
    const valid = values.every((value) => value !== undefined && Math.abs(value) <= LARGEST_NUMBER);
    if (valid && values.length === 3) return values as Vec3;
    throw this.badNumber(element, attribute, `three numbers within ±${LARGEST_NUMBER}, with spaces between`);
  }

  private number(element: Element | undefined, attribute: string, largest = Infinity): number | undefined {
    const given = element?.attributes[attribute];
    if (!element || given === undefined) return undefined;
    const text = plainSigns(given).trim();
    const infinite = /^[+-]?inf(inity)?$/i.test(text);
    const value = infinite ? (text.startsWith('-') ? -Infinity : Infinity) : parseDecimal(text);
    if (value !== undefined && Math.abs(value) <= largest) return value;
    throw this.badNumber(element, attribute, largest < Infinity ? `a number within ±${largest}` : 'a number');
  }

  private badNumber(element: Element, attribute: string, wanted: string): FileError {
    const text = element.attributes[attribute] ?? '';
    const hint = text.includes(',') ? ' A URDF has decimal points and no commas.' : '';
    return this.fault(
      element,
      `has <${element.name} ${attribute}=${show(text)}>, which must be ${wanted}.${hint}`,
    );
  }

  private attempt<T>(faults: FileError[], read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      faults.push(error);
      return undefined;
    }
  }

  private fault(at: Element, reason: string): FileError {
    return new FileError(at, at.name, `Joint ${show(this.name)} ${reason}`);
  }

  private warn(at: Element, reason: string): void {
    this.warnings.push(located(at, `Joint ${show(this.name)} ${reason}`));
  }
}
