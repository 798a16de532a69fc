import { clampToLimits } from '../../model/chain.js';
import { restingAt } from '../../motion/inputs.js';
import type { State } from '../../motion/trajectory.js';
import type { ArmContext } from '../arm-context.js';
import type { Reference, References } from '../sensing/senses.js';

/** An encoder that reads this little past a limit, in rad, is at the limit. */
const ENCODER_ERROR = 1e-3;
/** A controller's output is at most this far along its trajectory from its reference, in s. */
const LONGEST_CYCLE = 0.05;

/** The state of the command at one time of the clock. */
export interface Observed {
  readonly time: number;
  readonly state: State;
}

/**
 * Where a motion must begin when none of ours is under way. That is where the arm is being *told* to be, as far
 * as it can be known: starting from the measured position would step the command by the servo's error.
 */
export class StartState {
  constructor(private readonly context: ArmContext) {}

  /** Notes where a motion of ours has left the command. */
  remember(names: readonly string[], positions: readonly number[]): void {
    const { senses } = this.context;
    const entries = names.map(
      (name, i) =>
        [name, { commanded: positions[i], measured: senses.joints.history(name)?.newest }] as const,
    );
    senses.leftAt = new Map(entries);
  }

  /** For when the controller may have been restarted. */
  forget(): void {
    this.context.senses.leftAt.clear();
  }

  /** The chain's command. It may be in motion, for someone else or from before this node was started. */
  chain(now: number): Observed {
    const { senses, space } = this.context;
    const references = senses.references(now);
    const observed = references ? this.fromReference(references, now) : this.fromJointStates(now);
    if (space.size(observed.state.velocities) > 0) return observed;
    const { positions } = observed.state;
    const inside = positions.map((value, i) => clampToLimits(space.joints[i], value));
    return {
      time: now,
      state: restingAt(space.distance(inside, positions) <= ENCODER_ERROR ? inside : positions),
    };
  }

  /** Where to hold a joint that is not on the chain. */
  hold(name: string, now: number): number {
    const { senses, settings } = this.context;
    const measured = senses.joints.history(name)?.newest;
    if (measured === undefined) throw new Error(`${name} has not been measured.`);
    // A reference is kept however far off it is: that is how a gripper grips.
    const reference = senses.references(now)?.reference;
    if (reference) return reference.positions[reference.names.indexOf(name)] ?? measured;
    const commanded = senses.leftAt.get(name)?.commanded ?? measured;
    return Math.abs(commanded - measured) <= settings.goalTolerance ? commanded : measured;
  }

  /** The chain's part of one of a reference's lists. Joints that it lacks take their value from `others`. */
  pick({ names }: Reference, values: ArrayLike<number>, others: readonly number[]): number[] {
    return this.context.space.names.map((name, i) => {
      const value = values[names.indexOf(name)];
      return Number.isFinite(value) ? value : others[i];
    });
  }

  /** A continuous joint keeps the reference's winding, even where its encoder wraps. */
  private fromReference({ reference, previous }: References, now: number): Observed {
    const { space, measured } = this.context;
    const { positions: others } = measured;
    const zeros = others.map(() => 0);
    const positions = this.pick(reference, reference.positions, others);
    const velocities =
      reference.velocities.length > 0
        ? this.pick(reference, reference.velocities, zeros)
        : measured.velocities;
    // A controller that holds or is paused goes on reporting velocities.
    const isStill =
      previous && space.distance(this.pick(previous, previous.positions, others), positions) === 0;
    if (isStill || space.size(velocities) === 0) {
      const output = space.beside(this.pick(reference, reference.output, positions), positions);
      const isAhead = space.distance(output, positions) <= LONGEST_CYCLE * space.size(velocities);
      return { time: now, state: restingAt(isAhead ? output : positions) };
    }
    const accelerations = this.pick(reference, reference.accelerations, zeros).map((value, i) => {
      const { acceleration } = space.joints[i];
      return Math.min(Math.max(value, -acceleration), acceleration);
    });
    return { time: reference.stamp, state: { positions, velocities, accelerations } };
  }

  private fromJointStates(now: number): Observed {
    const { space, measured, settings, senses } = this.context;
    const left = space.names.map((name) => senses.leftAt.get(name));
    const commanded = measured.positions.map((value, i) => left[i]?.commanded ?? value);
    // Our last command is right about the whole turns of a joint whose encoder may wrap.
    const wound = space.beside(measured.positions, commanded);
    const isNear = space.distance(commanded, wound) <= settings.pathTolerance;
    const positions = measured.positions.map((value, i) =>
      isNear && Math.abs(value) <= Math.PI ? wound[i] : value,
    );
    if (measured.isMoving) {
      return { time: measured.time, state: { ...restingAt(positions), velocities: measured.velocities } };
    }
    // An arm that has stayed where we left it, sagging or stuck, still has our command.
    const measuredThen = positions.map((value, i) => left[i]?.measured ?? value);
    const hasStayed = space.distance(measuredThen, positions) <= measured.restBand;
    const isOurs =
      space.distance(commanded, positions) <= (hasStayed ? settings.pathTolerance : settings.goalTolerance);
    return { time: now, state: restingAt(isOurs ? space.beside(commanded, positions) : positions) };
  }
}
