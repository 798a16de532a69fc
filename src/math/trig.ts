// Angles to and from points on the unit circle, for the hot loops. A table holds evenly spaced directions, and a few
// terms of a series cover the small turn from the nearest one. That is several times faster than Math.sin, Math.cos
// and Math.atan2, which V8 calls out for, and within two units in the last place of 1.
import { TURN } from './angle.js';

const STEPS = 512;
/** One step in two parts. The first has so few digits that its multiples are exact. */
const STEP_HIGH = Math.fround(TURN / STEPS);
const STEP_LOW = TURN / STEPS - STEP_HIGH + -Math.sin(TURN) / STEPS;
const STEPS_PER_RADIAN = STEPS / TURN;
/** Beyond this many rad the multiples are no longer exact. */
const LARGEST_ANGLE = 1e5;

/** The cosine and sine of each step. */
const DIRECTIONS = Float64Array.from({ length: 2 * STEPS }, (_, at) => {
  const [high, low] = [STEP_HIGH * (at >> 1), STEP_LOW * (at >> 1)];
  return at % 2 === 0
    ? Math.cos(high) * Math.cos(low) - Math.sin(high) * Math.sin(low)
    : Math.sin(high) * Math.cos(low) + Math.cos(high) * Math.sin(low);
});

const BINS = 128;
/** For each value of |sine| − |cosine|, which rises steadily over a quarter turn: the step nearest to it. */
const NEAREST_STEPS = Uint8Array.from({ length: 2 * BINS + 1 }, (_, bin) =>
  Math.round((Math.PI / 4 + Math.asin((bin / BINS - 1) / Math.SQRT2)) * STEPS_PER_RADIAN),
);

/** An angle in both its forms. Set one, then call the method that finds the other. */
export class Angle {
  radians = 0.5;
  cos = 0.5;
  sin = 0.5;

  findCosSin(): void {
    const { radians } = this;
    if (!(Math.abs(radians) < LARGEST_ANGLE)) {
      this.cos = Math.cos(radians);
      this.sin = Math.sin(radians);
      return;
    }
    const steps = Math.floor(radians * STEPS_PER_RADIAN + 0.5);
    const rest = radians - steps * STEP_HIGH - steps * STEP_LOW;
    const square = rest * rest;
    const sine = rest - rest * square * (1 / 6 - square * (1 / 120));
    const versine = square * (1 / 2 - square * (1 / 24 - square * (1 / 720)));
    const nearest = 2 * (steps & (STEPS - 1));
    const cos = DIRECTIONS[nearest];
    const sin = DIRECTIONS[nearest + 1];
    this.cos = cos - (cos * versine + sin * sine);
    this.sin = sin + (cos * sine - sin * versine);
  }

  /** As `findRadians`, for a cosine and a sine that may be off by any common factor. It makes them a unit vector. */
  findDirection(): void {
    const scale = 1 / Math.sqrt(this.cos * this.cos + this.sin * this.sin);
    this.cos *= scale;
    this.sin *= scale;
    if (scale > 0 && scale < Infinity) this.findRadians();
    else this.radians = 0;
  }

  /** Within ±π. The cosine and sine must make a unit vector. */
  findRadians(): void {
    const { cos, sin } = this;
    // Arithmetic, not branches, picks the quadrant: a processor cannot guess the signs.
    const isLeft = 1 - ((cos / 2 + 1) | 0);
    const side = 2 * ((sin / 2 + 1) | 0) - 1;
    const inQuadrant = NEAREST_STEPS[((Math.abs(sin) - Math.abs(cos) + 1) * BINS + 0.5) | 0];
    const steps = Math.imul(side, inQuadrant + Math.imul(isLeft, STEPS / 2 - 2 * inQuadrant));
    const nearest = 2 * (steps & (STEPS - 1));
    const sine = sin * DIRECTIONS[nearest] - cos * DIRECTIONS[nearest + 1];
    const square = sine * sine;
    const rest = sine + sine * square * (1 / 6 + square * (3 / 40 + square * (15 / 336)));
    this.radians = steps * STEP_HIGH + (steps * STEP_LOW + rest);
  }
}

/** One loop is quicker than a call for each, which V8 has no room to inline. */
export function findAllRadians(angles: readonly Angle[]): void {
  for (let i = 0; i < angles.length; i++) angles[i].findRadians();
}

/** No turn at all, by its cosine and sine. */
export const noTurn = (): Angle => Object.assign(new Angle(), { cos: 1, sin: 0 });
