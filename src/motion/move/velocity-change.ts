// The quickest ways to another velocity. Each function adds to the end of a profile.
import { BEYOND, type Rates } from '../limits.js';
import type { Knot, Profile } from './profile.js';

/** The velocity that is left once the acceleration has been ramped to zero. */
export function coastingVelocity({ velocity, acceleration }: Knot, jerk: number): number {
  return velocity + (acceleration * Math.abs(acceleration)) / (2 * jerk);
}

/** Ramps the acceleration to a peak, holds it there if that is the limit, and ramps it to zero. */
export function changeVelocity(profile: Profile, velocity: number, limits: Rates): void {
  const { jerk, acceleration: most } = limits;
  const { end } = profile;
  const direction = velocity < coastingVelocity(end, jerk) ? -1 : 1;
  const start = direction * end.acceleration;
  const gain = direction * (velocity - end.velocity);
  const peakSquared = jerk * gain + (start * start) / 2;
  const holds = peakSquared > most * most;
  const peak = holds ? most : Math.sqrt(Math.max(0, peakSquared));
  const rise = Math.abs(peak - start) / jerk;
  const release = peak / jerk;
  const hold = holds ? (gain - (rise * (start + peak)) / 2) / peak - release / 2 : 0;
  profile.end = end
    .ramp(rise, direction * peak)
    .ramp(hold, direction * peak)
    .ramp(release, 0);
}

/**
 * Brings rates that are beyond the `scaled` limits, or bound to pass them, back inside. The scaled jerk could let
 * the joint gain speed for a long time, so the `full` jerk sheds excess acceleration, and any acceleration that
 * would carry the joint past its `full` velocity.
 */
export function recoverRates(profile: Profile, scaled: Rates, full: Rates): void {
  const { velocity, acceleration } = profile.end;
  const excess = Math.abs(acceleration) - scaled.acceleration;
  const headroom = scaled.velocity - Math.abs(velocity);
  if (excess <= 0 && acceleration * acceleration <= 2 * scaled.jerk * headroom) return;
  if (excess > scaled.acceleration * (BEYOND - 1)) {
    profile.ramp(excess / full.jerk, Math.sign(profile.end.acceleration) * scaled.acceleration);
  }
  let coasting = coastingVelocity(profile.end, scaled.jerk);
  if (Math.abs(coasting) > full.velocity * BEYOND && coasting * profile.end.acceleration > 0) {
    profile.ramp(Math.abs(profile.end.acceleration) / full.jerk, 0);
    coasting = profile.end.velocity;
  }
  const direction = Math.sign(coasting);
  const fastest = Math.max(direction * coasting, direction * profile.end.velocity);
  if (fastest > scaled.velocity * BEYOND) brakeToLimit(profile, direction, scaled);
}

/** Brakes until the velocity is back at its limit, or until braking any longer would reverse the joint. */
function brakeToLimit(profile: Profile, direction: number, limits: Rates): void {
  const { velocity: limit, jerk } = limits;
  const speed = direction * profile.end.velocity;
  const start = direction * profile.end.acceleration;
  const atLimit = Math.sqrt(start * start + 2 * jerk * (speed - limit));
  const beforeReversing = Math.sqrt((start * start) / 2 + jerk * speed);
  const braking = Math.min(atLimit, beforeReversing, limits.acceleration);
  profile.ramp((start + braking) / jerk, -direction * braking);
  if (braking < limits.acceleration) return;
  const endSpeed = Math.max(limit, (braking * braking) / (2 * jerk));
  profile.ramp((direction * profile.end.velocity - endSpeed) / braking, -direction * braking);
}
