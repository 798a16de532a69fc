import assert from 'node:assert/strict';
import { assertNear, EXAMPLE, HOME, LEFT, readyCell } from './cell.js';

const QUARTER_TURN = [0, 0, Math.SQRT1_2, Math.SQRT1_2];

function publish(
  cell,
  parent,
  child,
  position,
  { orientation = [0, 0, 0, 1], stamp = undefined, batchSize = 1 } = {},
) {
  const transform = {
    stamp: stamp ?? 0,
    parent,
    child,
    parentFromChild: { position, orientation },
    batchSize,
  };
  cell.commander.senses.transforms.add(transform, stamp === undefined);
}

const locate = (cell, frame, stamp = 0) => cell.commander.context.frames.locate(frame, stamp, cell.now);

describe('frames', () => {
  it('takes an empty name, the base and the base with a slash as the base', () => {
    const cell = readyCell();
    for (const name of ['', 'base_link', '/base_link'])
      assert.deepEqual(locate(cell, name, 7).position, [0, 0, 0]);
  });

  it('places a link by the joints as they were at the stamp, with no tf', () => {
    const cell = readyCell();
    cell.moveTo(LEFT);
    const [then, posture] = [cell.run(0.7).now, cell.positions];
    cell.finish();
    assertNear(locate(cell, 'tool0', then).position, cell.arm.forward(posture).position, 1e-6);
    assertNear(locate(cell, 'tool0').position, cell.arm.forward(LEFT).position, 1e-4);
    assert.match(
      locate(cell.run(12), 'tool0', then),
      /position of joint_\d is not known at its stamp, .* s ago/,
    );
  });

  it('hangs a camera on a link, and the base on a world', () => {
    const cell = readyCell();
    publish(cell, 'tool0', '/camera', [0, 0, 0.1]);
    publish(cell, 'world', 'base_link', [1, 0, 0], { orientation: QUARTER_TURN });
    publish(cell, 'world', 'table', [1, 2, 0]);
    const [x, y, z] = cell.arm.forward(HOME).position;
    assertNear(locate(cell, 'camera').position, [x, y, z - 0.1], 1e-4);
    assertNear(locate(cell, 'table').position, [2, 0, 0], 1e-12);
  });

  it('knows the links by their prefixed names, and only by those', () => {
    const cell = readyCell({ settings: { framePrefix: 'left/' } });
    publish(cell, 'base_link', 'left/base_link', [0, 1, 0]);
    assertNear(locate(cell, 'left/tool0').position, cell.arm.forward(HOME).position, 1e-12);
    assertNear(locate(cell, 'base_link').position, [0, -1, 0], 0);
    assert.match(locate(cell, 'tool0'), /no frame.*left\/tool0/);
    assert.equal(cell.marker.look.frame, 'left/base_link');
  });

  it('prefers the joint states to what tf says of a moving link', () => {
    const cell = readyCell();
    publish(cell, 'base_link', 'link_6', [9, 9, 9], { stamp: cell.now });
    assertNear(locate(cell, 'tool0').position, cell.arm.forward(HOME).position, 1e-12);
  });

  describe('with a static transform for a link of the description', () => {
    const CAMERA = `<link name="camera"/><joint name="mount" type="fixed">
      <parent link="base_link"/><child link="camera"/><origin xyz="0.05 0 0"/></joint></robot>`;
    const cameraAfter = (...messages) => {
      const cell = readyCell({ robot: EXAMPLE.replace('</robot>', CAMERA), options: { tip: 'tool0' } });
      for (const [x, batchSize] of messages) publish(cell, 'base_link', 'camera', [x, 0, 0], { batchSize });
      return locate(cell, 'camera').position[0];
    };
    const [DESCRIBED, CALIBRATED] = [
      [0.05, 2],
      [0.08, 1],
    ];

    it("takes it, before or after robot_state_publisher's copy of the description", () => {
      assert.equal(cameraAfter(DESCRIBED), 0.05);
      assert.equal(cameraAfter(DESCRIBED, CALIBRATED), 0.08);
      assert.equal(cameraAfter(CALIBRATED, DESCRIBED, DESCRIBED), 0.08);
    });

    it('takes the last of several, even one that goes back to the described place', () => {
      assert.equal(cameraAfter(CALIBRATED, [0.09, 1], DESCRIBED), 0.09);
      assert.equal(cameraAfter(CALIBRATED, DESCRIBED, [0.05, 1]), 0.05);
    });
  });

  it("makes a target in the tool's frame a relative move, even where tf has moved the tip link", () => {
    const pose = { position: [0, 0, 0.15], orientation: QUARTER_TURN };
    const cell = readyCell({ options: { tool: pose }, settings: { tool: { frame: 'arm_ik/tool', pose } } });
    publish(cell, 'link_6', 'tool0', [0.1, 0, 0]);
    const target = {
      stamp: 0,
      frame: 'arm_ik/tool',
      pose: { position: [0, 0, 0.01], orientation: [0, 0, 0, 1] },
    };
    assert.equal(cell.finish(cell.commander.move({ target })).code, 'REACHED');
    const [x, y, z] = cell.arm.forward(HOME).position;
    assertNear(cell.arm.forward(cell.positions).position, [x, y, z - 0.01], 1e-6);
  });

  it('interpolates a moving frame, and refuses times that it does not cover', () => {
    const cell = readyCell();
    const { now } = cell;
    publish(cell, 'base_link', 'belt', [0, 0, 0], { stamp: now - 1 });
    publish(cell, 'base_link', 'belt', [4, 0, 0], { stamp: now, orientation: QUARTER_TURN });
    const { position, orientation } = locate(cell, 'belt', now - 0.75);
    assertNear(
      [...position, ...orientation],
      [1, 0, 0, 0, 0, Math.sin(Math.PI / 16), Math.cos(Math.PI / 16)],
      1e-9,
    );
    assertNear(locate(cell, 'belt', now + 0.1).position, [4, 0, 0], 0);
    assert.match(
      locate(cell, 'belt', now - 2),
      /known only since 1 s ago, and the target is stamped 2 s ago/,
    );
    assert.match(locate(cell, 'belt', now + 1), /stamped 1 s from now/);
    assert.match(locate(cell.run(3), 'belt'), /from base_link to belt was last stamped 3 s ago/);
  });

  it('needs no transform above the fork of two frames', () => {
    const cell = readyCell();
    publish(cell, 'map', 'odom', [5, 0, 0], { stamp: cell.now - 60 });
    publish(cell, 'odom', 'base_link', [1, 0, 0]);
    assertNear(locate(cell, 'odom').position, [-1, 0, 0], 0);
  });

  it('answers an unknown frame with the known ones, and survives loops and bad transforms', () => {
    const cell = readyCell();
    publish(cell, 'a', 'b', [1, 0, 0]);
    publish(cell, 'b', 'a', [1, 0, 0]);
    publish(cell, 'base_link', 'nan', [NaN, 0, 0]);
    publish(cell, 'base_link', 'zero', [0, 0, 0], { orientation: [0, 0, 0, 0] });
    assert.match(locate(cell, 'a'), /"a" is not connected to "base_link"/);
    for (const name of ['nan', 'zero'])
      assert.match(locate(cell, name), /no frame.*base_link, a, b, .*tool0/);
  });
});
