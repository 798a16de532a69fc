import type { Rates } from '../limits.js';

const THIRD = 1 / 3;
const SIXTH = 1 / 6;

/**
 * The size of the quickest stop, without its profile: the acceleration falls, stays at its limit if it meets that, and is
 * released. A numeric kernel: it takes and gives numbers in fields.
 */
export class QuickestStop {
  // The start, whose acceleration is within the limit.
  velocity = 0.5;
  acceleration = 0.5;
  // What `measure` finds.
  /** 1 where the joint would coast forwards, and otherwise -1. */
  sense = 0.5;
  braking = 0.5;
  fall = 0.5;
  steady = 0.5;
  duration = 0.5;
  distance = 0.5;

  measure({ acceleration: most, jerk }: Rates): void {
    const { velocity, acceleration } = this;
    const perJerk = 1 / jerk;
    const sense = 2 * jerk * velocity + acceleration * Math.abs(acceleration) < 0 ? -1 : 1;
    const speed = sense * velocity;
    const start = sense * acceleration;
    const brakingSquared = Math.abs(jerk * speed + (start * start) / 2);
    const meetsLimit = brakingSquared > most * most;
    const braking = meetsLimit ? most : Math.sqrt(brakingSquared);
    const fall = (start + braking) * perJerk;
    const steady = meetsLimit ? (brakingSquared / most - most) * perJerk : 0;
    const release = braking * perJerk;
    const releaseSpeed = (braking * release) / 2;
    this.sense = sense;
    this.braking = braking;
    this.fall = fall;
    this.steady = steady;
    this.duration = fall + steady + release;
    this.distance =
      sense *
      (fall * (speed + fall * (2 * start - braking) * SIXTH) +
        steady * (releaseSpeed + (steady * braking) / 2) +
        releaseSpeed * release * THIRD);
  }
}
