import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createScene } from '../../src/arm/create-scene.js';
import { parseArm } from '../../src/arm/parse-arm.js';
import { reviewDescription } from '../../src/description/review.js';
import { Random } from '../../src/math/random.js';
import { assertClose, randomPosture } from '../support/postures.js';
import { refusal, reportPath } from '../support/robot-text.js';
import { assertWithinLimits, endOf, sample, trajectoryOf } from './support.js';

/** The decelerations of an FR3, and offsets of the size that it has. */
const DECELERATIONS = [6, 2.585, 3.5, 4, 17, 5.5, 17];
const OFFSETS = [0.65, 0.25, 0.2, 0.35, 0.57, 0.49, 0.46];
const PLAIN = readFileSync(reportPath('seven.urdf'), 'utf8');
const withLimits = (attributesOf) => {
  let joint = 0;
  return PLAIN.replace(/<limit /g, () => `<position_based_velocity_limits ${attributesOf(joint++)}/><limit `);
};
const plain = parseArm(PLAIN);
const LIMITED = withLimits((i) => `deceleration_limit="${DECELERATIONS[i]}" velocity_offset="${OFFSETS[i]}"`);
const arm = parseArm(LIMITED);

/** By how much a joint is too fast, by libfranka's formula, between two postures `dt` apart. */
function excess(from, to, dt) {
  return Math.max(
    ...plain.joints.map(({ lower, upper }, i) => {
      const [speed, middle] = [Math.abs(to[i] - from[i]) / dt, (from[i] + to[i]) / 2];
      const distance = to[i] > from[i] ? upper - middle : middle - lower;
      return speed - Math.max(0, Math.sqrt(2 * DECELERATIONS[i] * distance) - OFFSETS[i] - 0.001);
    }),
  );
}

const worstExcess = (postures, dt) =>
  Math.max(...postures.slice(1).map((to, k) => excess(postures[k], to, dt)));

function assertKeepsLimits(postures, dt, scales = {}) {
  assert.ok(worstExcess(postures, dt) <= 1e-9, `${worstExcess(postures, dt)} rad/s too fast`);
  assertWithinLimits(arm.joints, postures, dt, scales);
}

/** About half the joints on or near an end of their range. */
const nearLimits = (random) =>
  randomPosture(arm.chain, random).map((value, i) => {
    const { lower, upper } = arm.joints[i];
    return [value, value, value, lower, upper - random.between(0, 0.2)][Math.floor(5 * random.next())];
  });

describe('position-based velocity limits', () => {
  it('hold in moves, in moves that take over from them, and in stops', () => {
    const random = new Random(1);
    let brokenWithout = 0;
    for (let i = 0; i < 60; i++) {
      const scales = i % 3 ? {} : { accelerationScale: 0.6 };
      const [from, to, next] = [0, 1, 2].map(() => nearLimits(random));
      if (worstExcess(sample(trajectoryOf(plain.planMove(from, to, scales)), 0.01), 0.01) > 0)
        brokenWithout++;
      const move = trajectoryOf(arm.planMove(from, to, scales));
      const state = move.at(random.between(0.3, 1) * move.duration);
      const takeOver = trajectoryOf(arm.planMove(state, next, scales));
      assertClose(endOf(takeOver), next);
      for (const each of [move, takeOver, arm.planStop(state, scales).trajectory])
        assertKeepsLimits(sample(each, 0.005), 0.005, scales);
    }
    assert.ok(brokenWithout > 30, `only ${brokenWithout} moves needed them`);
  });

  it('make a stop brake harder than its scales where it must', () => {
    const to = arm.joints.map((joint, i) => (i === 0 ? joint.upper - 0.3 : 0));
    const move = trajectoryOf(arm.planMove(to.with(0, -2), to));
    const stop = arm.planStop(move.at(move.duration - 0.9), { accelerationScale: 0.1 }).trajectory;
    assertKeepsLimits(sample(stop, 0.005), 0.005);
  });

  it('cost a move nothing that stays clear of the limits', () => {
    const [from, to] = [-0.5, 0.5].map((value) => arm.joints.map(() => value));
    assert.equal(
      trajectoryOf(arm.planMove(from, to)).duration,
      trajectoryOf(plain.planMove(from, to)).duration,
    );
  });

  it('hold on lines and on rounded joint paths', () => {
    const from = [2.2, 0.5, 0, 1.4, 0, 1.2, 0];
    const line = (each) =>
      trajectoryOf(each.planLine(from, each.forward(from.with(0, 2.94)), { locked: { j3: 0 } }));
    assert.ok(worstExcess(sample(line(plain), 0.005), 0.005) > 0.1);
    assertKeepsLimits(sample(line(arm), 0.005), 0.005);
    const random = new Random(2);
    for (let i = 0; i < 10; i++) {
      const [start, corner, end] = [0, 1, 2].map(() => nearLimits(random));
      const path = trajectoryOf(arm.planSequence(start, [{ to: corner, blend: 0.1 }, { to: end }]));
      assertKeepsLimits(sample(path, 0.005), 0.005);
    }
  });

  it('hold in detours, at any scales', () => {
    const random = new Random(4);
    const ball = '<collision><geometry><sphere radius="0.05"/></geometry></collision>';
    const solid = parseArm(
      LIMITED.replace(new RegExp(`<link name="${arm.tip}"\\s*/>`), `<link name="${arm.tip}">${ball}</link>`),
    );
    const scene = createScene(solid);
    let detours = 0;
    for (let i = 0; i < 30; i++) {
      const [from, to] = [0, 1].map(() => nearLimits(random));
      const scales = { velocityScale: 1, accelerationScale: i % 2 ? 1 : 0.3 };
      const direct = trajectoryOf(solid.planMove(from, to, scales));
      const { position } = solid.forward(direct.at(direct.duration / 2).positions);
      scene.add({ id: 'ball', type: 'sphere', radius: 0.1, position });
      if (!scene.check(from).free || !scene.check(to).free) continue;
      const result = solid.planMove(from, to, { scene, ...scales });
      assertKeepsLimits(sample(trajectoryOf(result), 0.005), 0.005, scales);
      if (result.detour) detours++;
    }
    assert.ok(detours >= 20, `${detours} detours`);
  });

  it('hold while tracking poses, twists and jogs into the limits', () => {
    const random = new Random(3);
    const vector = (count, size) => Array.from({ length: count }, () => random.between(-size, size));
    for (let round = 0; round < 12; round++) {
      const from = randomPosture(arm.chain, random);
      const tracker = arm.track(from, { anticipate: true });
      const [rates, twist] = [vector(7, 2), { linear: vector(3, 1), angular: vector(3, 2) }];
      const postures = Array.from({ length: 400 }, (_, tick) => {
        if (round % 3 === 0)
          tracker.setTarget(plain.forward(from.map((value, i) => value + (rates[i] * tick) / 100)));
        else if (round % 3 === 1) tracker.setTwist(twist);
        else tracker.setJointVelocities(rates);
        return tracker.step(0.01).positions;
      });
      assertKeepsLimits(postures, 0.01);
      if (round % 3 === 2) assert.equal(tracker.condition, 'joint-limits');
    }
  });

  it('take from the range only the ends, where the joint could at most crawl', () => {
    assertClose([arm.joints[0].upper, arm.joints[1].lower], [2.954, -1.983], 0.001);
    assert.equal(arm.planMove([0, 0, 0, 0, 0, 0, 0], [2.99, 0, 0, 0, 0, 0, 0]).reason, 'joint-limits');
    const back = trajectoryOf(arm.planMove([2.99, 0, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0, 0]));
    assert.ok(back.duration < 2);
  });

  it('are refused where they cannot be read', () => {
    for (const [attributes, message] of [
      ['deceleration_limit="6"', /needs a deceleration_limit above 0 and a velocity_offset/],
      ['deceleration_limit="-1" velocity_offset="0.3"', /needs a deceleration_limit above 0/],
      ['deceleration_limit="6" velocity_ofset="0.3"', /Did you mean velocity_offset/],
      ['deceleration_limit="0.001" velocity_offset="0.3"', /let it move nowhere/],
    ])
      assert.throws(() => parseArm(withLimits(() => attributes)), refusal(message));
  });

  it('are missed, with a warning, in the description of an FR3 alone', () => {
    const warns = (text) =>
      reviewDescription(text, parseArm(text).chain).some((remark) => /FR3 faults/.test(remark));
    const asFr3 = (text) => text.replace(/name="j(\d)"/g, 'name="fr3_joint$1"');
    const limited = withLimits(() => 'deceleration_limit="6" velocity_offset="0.3"');
    assert.deepEqual([asFr3(PLAIN), asFr3(limited), PLAIN].map(warns), [true, false, false]);
  });
});
