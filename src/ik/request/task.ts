import { mat3 } from 'gl-matrix';
import { identityFrame, type Frame } from '../../math/frame.js';
import { normalizeInPlace } from '../../math/quat.js';
import { Angle } from '../../math/trig.js';
import { flatten, type Twist } from '../../math/twist.js';
import { checkKeys, readChoice, readNumbers, readQuaternion } from '../../model/checks.js';
import { InputError, show } from '../../model/input-error.js';
import type { Kinematics } from '../../model/kinematics.js';
import type { Goal } from '../types.js';

const GOAL_KEYS = ['position', 'orientation', 'freeAxis', 'freeAxisIn'];
const AXIS_FRAMES = ['tool', 'base'] as const;
const NAMED_AXES: Record<string, number[] | undefined> = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };
/** Nearer than this to a half turn, the sine no longer gives the rotation's axis accurately. */
const HALF_TURN_SINE = 1e-6;
/** A base axis, seen from the tool, is rounded to this, so that goals that differ only by a spin share one closed form. */
const AXIS_GRID = 2 ** -44;

/** A checked goal, and the equations that it sets the joints. It is reused, and leaves its measurements in fields. */
export class Task {
  /** baseFromTool as wanted. The parts that the goal leaves out mean nothing. */
  readonly target: Frame = identityFrame();
  /** A unit vector in the tool's frame, where `spins`. */
  readonly freeAxis = new Float64Array(3);
  hasPosition = true;
  hasOrientation = true;
  spins = false;
  /** Whether the free axis was given in the base frame, so that `freeAxis` depends on the goal's orientation. */
  spinsInBase = false;
  /** Target minus tool, as of the last `measure`: a displacement, then a rotation vector, in the base frame. */
  readonly residual = new Float64Array(6);
  /** The lengths of its two halves, in m and rad. */
  positionError = 0.5;
  orientationError = 0.5;

  private readonly turn = new Angle();
  private readonly quaternion = new Float64Array(4);
  private readonly position = new Float64Array(3);
  private readonly baseAxis = new Float64Array(3);
  /** The free axis in the base frame, as of the last `measure`. */
  private readonly spinAxis = new Float64Array(3);

  /** Throws an InputError for a bad goal. */
  set(goal: Goal): this {
    checkKeys('goal', goal, GOAL_KEYS);
    const { position, orientation, freeAxis, freeAxisIn } = goal;
    this.hasPosition = position !== undefined;
    this.hasOrientation = orientation !== undefined;
    this.spins = freeAxis !== undefined;
    if (position !== undefined) {
      readNumbers('position', position, 3, 'x, y, z in metres', this.position);
      for (let i = 0; i < 3; i++) this.target[9 + i] = this.position[i];
    } else if (orientation === undefined) {
      throw new InputError('goal', 'A goal needs a position, an orientation or both.');
    }
    if (orientation !== undefined) {
      readQuaternion('orientation', orientation, this.quaternion);
      mat3.fromQuat(this.target, this.quaternion);
    }
    this.spinsInBase = readChoice('freeAxisIn', freeAxisIn, AXIS_FRAMES) === 'base';
    if (freeAxis !== undefined) this.setFreeAxis(freeAxis);
    else if (this.spinsInBase)
      throw new InputError('freeAxisIn', 'freeAxisIn needs a freeAxis, such as "z".');
    return this;
  }

  /** Keeps the kind of goal, and takes its position, then any orientation, from checked numbers. */
  setNumbers(numbers: Float64Array, at: number): void {
    const { quaternion, target } = this;
    for (let i = 0; i < 3; i++) target[9 + i] = numbers[at + i];
    if (!this.hasOrientation) return;
    for (let i = 0; i < 4; i++) quaternion[i] = numbers[at + 3 + i];
    normalizeInPlace(quaternion);
    mat3.fromQuat(target, quaternion);
    if (this.spinsInBase) this.carryBaseAxis();
  }

  copy(other: Task): this {
    this.target.set(other.target);
    this.freeAxis.set(other.freeAxis);
    this.hasPosition = other.hasPosition;
    this.hasOrientation = other.hasOrientation;
    this.spins = other.spins;
    this.spinsInBase = false;
    return this;
  }

  /** Leaves only the position to be met. */
  dropOrientation(): void {
    this.hasOrientation = this.spins = false;
  }

  /** How many conditions the goal sets: 2 to 6. */
  get conditions(): number {
    return (this.hasPosition ? 3 : 0) + (this.hasOrientation ? (this.spins ? 2 : 3) : 0);
  }

  /** Fills `residual` for a tool at `tool`, with zeros where the goal is silent. */
  measure(tool: Frame): void {
    const { residual: r, target } = this;
    for (let i = 0; i < 3; i++) r[i] = this.hasPosition ? target[9 + i] - tool[9 + i] : 0;
    if (!this.hasOrientation) r[3] = r[4] = r[5] = 0;
    else if (this.spins) this.measureTilt(tool);
    else this.measureTurn(tool);
    this.positionError = lengthAt(r, 0);
    this.orientationError = lengthAt(r, 3);
  }

  /** The Jacobian without the motions that the goal does not mind. Call it after `measure`, at the same posture. */
  writeColumns(kinematics: Kinematics, columns: readonly Twist[]): void {
    kinematics.writeColumns(columns);
    if (this.conditions < 6) for (let i = 0; i < columns.length; i++) this.restrict(columns[i]);
  }

  /** The same, laid out as `Kinematics.jacobian` does. */
  jacobian(kinematics: Kinematics, out: Float64Array): Float64Array {
    this.writeColumns(kinematics, kinematics.columns);
    return flatten(kinematics.columns, out);
  }

  private restrict(column: Twist): void {
    if (!this.hasPosition) column.vx = column.vy = column.vz = 0;
    if (!this.hasOrientation) {
      column.wx = column.wy = column.wz = 0;
    } else if (this.spins) {
      const axis = this.spinAxis;
      const spin = axis[0] * column.wx + axis[1] * column.wy + axis[2] * column.wz;
      column.wx -= spin * axis[0];
      column.wy -= spin * axis[1];
      column.wz -= spin * axis[2];
    }
  }

  private setFreeAxis(given: NonNullable<Goal['freeAxis']>): void {
    const axis = this.freeAxis;
    if (!this.hasOrientation) {
      throw new InputError(
        'freeAxis',
        'freeAxis needs an orientation, which says where that axis must point.',
      );
    }
    const values = typeof given === 'string' ? (NAMED_AXES[given] ?? given) : given;
    readNumbers('freeAxis', values, 3, "a direction; or 'x', 'y' or 'z'", axis);
    const length = Math.hypot(axis[0], axis[1], axis[2]);
    if (length === 0) throw new InputError('freeAxis', `freeAxis ${show(given)} has no direction.`);
    for (let i = 0; i < 3; i++) axis[i] /= length;
    if (!this.spinsInBase) return;
    this.baseAxis.set(axis);
    this.carryBaseAxis();
  }

  /** Spinning the goal about an axis of the base is spinning it about the tool's axis that points the same way. */
  private carryBaseAxis(): void {
    const { target, baseAxis, freeAxis } = this;
    for (let i = 0; i < 3; i++) {
      const along =
        target[3 * i] * baseAxis[0] + target[3 * i + 1] * baseAxis[1] + target[3 * i + 2] * baseAxis[2];
      freeAxis[i] = Math.round(along / AXIS_GRID) * AXIS_GRID + 0;
    }
  }

  /** The rotation from the tool to the target: its sine is ½ Σ tool axis × target axis. */
  private measureTurn(tool: Frame): void {
    const { residual, target } = this;
    let x = 0;
    let y = 0;
    let z = 0;
    let trace = 0;
    for (let at = 0; at < 9; at += 3) {
      x += tool[at + 1] * target[at + 2] - tool[at + 2] * target[at + 1];
      y += tool[at + 2] * target[at] - tool[at] * target[at + 2];
      z += tool[at] * target[at + 1] - tool[at + 1] * target[at];
      trace += tool[at] * target[at] + tool[at + 1] * target[at + 1] + tool[at + 2] * target[at + 2];
    }
    residual[3] = x / 2;
    residual[4] = y / 2;
    residual[5] = z / 2;
    this.turn.cos = (trace - 1) / 2;
    if (!this.sineToAngle()) this.measureHalfTurn(tool);
  }

  /** A half turn leaves only its axis in place, so that a vector plus its image lies along the axis. */
  private measureHalfTurn(tool: Frame): void {
    const { residual, target } = this;
    let longest = 0;
    for (let at = 0; at < 9; at += 3) {
      const length = Math.hypot(
        tool[at] + target[at],
        tool[at + 1] + target[at + 1],
        tool[at + 2] + target[at + 2],
      );
      if (length <= longest) continue;
      longest = length;
      for (let i = 0; i < 3; i++) residual[3 + i] = (Math.PI * (tool[at + i] + target[at + i])) / length;
    }
  }

  /** The smallest rotation that takes the tool's free axis to the target's. */
  private measureTilt(tool: Frame): void {
    const { residual, target, spinAxis: has, freeAxis: own } = this;
    for (let i = 0; i < 3; i++) has[i] = tool[i] * own[0] + tool[3 + i] * own[1] + tool[6 + i] * own[2];
    const x = target[0] * own[0] + target[3] * own[1] + target[6] * own[2];
    const y = target[1] * own[0] + target[4] * own[1] + target[7] * own[2];
    const z = target[2] * own[0] + target[5] * own[1] + target[8] * own[2];
    residual[3] = has[1] * z - has[2] * y;
    residual[4] = has[2] * x - has[0] * z;
    residual[5] = has[0] * y - has[1] * x;
    this.turn.cos = has[0] * x + has[1] * y + has[2] * z;
    if (this.sineToAngle()) return;
    // Pointing exactly away: a half turn about any axis across it will do.
    const mostlyX = Math.abs(has[0]) > Math.abs(has[2]);
    const factor = Math.PI / Math.hypot(has[1], mostlyX ? has[0] : has[2]);
    residual[3] = mostlyX ? -has[1] * factor : 0;
    residual[4] = (mostlyX ? has[0] : -has[2]) * factor;
    residual[5] = mostlyX ? 0 : has[1] * factor;
  }

  /** Rescales the rotation in `residual` from axis · sine to axis · angle, given `turn.cos`. False at a half turn. */
  private sineToAngle(): boolean {
    const { turn } = this;
    turn.sin = lengthAt(this.residual, 3);
    if (turn.sin < HALF_TURN_SINE) return turn.cos > 0;
    turn.findRadians();
    const factor = turn.radians / turn.sin;
    for (let i = 3; i < 6; i++) this.residual[i] *= factor;
    return true;
  }
}

function lengthAt(v: Float64Array, at: number): number {
  return Math.sqrt(v[at] * v[at] + v[at + 1] * v[at + 1] + v[at + 2] * v[at + 2]);
}
