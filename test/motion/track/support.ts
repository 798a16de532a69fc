// Arms and runs for the tracker's tests.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { Arm } from '../../../src/arm/arm.js';
import { parseArm } from '../../../src/arm/parse-arm.js';
import { Random } from '../../../src/math/random.js';
import { chainOf, poseOf } from '../../support/generated-arms.js';
import { randomPosture } from '../../support/postures.js';
import { reportPath } from '../../support/robot-text.js';
import { assertWithinLimits, LIMITS } from '../support.js';

export const reportArm = (name) => parseArm(readFileSync(reportPath(`${name}.urdf`), 'utf8'));

/** `count` arms with the given rows, each with the freest of a few random postures. */
export function generatedArms(rows, count) {
  const random = new Random(7);
  return Array.from({ length: count }, () => {
    const chain = chainOf(rows(random), random);
    const joints = chain.joints.map((joint) => ({ ...joint, ...LIMITS }));
    const arm = new Arm({ chain: { ...chain, joints }, warnings: [] });
    const postures = Array.from({ length: 40 }, () => randomPosture(chain, random));
    const freedom = (q) => arm.singularity(q).manipulability;
    return { arm, from: postures.reduce((best, q) => (freedom(q) > freedom(best) ? q : best)) };
  });
}

/** A tracker that records where it goes, a step every `dt`. */
export function recorded(arm, from, options = {}, dt = 0.01) {
  const tracker = arm.track(from, options);
  const postures = [tracker.state.positions];
  const step = () => postures.push(tracker.step(dt).positions);
  return {
    tracker,
    postures,
    /** The tool's pose at each step from `start` on, by the tests' own forward kinematics. */
    poses: (start = 0) => postures.slice(start).map((joints) => poseOf(arm.chain, joints)),
    /** Steps for `seconds`, calling `command(time, tick)` before each step. */
    drive(seconds, command?) {
      for (let tick = 0; tick < Math.round(seconds / dt); tick++, step()) command?.(tick * dt, tick);
    },
    /** Waits for rest, checks the limits on everything so far, and gives the posture. */
    rest() {
      for (let ticks = 0; !tracker.resting; ticks++, step()) assert.ok(ticks * dt < 60, 'it never rests');
      for (let i = 0; i < 3; i++) step();
      assertWithinLimits(arm.joints, postures, dt, options);
      return postures.at(-1);
    },
  };
}

export function assertBelow(value, bound, what) {
  assert.ok(value < bound, `${what} is ${value}, not below ${bound}`);
}
