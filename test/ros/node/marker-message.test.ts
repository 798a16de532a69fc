import assert from 'node:assert/strict';
import { reasonFor, REMEDIES } from '../../../src/control/marker/reasons.js';
import { CODES } from '../../../src/control/targets/status.js';
import { identityPose } from '../../../src/math/pose.js';
import { markerMessage } from '../../../src/ros/node/marker-message.js';

const LOOK = { frame: 'base_link', pose: identityPose(), size: 0.2, problem: undefined, options: {} };
const ALONG = ['tool', 'base'];

describe("the marker's picture", () => {
  for (const [goalType, rings, along] of [
    ['pose', 'xyz', 'tool'],
    ['position_first', 'xyz', 'tool'],
    ['position', '', 'base'],
    ['free_spin', 'xy', 'tool'],
    ['free_yaw', 'xy', 'base'],
  ]) {
    it(`has only the handles that goal_type ${goalType} uses`, () => {
      const { controls } = markerMessage(LOOK, goalType);
      const handles = (mode) =>
        controls
          .filter((control) => control.interaction_mode === mode)
          .map(({ name, orientation_mode }) => `${ALONG[orientation_mode]} ${name.at(-1)}`);
      assert.deepEqual(handles(3), [`${along} x`, `${along} y`, `${along} z`]);
      assert.deepEqual(
        handles(5),
        [...rings].map((axis) => `${along} ${axis}`),
      );
    });
  }

  it('gives every reason in two or three short lines: what is wrong, and what to do', () => {
    for (const reason of [...Object.values(REMEDIES), ...CODES.map(reasonFor)]) {
      assert.match(reason, /^(.{1,27}\n){1,2}.{1,27}$/);
      assert.equal(reason.match(/\./g).length, 2, reason);
    }
  });
});
