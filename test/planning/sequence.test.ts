import assert from 'node:assert/strict';
import { Arm } from '../../src/arm/arm.js';
import { createScene } from '../../src/arm/create-scene.js';
import { parseArm } from '../../src/arm/parse-arm.js';
import { angleBetween } from '../../src/math/quat.js';
import { Random } from '../../src/math/random.js';
import { add, distance } from '../../src/math/vec3.js';
import {
  assertWithinLimits,
  endOf,
  ownArm,
  planarArm,
  Q_A,
  sample,
  sharedArm,
  shifted,
  trajectoryOf,
  ur5,
} from '../motion/support.js';
import { chainOf, CLASSIC_LAYOUTS, generalRows, pick } from '../support/generated-arms.js';
import { assertClose, randomPosture } from '../support/postures.js';
import { readReport, refusal } from '../support/robot-text.js';
import { describeShared } from '../support/shared.js';
import { assertSequence, wander } from './sequence-support.js';

const LAYOUTS = Object.values(CLASSIC_LAYOUTS).map(({ rows }) => rows);
const TOOL_DOWN = [0, -1.4, 1.6, -1.77, -1.57, 0];
const linesBy = (pose, offsets, more = {}) =>
  offsets.map((by) => ({ to: shifted(pose, by), motion: 'line', ...more }));
const armOf = (rows, random) => new Arm({ chain: chainOf(rows, random, { limited: true }), warnings: [] });

function assertRoundsASquare(arm) {
  const home = arm.forward(TOOL_DOWN);
  const square = (blend) =>
    linesBy(
      home,
      [
        [0.2, 0, 0],
        [0.2, 0.2, 0],
        [0, 0.2, 0],
        [0, 0, 0],
      ],
      { blend },
    );
  const stopping = assertSequence(arm, TOOL_DOWN, square(0), { linearSpeed: 0.25 });
  const { trajectory, samples, warning } = assertSequence(arm, TOOL_DOWN, square(0.04), {
    linearSpeed: 0.25,
  });
  assert.ok(trajectory.duration < 0.9 * stopping.trajectory.duration);
  assert.equal(warning, undefined);
  for (const { position, orientation, speed } of samples) {
    if (distance(position, home.position) > 0.02) assert.ok(speed > 0.1, `${speed} m/s`);
    assert.ok(
      Math.abs(position[2] - home.position[2]) < 1e-5 && angleBetween(orientation, home.orientation) < 1e-4,
    );
  }
}

/** Whether the lines can be followed one after another. */
function canFollow(arm, from, goals) {
  let joints = from;
  return goals.every((goal) => {
    const line = arm.planLine(joints, goal);
    return line.ok && (joints = endOf(line.trajectory));
  });
}

/** Each in-limit winding of each branch. */
function everyPosture(arm, goal) {
  const windings = (joints) =>
    arm.joints.reduce(
      (lists, { type, lower, upper }, i) => {
        const values = (type === 'revolute' ? [-1, 0, 1] : [0]).map(
          (turns) => joints[i] + 2 * Math.PI * turns,
        );
        return lists.flatMap((list) =>
          values.filter((value) => value >= lower && value <= upper).map((value) => [...list, value]),
        );
      },
      [[]],
    );
  return arm.solveAll(goal).solutions.flatMap(({ joints }) => windings(joints));
}

describe('planSequence', () => {
  const arm = ur5();
  const home = arm.forward(TOOL_DOWN);

  it('rounds the corners of a square in its plane, without slowing much', () => assertRoundsASquare(arm));

  it('keeps its promises for any mix of steps, on generated arms', () => {
    const random = new Random(1);
    const layouts = [...LAYOUTS, (r) => generalRows(r, 6), (r) => generalRows(r, 7)];
    let planned = 0;
    for (let i = 0; i < 24; i++) {
      const generated = armOf(layouts[i % layouts.length](random), random);
      const from = randomPosture(generated.chain, random);
      const postures = wander(generated, from, 4, 0.15, random);
      const steps = postures.map((joints, k) => {
        const [before, to] = [generated.forward(postures[k - 1] ?? from), generated.forward(joints)];
        const motion = pick(random, ['joint', 'line', 'line', 'arc']);
        const via = add(before.position, to.position).map((sum) => sum / 2 + random.between(-0.02, 0.02));
        const [blend, linearSpeed] = [pick(random, [0, 0.002, 0.02, 0.3]), pick(random, [undefined, 0.2])];
        return {
          to: motion === 'joint' && k % 2 ? joints : to,
          motion,
          via: motion === 'arc' ? via : undefined,
          blend,
          linearSpeed,
        };
      });
      const options = { velocityScale: pick(random, [1, 0.3]), accelerationScale: pick(random, [1, 0.3]) };
      if (!generated.planSequence(from, steps, options).ok) continue;
      planned++;
      const { trajectory, stepTimes, warning } = assertSequence(generated, from, steps, options);
      assert.doesNotMatch(warning ?? '', /stops/);
      steps
        .slice(0, -1)
        .forEach(({ blend }, k) =>
          assert.equal(Math.hypot(...trajectory.at(stepTimes[k]).velocities) > 0, blend > 0),
        );
    }
    assert.ok(planned >= 16, `only ${planned} were planned`);
  });

  it('plans exactly the sequences that some branch and winding can make', () => {
    const random = new Random(2);
    const counts = { refused: 0, needsLookAhead: 0 };
    const layouts = LAYOUTS;
    for (let i = 0; i < 60; i++) {
      const generated = armOf(layouts[i % layouts.length](random), random);
      const [from, first] = [0, 1].map(() => randomPosture(generated.chain, random));
      const [approach, ...goals] = [first, ...wander(generated, first, 2, 0.7, random)].map((joints) =>
        generated.forward(joints),
      );
      const result = generated.planSequence(from, [
        { to: approach },
        ...goals.map((to) => ({ to, motion: 'line' })),
      ]);
      assert.equal(
        result.ok,
        everyPosture(generated, approach).some((joints) => canFollow(generated, joints, goals)),
      );
      if (!result.ok) counts.refused++;
      else if (!canFollow(generated, generated.solve(approach, { seed: from }).joints, goals))
        counts.needsLookAhead++;
    }
    assert.ok(counts.refused >= 5 && counts.needsLookAhead >= 5, JSON.stringify(counts));
  });

  it('chooses how a straight wrist is turned, for the line that leaves it', () => {
    const six = parseArm(readReport('six.urdf'));
    const straight = six.forward([0, 0.3, 0, 0, 0, 0]);
    const steps = [{ to: straight }, ...linesBy(straight, [[0, 0.1, 0.03]])];
    assert.equal(six.planLine([0, 0.3, 0, 0, 0, 0], steps[1].to).reason, 'singular-path');
    assertSequence(six, [0, 0, 0, 0, 0.2, 0], steps);
  });

  it('chooses the spare joint for the whole sequence', () => {
    const seven = parseArm(readReport('seven.urdf'));
    const random = new Random(3);
    for (let found = 0; found < 8;) {
      const [from, first] = [0, 1].map(() => randomPosture(seven.chain, random));
      const goals = wander(seven, first, 3, 0.8, random).map((joints) => seven.forward(joints));
      if (!canFollow(seven, first, goals)) continue;
      found++;
      trajectoryOf(
        seven.planSequence(from, [
          { to: seven.forward(first) },
          ...goals.map((to) => ({ to, motion: 'line' })),
        ]),
      );
    }
  });

  it('follows a circle given as two arcs at its speed', () => {
    const arc = (via, to) => ({
      motion: 'arc',
      via: add(home.position, via),
      to: shifted(home, to),
      blend: 0.001,
    });
    const steps = [arc([0.1, 0.1, 0], [0.1, -0.1, 0]), arc([0.1 - 0.06, -0.08, 0], [0, 0, 0])];
    const { samples, trajectory } = assertSequence(arm, TOOL_DOWN, steps, { linearSpeed: 0.1 });
    assertClose([trajectory.duration], [2 * Math.PI + 0.2], 0.2);
    assert.ok(samples.slice(40, -40).every(({ speed }) => speed > 0.097));
  });

  it('keeps each line at its own speed', () => {
    const steps = linesBy(
      home,
      [
        [0, 0.2, 0],
        [0, 0.3, 0.02],
        [0, 0.5, 0],
      ],
      { blend: 0.01 },
    );
    const speeds = [0.2, 0.05, 0.2];
    const { samples } = assertSequence(
      arm,
      TOOL_DOWN,
      steps.map((step, k) => ({ ...step, linearSpeed: speeds[k] })),
    );
    for (const { position, speed, step } of samples) {
      const y = position[1] - home.position[1];
      const isCruising = [0, 0.2, 0.3, 0.5].every((corner) => Math.abs(y - corner) > 0.04);
      if (isCruising) assert.ok(speed > 0.96 * speeds[step], `${speed} m/s at ${y}`);
    }
  });

  it('shrinks blends that overlap, and says so', () => {
    const steps = linesBy(
      home,
      [
        [0.1, 0, 0],
        [0.1, 0.04, 0],
        [0, 0.04, 0],
      ],
      { blend: 0.03 },
    );
    const { warning, samples } = assertSequence(arm, TOOL_DOWN, steps);
    assert.match(warning, /shrunk at steps\[0\], steps\[1\], where it would overlap/);
    assert.ok(
      samples.some(({ position }) => distance(position, shifted(home, [0.1, 0.02, 0]).position) < 1e-3),
    );
  });

  it('goes through a dense path about as quickly as along the curve that it samples', () => {
    const at = (angle) => [0.1 - 0.1 * Math.cos(angle), 0.1 * Math.sin(angle), 0];
    const points = Array.from({ length: 300 }, (_, k) => at((Math.PI * (k + 1)) / 300));
    const dense = assertSequence(arm, TOOL_DOWN, linesBy(home, points, { blend: 0.005 }));
    const arc = { motion: 'arc', via: add(home.position, at(1)), to: shifted(home, at(Math.PI)) };
    assert.ok(dense.trajectory.duration < 1.1 * trajectoryOf(arm.planSequence(TOOL_DOWN, [arc])).duration);
  });

  it('passes repeated points, and stops at a reversal', () => {
    const [a, b] = [
      [0.1, 0, 0],
      [0.1, 0.1, 0],
    ];
    const plan = (points) => assertSequence(arm, TOOL_DOWN, linesBy(home, points, { blend: 0.02 }));
    const repeated = plan([[0, 0, 0], a, a, [0.1, 1e-6, 0], b, b]);
    assertClose([repeated.trajectory.duration], [plan([a, b]).trajectory.duration], 1e-6);
    const { warning, trajectory, stepTimes } = plan([a, [0, 0, 0]]);
    assert.match(warning, /stops at steps\[0\], where the path reverses/);
    assertClose(arm.forward(trajectory.at(stepTimes[0]).positions).position, shifted(home, a).position);
    assert.equal(plan([a, [0, 0.02, 0]]).warning, undefined);
    assert.deepEqual(arm.planSequence(Q_A, []).trajectory.knots, [0]);
  });

  it('takes an arc through three points in a line as that line, or says why it cannot', () => {
    const arc = (via, to) =>
      arm.planSequence(TOOL_DOWN, [{ motion: 'arc', via: add(home.position, via), to: shifted(home, to) }]);
    const line = trajectoryOf(arm.planLine(TOOL_DOWN, shifted(home, [0.1, 0, 0])));
    for (const off of [0, 1e-8, 1e-6])
      assertClose([trajectoryOf(arc([0.03, off, 0], [0.1, 0, 0])).duration], [line.duration], 1e-3);
    assert.match(arc([0.2, 0, 0], [0.1, 0, 0]).message, /steps\[0\].*in a straight line/);
    assert.match(arc([0.1, 0, 0], [0, 0, 0]).message, /whole circle as two arcs/);
  });

  it('blends along a joint limit, and where only the wrist turns', () => {
    const limited = ur5({ 1: { lower: -1.4 } });
    const postures = [TOOL_DOWN.with(0, 0.5), TOOL_DOWN.with(0, 0.5).with(5, 1), TOOL_DOWN.with(1, -1)];
    const { warning } = assertSequence(
      limited,
      TOOL_DOWN,
      postures.map((to) => ({ to, blend: 0.05 })),
    );
    assert.doesNotMatch(warning, /stops|limits/);
  });

  it('names the step that cannot be made, how far along, and why', () => {
    const steps = [
      { to: home },
      ...linesBy(home, [
        [0, 0.1, 0],
        [-2, 0.1, 0],
      ]),
    ];
    const result = arm.planSequence(Q_A, steps);
    assert.equal(result.step, 2);
    assert.match(result.message, /^steps\[2\]: The line fails [\d.]+% of the way along, after .* of 2 m: /);
    assert.deepEqual(
      Object.values(arm.planSequence(Q_A, [{ to: home }, { to: { position: [9, 0, 0] } }])).filter(
        (value) => value === 1 || value === 'out-of-reach',
      ),
      ['out-of-reach', 1],
    );
  });

  it('brakes first from a moving start, and holds a locked joint', () => {
    const from = { positions: Q_A, velocities: [1, 0, 0.3, 0, 0, 0], accelerations: [2, 0, 0, 0, 0, 0] };
    const steps = [
      [0, 0, 0],
      [0.1, 0, 0],
      [0.1, 0.1, 0],
    ].map((by, k) => ({
      to: { position: add(home.position, by) },
      motion: k ? 'line' : 'joint',
      blend: 0.03,
    }));
    const trajectory = trajectoryOf(arm.planSequence(from, steps, { locked: { joint4: -1 } }));
    assert.deepEqual(trajectory.at(0), from);
    const postures = sample(trajectory, 0.002);
    assertWithinLimits(arm.joints, postures, 0.002);
    assert.ok(postures.every((joints) => joints[3] === -1));
  });

  it('names bad input by its step, and refuses too many steps before reading them', () => {
    const bad = (step) => () => arm.planSequence(Q_A, [{ to: home }, step]);
    assert.throws(
      bad({ to: home, motion: 'lin' }),
      refusal(/^steps\[1\]: motion is "lin". Did you mean "line"/),
    );
    assert.throws(bad({ to: home, blend: -1 }), refusal(/^steps\[1\]: blend/));
    assert.throws(bad({ to: home, motion: 'arc' }), refusal(/^steps\[1\]: via/));
    assert.throws(bad({ to: home, via: [0, 0, 0] }), refusal(/only for .* 'arc'/));
    assert.throws(bad({ to: [0, NaN] }), refusal(/^steps\[1\]: to/));
    assert.throws(bad({ goal: home }), refusal(/no "goal"/));
    assert.throws(bad(null), refusal(/^steps\[1\]/));
    assert.throws(() => arm.planSequence(Q_A, home), refusal(/steps must be a list/));
    assert.throws(() => arm.planSequence(Q_A, new Array(1e6)), refusal(/20000 at most/));
  });
});

describe('planSequence in a scene', () => {
  function assertFree(arm, from, steps, scene) {
    const result = assertSequence(arm, from, steps, { scene });
    assert.ok(result.samples.every(({ joints }) => scene.check(joints).free));
    return result;
  }

  it('goes round an obstacle in a joint step, and blends that into a line', () => {
    const arm = ownArm('example_arm.urdf');
    const scene = createScene(arm);
    scene.add({ id: 'post', type: 'cylinder', radius: 0.04, length: 0.46, position: [0.55, 0, 0.23] });
    const [from, above] = [-0.6, 0.6].map((turn) => [turn, 0.6, 0.2, 0, 0.8, 0]);
    const steps = [{ to: arm.forward(above), blend: 0.02 }, ...linesBy(arm.forward(above), [[0, 0, -0.05]])];
    const { detour, warning } = assertFree(arm, from, steps, scene);
    assert.deepEqual([detour, warning], [true, undefined]);
    const refused = arm.planSequence(from, steps, { scene, detours: false });
    assert.ok(!refused.ok || scene.checkTrajectory(refused.trajectory).free);
    assert.equal(arm.planSequence(from, [{ to: above }], { scene, detours: false }).reason, 'collision');
  });

  it('may stop nearer an obstacle than the clearance, but not pass so near', () => {
    const arm = planarArm();
    const from = arm.solve({ position: [0.9, 0, 0], orientation: [0, 0, 0, 1] }).joints;
    const scene = createScene(arm, { clearance: 0.005 });
    scene.add({ id: 'wall', type: 'box', size: [0.1, 0.5, 0.1], position: [1.052, 0, 0] });
    const steps = (blend) =>
      linesBy(
        arm.forward(from),
        [
          [0.1, 0, 0],
          [0, 0.05, 0],
        ],
        { blend },
      );
    assert.deepEqual(scene.checkTrajectory(assertFree(arm, from, steps(0), scene).trajectory), {
      free: true,
    });
    assert.match(assertFree(arm, from, steps(0.002), scene).warning, /stops at steps\[0\]/);
  });

  it('shrinks a blend that would cut into an obstacle, and refuses a line that would', () => {
    const arm = planarArm();
    const from = arm.solve({ position: [0.9, -0.1, 0], orientation: [0, 0, 0, 1] }).joints;
    const steps = linesBy(
      arm.forward(from),
      [
        [0, 0.2, 0],
        [0.15, 0.2, 0],
      ],
      { blend: 0.1 },
    );
    const scene = createScene(arm);
    scene.add({ id: 'block', type: 'box', size: [0.1, 0.1, 0.1], position: [0.955, 0.035, 0] });
    assert.equal(scene.checkTrajectory(trajectoryOf(arm.planSequence(from, steps))).free, false);
    assert.match(assertFree(arm, from, steps, scene).warning, /shrunk at steps\[0\], to keep it .* free/);
    const result = arm.planSequence(from, [...steps, ...linesBy(arm.forward(from), [[0.15, 0, 0]])], {
      scene,
    });
    assert.deepEqual([result.reason, result.step], ['collision', 2]);
    assert.match(result.message, /% of the way along.*bring link3 into contact with block/);
  });
});

describeShared('planSequence on public robots', () => {
  it('rounds the corners of a square on the UR5e', () => assertRoundsASquare(sharedArm('ur5e')));
});
