// A model of joint_trajectory_controller with a position command interface.
import { secondsBetween, toSeconds, type Stamp } from '../wire/basics.js';
import type { JointTrajectory, TrajectoryPoint } from '../wire/trajectory.js';
import { isZero, rejection, type ControllerOptions } from './rejection.js';
import { splice } from './splice.js';
import { atRest, completed, interpolate, type TimedSample, type Sample } from './spline.js';

export interface ControlledJoint {
  readonly name: string;
  readonly continuous: boolean;
}

const TURN = 2 * Math.PI;

/** `to - from`; for a continuous joint, the short way round. */
export function jointDifference(joint: ControlledJoint, from: number, to: number): number {
  const difference = to - from;
  return joint.continuous && Math.abs(difference) > Math.PI
    ? difference - TURN * Math.round(difference / TURN)
    : difference;
}

export class TrajectoryController {
  /** Where the arm should be in this cycle. */
  reference!: Sample;
  /** What the hardware is told: the sample one period ahead. */
  command!: Sample;
  /** What the hardware was told in the cycle before. */
  lastCommand!: Sample;
  /** Seconds along the trajectory. Under speed scaling it falls behind `clockTime`. */
  trajectoryTime = 0;
  /** Seconds on the clock since the trajectory's start. */
  clockTime = 0;

  private readonly names: readonly string[];
  private pending: JointTrajectory | undefined;
  /** Where the way to the first point starts. */
  private leadIn!: TimedSample;
  private points!: readonly TimedSample[];

  constructor(
    readonly joints: readonly ControlledJoint[],
    positions: readonly number[],
    private readonly period: number,
    private readonly options: ControllerOptions,
  ) {
    this.names = joints.map((joint) => joint.name);
    this.hold(positions);
  }

  /** Whether a trajectory has yet to reach its last point. */
  get busy(): boolean {
    return this.pending !== undefined || this.trajectoryTime < this.points[this.points.length - 1].time;
  }

  /** The time of the point that the trajectory is heading for, or has ended at. */
  get nextPointTime(): number {
    const { points, trajectoryTime } = this;
    return (points.find((point) => point.time > trajectoryTime) ?? points[points.length - 1]).time;
  }

  rejection(message: JointTrajectory, now: Stamp): string | undefined {
    return rejection(message, this.names, now, this.options);
  }

  /** Returns why the message is rejected, if it is. Otherwise the next cycle takes it up. */
  receive(message: JointTrajectory, now: Stamp): string | undefined {
    const reason = this.rejection(message, now);
    if (reason === undefined) this.pending = message;
    return reason;
  }

  /** Drops the trajectory and holds `positions`. */
  hold(positions: readonly number[]): void {
    this.reference = this.command = this.lastCommand = atRest(positions);
    this.leadIn = { ...this.command, time: 0 };
    this.points = [this.leadIn];
    this.pending = undefined;
    this.trajectoryTime = this.clockTime = 0;
  }

  /** One control cycle. `measured` has positions and velocities. */
  update(now: Stamp, measured: Sample, speedScaling: number): void {
    if (this.pending) {
      this.start(this.pending, now, measured, speedScaling);
      this.pending = undefined;
    } else {
      this.trajectoryTime += this.period * speedScaling;
      this.clockTime += this.period;
    }
    this.lastCommand = this.command;
    this.reference = this.sample(this.trajectoryTime);
    this.command = this.sample(this.trajectoryTime + this.period);
  }

  private start(message: JointTrajectory, now: Stamp, measured: Sample, speedScaling: number): void {
    const { stamp } = message.header;
    const age = isZero(stamp) ? 0 : secondsBetween(stamp, now);
    const arriving = message.points.map((point) => this.inOwnOrder(point, message.joint_names));
    // The real controller tells a hold by its single point. A trajectory that has played out is still spliced into.
    if (this.options.allow_trajectory_replacement && this.points.length > 1) {
      const running = { points: this.points, cursor: this.trajectoryTime, sample: this.sample.bind(this) };
      const named = this.names.map((name) => message.joint_names.includes(name));
      this.points = splice(running, arriving, named, Math.max(0, -age) * speedScaling);
      this.trajectoryTime = this.clockTime = 0;
    } else {
      this.points = arriving;
      this.trajectoryTime = this.clockTime = age;
    }

    const fromCommand = this.options.interpolate_from_desired_state;
    const start = completed(fromCommand ? this.command : measured);
    const [first] = this.points;
    this.leadIn = {
      ...start,
      positions: this.joints.map(
        (joint, i) => first.positions[i] - jointDifference(joint, start.positions[i], first.positions[i]),
      ),
      time: this.trajectoryTime - (fromCommand ? this.period : 0),
    };
  }

  /** A joint that the message omits stays at its last command. */
  private inOwnOrder(point: TrajectoryPoint, names: readonly string[]): TimedSample {
    const columns = this.names.map((name) => names.lastIndexOf(name));
    const sorted = (values: readonly number[], omitted?: readonly number[]): number[] =>
      values.length === 0 ? [] : columns.map((column, i) => values[column] ?? omitted?.[i] ?? 0);
    return {
      positions: sorted(point.positions, this.command.positions),
      velocities: sorted(point.velocities),
      accelerations: sorted(point.accelerations),
      time: toSeconds(point.time_from_start),
    };
  }

  private sample(time: number): Sample {
    const { points } = this;
    const next = points.findIndex((point) => point.time > time);
    if (next < 0) return completed(points[points.length - 1]);
    if (this.options.interpolation_method === 'none')
      return completed(next === 0 ? this.leadIn : points[next]);
    const from = next === 0 ? this.leadIn : points[next - 1];
    return interpolate(from, points[next], points[next].time - from.time, time - from.time);
  }
}
